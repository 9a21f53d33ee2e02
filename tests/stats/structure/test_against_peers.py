import gc
import random
import weakref

import igraph
import networkx as nx
import numpy as np
import pytest

from graphalike import GraphalikeError, stats
from graphalike.runtime.threads import thread_limit
from tests.evaluate.networks import from_graph
from tests.stats.networks import GRAPHS


def in_order(by_node):
    return [value for _, value in sorted(dict(by_node).items())]


@pytest.fixture(params=GRAPHS)
def pair(request):
    graph = GRAPHS[request.param]()
    return from_graph(graph), graph.to_undirected()


def test_degrees_triangles_and_cores(pair):
    network, graph = pair
    assert stats.degrees(network).tolist() == in_order(graph.degree)
    assert stats.triangles(network).tolist() == in_order(nx.triangles(graph))
    assert stats.local_clustering(network) == pytest.approx(in_order(nx.clustering(graph)))
    assert stats.transitivity(network) == pytest.approx(nx.transitivity(graph))
    assert stats.core_numbers(network).tolist() == in_order(nx.core_number(graph))
    expected = igraph.Graph.from_networkx(graph).assortativity_degree()
    assert stats.degree_assortativity(network) == pytest.approx(expected, nan_ok=True)


def test_components_are_numbered_by_size(pair):
    network, graph = pair
    label = stats.components(network)
    found = {frozenset(np.flatnonzero(label == part).tolist()) for part in set(label)}
    assert found == set(map(frozenset, nx.connected_components(graph)))
    assert (np.diff(np.bincount(label)) <= 0).all()


def test_hops_and_eigenvalues(pair):
    network, graph = pair
    lengths = [hops for _, row in nx.shortest_path_length(graph) for hops in row.values() if hops]
    assert stats.hop_distribution(network) == pytest.approx(np.bincount(lengths) / len(lengths))
    expected = np.linalg.eigvalsh(nx.to_numpy_array(graph))[::-1][:5]
    assert stats.top_eigenvalues(network, 5) == pytest.approx(expected, abs=1e-6)


def test_few_sources_estimate_the_hops():
    network = from_graph(GRAPHS["clustered"]())
    exact, estimate = (stats.hop_distribution(network, sources)[:5] for sources in (400, 70))
    assert estimate == pytest.approx(exact, abs=0.01)


def test_communities_are_connected_and_scored_as_networkx_scores_them(pair):
    network, graph = pair
    label = stats.communities(network, seed=1)
    parts = [np.flatnonzero(label == part).tolist() for part in set(label)]
    assert all(nx.is_connected(graph.subgraph(part)) for part in parts)
    assert stats.modularity(network, label) == pytest.approx(nx.community.modularity(graph, parts))


def test_communities_are_as_good_as_igraphs():
    graph = nx.powerlaw_cluster_graph(3000, 3, 0.7, seed=1)
    network = from_graph(graph)
    random.seed(0)
    theirs = igraph.Graph.from_networkx(graph).community_leiden("modularity").modularity
    assert stats.modularity(network, stats.communities(network)) > theirs - 0.01


def test_planted_communities_are_found():
    label = stats.communities(from_graph(nx.planted_partition_graph(5, 40, 0.4, 0.01, seed=1)))
    assert len(set(label)) == 5
    assert (label.reshape(5, 40) == label[::40, None]).all()


def test_threads_change_nothing():
    graph, results = nx.fast_gnp_random_graph(2000, 0.03, seed=1), []
    for threads in (1, 3):
        with thread_limit(threads):
            measures = (stats.triangles, stats.hop_distribution, stats.communities)
            results.append([measure(from_graph(graph)).tolist() for measure in measures])
    assert results[0] == results[1]


def test_direction():
    graph = GRAPHS["directed"]()
    network = from_graph(graph)
    assert stats.degrees(network, "in").tolist() == in_order(graph.in_degree)
    assert stats.degrees(network, "out").tolist() == in_order(graph.out_degree)
    assert stats.reciprocity(network) == pytest.approx(nx.reciprocity(graph))


@pytest.mark.parametrize("size", [0, 3])
def test_without_edges(size):
    network = from_graph(nx.empty_graph(size))
    assert stats.local_clustering(network).tolist() == stats.core_numbers(network).tolist() == [0] * size
    assert stats.components(network).tolist() == stats.communities(network).tolist() == list(range(size))
    assert stats.hop_distribution(network).tolist() == [0]
    assert np.isnan([stats.degree_assortativity(network), stats.reciprocity(network)]).all()


def test_remembered_results_are_safe_from_callers_and_let_the_network_go():
    network = from_graph(nx.complete_graph(3))
    stats.triangles(network)[:] = stats.degrees(network)[:] = 9
    assert stats.local_clustering(network).tolist() == [1, 1, 1]
    alive = weakref.ref(network)
    del network
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda network: stats.degrees(network, "up"), "Unknown mode 'up'"),
        (lambda network: stats.assortativity(network, "teem"), "Did you mean 'team'"),
        (lambda network: stats.edge_correlation(network, "team"), "Use its assortativity"),
        (lambda network: stats.modularity(network, [0]), "one value for each"),
    ],
)
def test_mistakes(mistake, message):
    with pytest.raises(GraphalikeError, match=message):
        mistake(from_graph(nx.path_graph(3), team=["a", "b", "c"]))
