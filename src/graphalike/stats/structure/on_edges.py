"""Triangles and four-cycles on edges: from every edge where that is cheap, else from random ones.

Work is counted in steps through neighbour lists. A pair of nodes costs the smaller of its degrees.
"""

from typing import NamedTuple

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Ints
from graphalike.stats.adjacency import Adjacency, adjacency
from graphalike.stats.structure.common_neighbours import common_neighbours
from graphalike.stats.structure.cycles import four_cycles_at_entries

MOST_STEPS = 16_000_000
MOST_EDGES = 250_000
FEWEST_PAIRS = 32
BATCHES = 64


class OnEdges(NamedTuple):
    triangles: Ints
    """On each edge that was looked at."""
    four_cycles: float
    """Through the mean edge; NaN without edges."""
    paths: int
    """How many random paths `four_cycles` comes from; 0 if both figures are exact."""
    error: float = 0.0
    """The standard error of `four_cycles`."""


def edge_triangles(network: Network) -> Ints:
    """For each edge, the neighbours that its ends have in common. Direction is ignored."""
    return common_neighbours(adjacency(network), network.source, network.target).astype(np.int64)


def on_edges(graph: Adjacency, random: np.random.Generator) -> OnEdges:
    edges, degree = len(graph.neighbours) // 2, graph.degrees
    if edges <= MOST_EDGES:
        entries = random.permutation(np.flatnonzero(graph.owners < graph.neighbours))
    else:
        entries = random.integers(2 * edges, size=MOST_EDGES)
    one, other = np.searchsorted(graph.start, entries, "right") - 1, graph.neighbours[entries]
    triangles = _affordable_common(graph, one, other)
    if len(triangles) == edges:
        return OnEdges(triangles, four_cycles_at_entries(graph).sum() / edges if edges else np.nan, 0)
    swap = degree[one] < degree[other]
    hub, middle = np.where(swap, other, one), np.where(swap, one, other)
    return OnEdges(triangles, *_four_cycles_from_paths(graph, hub, middle, random))


def _four_cycles_from_paths(
    graph: Adjacency, hub: Ints, middle: Ints, random: np.random.Generator
) -> tuple[float, int, float]:
    """A path hub-middle-far lies on a cycle for each other neighbour that its ends have in common.

    Edges are picked by their number of such paths, or the few between hubs would make all the noise.
    """
    ways = graph.degrees[middle] - 1
    ends = np.cumsum(ways)
    if ends[-1] == 0:
        return 0.0, len(hub), 0.0
    path = random.integers(ends[-1], size=MOST_EDGES)
    edge = np.searchsorted(ends, path, "right")
    hub, at = hub[edge], graph.start[middle[edge]] + ends[edge] - 1 - path
    far = graph.neighbours[at + (graph.neighbours[at] >= hub)]  # steps over the hub in the sorted list
    cycles = ways.mean() * (_affordable_common(graph, hub, far) - 1)
    # Paths from one edge are alike, so the error comes from batches of whole edges.
    batches = np.bincount(edge[: len(cycles)] % BATCHES, cycles, BATCHES) / len(cycles)
    return float(cycles.mean()), len(cycles), float(batches.std(ddof=1) * np.sqrt(BATCHES))


def _affordable_common(graph: Adjacency, one: Ints, other: Ints) -> Ints:
    """The common neighbours of the first pairs, until the steps are spent."""
    degree = graph.degrees
    count = max(int((np.cumsum(np.minimum(degree[one], degree[other])) <= MOST_STEPS).sum()), FEWEST_PAIRS)
    return common_neighbours(graph, one[:count], other[:count]).astype(np.int64)
