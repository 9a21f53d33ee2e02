"""The measures of growth, against slow obvious versions and peers."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import polars as pl
import pytest
import scipy.stats

import graphalike as ga
from graphalike import stats
from graphalike.evaluate.sections import growth
from graphalike.evaluate.significance import between_models
from graphalike.stats.temporal.arrivals import arrival_times


def random_network(seed, directed=True, nodes=60, edges=200):
    graph, random = nx.gnm_random_graph(nodes, edges, seed, directed), np.random.default_rng(seed)
    table = pl.DataFrame({"time": random.permutation(nodes), "kind": random.choice(["a", "b", "c"], nodes)})
    return graph, ga.Network(*np.array(graph.edges).T, nodes, directed=directed, node_attributes=table)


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


@pytest.mark.parametrize("directed", [True, False])
def test_local_assortativity(directed):
    graph, network = random_network(3, directed, edges=90)
    kind, arcs = network.node_attributes["kind"].to_numpy(), graph.to_directed()
    ends = kind[np.array(arcs.edges)]
    chance = sum((ends[:, 0] == value).mean() * (ends[:, 1] == value).mean() for value in "abc")
    expected = np.full(60, np.nan)
    for node in set(graph) - set(nx.isolates(graph)):
        near = [other for other in nx.ego_graph(graph.to_undirected(), node, 2) if arcs[other]]
        alike = np.mean([np.mean(kind[list(arcs[other])] == kind[other]) for other in near])
        expected[node] = (alike - chance) / (1 - chance)
    np.testing.assert_allclose(stats.local_assortativity(network, "kind"), expected, atol=1e-12)
    assert np.isfinite(stats.local_assortativity(network, "kind", sources=7)).sum() == 7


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


@pytest.mark.parametrize("count", [5, 12])
def test_the_permutation_test_is_scipys(count):
    first, second = np.random.default_rng(1).normal([[0], [0.5]], 1, (2, count)).round(1)
    peer = scipy.stats.permutation_test(
        (first, second), lambda a, b, axis: a.mean(axis) - b.mean(axis), alternative="less", random_state=1
    )
    assert stats.permutation_test(first, second) == pytest.approx(
        peer.pvalue, abs=0.015 * (count > 5) + 1e-12
    )


def test_samples_of_two_models_are_tested_against_each_other():
    _, network = random_network(1)
    samples = [replace(network, provenance={"model": name}) for name in "aaabbb"] + [network]
    found = between_models(samples, [0.4, 0.5, 0.6, 0.1, 0.2, 0.3, 0.0])
    assert found == [{"closer": "b", "further": "a", "p_value": 1 / 20}]


@pytest.mark.parametrize("times", [[None, None, None], [1, 1, 1], [1, None, 2]])
@pytest.mark.parametrize("edges", [0, 2])
def test_degenerate_networks_have_a_value_or_none(times, edges):
    table = pl.DataFrame({"time": pl.Series(times, dtype=pl.Int64), "kind": ["a"] * 3})
    network = ga.Network(
        np.array([1, 2])[:edges], np.array([0, 1])[:edges], 3, directed=True, node_attributes=table
    )
    parts = (
        growth.degree_measures,
        growth.clustering_measures,
        growth.attribute_measures,
        growth.time_measures,
    )
    for measure in (measure for part in parts for measure in part(network)):
        value = measure.form.keep(measure.take(network))
        assert value is None or measure.form.distance(value, value) == 0
