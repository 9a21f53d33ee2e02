import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure import on_edges
from tests.evaluate.networks import from_graph, office
from tests.stats.networks import GRAPHS


def found_on(network, seed=0):
    return on_edges.on_edges(adjacency(network), np.random.default_rng(seed))


def common(graph, pairs):
    return [len(nx.common_neighbors(graph, *pair)) for pair in pairs]


@pytest.mark.parametrize("name", GRAPHS)
def test_small_networks_are_counted_as_networkx_counts_them(name):
    network, graph = from_graph(GRAPHS[name]()), GRAPHS[name]().to_undirected()
    cycles = sum(len(cycle) == 4 for cycle in nx.simple_cycles(graph, length_bound=4))
    assert ga.stats.four_cycles(network) == cycles
    edges = zip(network.source, network.target, strict=True)
    assert ga.stats.edge_triangles(network).tolist() == common(graph, edges)
    found = found_on(network)
    assert sorted(found.triangles) == sorted(common(graph, graph.edges))
    assert (found.four_cycles, found.paths) == (pytest.approx(4 * cycles / len(graph.edges)), 0)


@pytest.mark.parametrize(("limit", "value"), [("MOST_EDGES", 30_000), ("MOST_STEPS", 150_000)])
def test_estimates_come_near(monkeypatch, limit, value):
    network = office(size=12_000)
    exact = found_on(network)
    monkeypatch.setattr(on_edges, limit, value)
    rough = found_on(network)
    assert rough.paths > 0
    assert len(rough.triangles) < len(exact.triangles)
    assert rough.four_cycles == pytest.approx(exact.four_cycles, rel=0.06)
    spread = np.std([found_on(network, seed).four_cycles for seed in range(20)])
    assert 0.6 < rough.error / spread < 2
    assert ga.stats.ks_distance(rough.triangles, exact.triangles) < 0.01


@pytest.mark.parametrize(
    ("graph", "cycles"),
    [(nx.complete_bipartite_graph(2, 3000), 2999), (nx.star_graph(3000), 0), (nx.cycle_graph(3000), 0)],
)
def test_hubs_cannot_make_the_work_grow(monkeypatch, graph, cycles):
    monkeypatch.setattr(on_edges, "MOST_STEPS", 1000)
    found = found_on(from_graph(graph))
    assert found.four_cycles == cycles
    assert found.paths * cycles <= on_edges.FEWEST_PAIRS * len(graph)
