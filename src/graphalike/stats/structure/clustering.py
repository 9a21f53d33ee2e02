"""Triangles and clustering, ignoring direction.

Each edge is kept only at its end of lower degree, so no list is longer than sqrt(2m) and each
triangle is found once (Chiba and Nishizeki 1985; Schank and Wagner 2005). Numbering nodes by degree
keeps the hubs' lists, which are read most, together in memory.
"""

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import kernel
from graphalike.runtime.prefetch import prefetch
from graphalike.runtime.threads import map_in_order, thread_count
from graphalike.stats.adjacency import from_cells, once_per_network
from graphalike.stats.structure.degree import degrees

EDGES_PER_PART = 5_000_000  # bounds the wait for Ctrl-C
FEWEST_EDGES_FOR_THREADS = 50_000
BLOCK = 256
AHEAD = 8


def triangles(network: Network) -> Ints:
    """The number of triangles at each node. Their sum is three times the network's count."""
    return _triangles(network).copy()


def local_clustering(network: Network) -> Floats:
    """For each node, the share of pairs of its neighbours that are linked; 0 with under two."""
    return _triangles(network) / np.maximum(_wedges(network), 1)


def transitivity(network: Network) -> float:
    """The share of paths of two edges that a third edge closes; 0 where there are none."""
    return float(_triangles(network).sum() / max(_wedges(network).sum(), 1))


@once_per_network
def _triangles(network: Network) -> Ints:
    size = network.num_nodes
    rank = np.empty(size, np.int32)
    rank[np.argsort(degrees(network))] = np.arange(size)
    cells = np.empty(network.num_edges, np.int64)
    _upward_cells(network.source, network.target, rank, cells)
    graph = from_cells(cells, size)
    threads = thread_count() if len(cells) >= FEWEST_EDGES_FOR_THREADS else 1
    parts = threads * (1 + len(cells) // (threads * EDGES_PER_PART))

    def count_part(part: int) -> Ints:
        found = np.zeros(size, np.int64)
        _count(*graph, part, parts, np.zeros(size, np.uint8), found)
        return found

    return (count_part(0) if parts == 1 else np.asarray(sum(map_in_order(count_part, range(parts)))))[rank]


def _wedges(network: Network) -> Ints:
    degree = degrees(network)
    return degree * (degree - 1) // 2


@kernel
def _upward_cells(source: Ints, target: Ints, rank: Ints, cells: Ints) -> None:
    for edge in range(len(cells)):
        one, other = np.int64(rank[source[edge]]), np.int64(rank[target[edge]])
        cells[edge] = min(one, other) << 32 | max(one, other)


@kernel
def _count(start: Ints, higher: Ints, part: int, parts: int, marked: Ints, found: Ints) -> None:
    last = len(higher) - 1
    for first in range(part * BLOCK, len(found), parts * BLOCK):
        for node in range(first, min(first + BLOCK, len(found))):
            mine = higher[start[node] : start[node + 1]]
            if len(mine) < 2:
                continue
            for other in mine:
                marked[other] = 1
            for edge in range(start[node], start[node + 1]):
                prefetch(start, higher[min(edge + 2 * AHEAD, last)])
                soon = start[higher[min(edge + AHEAD, last)]]
                prefetch(higher, soon)
                prefetch(higher, soon + 15)
                other, closed = higher[edge], 0
                for at in range(start[other], start[other + 1]):
                    third = np.uint32(higher[np.uint64(at)])  # unsigned: no test for a negative index
                    if marked[third]:
                        found[third] += 1
                        closed += 1
                if closed:
                    found[other] += closed
                    found[node] += closed
            for other in mine:
                marked[other] = 0
