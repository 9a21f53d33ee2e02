"""Shortest paths, ignoring direction.

One breadth-first search serves 64 sources, a bit for each (Then et al. 2014). A small frontier
pushes to its neighbours and a large one is pulled by every node (Beamer et al. 2012).
"""

from typing import Any

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import require_some
from graphalike.runtime.jit import inner, kernel
from graphalike.runtime.threads import map_in_order
from graphalike.stats.adjacency import Adjacency, adjacency

WORD = 64
PULL_ABOVE = 8  # pull once the frontier holds an eighth of the edges


def hop_distribution(network: Network, sources: int = 1024) -> Floats:
    """Entry h is the share of connected pairs whose shortest path has h edges; entry 0 is 0.

    Exact if at most `sources` nodes have an edge. Otherwise paths start from that many nodes,
    spread evenly from the most remote to the most central. No randomness is involved.
    """
    require_some(sources=sources)
    pairs = pairs_by_hops(adjacency(network), sources)
    return pairs / max(pairs.sum(), 1)


def pairs_by_hops(graph: Adjacency, sources: int) -> Ints:
    chosen = _spread_sources(graph, sources)

    def search(first: int) -> Ints:
        pairs = np.zeros(graph.num_nodes + 1, np.int64)
        seen, front, arriving = np.zeros((3, graph.num_nodes), np.uint64)
        active, reached = np.empty((2, graph.num_nodes), np.int32)
        hops = _search(*graph, chosen[first : first + WORD], seen, front, arriving, active, reached, pairs)
        return pairs[:hops].copy()

    total = np.zeros(1, np.int64)
    for pairs in map_in_order(search, range(0, len(chosen), WORD)):
        total = np.pad(total, (0, max(len(pairs) - len(total), 0)))
        total[: len(pairs)] += pairs
    return total


def _spread_sources(graph: Adjacency, count: int) -> Ints:
    """Walks of three steps tell how central a node is, whatever the nodes are called."""
    linked = np.flatnonzero(graph.degrees)
    if len(linked) <= count:
        return linked
    walks = graph.neighbour_sums(graph.neighbour_sums(graph.degrees.astype(np.float64)))
    ranked = linked[np.argsort(walks[linked], kind="stable")]
    return ranked[(2 * np.arange(count) + 1) * len(linked) // (2 * count)]


@kernel
def _search(
    start: Ints,
    neighbours: Ints,
    sources: Ints,
    seen: Any,
    front: Any,
    arriving: Any,
    active: Ints,
    reached: Ints,
    pairs: Ints,
) -> int:
    """Fill `pairs` by distance, and return the first distance that no pair has."""
    size = len(sources)
    for bit in range(size):
        active[bit] = sources[bit]
        seen[sources[bit]] = front[sources[bit]] = np.uint64(1) << np.uint64(bit)
    hop = work = 0
    while size:
        hop += 1
        if work * PULL_ABOVE > len(neighbours):
            count = _pull(start, neighbours, seen, front, arriving, reached)
        else:
            count = _push(start, neighbours, seen, front, arriving, active[:size], reached)
        for at in range(size):
            front[active[at]] = 0
        size, work = count, 0
        for at in range(size):
            node = active[at] = reached[at]
            front[node] = arriving[node]
            arriving[node] = 0
            seen[node] |= front[node]
            pairs[hop] += bits_set(front[node])
            work += start[node + 1] - start[node]
    return hop


@inner
def _push(
    start: Ints, neighbours: Ints, seen: Any, front: Any, arriving: Any, active: Ints, reached: Ints
) -> int:
    count = 0
    for node in active:
        for at in range(start[node], start[node + 1]):
            other = neighbours[at]
            new = front[node] & ~seen[other]
            if new:
                if not arriving[other]:
                    reached[count] = other
                    count += 1
                arriving[other] |= new
    return count


@inner
def _pull(start: Ints, neighbours: Ints, seen: Any, front: Any, arriving: Any, reached: Ints) -> int:
    count = 0
    for node in range(len(seen)):
        unseen = ~seen[node]
        if unseen:
            near = np.uint64(0)
            for at in range(start[node], start[node + 1]):
                near |= front[np.uint32(neighbours[np.uint64(at)])]
            if near & unseen:
                arriving[node] = near & unseen
                reached[count] = node
                count += 1
    return count


@inner
def bits_set(word: Any) -> Any:
    """LLVM turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count
