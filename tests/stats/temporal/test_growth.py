"""The measures of growth, against slow obvious versions and peers."""

from itertools import combinations

import networkx as nx
import numpy as np
import polars as pl
import pytest
import scipy.stats

import graphalike as ga
from graphalike import stats
from graphalike.stats.temporal.arrivals import arrival_times
from tests.stats.networks import random_network


@pytest.mark.parametrize("directed", [True, False])
def test_proximity_is_measured_before_the_node_arrives(directed):
    graph, network = random_network(4, directed, nodes=150, edges=350)
    time, expected = arrival_times(network), np.full(150, np.nan)
    for node in graph:
        before = graph.to_undirected().subgraph(np.flatnonzero(time < time[node]))
        pairs = combinations([other for other in graph[node] if other in before], 2)
        if hops := [nx.shortest_path_length(before, *pair) for pair in pairs if nx.has_path(before, *pair)]:
            expected[node] = np.mean(hops)
    np.testing.assert_allclose(stats.proximity(network), expected)


def test_walks_link_nearer_than_either_null():
    network = ga.generate("arw", size=3000, seed=1)
    real, shuffled, uniform = (
        np.nanmean(stats.proximity(network, null)) for null in (None, "configuration", "uniform")
    )
    assert real + 0.3 < shuffled < uniform
    plain = ga.generate("uniform", size=3000, seed=1)
    assert np.nanmean(stats.proximity(plain)) == pytest.approx(uniform, abs=0.05)
    with pytest.raises(ga.GraphalikeError, match="Unknown null model"):
        stats.proximity(network, "other")


def test_a_complete_graph_densifies_with_exponent_two():
    table = pl.DataFrame({"time": np.arange(1000) // 100})
    network = ga.Network(*np.tril_indices(1000, -1), 1000, node_attributes=table)
    assert stats.densification_exponent(network) == pytest.approx(2, abs=0.01)


def test_effective_diameters_follow_the_snapshots():
    graph, network = random_network(5, directed=False, edges=120)
    for time, diameter in zip(*stats.effective_diameters(network, 3), strict=True):
        then = graph.subgraph(np.flatnonzero(arrival_times(network) <= time))
        hops = np.array([h for _, row in nx.shortest_path_length(then) for h in row.values() if h])
        below = int(np.ceil(diameter)) - 1
        assert len(then) % 20 == 0
        assert np.mean(hops <= below) + (diameter - below) * np.mean(hops == below + 1) == pytest.approx(0.9)


def test_the_lognormal_fit_is_scipys():
    _, network = random_network(6)
    degree = stats.degrees(network, "in")
    sigma, _, scale = scipy.stats.lognorm.fit(degree[degree > 0], floc=0)
    assert stats.in_degree_lognormal(network) == pytest.approx((np.log(scale), sigma))
