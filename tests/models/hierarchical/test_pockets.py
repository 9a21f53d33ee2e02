import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike.models.hierarchical.bter import _runs_of_blocks
from graphalike.run import collect
from graphalike.sampling import Seed
from graphalike.stats.adjacency import adjacency
from tests.shared_data import shared

GRAPH = nx.powerlaw_cluster_graph(3000, 4, 0.6, seed=1)
CLUSTERED = ga.Network(*np.array(GRAPH.edges).T, len(GRAPH))


def clustering(network):
    return ga.stats.local_clustering(network).mean()


@pytest.mark.parametrize("name", ["bter", "graphlet"])
@pytest.mark.parametrize("data", ["cora_ai", "citeseer", "fb100_caltech36", "email_eu_core"])
def test_real_networks_keep_their_edges_and_clustering(name, data):
    real = ga.read(shared(f"data/{data}"))
    sample = ga.fit(real, name).sample(seed=1)
    assert sample.num_edges == pytest.approx(real.num_edges, rel=0.05)
    assert clustering(sample) == pytest.approx(clustering(real), rel=0.2)
    assert ga.stats.reciprocity(sample) == pytest.approx(ga.stats.reciprocity(real), abs=0.02)


@pytest.mark.parametrize("name", ["bter", "graphlet"])
def test_a_larger_sample_keeps_degrees_and_clustering(name):
    sample = ga.fit(CLUSTERED, name).sample(scale=20, seed=1)
    assert adjacency(sample).degrees.sum() == 2 * sample.num_edges
    assert sample.num_edges == pytest.approx(20 * CLUSTERED.num_edges, rel=0.03)
    assert clustering(sample) == pytest.approx(clustering(CLUSTERED), rel=0.2)


@pytest.mark.parametrize("name", ["bter", "graphlet"])
def test_nodes_of_degree_one_are_not_left_isolated(name):
    stars = nx.disjoint_union_all([nx.star_graph(12)] * 40 + [nx.path_graph(2)] * 30)
    sample = ga.fit(ga.Network(*np.array(stars.edges).T, len(stars)), name).sample(seed=1)
    assert ga.stats.degrees(sample).min() == 1


def test_affinity_blocks_take_the_next_degrees_as_fillers():
    runs = _runs_of_blocks(np.array([1, 2, 3, 9]), np.cumsum([5, 7, 1, 6]))
    assert runs.T.tolist() == [[0, 1, 5], [1, 3, 3], [3, 5, 1]]


def test_graphlet_has_the_edges_that_it_holds_for_each_block():
    model = ga.fit(CLUSTERED, "graphlet")
    learned = model.parameters_
    sample = collect(model.plan(learned, 30_000, Seed(1)))
    sets, arcs = np.repeat(learned.sets, 10 * learned.count), np.zeros_like(learned.density)
    np.add.at(arcs, (sets[sample.source], sets[sample.target]), 1 / 30_000)
    assert np.abs(arcs + arcs.T - learned.arcs_per_node).sum() < 0.05 * learned.arcs_per_node.sum()


def test_stated_clustering_and_roles_show():
    assert clustering(ga.generate("bter", clustering=0.4, seed=1)) == pytest.approx(0.4, rel=0.1)
    closed = ga.generate("graphlet", triangles=1, wedges=0, seed=1)
    assert clustering(closed) > 5 * clustering(ga.generate("graphlet", triangles=0, wedges=1, seed=1))
