"""Common neighbours of given pairs of nodes, linked or not."""

import numpy as np

from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import kernel
from graphalike.stats.adjacency import Adjacency


def common_neighbours(graph: Adjacency, first: Ints, second: Ints, worth: Floats | None = None) -> Floats:
    """For each pair, how many neighbours both have, or the sum of those neighbours' `worth`.

    Each pair costs the smaller of its two degrees: the larger list is marked once for all its pairs.
    """
    degree = graph.degrees
    swap = degree[first] < degree[second]
    larger, smaller = (np.where(swap, *ends).astype(np.int64) for ends in ((second, first), (first, second)))
    worth = np.ones(graph.num_nodes) if worth is None else worth.astype(np.float64)
    sums = np.zeros(len(first))
    _sum_common(graph, larger, smaller, np.argsort(larger), worth, np.zeros(graph.num_nodes), sums)
    return sums


@kernel
def _sum_common(
    graph: Adjacency, larger: Ints, smaller: Ints, order: Ints, worth: Floats, mark: Floats, sums: Floats
) -> None:
    start, neighbours = graph
    for turn in range(len(order)):
        pair = order[turn]
        hub = larger[pair]
        if turn == 0 or larger[order[turn - 1]] != hub:
            for at in range(start[hub], start[hub + 1]):
                mark[neighbours[at]] = worth[neighbours[at]]
        for at in range(start[smaller[pair]], start[smaller[pair] + 1]):
            sums[pair] += mark[neighbours[at]]
        if turn == len(order) - 1 or larger[order[turn + 1]] != hub:
            for at in range(start[hub], start[hub + 1]):
                mark[neighbours[at]] = 0
