"""A growing graph as plain arrays, and the steps from which every rule is made.

Nodes are numbered in order of arrival. The newcomer's links go straight into its own list, but its
targets learn of them only in `settle`, so it chooses in the graph as it stood before it came.
"""

from typing import NamedTuple

import numpy as np

from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import inner
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import below, uniform

OUT_START, OUT_COUNT, IN_START, IN_COUNT = range(4)
FEWEST_TRIES = 1000
TRIES_PER_LINK = 20
BLIND_TRIES = 8


class Graph(NamedTuple):
    lists: Ints
    """A row for each node: where its two lists start, and their lengths."""
    ends: Ints
    """Every edge's target, in order of source; further on, the lists of in-neighbours.
    When one of those is full it moves to the end, with twice the room."""
    chosen_by: Ints
    """The last newcomer that linked to each node."""
    used: Ints
    """Where the next target goes, and where the next list of in-neighbours does."""

    @classmethod
    def empty(cls, nodes: int, most_edges: int) -> "Graph":
        rows = np.zeros(4 * nodes + 4, np.int64)
        skipped = -rows.ctypes.data // 8 % 4  # so that no row straddles two cache lines
        return cls(
            rows[skipped : skipped + 4 * nodes].reshape(nodes, 4),
            np.empty(5 * most_edges, np.int32),
            np.full(nodes, -1, np.int32),
            np.array([0, most_edges], np.int64),
        )


@inner
def wide(node: int) -> int:
    """As a plain 64-bit number. Each step would compile again for a 32-bit one, or for a constant."""
    return np.int64(node)  # type: ignore[return-value]


@inner
def most_tries(wanted: int) -> int:
    """How many candidates a newcomer looks at before it makes do with fewer links."""
    return max(FEWEST_TRIES, TRIES_PER_LINK * wanted)


@inner
def links(graph: Graph, node: int) -> int:
    return int(graph.lists[np.uint64(node), OUT_COUNT])


@inner
def in_degree(graph: Graph, node: int) -> int:
    return int(graph.lists[np.uint64(node), IN_COUNT])


@inner
def degree(graph: Graph, node: int) -> int:
    return links(graph, node) + in_degree(graph, node)


@inner
def link(graph: Graph, newcomer: int, target: int) -> bool:
    """Add the edge, unless it is there already."""
    if graph.chosen_by[target] == newcomer:
        return False
    graph.chosen_by[target] = newcomer
    graph.ends[graph.used[0] + links(graph, newcomer)] = target
    graph.lists[newcomer, OUT_COUNT] += 1
    return True


@inner
def settle(graph: Graph, newcomer: int) -> None:
    graph.lists[newcomer, OUT_START] = graph.used[0]
    graph.used[0] += links(graph, newcomer)
    for at in range(graph.lists[newcomer, OUT_START], graph.used[0]):
        target = graph.ends[at]
        start, count = graph.lists[target, IN_START], graph.lists[target, IN_COUNT]
        if count != 1 and count & (count - 1) == 0:
            for k in range(count):
                graph.ends[graph.used[1] + k] = graph.ends[start + k]
            start = graph.lists[target, IN_START] = graph.used[1]
            graph.used[1] += max(2, 2 * count)
        graph.ends[start + count] = newcomer
        graph.lists[target, IN_COUNT] += 1


@inner
def chosen(graph: Graph, index: int) -> int:
    """One of the targets that the newcomer has so far."""
    return wide(graph.ends[graph.used[0] + index])


@inner
def neighbour(graph: Graph, node: int, index: int) -> int:
    """Out-neighbours come first, then in-neighbours."""
    row, beyond = np.uint64(node), index - links(graph, node)  # unsigned: no test for a negative index
    outward, inward = graph.lists[row, OUT_START] + index, graph.lists[row, IN_START] + beyond
    return wide(graph.ends[np.uint64(outward if beyond < 0 else inward)])


@inner
def step(graph: Graph, newcomer: int, node: int, stream: Stream) -> int:
    """A neighbour in either direction; from a node that has none, any node."""
    if degree(graph, node) == 0:
        return below(stream, newcomer)
    return neighbour(graph, node, below(stream, degree(graph, node)))


@inner
def fresh_neighbour(graph: Graph, newcomer: int, node: int, first: int, count: int, stream: Stream) -> int:
    """Uniform among the `count` neighbours from `first` on that the newcomer lacks, or -1."""
    for _ in range(BLIND_TRIES if count > BLIND_TRIES else 0):
        other = neighbour(graph, node, first + below(stream, count))
        if graph.chosen_by[other] != newcomer:
            return other
    picked, fresh = -1, 0
    for index in range(first, first + count):
        other = neighbour(graph, node, index)
        if graph.chosen_by[other] != newcomer:
            fresh += 1
            if below(stream, fresh) == 0:
                picked = other
    return picked


@inner
def by_in_degree(graph: Graph, newcomer: int, attractiveness: float, stream: Stream) -> int:
    """An earlier node, in proportion to its in-degree plus `attractiveness`."""
    edges = graph.used[0]
    if uniform(stream) * (edges + attractiveness * newcomer) < edges:
        return wide(graph.ends[below(stream, edges)])
    return below(stream, newcomer)
