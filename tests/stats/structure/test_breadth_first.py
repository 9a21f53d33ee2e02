import networkx as nx
import numpy as np
import pytest

from graphalike.stats.adjacency import adjacency_of
from graphalike.stats.structure.breadth_first import search


@pytest.mark.parametrize("density", [0.004, 0.03], ids=["in pieces", "dense enough to pull"])
def test_distances_match_networkx(density):
    graph, sources = nx.gnp_random_graph(400, density, seed=1), np.r_[0:400:7, 0]
    by_distance, farness, reached = search(adjacency_of(*np.array(graph.edges).T, 400), sources)
    found = [nx.single_source_shortest_path_length(graph, node) for node in sources]
    assert farness.tolist() == [sum(each.get(node, 0) for each in found) for node in graph]
    assert reached.tolist() == [sum(node in each for each in found) for node in graph]
    assert by_distance[1:].tolist() == np.bincount([d for each in found for d in each.values()])[1:].tolist()
