import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.models import SBM, ChungLu, Configuration, Seed
from graphalike.models.classic.tcl import learn_closure
from tests.models.networks import office, planted
from tests.theory import assert_frequencies_fit, assert_simple

both_directions = pytest.mark.parametrize("directed", [False, True])


def pair_counts(model, size, draws):
    """Before ids are shuffled."""
    counts, parameters = np.zeros((size, size)), model.stated(size, Seed(0))
    for draw in range(draws):
        edges = model.plan(parameters, size, Seed(draw)).edges(0)
        np.add.at(counts, (edges.source, edges.target), 1)
    return counts


def cells(matrix, directed):
    return matrix * (1 - np.eye(len(matrix))) if directed else np.triu(matrix, 1)


def degree_pairs(network):
    return sorted(zip(stats.degrees(network, "out"), stats.degrees(network, "in"), strict=True))


@both_directions
def test_er_draws_every_pair_alike(directed):
    counts = pair_counts(ga.models.ER(probability=0.3, directed=directed), 6, 600)
    assert_frequencies_fit(counts, cells(np.full((6, 6), 0.3), directed), 600)


@both_directions
@pytest.mark.parametrize("size", [5, 6])
def test_er_with_exact_edges_reaches_every_pair_once(size, directed):
    full = ga.generate("er", size=size, probability=1, exact_edges=True, directed=directed, seed=1)
    assert full.num_edges == size * (size - 1) // (1 if directed else 2)
    assert_simple(full)
    assert (
        ga.fit(office(directed), "er", exact_edges=True).sample(seed=1).num_edges
        == office(directed).num_edges
    )


def test_sbm_draws_each_pair_with_its_blocks_probability():
    matrix, block = np.array([[0.7, 0.1], [0.3, 0.0]]), np.repeat([0, 1], [3, 4])
    counts = pair_counts(SBM(sizes=[3, 4], probabilities=matrix.tolist(), directed=True), 7, 500)
    assert_frequencies_fit(counts, cells(matrix[np.ix_(block, block)], True), 500)


def test_plain_chung_lu_is_the_textbook_distribution():
    degree = np.array([6, 5, 3, 2, 2, 1, 1])
    counts = pair_counts(ChungLu(degrees=degree.tolist(), correct=False), 7, 500)
    assert_frequencies_fit(counts, cells(np.minimum(1, np.outer(degree, degree) / degree.sum()), False), 500)


@both_directions
@pytest.mark.parametrize("name", ["sbm", "dcsbm"])
def test_block_models_keep_the_mixing_of_their_blocks(name, directed):
    real = planted(directed=directed)
    sample = ga.fit(real, name, blocks="a").sample(scale=3, seed=1)
    assert sample.num_edges == pytest.approx(3 * real.num_edges, rel=0.02)
    assert stats.mixing_matrix(sample, "a") == pytest.approx(stats.mixing_matrix(real, "a"), abs=0.01)
    spread = stats.degrees(sample).std() / stats.degrees(real).std()
    assert spread == pytest.approx(1, abs=0.15) if name == "dcsbm" else spread < 0.5


@pytest.mark.parametrize("name", ["sbm", "dcsbm"])
def test_stated_blocks_have_their_degree_and_mixing(name):
    network = ga.generate(name, size=20_000, communities=400, mixing=0.6, degree=8, seed=1)
    block = network.nodes["block"].to_numpy()
    assert network.node_kinds == {"block": "category"}
    assert 2 * network.num_edges / network.num_nodes == pytest.approx(8, rel=0.03)
    assert np.mean(block[network.source] != block[network.target]) == pytest.approx(0.6, abs=0.02)


@both_directions
@pytest.mark.parametrize("copies", [1, 3])
def test_configuration_keeps_every_degree(directed, copies):
    real = office(directed)
    sample = ga.fit(real, "configuration").sample(scale=copies, seed=1)
    assert degree_pairs(sample) == sorted(degree_pairs(real) * copies)


def test_configuration_says_when_no_graph_has_the_degrees(caplog):
    assert_simple(Configuration(degrees=[3, 3, 1, 1]).generate(seed=1))
    assert "No simple graph" in caplog.text


def test_configuration_keeps_each_nodes_attributes_with_its_degree():
    real = office(False)
    tagged = ga.Network(
        real.source,
        real.target,
        real.num_nodes,
        node_attributes=pl.DataFrame({"hub": stats.degrees(real) > 8}),
    )
    sample = ga.fit(tagged, "configuration").sample(seed=1)
    assert np.array_equal(sample.nodes["hub"], stats.degrees(sample) > 8)


@both_directions
def test_em_finds_the_most_likely_closure(directed):
    real = office(directed)
    arcs = np.zeros((real.num_nodes,) * 2)
    arcs[real.source, real.target] = 1
    around = np.maximum(arcs, arcs.T)
    arcs = arcs if directed else around
    first, second = (step / np.maximum(step.sum(1, keepdims=True), 1) for step in (around, arcs))
    source, target = np.nonzero(arcs)
    by_walk, by_degree = (first @ second)[source, target], (arcs.sum(0) / arcs.sum())[target]
    grid = np.linspace(0, 0.999, 1000)
    likelihood = np.log(np.outer(grid, by_walk) + np.outer(1 - grid, by_degree)).sum(1)
    assert learn_closure(real, np.random.default_rng(0)) == pytest.approx(
        grid[likelihood.argmax()], abs=0.003
    )


def test_more_closure_gives_more_clustering_and_is_learned_back():
    networks = [ga.generate("tcl", size=3000, closure=closure, seed=1) for closure in (0, 0.4, 0.8)]
    clustering = [stats.local_clustering(network).mean() for network in networks]
    learned = [ga.fit(network, "tcl").summary()["learned"]["closure"] for network in networks]
    assert 2 * clustering[0] < clustering[1] < clustering[2]
    assert learned[0] < 0.05 < learned[1] < learned[2]
    assert len({network.num_edges for network in networks}) == 1
