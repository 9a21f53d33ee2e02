"""What no swap may change, beside the degrees."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import STUB_TYPES, Pairs
from graphalike.runtime.arrays import Bools, Index, Ints, distinct_rows
from graphalike.runtime.errors import require
from graphalike.runtime.jit import inner


class Partition(NamedTuple):
    """Blocks of nodes, and how many pairs run between each two."""

    block: Ints
    """Each node's, in ascending order."""
    inside: Ints
    """For each node, its stubs of each type that stub matching keeps in its block."""
    links: Ints
    """Rows of one-way or not, two different blocks, and the pairs between them."""

    @classmethod
    def of(cls, pairs: Pairs, block: Ints) -> "Partition":
        inside = block[pairs.source] == block[pairs.target]
        crossing = pairs.where(~inside)
        ends = block[np.stack([crossing.source, crossing.target])]
        first, second = np.where(crossing.one_way, ends, np.sort(ends, axis=0))
        rows, counts, _ = distinct_rows([crossing.one_way.astype(np.int64), first, second])
        return cls(block, pairs.where(inside).stubs(), np.column_stack([rows, counts]))


class Components(NamedTuple):
    """Sets of whole blocks that no pair leaves."""

    component: Ints
    connected: Bools
    """For each component, whether it must be in one piece."""


class Bounds(NamedTuple):
    """`Constraints.order` and `side`, as kernels take them: empty where there is none."""

    order: Ints
    side: Bools


UNBOUNDED = Bounds(np.zeros(0, np.int64), np.zeros(0, np.bool_))


@inner
def may_link(bounds: Bounds, source: Index, target: Index, one_way: int) -> bool:
    order, side = bounds
    if len(side) and side[source] == side[target]:
        return False
    return len(order) == 0 or not one_way or bool(order[source] > order[target])


@dataclass(frozen=True)
class Constraints:
    partition: Partition | None = None
    components: Components | None = None
    order: Ints | None = None
    """A rank for each node. One-way pairs run only from a higher rank to a lower, and so form no cycle."""
    side: Bools | None = None
    """Every pair joins the two. Where all pairs run one way, OUT and IN stubs do that more cheaply."""
    keeps_links: bool = True
    """Otherwise swaps may change the pairs between blocks, which then only say what is near."""

    def settled(self, degrees: Ints) -> tuple[Partition, Components, Bounds]:
        """All of them, checked, with those left out in a form that rules out nothing."""
        nodes = len(degrees)
        components = self.components or Components(np.zeros(nodes, np.int64), np.zeros(1, bool))
        partition = self.partition or Partition(components.component, degrees, np.zeros((0, 4), np.int64))
        order = UNBOUNDED.order if self.order is None else np.unique(self.order, return_inverse=True)[1]
        side = UNBOUNDED.side if self.side is None else np.array(self.side, np.bool_)
        (block, inside, links), (component, connected) = partition, components
        require(inside.shape == degrees.shape == (nodes, STUB_TYPES), "each node needs its stubs")
        require(((inside >= 0) & (inside <= degrees)).all(), "counts cannot be negative")
        require(block.shape == component.shape == (nodes,), "each node needs a block and a component")
        require(self.order is None or order.shape == (nodes,), "each node needs a rank")
        require(self.side is None or side.shape == (nodes,), "each node needs a side")
        require((np.diff(block, prepend=0) >= 0).all(), "nodes must be sorted by block, or by component")
        require(links.ndim == 2 and links.shape[1] == 4 and (links >= 0).all(), "links need 4 counts")
        require(((component >= 0) & (component < len(connected))).all(), "a node names an unknown component")
        require(not np.diff(component)[np.diff(block) == 0].any(), "a block must lie in one component")
        ends = links[np.isin(links[:, 1:3], block).all(axis=1), 1:3]
        require(not np.diff(component[np.searchsorted(block, ends)]).any(), "a link must stay in a component")
        return partition, components, Bounds(order, side)
