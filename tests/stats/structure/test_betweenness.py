import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike.runtime.threads import thread_limit
from graphalike.stats.adjacency import adjacency, adjacency_of
from graphalike.stats.structure import betweenness
from graphalike.stats.structure.breadth_first import search
from tests.evaluate.networks import from_graph
from tests.stats.networks import GRAPHS


@pytest.mark.parametrize("name", GRAPHS)
def test_it_is_networkx_s_when_every_node_is_a_source(name):
    graph = GRAPHS[name]()
    theirs = nx.betweenness_centrality(graph.to_undirected(), normalized=False)
    assert ga.stats.betweenness(from_graph(graph)) == pytest.approx([theirs[node] for node in sorted(graph)])


def test_fewer_sources_are_scaled_up():
    network = from_graph(GRAPHS["clustered"]())
    exact, rough = ga.stats.betweenness(network), ga.stats.betweenness(network, sources=50)
    assert rough.sum() == pytest.approx(exact.sum(), rel=0.03)
    assert np.corrcoef(exact, rough)[0, 1] > 0.95


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr(betweenness, "STEPS_PER_PART", 100_000)
    network = from_graph(GRAPHS["clustered"]())
    with thread_limit(1):
        alone = ga.stats.betweenness(network)
    with thread_limit(3):
        assert np.array_equal(alone, ga.stats.betweenness(network))


def test_more_paths_than_a_float_can_count():
    cell = np.arange(600**2).reshape(600, 600)
    grid = adjacency_of(np.append(cell[1:], cell[:, 1:]), np.append(cell[:-1], cell[:, :-1]), cell.size)
    corner = np.array([0])
    passed = np.maximum(search(grid, corner).farness - 1, 0).sum()
    assert betweenness.paths_through(grid, corner).sum() == pytest.approx(passed)


def test_no_edges_and_no_sources():
    network = from_graph(nx.empty_graph(3))
    assert ga.stats.betweenness(network).tolist() == [0, 0, 0]
    assert betweenness.search_steps(adjacency(network)) > 0
    with pytest.raises(ga.GraphalikeError, match="sources must be at least 1"):
        ga.stats.betweenness(network, sources=0)
