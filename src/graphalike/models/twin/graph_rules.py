"""Rules that the whole real graph obeys, and so every sample."""

from dataclasses import dataclass, replace

import numpy as np

from graphalike import stats
from graphalike.models.twin.scale.tuning import RULES
from graphalike.network import Network
from graphalike.rewiring import IN, MUTUAL, OUT, Pairs
from graphalike.runtime.arrays import Bools, Ints
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel
from graphalike.stats.structure.connectivity import two_colouring


@dataclass(frozen=True)
class GraphRules:
    order: Ints | None = None
    """Of an acyclic graph: a rank for each node, which falls along every arc. A forest needs none."""
    side: Bools | None = None
    """Of a directed graph with two sides."""
    naming: int | None = None
    """Which of the node labels is 0 on one side and 1 on the other."""
    forest: bool = False
    to_parent: int = MUTUAL
    """In a forest of rooted trees, the type of the one stub that leads to a node's parent: IN or OUT."""

    def __post_init__(self) -> None:
        require(self.to_parent in (MUTUAL, OUT, IN), "a parent lies along a known type of stub")

    @classmethod
    def of(cls, pairs: Pairs, directed: bool, labels: list[Ints]) -> "GraphRules":
        graph, all_one_way = pairs.network(), directed and bool(pairs.one_way.all())
        forest = len(pairs) == pairs.num_nodes - 1 - int(stats.components(graph).max())
        naming = next((k for k, label in enumerate(labels) if names_sides(label, pairs)), None)
        side = labels[naming].astype(bool) if directed and naming is not None else None
        if forest:
            most = pairs.stubs().max(axis=0)
            to_parent = next((each for each in (IN, OUT) if all_one_way and most[each] == 1), MUTUAL)
            return cls(None, side, naming, True, to_parent)
        if directed and _runs_between_sides(pairs.stubs()):  # the stubs alone rule out any cycle
            return cls(None, side, naming)
        if directed and side is None:
            side = two_colouring(graph)
        order = acyclic_order(pairs) if all_one_way else None
        return cls(None if order is None else loosened(order, pairs.stubs()), side, naming)

    @property
    def is_rooted(self) -> bool:
        return self.to_parent != MUTUAL

    def for_nodes(self, nodes: Ints) -> "GraphRules":
        order = None if self.order is None else self.order[nodes]
        return replace(self, order=order, side=None if self.side is None else self.side[nodes])

    def sides(self, stubs: Ints) -> Bools | None:
        """Also where the stubs alone keep them. A rooted star has none: its leaves may get children."""
        if self.side is None and not self.is_rooted and _runs_between_sides(stubs):
            return stubs[:, IN] > 0
        return self.side

    def in_words(self, stubs: Ints, directed: bool) -> list[str]:
        shape = "tree" if stubs.sum() == 2 * (len(stubs) - 1) else "forest"
        never_back = self.forest and not stubs[:, MUTUAL].any()
        found = {
            "rooted " * self.is_rooted + shape: self.forest,
            "acyclic": directed and (self.order is not None or never_back or _runs_between_sides(stubs)),
            "two-sided": self.sides(stubs) is not None,
        }
        return [name for name, holds in found.items() if holds]


def acyclic_order(pairs: Pairs) -> Ints | None:
    """Distinct ranks that fall along every pair, or None if there is a cycle.

    A node ranks by how far up it stands on the longest path through it. So all sources are on top and all
    sinks at the bottom, which leaves far more pairs open than layers or a depth-first order would.
    """
    above = _longest_paths(pairs.source, pairs.target, pairs.num_nodes)
    if above is None or (below := _longest_paths(pairs.target, pairs.source, pairs.num_nodes)) is None:
        return None
    return np.argsort(np.argsort(below / np.maximum(above + below, 1), kind="stable"))


def depths(pairs: Pairs) -> Ints:
    """In an acyclic graph, the most pairs on a path from each node."""
    found = _longest_paths(pairs.target, pairs.source, pairs.num_nodes)
    assert found is not None
    return found


def loosened(order: Ints, stubs: Ints) -> Ints:
    """The true order of a long thin graph, such as a history of commits, would spell out its arcs. So only
    bands of it are kept. Within one, net senders stand higher, and no fewer arcs can pass any rank."""
    most, narrowest = RULES.bands_of_order
    band = order * min(most, len(order) // narrowest) // len(order)
    return np.argsort(np.lexsort((stubs[:, OUT] - stubs[:, IN], band)))


def names_sides(label: Ints, pairs: Pairs | Network) -> bool:
    return bool(label.max() == 1 and (label[pairs.source] != label[pairs.target]).all())


def _runs_between_sides(stubs: Ints) -> bool:
    return not (stubs[:, MUTUAL].any() or stubs[:, [OUT, IN]].all(axis=1).any())


def _longest_paths(source: Ints, target: Ints, nodes: int) -> Ints | None:
    """The most arcs on a path to each node."""
    start = np.append(0, np.cumsum(np.bincount(source, minlength=nodes)))
    waiting, length = np.bincount(target, minlength=nodes), np.zeros(nodes, np.int64)
    _peel(start, target[np.argsort(source)].astype(np.int64), waiting, np.argsort(waiting), length)
    return None if waiting.any() else length


@kernel
def _peel(start: Ints, target: Ints, waiting: Ints, queue: Ints, length: Ints) -> None:
    """Kahn's algorithm. `queue` begins with the nodes that wait for no arc."""
    head = tail = 0
    while tail < len(queue) and waiting[queue[tail]] == 0:
        tail += 1
    while head < tail:
        node, head = queue[head], head + 1
        for at in range(start[node], start[node + 1]):
            other = target[at]
            length[other] = max(length[other], length[node] + 1)
            waiting[other] -= 1
            if waiting[other] == 0:
                queue[tail], tail = other, tail + 1
