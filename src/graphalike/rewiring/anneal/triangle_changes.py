"""How a swap of a-b and c-d for a-d and c-b changes each node's triangles.

`gaps` holds each node's GAP from its goal, and its WEIGHT. The caller keeps a's neighbours marked.
"""

from typing import NamedTuple

import numpy as np

from graphalike.rewiring.anneal.proposals import BATCH, FIELDS, BlockIndex
from graphalike.rewiring.pairs import STUB_TYPES
from graphalike.rewiring.targets.target import GAP, gap_cost
from graphalike.rewiring.wiring import Wiring, degree_of, mark_neighbours, stubs_of
from graphalike.runtime.arrays import Floats, Index, Ints
from graphalike.runtime.jit import inner

Ends = tuple[Index, ...]
"""The nodes a, b, c and d; or a's stub for b, and d's for c."""
NEAR_A, NEAR_C = 1, 2


class Scratch(NamedTuple):
    marks: Ints
    change: Ints
    listed: Ints
    stub_to: Ints
    batch: Ints
    owed: Ints
    """By stub, the change in embeddedness that its mate has yet to get, being in a closed block."""

    @classmethod
    def of(cls, nodes: int, owed: Ints) -> "Scratch":
        marks, shapes = np.zeros(nodes, np.int8), (nodes, 2 * nodes + 8, nodes, (BATCH, len(FIELDS)))
        return cls(marks, *(np.zeros(shape, np.int32) for shape in shapes), owed)  # type: ignore[call-arg]


@inner
def _least_cost(gaps: Floats, node: Index, lost: Index, most_gained: Index) -> float:
    return gap_cost(gaps, node, min(max(-gaps[node, GAP], -lost), most_gained - lost))


@inner
def is_promising(
    wiring: Wiring, gaps: Floats, marks: Ints, ends: Ends, stubs: Ends, allowance: float
) -> bool:
    """Whether the swap might cost no more than the allowance: first from the triangles that it breaks,
    then from those that a-d closes. Most proposals end here, for at most one neighbour list."""
    a, b, c, d = ends
    lost_ab, lost_cd = wiring.embeddedness[stubs[0]], wiring.embeddedness[stubs[1]]
    most_ad = min(degree_of(wiring, a), degree_of(wiring, d)) - 1
    most_cb = min(min(degree_of(wiring, b), degree_of(wiring, c)) - 1, 1 + min(lost_ab, lost_cd))
    far_side = _least_cost(gaps, b, lost_ab, most_cb) + _least_cost(gaps, c, lost_cd, most_cb)
    best = far_side + _least_cost(gaps, a, lost_ab, most_ad) + _least_cost(gaps, d, lost_cd, most_ad)
    if allowance < best:
        return False
    gained: Index = -np.int64(marks[c])
    marks[b] = 0
    for stub in stubs_of(wiring, d):
        gained += marks[np.uint32(wiring.neighbour[stub])]
    marks[b] = NEAR_A
    best = far_side + gap_cost(gaps, a, gained - lost_ab) + gap_cost(gaps, d, gained - lost_cd)
    return allowance >= best


@inner
def record_if_allowed(
    wiring: Wiring,
    blocks: BlockIndex,
    gaps: Floats,
    scratch: Scratch,
    ends: Ends,
    stubs: Ends,
    allowance: float,
) -> float:
    """Count the change exactly, and return its cost. If that is no more than the allowance, record it."""
    a, b, c, d = ends
    change, listed, neighbour = scratch.change, scratch.listed, wiring.neighbour
    mark_neighbours(wiring, c, scratch.marks, NEAR_C)
    of_b, count = _list_changes(wiring, scratch, a, b, c, d)
    mark_neighbours(wiring, c, scratch.marks, -NEAR_C)
    cost = 0.0
    for node in ends:
        cost += gap_cost(gaps, node, float(change[node]))
    for at in range(count):
        third = np.uint32(neighbour[np.uint32(listed[np.uint64(at)])])
        cost += gap_cost(gaps, third, change[third])  # a node listed twice has no change
    allowed = cost <= allowance
    for at in range(count):
        third = np.uint32(neighbour[np.uint32(listed[np.uint64(at)])])
        gaps[third, GAP] += change[third] * allowed
        change[third] = 0
    for node in ends:
        gaps[node, GAP] += change[node] * allowed
        change[node] = 0
    if allowed:
        on_ad = _recount(wiring, blocks, scratch, a, 0, of_b, count)
        on_cb = _recount(wiring, blocks, scratch, c, 1, of_b, count)
        for stub in stubs:
            wiring.embeddedness[stub], wiring.embeddedness[wiring.mate[stub]] = on_ad, on_cb
    return cost


@inner
def _list_changes(
    wiring: Wiring, scratch: Scratch, a: Index, b: Index, c: Index, d: Index
) -> tuple[int, int]:
    """List the stubs of b, then of d, that lead to a neighbour of a or c; return where each part ends.

    Such a third node gains a triangle for each new pair that it neighbours, and loses one for each old.
    """
    marks, change, listed, neighbour = scratch.marks, scratch.change, scratch.listed, wiring.neighbour
    kept = marks[a], marks[b], marks[c], marks[d]
    marks[a] = marks[b] = marks[c] = marks[d] = 0  # no triangle holds three of the four, before or after
    first = count = 0
    for node, sign in ((b, -1), (d, 1)):
        first = count
        for stub in stubs_of(wiring, node):
            listed[np.uint64(count)] = stub
            count += marks[np.uint32(neighbour[stub])] != 0
        with_a = with_c = 0
        for at in range(first, count):
            third = np.uint32(neighbour[np.uint32(listed[np.uint64(at)])])
            near_a, near_c = marks[third] & NEAR_A, marks[third] >> 1
            with_a, with_c = with_a + near_a, with_c + near_c
            change[third] += sign * (near_a - near_c)
        change[a] += sign * with_a
        change[c] -= sign * with_c
        change[node] += sign * (with_a - with_c)
    marks[a], marks[b], marks[c], marks[d] = kept
    return first, count


@inner
def _recount(
    wiring: Wiring, blocks: BlockIndex, scratch: Scratch, node: Index, joins_b: int, of_b: int, count: int
) -> int:
    """Update the other edges of each triangle that a, or c, loses or gains; count the gains."""
    neighbour, mate, embeddedness, gained = wiring.neighbour, wiring.mate, wiring.embeddedness, 0
    if count == 0:
        return 0
    for stub in stubs_of(wiring, node):
        scratch.stub_to[np.uint32(neighbour[stub])] = stub
    first, degree = wiring.start[node * STUB_TYPES], degree_of(wiring, node)
    for at in range(count):
        theirs = np.uint32(scratch.listed[np.uint64(at)])
        mine = np.uint32(scratch.stub_to[np.uint32(neighbour[theirs])])
        if np.uint64(np.int64(mine) - first) < np.uint64(degree) and neighbour[mine] == neighbour[theirs]:
            gains = (at < of_b) == (joins_b == 1)
            gained += gains
            is_open = blocks.open[blocks.of_node[np.uint32(neighbour[mine])]]
            for edge in (mine, theirs):
                embeddedness[edge] += 2 * gains - 1
                if is_open:
                    embeddedness[np.uint32(mate[edge])] += 2 * gains - 1
                else:
                    scratch.owed[edge] += 2 * gains - 1
    return gained
