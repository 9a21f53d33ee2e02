"""Each query counts what its proof says it does."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

from graphalike.privacy.protected import Protected
from graphalike.privacy.queries.query import UNIT
from tests.privacy.cases import LEVELS, all_queries, protected

SIZE = 40


@pytest.fixture(scope="module")
def arcs():
    random = np.random.default_rng(0)
    weight = np.append(random.random(SIZE - 5) ** 2, np.zeros(5))
    matrix = (random.random((SIZE, SIZE)) < np.outer(weight, weight)) & ~np.eye(SIZE, dtype=bool)
    matrix[-1, -2] = True
    return matrix, random.integers(LEVELS, size=SIZE)


def test_counts_of_structure(arcs):
    matrix, label = arcs
    queries, data, graph = (
        all_queries(SIZE, True),
        protected(matrix, label, True),
        nx.Graph(matrix | matrix.T),
    )
    degree, cuts = dict(graph.degree), queries["degrees"].cuts

    def bands(degrees):
        return [
            sum(low < step <= high for d in degrees for step in range(1, d + 1))
            for low, high in pairwise(cuts)
        ]

    triangles = [t for t in combinations(range(SIZE), 3) if all(e in graph.edges for e in combinations(t, 2))]
    middles = [sorted(map(degree.get, triangle))[1] for triangle in triangles]
    lowers = [min(map(degree.get, edge)) for edge in graph.edges]
    expected = {
        "degrees": bands(degree.values()),
        "directions": [
            *bands(matrix.sum(axis=1)),
            *bands(matrix.sum(axis=0)),
            (matrix & matrix.T).sum() // 2,
        ],
        "pieces": [sum(len(piece) > 1 for piece in nx.connected_components(graph))],
        "lower degrees": queries["lower degrees"].table[lowers].sum(axis=0),
        "triangles by degree": queries["triangles by degree"].table[middles].sum(axis=0),
        "company": [
            sum(any((label[other] == label[node]) == alike for other in graph[node]) for node in graph)
            for alike in (False, True)
        ],
    }
    for name, counts in expected.items():
        assert queries[name].count(data).tolist() == list(counts), name
    assert queries["triangles"].count(data)[0] / UNIT == pytest.approx(sum(1 / d - 1 / 4096 for d in middles))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("form", ["whole", "by level"])
def test_mixing(arcs, directed, form):
    matrix, label = arcs
    query, linked = all_queries(SIZE, directed)[f"mixing, cap 2, {form}"], matrix | matrix.T
    expected, degree = np.zeros(query.cells.max() + 1), linked.sum(axis=1)
    for one, other in zip(*np.nonzero(linked), strict=True):
        ends = (other, one) if directed and query.whole and not matrix[one, other] else (one, other)
        expected[query.cells[tuple(label[list(ends)])]] += min(1, 2 / max(degree[one], degree[other])) / 2
    assert query.count(protected(matrix, label, directed)) / UNIT == pytest.approx(expected)


@pytest.mark.parametrize("directed", [False, True])
def test_loops_repeats_and_the_order_of_nodes_and_edges_change_nothing(arcs, directed):
    (matrix, label), random = arcs, np.random.default_rng(1)
    plain, number = protected(matrix, label, directed), random.permutation(SIZE)
    rows = random.permutation(np.concatenate([np.argwhere(matrix)] * 2 + [[[3, 3]]]))
    messy = Protected.of(*number[rows].T, directed, plain.levels[np.argsort(number)])
    for name, query in all_queries(SIZE, directed).items():
        assert query.count(messy).tolist() == query.count(plain).tolist(), name


def test_triangle_weights_are_never_negative_and_never_grow():
    table = all_queries(SIZE, False)["triangles by degree"].table
    assert (table.min(), np.diff(table, axis=0).max(), table[-1].max()) == (0, 0, 0)
