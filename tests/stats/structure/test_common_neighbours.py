import networkx as nx
import numpy as np

from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.common_neighbours import common_neighbours
from tests.evaluate.networks import from_graph

GRAPH = nx.powerlaw_cluster_graph(100, 4, 0.5, seed=1)


def test_common_neighbours():
    first, second = (
        np.random.default_rng(1).permutation(np.array(list(nx.non_edges(GRAPH)) + list(GRAPH.edges)))[:500].T
    )
    common = [list(nx.common_neighbors(GRAPH, *pair)) for pair in zip(first, second, strict=True)]
    graph = adjacency(from_graph(GRAPH))
    assert common_neighbours(graph, first, second).tolist() == list(map(len, common))
    assert common_neighbours(graph, first, second, np.arange(100)).tolist() == list(map(sum, common))
