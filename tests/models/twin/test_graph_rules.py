from dataclasses import replace

import networkx as nx
import numpy as np
import polars as pl
import pytest

import graphalike as ga
from tests.models.twin.shapes import EFFORT, SHAPES, acyclic, history, holds, shaped

SIZES = [{"scale": 0.3}, {"scale": 1.5}, {"size": 1237, "tiles": 3}]


@pytest.mark.parametrize(
    ("shape", "rows"), [*((shape, "fresh") for shape in SHAPES), ("timed", "real"), ("two-sided", "real")]
)
def test_the_rules_hold_at_every_size(shape, rows):
    real = shaped(shape, seed=len(rows))
    model = ga.fit(real, effort=EFFORT, detail=1, rows=rows)
    assert model.summary()["learned"]["graph_rules"] == SHAPES[shape][1]
    for seed, size in enumerate(SIZES):
        sample = model.sample(seed=seed, **size)
        holds(shape, sample)
        due = real.num_edges * sample.num_nodes / real.num_nodes
        assert sample.num_edges == pytest.approx(due, rel=0.15 if seed == 0 else 0.04)


@pytest.mark.parametrize("shape", ["in-tree", "two-sided"])
def test_a_stored_model_keeps_its_rules_in_many_copies(shape, tmp_path):
    ga.fit(shaped(shape), effort=EFFORT, detail=1).save(tmp_path / "model")
    holds(shape, ga.load(tmp_path / "model").sample(scale=100.3, tiles=1, seed=1))


def test_copies_of_a_tree_hang_as_a_heap_rather_than_a_chain():
    model = ga.fit(nx.bfs_tree(nx.balanced_tree(3, 2), 0), effort=EFFORT)
    assert nx.dag_longest_path_length(model.sample(scale=500, tiles=1, seed=1).to_networkx()) < 60


@pytest.mark.parametrize("real", [nx.path_graph(2), nx.star_graph(6), nx.path_graph(7)], ids=str)
def test_the_smallest_rooted_trees(real):
    model = ga.fit(nx.bfs_tree(real, 0), effort=EFFORT)
    for size in (2, 3, 5, 8, 15, 29):
        assert nx.is_arborescence(model.sample(size=size, tiles=1, seed=size).to_networkx())


def test_the_order_of_a_long_thin_graph_does_not_spell_it_out():
    model = ga.fit(history(1000), effort=EFFORT, detail=0)
    assert model.summary()["learned"]["edges_reproduced"] < 0.2


def test_arcs_keep_their_ages_under_an_order():
    real = acyclic(600, np.random.default_rng(1))
    real = replace(real, node_attributes=pl.DataFrame({"time": np.arange(600) // 10}))

    def ages(network):
        time = network.node_attributes["time"].to_numpy()
        return time[network.source] - time[network.target]

    sample = ga.fit(real, effort=0.3, detail=1).sample(seed=1)
    assert ages(sample).mean() == pytest.approx(ages(real).mean(), rel=0.1)
    assert np.mean(ages(sample) < 0) < 0.01


def test_a_graph_with_odd_cycles_has_no_rules():
    model = ga.fit(nx.gnm_random_graph(40, 200, seed=1, directed=True), effort=EFFORT, detail=1)
    assert "graph_rules" not in model.summary()["learned"]
