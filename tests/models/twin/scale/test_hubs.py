from functools import cache

import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.models.twin.scale.hubs import tail_index
from graphalike.rewiring import Pairs
from tests.models.twin.networks import giant, ks
from tests.models.twin.shapes import EFFORT, holds, network, shaped


@cache
def attached():
    real = ga.Network.from_networkx(nx.powerlaw_cluster_graph(1500, 3, 0.4, seed=1))
    return real, ga.fit(real, effort=EFFORT, detail=2)


def same_edges(one, other):
    return np.array_equal(one.source, other.source) and np.array_equal(one.target, other.target)


@pytest.mark.parametrize("index", [0.3, 0.6])
def test_the_index_of_a_pareto_tail(index):
    degrees = 10 * np.random.default_rng(1).random(100_000) ** -index
    assert tail_index(degrees.astype(int)) == pytest.approx(index, rel=0.15)


@pytest.mark.parametrize(("scale", "tiles"), [(3, 4), (40, 2)])
def test_the_largest_hub_follows_the_tail_and_the_rest_stays(scale, tiles):
    real, model = attached()
    fixed, grown = (model.sample(scale=scale, tiles=tiles, seed=1, hubs=each) for each in ("fixed", "grow"))
    degrees = stats.degrees(real)
    assert stats.degrees(grown).max() == pytest.approx(degrees.max() * scale ** tail_index(degrees), rel=0.1)
    assert len(np.unique(Pairs.of(grown).keys())) == grown.num_edges == fixed.num_edges
    assert ks(stats.degrees, fixed, grown) < 0.005
    assert ks(stats.local_clustering, fixed, grown) < 0.02
    assert giant(grown) == giant(fixed)


def test_nothing_changes_at_the_real_size():
    _, model = attached()
    assert same_edges(model.sample(seed=1, hubs="grow"), model.sample(seed=1))


def test_threads_change_nothing():
    _, model = attached()
    assert same_edges(*(model.sample(scale=130, tiles=1, seed=1, hubs="grow", threads=k) for k in (1, 2)))


def test_in_and_out_degrees_have_their_own_tails():
    random, source = np.random.default_rng(1), np.repeat(np.arange(600), 4)
    target = (source + 1 + (599 * random.random(len(source))).astype(int)) % 600
    target[::2] = np.where(source[::2] > 99, 100 * random.random(1200) ** 3, target[::2])
    real = network(source, target, 600)
    sample = ga.fit(real, effort=EFFORT, detail=2).sample(scale=50, tiles=1, seed=1, hubs="grow")
    assert stats.degrees(sample, "in").max() > 5 * stats.degrees(real, "in").max()
    assert stats.degrees(sample, "out").max() == 4


@pytest.mark.parametrize("shape", ["timed", "in-tree", "mutual tree", "forest", "two-sided"])
def test_the_rules_of_the_whole_graph_still_hold(shape):
    real = shaped(shape)
    sample = ga.fit(real, effort=EFFORT, detail=1).sample(size=9001, tiles=3, seed=1, hubs="grow")
    holds(shape, sample)
    assert stats.degrees(sample).max() > 2 * stats.degrees(real).max()
