"""Spatial networks are wired on a fresh map, and a larger sample is a larger map."""

from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.models.twin.space import Space
from graphalike.models.twin.start.maps import _spread_points
from graphalike.stats.structure.hops import mean_distance
from tests.models.twin.networks import roads


@cache
def fitted():
    return ga.fit(roads(), seed=1, effort=0.3)


def test_the_hops_are_the_real_ones():
    real, found = (np.cumsum(ga.stats.hop_distribution(each)) for each in (roads(), fitted().sample(seed=1)))
    shorter = min(len(real), len(found))
    assert fitted().summary()["learned"]["space"]["dimension"] == 2
    assert np.abs(real[:shorter] - found[:shorter]).max() < 0.1


@pytest.mark.parametrize("scale", [0.4, 4, 16, 100])
def test_paths_grow_with_the_square_root_of_the_size(scale):
    sample = fitted().sample(scale=scale, seed=1)
    assert mean_distance(sample, 64) == pytest.approx(mean_distance(roads()) * np.sqrt(scale), rel=0.25)
    assert sample.num_edges == pytest.approx(scale * roads().num_edges, rel=0.02)
    assert sample.edges.select("source", "target").is_unique().all()
    for network in (sample, roads()):
        assert (ga.stats.components(network) == 0).mean() > 0.98


@pytest.mark.parametrize(
    "graph",
    [
        nx.disjoint_union(nx.grid_2d_graph(20, 20), nx.empty_graph(400)),
        nx.disjoint_union(nx.grid_2d_graph(20, 20), nx.grid_2d_graph(15, 15)),
        nx.grid_2d_graph(3, 120),
    ],
    ids=["isolated nodes", "two maps", "narrow"],
)
def test_copies_of_a_component_are_one_piece(graph):
    real = ga.Network.from_networkx(nx.convert_node_labels_to_integers(graph))
    model = ga.fit(real, seed=1, effort=0.2)
    assert "space" in model.summary()["learned"]
    for scale in (7, 30):
        found, wanted = (
            np.mean(ga.stats.components(each) == 0) for each in (model.sample(scale=scale, seed=2), real)
        )
        assert found == pytest.approx(wanted, abs=0.02)


def test_regions_stay_together():
    real = replace(
        roads(),
        node_attributes=pl.DataFrame({"region": np.array(list("abcd"))[np.arange(900) // 225]}),
        node_kinds={},
    )
    sample = ga.fit(real, seed=1, effort=0.3).sample(seed=1)
    region = sample.nodes["region"].to_numpy()
    assert (region[sample.source] == region[sample.target]).mean() > 0.85


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("dimension", [2, 3])
def test_the_distances_in_a_box_are_those_between_its_points(dimension, closed):
    space, random = Space(dimension, 3.0, 2.0), np.random.default_rng(0)
    sides = space.sides(5000)
    points = _spread_points(sides, 5000, random)
    apart = np.abs(points - random.permutation(points))
    apart = np.minimum(apart, sides - apart) if closed else apart
    assert sides.prod() == pytest.approx(5000)
    assert ga.stats.ks_distance(space.hops(5000, closed), 2 * np.linalg.norm(apart, axis=1)) < 0.03
