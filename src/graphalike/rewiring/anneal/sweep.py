"""The annealer's inner loop: make those proposed swaps that the energy allows.

A swap turns a-b and c-d into a-d and c-b. It keeps every degree, and the number of pairs between any
two blocks. Triangles and four-cycles cost most to count, so they are judged last.
"""

from typing import NamedTuple

import numpy as np

from graphalike.rewiring.anneal.cycle_changes import count_changes, cycle_cost, hoped_cost, record_cycles
from graphalike.rewiring.anneal.energy import Energy, prefetch_node, record_swap, swap_cost
from graphalike.rewiring.anneal.proposals import AB, BATCH, DC, BlockIndex, D, keeps_blocks, propose
from graphalike.rewiring.anneal.triangle_changes import NEAR_A, Ends, Scratch, is_promising, record_if_allowed
from graphalike.rewiring.constraints import Bounds, may_link
from graphalike.rewiring.pairs import IN, MUTUAL
from graphalike.rewiring.targets.four_cycles import Cycles
from graphalike.rewiring.targets.target import GAP, Swap
from graphalike.rewiring.tuning import TUNING
from graphalike.rewiring.wiring import Wiring, degree_of, linked, mark_neighbours, swap_stubs, type_of
from graphalike.runtime.arrays import Floats, Index, Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import exponential, uniform

(CLOSING_WHEN_SHORT, CLOSING_OTHERWISE), DEAREST_SWAP = TUNING.closing_shares, TUNING.dearest_swap
LONGER = TUNING.longer_share


class State(NamedTuple):
    wiring: Wiring
    blocks: BlockIndex
    bounds: Bounds
    energy: Energy
    triangles: Floats
    """Empty while they are not counted, as are the `cycles`."""
    cycles: Cycles


@kernel
def sweep(
    state: State, nodes: Ints, tries: Ints, temperature: float, scratch: Scratch, stream: Stream
) -> float:
    """Give each of `nodes` its `tries` as node a. Returns how far the energy fell."""
    wiring, blocks, bounds, energy = state.wiring, state.blocks, state.bounds, state.energy
    neighbour, marks, batch, fall = wiring.neighbour, scratch.marks, scratch.batch, 0.0
    for turn in range(len(nodes)):
        a = np.int64(nodes[turn])
        mark_neighbours(wiring, a, marks, NEAR_A)
        for done in range(0, tries[turn], BATCH):
            count = min(BATCH, tries[turn] - done)
            made = propose(wiring, blocks, a, _closing_shares(state, a), count, batch, stream)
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
                heat = temperature * exponential(stream)
                allowance = heat - swap_cost(energy, swap, 0.0)
                spare = _spare(state, scratch, (a, b, c, d), (ab, dc), allowance, stream)
                if spare >= 0:
                    record_swap(energy, swap)
                    swap_stubs(wiring, ab, wiring.mate[dc])
                    marks[b], marks[d] = 0, NEAR_A
                    fall += spare - heat
        mark_neighbours(wiring, a, marks, -NEAR_A)
    return fall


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
def _closing_shares(state: State, a: Index) -> tuple[float, float]:
    triangles, cycles, closing, longer = state.triangles, state.cycles.gaps, 0.0, 0.0
    if len(triangles):
        closing = CLOSING_WHEN_SHORT if triangles[a, GAP] < -0.5 else CLOSING_OTHERWISE
    if len(cycles) and cycles[a, GAP] < -0.5:
        longer = LONGER / 2 if closing == CLOSING_WHEN_SHORT else LONGER
    return longer, longer + (1 - longer) * closing


@inner
def _spare(
    state: State, scratch: Scratch, ends: Ends, stubs: Ends, allowance: float, stream: Stream
) -> float:
    """What the changes in triangles and four-cycles leave of the allowance. They are recorded unless that
    is negative, as it also is where the graph would not stay simple."""
    (a, b, c, d), wiring, triangles, cycles = ends, state.wiring, state.triangles, state.cycles
    hope = allowance - (hoped_cost(cycles, ends, stubs) if len(cycles.gaps) else 0.0)
    if len(triangles) == 0:
        if hope < 0 or not _affordable(min(degree_of(wiring, b), degree_of(wiring, c)), stream):
            return -1.0
    else:
        work = degree_of(wiring, a) + degree_of(wiring, b) + degree_of(wiring, c) + degree_of(wiring, d)
        if not (
            _affordable(work, stream) and is_promising(wiring, triangles, scratch.marks, ends, stubs, hope)
        ):
            return -1.0
    if linked(wiring, b, c):
        return -1.0
    counts = 0.0, 0.0, 0.0, 0.0
    if len(cycles.gaps):
        counts = count_changes(wiring, state.blocks, scratch.marks, ends)
        allowance -= cycle_cost(cycles, ends, counts)
    if len(triangles):
        allowance -= record_if_allowed(wiring, state.blocks, triangles, scratch, ends, stubs, allowance)
    if len(cycles.gaps) and allowance >= 0:
        record_cycles(wiring, cycles, ends, stubs, counts)
    return allowance


@inner
def _affordable(work: int, stream: Stream) -> bool:
    return work <= DEAREST_SWAP or uniform(stream) * work < DEAREST_SWAP
