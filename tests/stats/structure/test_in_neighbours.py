import networkx as nx
import numpy as np
import pytest

from graphalike import stats
from graphalike.evaluate.sections import growth
from tests.stats.networks import random_network


def slow_in_clustering(graph):
    around = [graph.subgraph(graph.predecessors(node)) for node in graph]
    return np.array([nx.density(part) if len(part) > 1 else np.nan for part in around])


def test_in_clustering_is_the_density_among_in_neighbours():
    graph, network = random_network(1, edges=400)
    np.testing.assert_allclose(stats.in_clustering(network), slow_in_clustering(graph))


def test_without_direction_it_is_local_clustering():
    _, network = random_network(1, directed=False)
    np.testing.assert_allclose(np.nan_to_num(stats.in_clustering(network)), stats.local_clustering(network))


def test_weighted_relative_error():
    def by_degree(graph):
        degree, values = np.array([k for _, k in graph.in_degree]), slow_in_clustering(graph)
        return {k: values[degree == k] for k in set(degree) if k > 1}

    (graph, real), (other, fake) = random_network(1, edges=300), random_network(2)
    ours, theirs = by_degree(graph), by_degree(other)
    gaps = [len(c) * abs(c.mean() - np.mean(theirs.get(k, 0))) / c.mean() for k, c in ours.items() if c.any()]
    expected = sum(gaps) / sum(map(len, ours.values()))
    assert ours.keys() - theirs.keys()
    assert stats.weighted_relative_error(real, fake) == pytest.approx(expected)
    (_, shown) = growth.clustering_measures(real)
    assert shown.form.distance(shown.take(real), shown.take(fake)) == pytest.approx(expected)
