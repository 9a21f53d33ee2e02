"""One breadth-first search from 64 sources at once, a bit for each (Then et al. 2014).

A small frontier pushes to its neighbours and a large one is pulled by every node (Beamer et al. 2012).
"""

from typing import Any, NamedTuple

import numpy as np

from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.stats.adjacency import Adjacency

WORD = 64
PULL_ABOVE = 8  # pull once the frontier holds an eighth of the edges


class Reach(NamedTuple):
    by_distance: Ints
    """How many pairs of a source and another node lie at each distance."""
    farness: Ints
    """For each node, the sum of its distances from the sources that reach it."""
    sources: Ints
    """For each node, how many reach it. A source reaches itself."""


class _Words(NamedTuple):
    """By node, the sources that have reached it: so far, in the last step, and in this one."""

    seen: Any
    front: Any
    arriving: Any


def search(graph: Adjacency, sources: Ints, bits: Ints | None = None) -> Reach:
    """Each source takes its own bit. Sources in different components may share one, given in `bits`."""
    words = _Words(*np.zeros((3, graph.num_nodes), np.uint64))
    shifts = np.arange(len(sources)) if bits is None else bits
    np.bitwise_or.at(words.seen, sources, np.uint64(1) << shifts.astype(np.uint64))
    starts, (active, reached) = np.unique(sources), np.empty((2, graph.num_nodes), np.int32)
    active[: len(starts)], words.front[starts] = starts, words.seen[starts]
    by_distance, farness = np.zeros((2, graph.num_nodes + 1), np.int64)
    longest = _search(graph, words, active, len(starts), reached, by_distance, farness)
    return Reach(by_distance[:longest].copy(), farness[:-1], np.bitwise_count(words.seen).astype(np.int64))


@kernel
def _search(
    graph: Adjacency, words: _Words, active: Ints, size: int, reached: Ints, by_distance: Ints, farness: Ints
) -> int:
    """Returns the first distance that no pair has."""
    seen, front, arriving = words
    distance = work = 0
    while size:
        distance += 1
        pulls = work * PULL_ABOVE > len(graph.neighbours)
        count = _pull(graph, words, reached) if pulls else _push(graph, words, active[:size], reached)
        for at in range(size):
            front[active[at]] = 0
        size, work = count, 0
        for at in range(size):
            node = active[at] = reached[at]
            front[node], arriving[node] = arriving[node], 0
            seen[node] |= front[node]
            arrivals = _bits_set(front[node])
            by_distance[distance] += arrivals
            farness[node] += distance * arrivals
            work += graph.start[node + 1] - graph.start[node]
    return distance


@inner
def _push(graph: Adjacency, words: _Words, active: Ints, reached: Ints) -> int:
    (start, neighbours), (seen, front, arriving), count = graph, words, 0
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
def _pull(graph: Adjacency, words: _Words, reached: Ints) -> int:
    (start, neighbours), (seen, front, arriving), count = graph, words, 0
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
def _bits_set(word: Any) -> Any:
    """LLVM turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count
