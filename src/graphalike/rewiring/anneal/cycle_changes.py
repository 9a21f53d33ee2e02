"""How a swap of a-b and c-d for a-d and c-b changes the four-cycles at those four nodes, and in all.

The caller keeps a's neighbours marked. Cycles that pass through a closed block are not seen.
"""

import numpy as np

from graphalike.rewiring.anneal.proposals import BlockIndex
from graphalike.rewiring.anneal.triangle_changes import NEAR_A, NEAR_C, Ends
from graphalike.rewiring.targets.four_cycles import Cycles
from graphalike.rewiring.targets.target import GAP, WEIGHT, gap_cost
from graphalike.rewiring.tuning import TUNING
from graphalike.rewiring.wiring import Wiring, linked, mark_neighbours, stubs_of
from graphalike.runtime.arrays import Index, Ints
from graphalike.runtime.jit import inner

Counts = tuple[float, float, float, float]
"""Of the four-cycles on a-b and c-d before the swap, and on a-d and c-b after it."""
DEAREST_CYCLE = TUNING.dearest_cycle


@inner
def cycle_cost(cycles: Cycles, ends: Ends, counts: Counts) -> float:
    (a, b, c, d), (gaps, totals, _), (on_ab, on_cd, on_ad, on_cb) = ends, cycles, counts
    change = on_ad + on_cb - on_ab - on_cd
    price = min(max(totals[0, WEIGHT] * (2 * totals[0, GAP] + change), -DEAREST_CYCLE), DEAREST_CYCLE)
    near = gap_cost(gaps, a, on_ad - on_ab) + gap_cost(gaps, d, on_ad - on_cd)
    return float(price * change + near + gap_cost(gaps, b, on_cb - on_ab) + gap_cost(gaps, c, on_cb - on_cd))


@inner
def hoped_cost(cycles: Cycles, ends: Ends, stubs: Ends) -> float:
    """Without reading a neighbour: if the new pairs are as good as the old, or a-d is just what is wanted."""
    on_ab, on_cd = float(cycles.on_stub[stubs[0]]), float(cycles.on_stub[stubs[1]])
    wanted = max(0.0, -min(cycles.gaps[ends[0], GAP], cycles.gaps[ends[3], GAP]))
    return min(0.0, cycle_cost(cycles, ends, (on_ab, on_cd, wanted, 0.0)))


@inner
def count_changes(wiring: Wiring, blocks: BlockIndex, marks: Ints, ends: Ends) -> Counts:
    a, b, c, d = ends
    mark_neighbours(wiring, c, marks, NEAR_C)
    marks[b] -= NEAR_A
    marks[d] -= NEAR_C
    on_ab, on_cb = _paths(wiring, blocks, marks, b, a)
    on_ad, on_cd = _paths(wiring, blocks, marks, d, c)
    marks[b] += NEAR_A
    marks[d] += NEAR_C
    mark_neighbours(wiring, c, marks, -NEAR_C)
    both = marks[c] != 0 and linked(wiring, b, d)  # a-b-d-c becomes a-d-b-c, which holds both new pairs
    return on_ab, on_cd, on_ad + both, on_cb + both


@inner
def record_cycles(wiring: Wiring, cycles: Cycles, ends: Ends, stubs: Ends, counts: Counts) -> None:
    (a, b, c, d), (ab, dc), (gaps, totals, on_stub), (on_ab, on_cd, on_ad, on_cb) = (
        ends,
        stubs,
        cycles,
        counts,
    )
    gaps[a, GAP] += on_ad - on_ab
    gaps[d, GAP] += on_ad - on_cd
    gaps[b, GAP] += on_cb - on_ab
    gaps[c, GAP] += on_cb - on_cd
    totals[0, GAP] += on_ad + on_cb - on_ab - on_cd
    on_stub[ab] = on_stub[dc] = on_ad
    on_stub[wiring.mate[ab]] = on_stub[wiring.mate[dc]] = on_cb


@inner
def _paths(wiring: Wiring, blocks: BlockIndex, marks: Ints, node: Index, lost: Index) -> tuple[float, float]:
    """Of two steps from the node, not by the neighbour that it loses: to a's neighbours, and to c's."""
    to_a = to_c = 0
    for stub in stubs_of(wiring, node):
        middle = np.uint32(wiring.neighbour[stub])
        if middle != lost and blocks.open[blocks.of_node[middle]]:
            for onward in stubs_of(wiring, middle):
                mark = marks[np.uint32(wiring.neighbour[onward])]
                to_a, to_c = to_a + (mark & NEAR_A), to_c + (mark >> 1)
    return float(to_a), float(to_c)
