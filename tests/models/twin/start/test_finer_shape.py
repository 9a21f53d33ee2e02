"""Four-cycles and cliques in `twin`'s samples."""

import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike.stats.structure.cycles import four_cycles
from tests.models.twin.networks import coauthors, papers


def clustering(network):
    degrees = ga.stats.degrees(network)
    return 2 * ga.stats.triangles(network) / np.maximum(degrees * (degrees - 1), 1)


@pytest.mark.parametrize("scale", [1, 3])
def test_a_two_mode_network_keeps_its_four_cycles(scale):
    real = ga.Network.from_networkx(papers())
    sample = ga.fit(real, seed=1, effort=0.3).sample(scale=scale, seed=1)
    assert four_cycles(ga.fit(real, "configuration").sample(seed=1)) < four_cycles(real) / 4
    assert four_cycles(sample) / scale == pytest.approx(four_cycles(real), rel=0.1)
    assert not ga.stats.triangles(sample).any()


@pytest.mark.parametrize(("scale", "miss"), [(0.6, 0.12), (1, 0.06), (1.5, 0.12), (3, 0.06)])
def test_a_union_of_cliques_keeps_its_nodes_whose_neighbours_all_know_each_other(scale, miss):
    real = coauthors()
    model = ga.fit(real, seed=1, effort=0.3)
    sample = model.sample(scale=scale, seed=1)
    assert model.summary()["learned"]["union_of_cliques"]
    assert (clustering(sample) == 1).mean() == pytest.approx((clustering(real) == 1).mean(), abs=miss)
    assert sample.num_edges == pytest.approx(scale * real.num_edges, rel=0.03)


def test_other_networks_are_neither_cliques_nor_maps():
    real = ga.Network.from_networkx(nx.powerlaw_cluster_graph(500, 4, 0.4, seed=1))
    assert not {"union_of_cliques", "space"} & ga.fit(real, effort=0.05).summary()["learned"].keys()
