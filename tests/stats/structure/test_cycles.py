"""Four-cycles, against powers of the adjacency matrix."""

import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.cycles import four_cycles_at_entries


@pytest.mark.parametrize(
    "graph",
    [nx.powerlaw_cluster_graph(80, 4, 0.5, seed=1), nx.complete_bipartite_graph(3, 5), nx.path_graph(4)],
)
def test_the_cycles_through_each_edge(graph):
    lists = adjacency(ga.Network.from_networkx(graph))
    matrix, found = lists.matrix().toarray(), np.zeros((len(graph), len(graph)))
    found[lists.owners, lists.neighbours] = four_cycles_at_entries(lists)
    paths = np.linalg.matrix_power(matrix, 3) - lists.degrees[:, None] - lists.degrees + 1
    assert np.array_equal(found + found.T, paths * matrix)
