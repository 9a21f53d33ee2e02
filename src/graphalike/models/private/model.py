"""`private`, the whole method.

1. Release (`graphalike.privacy`). Noisy counts are taken under one budget. Nothing else sees the network.
2. Estimate (`degrees.py`, `shape.py`, `rows.py`). At each sample, the counts are made consistent.
3. Wire (`blueprint.py`, `sampling.py`). They become made-up roles, scaled and wired as `twin`'s are.
"""

from dataclasses import dataclass
from typing import Any, Self

from graphalike.io import read
from graphalike.models.contract import About
from graphalike.models.model import Model
from graphalike.models.outline import Outline
from graphalike.models.private.degrees import num_edges
from graphalike.models.private.parameters import PrivateParameters
from graphalike.models.private.sampling import plan_private
from graphalike.models.private.statement import announce, statement
from graphalike.models.settings import Rule, Stage, setting
from graphalike.network import EventStream, Kind, Network, TypedNetwork
from graphalike.privacy.public import MOST_NODES, declared_columns, split
from graphalike.privacy.survey import survey
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.threads import thread_limit
from graphalike.sampling import Plan, Seed


@dataclass(eq=False)
class Private(Model[PrivateParameters]):
    """Pure differential privacy for one edge, and by default for one node's row.

    A fit stores a few noisy counts and what is public. The noise is OpenDP's, so no seed repeats a fit.
    """

    about = About(
        name="private",
        summary="Noisy counts, with a proof of differential privacy",
        keeps=("degrees", "degree mixing", "clustering", "attribute mixing"),
        needs=("epsilon", "a public list of nodes"),
        direction="keeps direction, in- and out-degrees and reciprocity",
        streams=True,
        paper="Jorgensen, Yu and Cormode 2016",
    )
    spends_privacy = True

    epsilon: float | None = setting(
        None, "The privacy budget, which is required; less protects more", minimum=1e-6
    )
    attributes: str = setting(
        "private",
        "Whether the nodes' rows are protected too, or are public and may appear in samples",
        choices=("private", "public"),
    )
    nodes: int | None = setting(
        None, "A public number of nodes, where no table lists them all", minimum=2, maximum=MOST_NODES
    )
    values: dict[str, list[str]] = setting({}, "values.COLUMN=A,B,C declares a category's possible values")
    bounds: dict[str, list[str]] = setting({}, "bounds.COLUMN=LOW,HIGH declares a number's public bounds")
    effort: float = setting(1.0, "More is slower and closer", Stage.SAMPLE, minimum=0.01, maximum=100)
    tiles: int = setting(
        4, "Most replicas wired afresh; larger samples reuse them", Stage.SAMPLE, minimum=1, maximum=10**6
    )
    hubs: str = setting(
        "fixed",
        "Whether the largest degrees stay as released, or grow with the scale",
        Stage.SAMPLE,
        choices=("fixed", "grow"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        declared_columns(self.values, self.bounds)
        if self.rare != Model.rare:
            raise GraphalikeError(
                "The setting rare does not apply to private. Declare values.COLUMN instead."
            )

    def rules(self) -> dict[str, Rule]:
        return {name: rule for name, rule in super().rules().items() if name != "rare"}

    @property
    def stated_kinds(self) -> dict[str, str]:
        return dict.fromkeys(self.values, Kind.CATEGORY) | dict.fromkeys(self.bounds, Kind.NUMBER)

    def fit(self, network: Any, *, seed: int | None = None, threads: int | None = None) -> Self:
        """Spend `epsilon` on the network. The seed is neither used nor recorded.

        None of the usual preparation is done, and the outline is made from the parameters alone.
        """
        self._budget()
        if not isinstance(network, Network | TypedNetwork | EventStream):
            network = read(network, kinds=self.stated_kinds)
        if not isinstance(network, Network):
            raise GraphalikeError(
                "private does not apply to a log of events, a typed network or a database: its guarantee is "
                "for one edge of a plain network. For a log's pairs, use --no-events, or .merged() in Python."
            )
        with thread_limit(threads):
            parameters = self.learn(network, Seed(0))
        public = parameters.public
        size = public.num_nodes, num_edges(parameters), public.directed
        kinds = {column.name: column.kind for column in public.columns}
        self.parameters_, self.outline_ = parameters, Outline(*size, None, kinds, {}, None, None)
        return self

    def learn(self, network: Network, seed: Seed) -> PrivateParameters:
        declared = declared_columns(self.values, self.bounds)
        public, protected = split(network, self.nodes, declared, self.attributes == "public")
        announce(public, self._budget())
        return PrivateParameters(public, survey(public, protected, self._budget()))

    def plan(self, parameters: PrivateParameters, size: int, seed: Seed) -> Plan:
        return plan_private(parameters, size, self.effort, self.tiles, self.hubs == "grow", seed)

    def summary(self) -> dict[str, Any]:
        return super().summary() | {"privacy": statement(self.fitted()[0], self._budget())}

    def _budget(self) -> float:
        if self.epsilon is None:
            raise GraphalikeError("private needs a privacy budget. Give one above 0, as in --set epsilon=1.")
        return self.epsilon
