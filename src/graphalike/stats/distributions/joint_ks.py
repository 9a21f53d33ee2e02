"""The three-dimensional Kolmogorov-Smirnov distance: degree, clustering and mean hop distance together."""

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.threads import map_in_order
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.breadth_first import WORD, search
from graphalike.stats.structure.clustering import local_clustering
from graphalike.stats.structure.connectivity import components

SOURCES = 512
MOST_CUTS = 256


def ks_distance_3d(first: Network, second: Network) -> float:
    """The widest gap between two networks' joint distribution functions of each node's degree, local
    clustering and mean hop distance to the nodes it can reach (0 if there are none).

    In a component of over 512 nodes, distances are to 512 of them. A quantity with over 256 distinct
    values is cut at 256 quantiles. Neither involves randomness.
    """
    return widest_gap(node_points(first), node_points(second))


def node_points(network: Network, most_sources: int = SOURCES) -> Floats:
    return np.column_stack(
        [adjacency(network).degrees, local_clustering(network), mean_hops(network, most_sources)]
    )


def widest_gap(first: Floats, second: Floats) -> float:
    """Between the distribution functions of two sets of points in three dimensions."""
    if not (len(first) and len(second)):
        return float(len(first) != len(second))
    weight = np.repeat([len(second), -len(first)], [len(first), len(second)])
    x, y, z = (_grid_cells(values) for values in np.concatenate([first, second]).T)
    by_x, shape = np.argsort(x), (y.max() + 1, z.max() + 1)
    slabs = np.split(by_x, np.flatnonzero(np.diff(x[by_x])) + 1)
    gaps, widest = np.zeros(shape, np.int64), 0
    for slab in slabs:
        np.add.at(gaps, (y[slab], z[slab]), weight[slab])
        widest = max(widest, np.abs(gaps.cumsum(axis=0).cumsum(axis=1)).max())
    return float(widest / len(first) / len(second))


def _grid_cells(values: Floats) -> Ints:
    cuts = np.unique(values)
    if len(cuts) > MOST_CUTS:
        cuts = np.unique(np.quantile(values, np.arange(1, MOST_CUTS + 1) / MOST_CUTS, method="lower"))
    return np.searchsorted(cuts, values)


def mean_hops(network: Network, most_sources: int = SOURCES) -> Floats:
    """Components do not meet, so one search serves 64 sources in each of them."""
    graph, size = adjacency(network), network.num_nodes
    sources, number = _sources(network, most_sources)

    def sums(word: int) -> Ints:
        own = number // WORD == word
        return np.array(search(graph, sources[own], number[own] % WORD)[1:])

    hops, reached = sum(map_in_order(sums, np.unique(number // WORD).tolist()), np.zeros((2, size)))
    reached[sources] -= 1
    return np.asarray(hops / np.maximum(reached, 1))


def _sources(network: Network, most: int) -> tuple[Ints, Ints]:
    """Nodes spread from the most remote to the most central of each component, and their numbers in it."""
    graph, component = adjacency(network), components(network)
    walks = graph.neighbour_sums(graph.neighbour_sums(graph.degrees.astype(np.float64)))
    ranked, sizes = np.lexsort((walks, component)), np.bincount(component)
    counts = np.minimum(sizes, most)
    owner = np.repeat(np.arange(len(sizes)), counts)
    number = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    rank = (2 * number + 1) * sizes[owner] // (2 * counts[owner])
    return ranked[(np.cumsum(sizes) - sizes)[owner] + rank], number
