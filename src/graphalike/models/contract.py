"""The one contract that every model meets. The command line, the model file and `rank` rely on it alone."""

import math
from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass, field, replace
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

from graphalike.io import as_network
from graphalike.models.configurable import Configurable
from graphalike.models.outline import Covered, Outline, without_identifiers
from graphalike.models.settings import Stage
from graphalike.network import Network
from graphalike.runtime.defaults import DEFAULT_FIT_SEED
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.threads import thread_limit
from graphalike.sampling import Plan, Seed
from graphalike.sampling.seeds import settle_seed
from graphalike.version import __version__

if TYPE_CHECKING:
    from graphalike.run import SampleStream

Parameters = TypeVar("Parameters")

MOST_NODES = 2**40


@dataclass(frozen=True, kw_only=True)
class About:
    """What `graphalike models` and the docs say of a model."""

    name: str
    summary: str
    keeps: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    direction: str = "keeps direction"
    streams: bool = False
    """Whether a sample is drawn in chunks whose memory does not grow with its size."""
    paper: str = ""


@dataclass(eq=False)
class Model(Configurable, ABC, Generic[Parameters]):
    """A generative model: settings in the constructor, data in `fit`, networks from `sample`.

    A new model is a dataclass with `setting` fields that states `about` and implements `learn` and
    `plan`. Its `Parameters` are a dataclass of plain data: numbers, text, arrays, Polars series,
    and lists, dicts and dataclasses of those. That is all that saving it needs.
    """

    about: ClassVar[About]

    parameters_: Parameters | None = field(default=None, init=False, repr=False)
    outline_: Outline | None = field(default=None, init=False, repr=False)

    @abstractmethod
    def learn(self, network: Network, seed: Seed) -> Parameters:
        """Estimate the parameters from a network that has at least one edge."""

    @abstractmethod
    def plan(self, parameters: Parameters, size: int, seed: Seed) -> Plan:
        """Describe a sample of `size` nodes. Heavy work belongs in the plan's chunks."""

    def covers(self, parameters: Parameters) -> Covered:
        """The columns that `plan` draws. The others are drawn independently of structure."""
        return Covered()

    def unmet_need(self, network: Network) -> str | None:
        """What this network lacks for the model and how to supply it, or None if it applies."""
        return None

    def stated(self, size: int, seed: Seed) -> Parameters:
        """Parameters from the settings alone, for `generate`."""
        raise GraphalikeError(f"{self.name} learns from data. Use `fit` or `mimic` with a network.")

    def stated_size(self) -> int:
        """The nodes that `generate` makes unless told otherwise."""
        return 1000

    def findings(self, parameters: Parameters) -> dict[str, Any]:
        """The few learned values that are worth showing, as JSON-ready data."""
        return {}

    @property
    def name(self) -> str:
        return self.about.name

    def described(self) -> About:
        """`about`, for this instance. A model that wraps another one overrides this."""
        return self.about

    @property
    def generates(self) -> bool:
        return type(self).stated is not Model.stated

    def fit(self, network: Any, *, seed: int | None = None, threads: int | None = None) -> Self:
        """Learn from a network, in any form that graphalike reads. Without a seed, fits repeat."""
        network, seed = as_network(network), settle_seed(DEFAULT_FIT_SEED if seed is None else seed)
        if network.num_edges == 0:
            raise GraphalikeError(
                "The network has no edges to learn from. Check the source and target columns."
            )
        network = without_identifiers(network)
        if need := self.unmet_need(network):
            raise GraphalikeError(f"{self.name} needs {need}")
        with thread_limit(threads):
            parameters = self.learn(network, Seed(seed).child("fit"))
        self.outline_ = Outline.learn(network, self.covers(parameters), self.name, seed)
        self.parameters_ = parameters
        return self

    def sample(
        self,
        *,
        scale: float | None = None,
        size: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        **settings: Any,
    ) -> Network:
        """A new network with `scale` times the real one's nodes, or `size` nodes.

        The same seed gives the same network on any number of threads. Without one, a seed is drawn
        and recorded in the result's `provenance`.
        """
        from graphalike.run import collect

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
        from graphalike.run import collect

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
    ) -> "SampleStream":
        """The network that `sample` would give, to iterate over or write a chunk at a time."""
        from graphalike.run import Order, SampleStream

        _size(self.fitted()[1].num_nodes, scale, size)
        order = Order(self.with_settings(settings, Stage.SAMPLE), scale, size, stated=False)
        return SampleStream(order, seed, threads)

    def generate_stream(
        self,
        *,
        scale: float | None = None,
        size: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
    ) -> "SampleStream":
        """The network that `generate` would give, to iterate over or write a chunk at a time."""
        from graphalike.run import Order, SampleStream

        return SampleStream(Order(copy(self), scale, size, stated=True), seed, threads)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write a model file, which `graphalike.load` opens."""
        from graphalike.models.storage.model_file import model_file

        with model_file(path, overwrite=overwrite) as save:
            save(self)

    def summary(self) -> dict[str, Any]:
        """The fitted model in brief, as JSON-ready data."""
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
            "learned": self.findings(parameters),
        }

    def fitted(self) -> tuple[Parameters, Outline]:
        if self.parameters_ is None or self.outline_ is None:
            raise GraphalikeError(f"This {self.name} model has not been fitted. Call `fit` first.")
        return self.parameters_, self.outline_

    def sample_plan(self, scale: float | None, size: int | None, seed: int | None) -> Plan:
        parameters, outline = self.fitted()
        size, root = _size(outline.num_nodes, scale, size), Seed(settle_seed(seed))
        plan = outline.complete(replace(self.plan(parameters, size, root), seed=root))
        return self._finished(plan, Stage.FIT, fit_seed=outline.seed)

    def stated_plan(self, scale: float | None, size: int | None, seed: int | None) -> Plan:
        size, root = _size(self.stated_size(), scale, size), Seed(settle_seed(seed))
        plan = self.plan(self.stated(size, root.child("stated")), size, root)
        return self._finished(replace(plan, seed=root), Stage.GENERATE)

    def _finished(self, plan: Plan, stage: Stage, **facts: int) -> Plan:
        record = {"model": self.name, "settings": self.settings(stage), "seed": plan.seed.root, **facts}
        plan = replace(plan, provenance=record | {"version": __version__} | dict(plan.provenance))
        return plan if plan.keep_ids else plan.with_shuffled_ids()


def _size(base: int, scale: float | None, size: int | None) -> int:
    if scale is not None and size is not None:
        raise GraphalikeError("Give a scale or a size, not both.")
    if scale is not None and not (isinstance(scale, Real) and 0 < scale < math.inf):
        raise GraphalikeError(f"The scale must be a number above 0, not {scale!r}.")
    if size is not None and not (isinstance(size, Real) and size % 1 == 0):
        raise GraphalikeError(f"The size must be a whole number of nodes, not {size!r}.")
    nodes = size if size is not None else base * (scale or 1)
    if not 1.5 <= nodes <= MOST_NODES:
        raise GraphalikeError(
            f"A sample has from 2 to {MOST_NODES:,} nodes, not {nodes:,.0f}. Change the --scale or --size."
        )
    return round(nodes)
