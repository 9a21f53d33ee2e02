"""A graph whose degrees never change: every node has fixed stubs, and a swap re-pairs four of them."""

from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import IN, MUTUAL, OUT, STUB_TYPES, Pairs
from graphalike.runtime.arrays import Index, Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import below
from graphalike.stats.adjacency import Adjacency


class Wiring(NamedTuple):
    start: Ints
    """Node v's stubs of type t begin at `start[v * STUB_TYPES + t]`."""
    neighbour: Ints
    mate: Ints
    """The stub at the other end."""
    embeddedness: Ints
    """The number of triangles on each stub's edge, once counted."""

    @classmethod
    def of(cls, pairs: Pairs) -> "Wiring":
        node, order = np.append(pairs.source, pairs.target), np.argsort(pairs.places(), kind="stable")
        stub = np.empty(len(order), np.int32)
        stub[order] = np.arange(len(order))
        start = np.append(0, np.cumsum(pairs.stubs())).astype(np.int32)
        neighbour = np.roll(node, len(pairs))[order].astype(np.int32)
        return cls(start, neighbour, np.roll(stub, len(pairs))[order], np.zeros(len(order), np.int32))

    @property
    def num_nodes(self) -> int:
        return len(self.start) // STUB_TYPES

    @property
    def degrees(self) -> Ints:
        return np.diff(self.start[::STUB_TYPES])

    def adjacency(self) -> Adjacency:
        """A view, which follows the swaps. Its lists are not sorted."""
        return Adjacency(self.start[::STUB_TYPES].astype(np.int64), self.neighbour)

    def count_embeddedness(self) -> None:
        _count_embeddedness(self, np.zeros(self.num_nodes, np.int8))

    def stub_types(self) -> Ints:
        return np.repeat(np.tile(np.arange(STUB_TYPES, dtype=np.int8), self.num_nodes), np.diff(self.start))

    def pairs(self) -> Pairs:
        """Each from its OUT stub, or from the lower of its two MUTUAL ones."""
        kind = self.stub_types()
        stubs = np.flatnonzero((kind == OUT) | ((kind == MUTUAL) & (np.arange(len(kind)) < self.mate)))
        source, target = self.neighbour[self.mate[stubs]], self.neighbour[stubs]
        return Pairs(source, target, kind[stubs] == OUT, self.num_nodes)

    def triangles(self) -> Ints:
        before = np.append(0, np.cumsum(self.embeddedness, dtype=np.int64))
        return np.diff(before[self.start[::STUB_TYPES]]) // 2


@inner
def stubs_of(wiring: Wiring, node: Index) -> range:
    """Unsigned, so that indexing skips the test for a negative index."""
    return range(np.uint64(wiring.start[node * STUB_TYPES]), np.uint64(wiring.start[(node + 1) * STUB_TYPES]))


@inner
def degree_of(wiring: Wiring, node: Index) -> int:
    return int(wiring.start[(node + 1) * STUB_TYPES] - wiring.start[node * STUB_TYPES])


@inner
def type_of(wiring: Wiring, node: Index, stub: Index) -> int:
    at = node * STUB_TYPES
    return int(stub >= wiring.start[at + OUT]) + int(stub >= wiring.start[at + IN])


@inner
def mark_neighbours(wiring: Wiring, node: Index, marks: Ints, change: int) -> None:
    for stub in stubs_of(wiring, node):
        marks[np.uint32(wiring.neighbour[stub])] += change


@inner
def linked(wiring: Wiring, one: Index, other: Index) -> bool:
    if degree_of(wiring, one) > degree_of(wiring, other):
        one, other = other, one
    found = 0
    for stub in stubs_of(wiring, one):
        found += wiring.neighbour[stub] == other
    return found > 0


@inner
def random_stub(wiring: Wiring, node: Index, stream: Stream) -> int:
    return int(wiring.start[node * STUB_TYPES] + below(stream, degree_of(wiring, node)))


@inner
def swap_stubs(wiring: Wiring, ab: Index, cd: Index) -> None:
    """Turn a-b and c-d into a-d and c-b, given a's stub for b and c's for d. No triangle is recounted."""
    neighbour, mate = wiring.neighbour, wiring.mate
    ba, dc = mate[ab], mate[cd]
    a, b, c, d = neighbour[ba], neighbour[ab], neighbour[dc], neighbour[cd]
    neighbour[ab], neighbour[dc], neighbour[cd], neighbour[ba] = d, a, b, c
    mate[ab], mate[dc], mate[cd], mate[ba] = dc, ab, ba, cd


@kernel
def _count_embeddedness(wiring: Wiring, marks: Ints) -> None:
    for node in range(len(marks)):
        mark_neighbours(wiring, node, marks, 1)
        for stub in stubs_of(wiring, node):
            other = wiring.neighbour[stub]
            if degree_of(wiring, other) + (other > node) <= degree_of(wiring, node):
                common = 0
                for theirs in stubs_of(wiring, other):
                    common += marks[np.uint32(wiring.neighbour[theirs])]
                wiring.embeddedness[stub] = wiring.embeddedness[wiring.mate[stub]] = common
        mark_neighbours(wiring, node, marks, -1)
