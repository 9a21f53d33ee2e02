"""Cycles of four edges, with or without chords. Direction is ignored."""

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import kernel
from graphalike.stats.adjacency import Adjacency, adjacency


def four_cycles(network: Network) -> int:
    """The number of cycles of four edges, with or without chords."""
    return int(four_cycles_at_entries(adjacency(network)).sum()) // 4


def four_cycles_at_entries(graph: Adjacency) -> Ints:
    """An edge's two entries add up to the four-cycles through it. The lists need not be sorted.

    Each cycle is found once, from its busiest node (Chiba and Nishizeki 1985).
    """
    rank = np.argsort(np.argsort(graph.degrees, kind="stable")).astype(np.int32)
    cycles = np.zeros(len(graph.neighbours), np.int64)
    _count(graph.start, rank[graph.neighbours], np.argsort(rank), np.zeros(len(rank), np.int32), cycles)
    return cycles


@kernel
def _count(start: Ints, ranks: Ints, by_rank: Ints, paths: Ints, cycles: Ints) -> None:
    for top in range(len(by_rank)):
        for stage in range(3):  # count the paths of two steps, credit them, and forget them
            for first in range(np.uint64(start[by_rank[top]]), np.uint64(start[by_rank[top] + 1])):
                if ranks[first] > top:
                    continue
                middle, found = by_rank[ranks[first]], 0
                for second in range(np.uint64(start[middle]), np.uint64(start[middle + 1])):
                    far = np.uint32(ranks[second])
                    if stage == 0:
                        paths[far] += 1
                    elif stage == 1:
                        others = (paths[far] - 1) * (far < top)
                        cycles[second] += others
                        found += others
                    else:
                        paths[far] = 0
                cycles[first] += found
