import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.rewiring.pairs import Pairs
from tests.models.twin.networks import fitted, giant, ks, office


@pytest.mark.parametrize("scale", [0.5, 2.5, 30.01])
def test_other_sizes_are_one_simple_network_like_the_real_one(scale):
    real, sample = office(), fitted().sample(scale=scale, seed=1, tiles=3)
    assert sample.num_nodes == round(scale * real.num_nodes)
    assert len(np.unique(Pairs.of(sample).keys())) == sample.num_edges
    assert ks(stats.degrees, real, sample) < 0.03
    assert ks(stats.local_clustering, real, sample) < 0.1
    assert giant(sample) == pytest.approx(giant(real), abs=0.01)
    assert stats.assortativity(sample, "team") == pytest.approx(stats.assortativity(real, "team"), abs=0.05)
    assert len(sample.groups.names) == pytest.approx(scale * len(real.groups.names), rel=0.05)


def test_linked_copies_keep_mutual_pairs_whole():
    sample = fitted(True).sample(scale=7, seed=1, tiles=1)
    assert stats.reciprocity(sample) == pytest.approx(stats.reciprocity(office(True)), abs=0.005)


def test_small_components_grow_in_number_not_in_size():
    sample = ga.fit(nx.caveman_graph(20, 5), effort=0.1).sample(scale=2.5, seed=1)
    assert np.bincount(stats.components(sample)).tolist() == [5] * 50
