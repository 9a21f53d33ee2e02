from dataclasses import replace
from itertools import permutations

import networkx as nx
import numpy as np
import polars as pl
import pytest

from graphalike import GraphalikeError, Network, stats

PATTERNS = ["cycle", "middleman", "in", "out"]


def random_network(size, density, directed, seed=0):
    """The network and its matrix of weights."""
    random = np.random.default_rng(seed)
    matrix = random.lognormal(size=(size, size)) * (random.random((size, size)) < density)
    np.fill_diagonal(matrix, 0)
    matrix = matrix if directed else np.triu(matrix)
    source, target = np.nonzero(matrix)
    weights = pl.DataFrame({"weight": matrix[source, target]})
    network = Network(source, target, size, directed=directed, edge_attributes=weights)
    return network, matrix if directed else matrix + matrix.T


@pytest.mark.parametrize("directed", [True, False])
def test_strengths_are_sums_of_the_matrix(directed):
    network, matrix = random_network(30, 0.2, directed)
    assert stats.strengths(network, "out") == pytest.approx(matrix.sum(axis=1))
    assert stats.strengths(network, "in") == pytest.approx(matrix.sum(axis=0))
    assert stats.strengths(network) == pytest.approx(matrix.sum(axis=0) + directed * matrix.sum(axis=1))


@pytest.mark.parametrize("size", [40, 400])
@pytest.mark.parametrize("directed", [True, False])
def test_singular_values_and_vector_match_a_dense_decomposition(size, directed):
    network, matrix = random_network(size, 0.1, directed)
    vectors, values, _ = np.linalg.svd(matrix)
    assert stats.singular_values(network, 10) == pytest.approx(values[:10], rel=1e-5)
    assert stats.first_singular_vector(network) == pytest.approx(np.abs(vectors[:, 0]), abs=1e-6)


@pytest.mark.parametrize("directed", [True, False])
def test_weighted_clustering_matches_networkx(directed):
    network, matrix = random_network(40, 0.25, directed)
    graph = nx.from_numpy_array(matrix, create_using=nx.DiGraph if directed else nx.Graph)
    assert stats.weighted_clustering(network) == pytest.approx(
        list(nx.clustering(graph, weight="weight").values())
    )


def test_each_pattern_of_clustering_matches_fagiolos_formula():
    network, matrix = random_network(30, 0.4, directed=True)
    w, a = np.cbrt(matrix / matrix.max()), (matrix > 0) * 1
    coming, going = a.sum(axis=0), a.sum(axis=1)
    through = coming * going - np.diag(a @ a)
    formulas = {
        "cycle": np.diag(w @ w @ w) / through,
        "middleman": np.diag(w @ w.T @ w) / through,
        "in": np.diag(w.T @ w @ w) / (coming * (coming - 1)),
        "out": np.diag(w @ w @ w.T) / (going * (going - 1)),
    }
    for pattern, expected in formulas.items():
        assert stats.weighted_clustering(network, pattern) == pytest.approx(expected)


def test_triad_participation_matches_a_loop_over_all_triples():
    network, matrix = random_network(14, 0.45, directed=True)
    expected = np.zeros((4, 14))
    for u, v, z in permutations(range(14), 3):
        shapes = [(u, v, v, z, z, u), (v, u, u, z, v, z), (v, u, z, u, v, z), (u, v, u, z, v, z)]
        for row, ends in enumerate(shapes):
            weights = matrix[ends[::2], ends[1::2]]
            expected[row, u] += weights.sum() * weights.all()
    for row, pattern in enumerate(PATTERNS):
        assert stats.triad_participation(network, pattern) == pytest.approx(expected[row])
    assert stats.triad_participation(network) == pytest.approx(expected.sum(axis=0))


def test_without_weights_the_measures_are_the_plain_ones():
    network = replace(random_network(40, 0.2, directed=False)[0], edge_attributes=pl.DataFrame())
    assert stats.strengths(network) == pytest.approx(stats.degrees(network))
    assert stats.weighted_clustering(network) == pytest.approx(stats.local_clustering(network))
    assert stats.triad_participation(network, "in") == pytest.approx(3 * stats.triangles(network))


@pytest.mark.parametrize(
    ("weights", "total", "clustering"),
    [([0, 0, 0], 0, 0), ([-1, 1, 1], 1, -1), ([None, 2, 2], 4, 0), ([1e300] * 3, 3e300, 1)],
)
def test_odd_weights(weights, total, clustering):
    triangle = Network([0, 1, 2], [1, 2, 0], 4, edge_attributes=pl.DataFrame({"weight": weights}))
    assert stats.triad_participation(triangle) == pytest.approx([total] * 3 + [0])
    assert stats.weighted_clustering(triangle) == pytest.approx([clustering] * 3 + [0])
    assert np.isfinite(stats.singular_values(triangle)).all()


def test_a_network_without_edges_and_unknown_names():
    empty = Network([], [], 3, directed=True)
    assert not stats.weighted_clustering(empty).any()
    assert not stats.first_singular_vector(empty).any()
    with pytest.raises(GraphalikeError, match="Did you mean 'cycle'"):
        stats.triad_participation(empty, "cycles")
