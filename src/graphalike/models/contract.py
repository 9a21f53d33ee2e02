"""The one contract that every model meets: what it learns, and how that becomes a plan."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, ClassVar, Generic, TypeVar

from graphalike.models.configurable import Configurable
from graphalike.models.outline import Covered, Outline
from graphalike.models.settings import Stage
from graphalike.models.shortfall import with_shortfall_noted
from graphalike.network import EventStream, Network, TypedNetwork
from graphalike.runtime.errors import GraphalikeError
from graphalike.sampling import Plan, Seed
from graphalike.sampling.seeds import settle_seed
from graphalike.sampling.typed_plan import TypedPlan
from graphalike.version import __version__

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
class Contract(Configurable, ABC, Generic[Parameters]):
    """The part of a `Model` that its author writes, and that its file holds."""

    about: ClassVar[About]

    parameters_: Parameters | None = field(default=None, init=False, repr=False)
    outline_: Outline | None = field(default=None, init=False, repr=False)
    typed_: Any = field(default=None, init=False, repr=False)
    """In place of those two, what `learn_typed` found."""

    @abstractmethod
    def learn(self, network: Network, seed: Seed) -> Parameters:
        """Estimate the parameters from a network that has at least one edge."""

    @abstractmethod
    def plan(self, parameters: Parameters, size: int, seed: Seed) -> Plan:
        """Describe a sample of `size` nodes. Heavy work belongs in the plan's chunks."""

    def learn_events(self, log: EventStream, merged: Network, seed: Seed) -> Parameters:
        """Likewise for a log, and its merged graph as `learn` would get it. Its plans then have events."""
        raise GraphalikeError(
            f"{self.name} does not apply to a log of events. Use the model twin, or fit the graph of its "
            "pairs: --no-events, or .merged() in Python."
        )

    def learn_typed(self, network: TypedNetwork, seed: Seed) -> Any:
        """Likewise for a typed network. The result is plain data of the declared type, with a `summary()`."""
        raise GraphalikeError(
            f"{self.name} does not apply to a typed network or a database. Use the model twin."
        )

    def plan_typed(self, parameters: Any, scale: float | None, size: int | None, seed: Seed) -> TypedPlan:
        raise NotImplementedError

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

    def asked_degree(self) -> float | None:
        """The mean degree, or out-degree, that the settings ask of `generate`, if they name one."""
        return None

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
        return type(self).stated is not Contract.stated

    def fitted(self) -> tuple[Parameters, Outline]:
        if self.parameters_ is None or self.outline_ is None:
            raise GraphalikeError(f"This {self.name} model has not been fitted. Call `fit` first.")
        return self.parameters_, self.outline_

    def require_fitted(self) -> int:
        """Returns the nodes of the network that it was fitted to."""
        return int(self.typed_.summary()["nodes"]) if self.typed_ else self.fitted()[1].num_nodes

    def sample_plan(self, scale: float | None, size: int | None, seed: int | None) -> Plan | Any:
        """A `TypedPlan` after a fit to a typed network."""
        if self.typed_:
            sample_size(self.require_fitted(), scale, size)
            typed = self.plan_typed(self.typed_, scale, size, Seed(settle_seed(seed)))
            return replace(
                typed, provenance=self._record(typed, Stage.FIT, fit_seed=self.typed_.summary()["seed"])
            )
        parameters, outline = self.fitted()
        size, root = sample_size(outline.num_nodes, scale, size), Seed(settle_seed(seed))
        plan = outline.complete(replace(self.plan(parameters, size, root), seed=root))
        asked = outline.num_edges / outline.num_nodes * size if plan.directed == outline.directed else 0
        return self._finished(plan, asked, Stage.FIT, fit_seed=outline.seed)

    def stated_plan(self, scale: float | None, size: int | None, seed: int | None) -> Plan:
        size, root = sample_size(self.stated_size(), scale, size), Seed(settle_seed(seed))
        plan = self.plan(self.stated(size, root.child("stated")), size, root)
        asked = (self.asked_degree() or 0) * size / (1 if plan.directed else 2)
        return self._finished(replace(plan, seed=root), asked, Stage.GENERATE)

    def _finished(self, plan: Plan, asked: float, stage: Stage, **facts: int | None) -> Plan:
        plan = with_shortfall_noted(plan, asked if plan.asked_edges is None else plan.asked_edges, self.name)
        plan = replace(plan, provenance=self._record(plan, stage, **facts))
        return plan if plan.keep_ids else plan.with_shuffled_ids()

    def _record(self, plan: Plan | TypedPlan, stage: Stage, **facts: int | None) -> dict[str, Any]:
        record = {"model": self.name, "settings": self.settings(stage), "seed": plan.seed.root, **facts}
        return record | {"version": __version__} | dict(plan.provenance)


def sample_size(base: int, scale: float | None, size: int | None) -> int:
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
