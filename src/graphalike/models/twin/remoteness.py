"""Each node's mean distance from up to 64 landmarks in its component, by one breadth-first search."""

from typing import Any

import numpy as np

from graphalike.models.twin.wiring import Wiring, slots_of
from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import kernel
from graphalike.stats.structure.hops import bits_set

LANDMARKS = 64


def distances_from(wiring: Wiring, landmarks: Ints) -> tuple[Ints, Ints]:
    """For each node, the sum of its distances from the landmarks that reach it, and their number.

    Each row has the landmarks of one component; a column shares one bit of the search.
    """
    seen = np.zeros(wiring.num_nodes, np.uint64)
    bits = np.uint64(1) << np.arange(landmarks.shape[1], dtype=np.uint64)
    np.bitwise_or.at(seen, landmarks, np.broadcast_to(bits, landmarks.shape))
    sums, active, reached = (np.zeros(wiring.num_nodes + spare, np.int64) for spare in (0, 0, 1))
    starts = np.flatnonzero(seen)
    active[: len(starts)] = starts
    _search(wiring, seen, seen.copy(), np.zeros_like(seen), active, len(starts), reached, sums)
    return sums, np.bitwise_count(seen).astype(np.int64)


@kernel
def _search(
    wiring: Wiring, seen: Any, front: Any, arriving: Any, active: Ints, size: int, reached: Ints, sums: Ints
) -> None:
    for distance in range(1, len(seen)):
        count = 0
        for node in active[:size]:
            for slot in slots_of(wiring, node):
                other = np.uint32(wiring.neighbour[slot])
                new = front[node] & ~seen[other]
                reached[count] = other
                count += (new != 0) & (arriving[other] == 0)
                arriving[other] |= new
        for at in range(count):
            node = active[at] = reached[at]
            front[node], arriving[node] = arriving[node], 0
            seen[node] |= front[node]
            sums[node] += distance * bits_set(front[node])
        size = count
        if size == 0:
            break
