"""What users do with any model: fit it, sample it, stream it and save it."""

from copy import copy
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import Any, ClassVar, Self

from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.io import as_any_network
from graphalike.models.contract import Contract, Parameters, sample_size
from graphalike.models.order import ModelOrder
from graphalike.models.outline import Outline
from graphalike.models.preparation import RowRules, usual_events, without_identifiers, without_own_values
from graphalike.models.settings import Stage, setting
from graphalike.models.storage.model_file import model_file
from graphalike.network import EventStream, Network, TypedNetwork
from graphalike.run import SampleStream, collect
from graphalike.runtime.defaults import DEFAULT_FIT_SEED
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform
from graphalike.runtime.threads import thread_limit
from graphalike.sampling.seeds import Seed, settle_seed


@dataclass(eq=False)
class Model(Contract[Parameters]):
    """A generative model: settings in the constructor, data in `fit`, networks from `sample`.

    A new model is a dataclass with `setting` fields that states `about` and implements `learn` and
    `plan`. Its `Parameters` are a dataclass of plain data: numbers, text, arrays, Polars series,
    and lists, dicts and dataclasses of those. That is all that saving it needs.
    """

    _: KW_ONLY
    rare: str = setting(
        "keep",
        f"Category values that under {FEWEST_HOLDERS} rows have: keep them, in random rows, or replace them",
        choices=("keep", "replace"),
    )

    spends_privacy: ClassVar[bool] = False
    """Whether each fit draws on a privacy budget. It is then never fitted as one of many, as `rank` would."""

    @property
    def stated_kinds(self) -> dict[str, str]:
        """The kinds of column that the settings settle, which the reader then need not guess."""
        return {}

    @property
    def copies_rows(self) -> bool:
        """Whether the user asked for the real rows, rare values and all."""
        return False

    @property
    def draws_fresh_rows(self) -> bool:
        """Otherwise a sample's rows are the real combinations of categories and ranges."""
        return False

    def fit(self, network: Any, *, seed: int | None = None, threads: int | None = None) -> Self:
        """Learn from a network, in any form that graphalike reads. Without a seed, fits repeat."""
        network, seed = as_any_network(network), settle_seed(DEFAULT_FIT_SEED if seed is None else seed)
        if isinstance(network, TypedNetwork):
            with thread_limit(threads):
                self.typed_ = self.learn_typed(network, Seed(seed).child("fit"))
            self.parameters_ = self.outline_ = None
            return self
        log = usual_events(network) if isinstance(network, EventStream) else None
        network = log.merged() if log else network
        if network.num_edges == 0:
            raise GraphalikeError(
                "The network has no edges to learn from. Check the source and target columns."
            )
        network = without_identifiers(network)
        if need := self.unmet_need(network):
            raise GraphalikeError(f"{self.name} needs {need}")
        rules = RowRules.of(network).with_gaps(network, Seed(seed).child("gaps"))
        if self.rare == "replace" or not self.copies_rows:
            network = without_own_values(network, rules, self.rare == "replace", Seed(seed).child("rare"))
        if network.node_attributes.width > 1 and not (self.draws_fresh_rows or self.copies_rows):
            inform(f"{self.name} keeps the nodes' real combinations of values. twin draws new ones.")
        with thread_limit(threads):
            own_seed = Seed(seed).child("fit")
            parameters = self.learn_events(log, network, own_seed) if log else self.learn(network, own_seed)
        self.outline_ = Outline.learn(network, self.covers(parameters), rules, self.name, seed)
        self.parameters_, self.typed_ = parameters, None
        return self

    def sample(
        self,
        *,
        scale: float | None = None,
        size: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        **settings: Any,
    ) -> Network | Any:
        """A new network with `scale` times the real one's nodes, or `size` nodes. It is typed if that was.

        The same seed gives the same network on any number of threads. Without one, a seed is drawn
        and recorded in the result's `provenance`.
        """
        with thread_limit(threads):
            return collect(self.with_settings(settings, Stage.SAMPLE).sample_plan(scale, size, seed))

    def generate(
        self,
        *,
        scale: float | None = None,
        size: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
    ) -> Network:
        """A new network from the settings alone, with no data."""
        with thread_limit(threads):
            return collect(self.stated_plan(scale, size, seed))

    def stream(
        self,
        *,
        scale: float | None = None,
        size: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        **settings: Any,
    ) -> SampleStream:
        """The network that `sample` would give, to iterate over or write a chunk at a time."""
        sample_size(self.require_fitted(), scale, size)
        order = ModelOrder(self.with_settings(settings, Stage.SAMPLE), scale, size, stated=False)
        return SampleStream(order, seed, threads)

    def generate_stream(
        self,
        *,
        scale: float | None = None,
        size: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
    ) -> SampleStream:
        """The network that `generate` would give, to iterate over or write a chunk at a time."""
        return SampleStream(ModelOrder(copy(self), scale, size, stated=True), seed, threads)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write a model file, which `graphalike.load` opens."""
        with model_file(path, overwrite=overwrite) as save:
            save(self)

    def summary(self) -> dict[str, Any]:
        """The fitted model in brief, as JSON-ready data."""
        if self.typed_:
            return {"model": self.name, "settings": self.settings(Stage.FIT), **self.typed_.summary()}
        parameters, outline = self.fitted()
        return {
            "model": self.name,
            "settings": self.settings(Stage.FIT),
            "seed": outline.seed,
            "nodes": outline.num_nodes,
            "edges": outline.num_edges,
            "directed": outline.directed,
            "node_attributes": {name: str(kind) for name, kind in outline.node_kinds.items()},
            "edge_attributes": {name: str(kind) for name, kind in outline.edge_kinds.items()},
            "rules": outline.rules.to_list(),
            "learned": self.findings(parameters),
        }
