import networkx as nx
import numpy as np
import pytest

from graphalike import stats
from tests.evaluate.networks import from_graph
from tests.stats.networks import GRAPHS, random_network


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


@pytest.mark.parametrize("name", ["clustered", "directed"])
def test_attribute_mixing(name):
    graph = GRAPHS[name]()
    team, age = [int(node**0.3) for node in graph], [float(node % 50) for node in graph]
    network = from_graph(graph, team=team, age=age)
    nx.set_node_attributes(graph, {node: {"team": team[node], "age": age[node]} for node in graph})
    order = {value: value for value in set(team)}
    assert stats.mixing_matrix(network, "team") == pytest.approx(
        nx.attribute_mixing_matrix(graph, "team", mapping=order)
    )
    by_team, by_age = (stats.assortativity(network, column) for column in ("team", "age"))
    assert by_team == pytest.approx(nx.attribute_assortativity_coefficient(graph, "team"))
    assert by_age == pytest.approx(nx.numeric_assortativity_coefficient(graph, "age"))


def test_correlation_of_two_columns_skips_missing_values():
    network = from_graph(nx.path_graph(5), side=["a", "a", "b", "b", None], age=[1.0, 2.0, 4.0, 8.0, None])
    expected = np.corrcoef([0, 0, 1, 0, 1, 1], [2, 4, 8, 1, 2, 4])[0, 1]
    assert stats.edge_correlation(network, "side", "age") == pytest.approx(expected)
