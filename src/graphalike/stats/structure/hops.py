"""Shortest paths, ignoring direction."""

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints, evenly
from graphalike.runtime.errors import require_some
from graphalike.runtime.threads import map_in_order
from graphalike.stats.adjacency import Adjacency, adjacency
from graphalike.stats.structure.breadth_first import WORD, search
from graphalike.stats.structure.connectivity import components


def hop_distribution(network: Network, sources: int = 1024) -> Floats:
    """Entry h is the share of connected pairs whose shortest path has h edges; entry 0 is 0.

    Exact if at most `sources` nodes have an edge. Otherwise paths start from that many nodes,
    spread evenly from the most remote to the most central. No randomness is involved.
    """
    require_some(sources=sources)
    pairs = pairs_by_hops(adjacency(network), sources)
    return pairs / max(pairs.sum(), 1)


def mean_distance(network: Network, sources: int = 1024) -> float:
    shares = hop_distribution(network, sources)
    return float(shares @ np.arange(len(shares)))


def farness(network: Network, random: np.random.Generator) -> Ints:
    """Each node's distances from 64 random landmarks of its component, summed."""
    piece = components(network)
    sizes = np.bincount(piece)
    sizes = sizes[sizes > 1, None]
    places = np.cumsum(sizes, axis=0) - sizes + random.integers(sizes, size=(len(sizes), WORD))
    landmarks = np.argsort(piece, kind="stable")[places]
    return search(adjacency(network), landmarks.ravel(), np.arange(landmarks.size) % WORD).farness


def pairs_by_hops(graph: Adjacency, sources: int) -> Ints:
    chosen = spread_sources(graph, sources)

    def count(first: int) -> Ints:
        return search(graph, chosen[first : first + WORD]).by_distance

    total = np.zeros(1, np.int64)
    for pairs in map_in_order(count, range(0, len(chosen), WORD)):
        total = np.pad(total, (0, max(len(pairs) - len(total), 0)))
        total[: len(pairs)] += pairs
    return total


def spread_sources(graph: Adjacency, count: int) -> Ints:
    """Walks of three steps tell how central a node is, whatever the nodes are called."""
    linked = np.flatnonzero(graph.degrees)
    if len(linked) <= count:
        return linked
    walks = graph.neighbour_sums(graph.neighbour_sums(graph.degrees.astype(np.float64)))
    return evenly(linked[np.argsort(walks[linked], kind="stable")], count)
