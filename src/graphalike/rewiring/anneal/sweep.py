"""The annealer's inner loop: make those proposed swaps that the energy allows.

A swap turns a-b and c-d into a-d and c-b. It keeps every degree, and the number of pairs between any
two blocks. Triangles cost most to count, so they are judged last.
"""

from typing import NamedTuple

import numpy as np

from graphalike.rewiring.anneal.energy import Energy, prefetch_node, record_swap, swap_cost
from graphalike.rewiring.anneal.proposals import AB, BATCH, DC, FIELDS, BlockIndex, D, keeps_blocks, propose
from graphalike.rewiring.anneal.triangle_changes import NEAR_A, Ends, Scratch, is_promising, record_if_allowed
from graphalike.rewiring.constraints import Bounds, may_link
from graphalike.rewiring.pairs import IN, MUTUAL
from graphalike.rewiring.targets.target import GAP, Swap
from graphalike.rewiring.tuning import TUNING
from graphalike.rewiring.wiring import Wiring, degree_of, linked, mark_neighbours, swap_stubs, type_of
from graphalike.runtime.arrays import Floats, Index, Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import exponential, uniform

(CLOSING_WHEN_SHORT, CLOSING_OTHERWISE), DEAREST_SWAP = TUNING.closing_shares, TUNING.dearest_swap
COLUMNS = len(FIELDS)


class State(NamedTuple):
    wiring: Wiring
    blocks: BlockIndex
    bounds: Bounds
    energy: Energy
    triangles: Floats
    """Empty while they are not counted."""


@kernel
def sweep(
    state: State, nodes: Ints, tries: Ints, temperature: float, scratch: Scratch, stream: Stream
) -> None:
    """Give each of `nodes` its `tries` as node a."""
    wiring, blocks, bounds, energy, triangles = state
    neighbour, marks, batch = wiring.neighbour, scratch.marks, np.empty((BATCH, COLUMNS), np.int32)
    for turn in range(len(nodes)):
        a = np.int64(nodes[turn])
        mark_neighbours(wiring, a, marks, NEAR_A)
        for done in range(0, tries[turn], BATCH):
            count = min(BATCH, tries[turn] - done)
            made = propose(wiring, blocks, a, _closing_share(triangles, a), count, batch, stream)
            for k in range(made):
                prefetch_node(energy, neighbour[batch[k, AB]])
                prefetch_node(energy, neighbour[batch[k, DC]])
                prefetch_node(energy, batch[k, D])
            for k in range(made):
                ab, dc, d = np.int64(batch[k, AB]), np.int64(batch[k, DC]), np.int64(batch[k, D])
                b, c = np.int64(neighbour[ab]), np.int64(neighbour[dc])
                if marks[d] or not keeps_blocks(blocks, a, b, c, d):
                    continue
                swap = oriented(a, b, c, d, type_of(wiring, a, ab))
                if not keeps_bounds(bounds, swap):
                    continue
                allowance = temperature * exponential(stream) - swap_cost(energy, swap, 0.0)
                if _fits(wiring, triangles, scratch, (a, b, c, d), (ab, dc), allowance, stream):
                    record_swap(energy, swap)
                    swap_stubs(wiring, ab, wiring.mate[dc])
                    marks[b], marks[d] = 0, NEAR_A
        mark_neighbours(wiring, a, marks, -NEAR_A)


@inner
def oriented(a: Index, b: Index, c: Index, d: Index, type_at_a: int) -> Swap:
    """Named so that one-way pairs run from a and c. Unsigned, so that indexing skips a test."""
    if type_at_a == IN:
        a, b, c, d = b, a, d, c
    return Swap(np.uint32(a), np.uint32(b), np.uint32(c), np.uint32(d), int(type_at_a != MUTUAL))


@inner
def keeps_bounds(bounds: Bounds, swap: Swap) -> bool:
    return may_link(bounds, swap.a, swap.d, swap.one_way) and may_link(bounds, swap.c, swap.b, swap.one_way)


@inner
def _closing_share(triangles: Floats, a: Index) -> float:
    if len(triangles) == 0:
        return 0.0
    return CLOSING_WHEN_SHORT if triangles[a, GAP] < -0.5 else CLOSING_OTHERWISE


@inner
def _fits(
    wiring: Wiring, gaps: Floats, scratch: Scratch, ends: Ends, stubs: Ends, allowance: float, stream: Stream
) -> bool:
    """Whether the graph stays simple and the change in triangles, then recorded, fits in the allowance."""
    a, b, c, d = ends
    if len(gaps) == 0:
        work = min(degree_of(wiring, b), degree_of(wiring, c))
        return allowance >= 0 and _affordable(work, stream) and not linked(wiring, b, c)
    work = degree_of(wiring, a) + degree_of(wiring, b) + degree_of(wiring, c) + degree_of(wiring, d)
    return (
        _affordable(work, stream)
        and is_promising(wiring, gaps, scratch.marks, ends, stubs, allowance)
        and not linked(wiring, b, c)
        and record_if_allowed(wiring, gaps, scratch, ends, stubs, allowance)
    )


@inner
def _affordable(work: int, stream: Stream) -> bool:
    return work <= DEAREST_SWAP or uniform(stream) * work < DEAREST_SWAP
