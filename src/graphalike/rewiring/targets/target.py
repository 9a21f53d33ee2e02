"""What the annealer asks of a soft target.

A new kind is one file with a `Target` and its `Term`, and no other file changes. `correlation.py` is
a short example. A property that an existing kind can express needs only an instance of that kind.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.tuning import TUNING, Tuning
from graphalike.rewiring.wiring import Wiring
from graphalike.runtime.arrays import Bools, Floats, Index, Ints
from graphalike.runtime.jit import inner

GAP, WEIGHT = range(2)
"""The columns of a table of gaps: a quantity less its goal, and the weight on the square of that."""


class Swap(NamedTuple):
    """Turns the pairs a-b and c-d into a-d and c-b. If they are one-way, they run from a and c."""

    a: Index
    b: Index
    c: Index
    d: Index
    one_way: int


class Context(NamedTuple):
    pairs: Pairs
    """The graph before the first swap."""
    wiring: Wiring
    """The graph as it changes."""
    degrees: Ints
    """Those asked for."""
    random: np.random.Generator
    tuning: Tuning = TUNING


class Term(Protocol):
    """All targets of one kind, as a named tuple of arrays with `inner` methods.

    It may also have `record(swap)`, which is called just before a swap is made, and `prefetch(node)`,
    to start loading what `cost` will read of that node.
    """

    @classmethod
    def of(cls, targets: list[Any], context: Context) -> "Term": ...

    def cost(self, swap: Swap, total: float) -> float:
        """`total`, plus what the swap would add to the energy."""


Controller = Callable[[int, bool], Bools | Floats | bool]
"""Feedback on what no single swap can see. It is called before each round, with the round's number and
whether it is one of repair, and may change its term. It returns the nodes that need more tries, or by
how much each does."""


@dataclass(frozen=True)
class Target:
    name: str

    term: ClassVar[type[Term]]
    by_node: ClassVar[tuple[str, ...]] = ()
    """The fields that have an entry for each node."""
    is_local: ClassVar[bool] = False
    """Whether its term touches only a swap's four nodes, and a table of gaps called `totals`. If all
    targets are local, threads share a round."""

    def controller(self, term: Any, index: int, context: Context) -> Controller | None:
        """`index` is this target's place in its term."""
        return None

    def covers(self, nodes: int) -> bool:
        return all(len(getattr(self, field)) == nodes for field in self.by_node)

    def for_nodes(self, nodes: Ints) -> Self:
        return replace(self, **{field: getattr(self, field)[nodes] for field in self.by_node})


@inner
def gap_cost(gaps: Floats, at: Index, change: float) -> float:
    return float(gaps[at, WEIGHT] * change * (2 * gaps[at, GAP] + change))
