"""No two neighbours differ by more than a query's bound: among all small graphs, or in a search of larger."""

from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest

from graphalike.privacy import survey
from graphalike.privacy.protected import Protected
from graphalike.privacy.queries.query import UNIT, Query
from graphalike.privacy.queries.rows import Mixing
from graphalike.privacy.queries.structure import LowerDegrees, Triangles
from tests.privacy.cases import (
    LEVELS,
    all_queries,
    change,
    matrix_of,
    protected,
    row_queries,
    structure_queries,
    toggled,
)


def assert_every_neighbour_is_within_bounds(queries, nodes, directed, labellings):
    """The counts have an axis for each possible edge and each node's row. Neighbours share a line."""
    places = np.array(list((permutations if directed else combinations)(range(nodes), 2)))
    graphs = [places[np.flatnonzero(present)] for present in product((0, 1), repeat=len(places))]
    levels = [np.column_stack([label, np.array(label) % 2]) for label in product(*labellings)]
    networks = [Protected.of(*edges.T, directed, rows) for edges in graphs for rows in levels]
    for name, query in queries.items():
        counts = np.array([query.count(each) for each in networks])
        counts = counts.reshape(*[2] * len(places), *map(len, labellings), -1)
        for axis, length in enumerate(counts.shape[:-1]):
            for one, other in combinations(range(length), 2):
                worst = np.abs(counts.take(one, axis) - counts.take(other, axis)).sum(axis=-1).max()
                assert worst <= (query.edge_bound if axis < len(places) else query.row_bound), name


def test_all_graphs_of_five_nodes():
    assert_every_neighbour_is_within_bounds(all_queries(5, False), 5, False, [[0], [0], [1], [1], [2]])


def test_all_directed_graphs_of_four_nodes():
    queries = {name: query for name, query in all_queries(4, True).items() if "cap 4" not in name}
    assert_every_neighbour_is_within_bounds(queries, 4, True, [[0], [0], [1], [2]])


@pytest.mark.parametrize(("nodes", "directed"), [(4, False), (3, True)])
def test_all_small_graphs_with_all_rows(nodes, directed):
    queries = all_queries(nodes, directed) if directed else row_queries(nodes, directed)
    assert_every_neighbour_is_within_bounds(queries, nodes, directed, [range(LEVELS)] * nodes)


def test_every_shape_of_six_nodes_less_any_edge():
    queries, label = structure_queries(6), np.zeros(6, int)
    for graph in (each for each in nx.graph_atlas_g() if len(each) == 6):
        whole = protected(matrix := matrix_of(6, graph.edges), label, False)
        fewer = [protected(toggled(matrix, *edge, False), label, False) for edge in graph.edges]
        for name, query in queries.items():
            counts = query.count(whole)
            assert all(np.abs(query.count(each) - counts).sum() <= query.edge_bound for each in fewer), name


def hard_shapes(size):
    """Nodes 0 and 1 are the ones that an edge between them disturbs most."""
    others, left, right = range(2, size), range(2, size // 2), range(size // 2, size)
    hubs = [(hub, leaf) for hub in (0, 1) for leaf in others]
    two_cliques = [*combinations([0, *left], 2), *combinations([1, *right], 2)]
    return {
        "star": [(0, leaf) for leaf in others],
        "two stars": [(0, leaf) for leaf in left] + [(1, leaf) for leaf in right],
        "two hubs of all": hubs,
        "clique": list(combinations(range(size), 2)),
        "two cliques": two_cliques,
        "two cliques with hubs": two_cliques + [(a, b) for a in left[::2] for b in right[::2]],
        "hubs below their neighbours": [(0, a) for a in left]
        + [(1, b) for b in right]
        + list(product(left, right)),
        "hubs between leaves and a core": hubs + list(product(left[: size // 4], others[size // 4 :])),
    }


def worst_share(query, matrix, label, directed):
    """Of its bound: by the edge from 0 to 1, or by the row of 0."""
    before = protected(matrix, label, directed)
    by_edge = change(query, before, protected(toggled(matrix, 0, 1, directed), label, directed))
    by_row = change(query, before, protected(matrix, [(label[0] + 1) % LEVELS, *label[1:]], directed))
    return max(by_edge / (query.edge_bound or 0.5), by_row / (query.row_bound or 0.5))


@pytest.mark.parametrize("directed", [False, True])
def test_stars_cliques_and_hubs(directed):
    for size in (9, 10, 17, 18, 29, 66):
        queries, nodes = all_queries(size, directed), np.arange(size)
        for (shape, pairs), label in product(hard_shapes(size).items(), (nodes % LEVELS, (nodes > 1) * 2)):
            for name, query in queries.items():
                assert worst_share(query, matrix_of(size, pairs), label, directed) <= 1, (name, shape, size)


def test_a_star_larger_than_any_table():
    leaves = np.arange(2, 5000)
    source, target = np.append(np.repeat([0, 1], len(leaves)), 0), np.append(np.tile(leaves, 2), 1)
    levels = np.column_stack([np.arange(5000) % LEVELS, np.arange(5000) % 2])
    linked, apart = (Protected.of(source[:end], target[:end], False, levels) for end in (None, -1))
    assert all(
        change(query, linked, apart) <= query.edge_bound for query in all_queries(5000, False).values()
    )


@pytest.mark.parametrize("name", all_queries(12, True))
def test_a_climb_towards_the_bound_comes_near_it_and_never_passes(name):
    size, random = 12, np.random.default_rng(0)
    query, label = all_queries(size, True)[name], (np.arange(size) > 1) * 2
    starts = [matrix_of(size, pairs) for pairs in ([], *hard_shapes(size).values())]
    matrix = max(starts, key=lambda start: worst_share(query, start, label, True))
    best = worst_share(query, matrix, label, True)
    for _ in range(400):
        tried, relabelled = (
            toggled(matrix, *random.choice(size, 2, False), random.random() < 0.2),
            label.copy(),
        )
        relabelled[random.integers(size)] += random.random() < 0.2
        if (share := worst_share(query, tried, relabelled % LEVELS, True)) >= best:
            matrix, label, best = tried, relabelled % LEVELS, share
    assert 0.5 < best <= 1


def test_the_cases_cover_every_kind_of_query():
    assert {type(query) for query in all_queries(5, True).values()} == {
        kind for kind in Query.__subclasses__() if kind.__module__.startswith("graphalike")
    }


def test_the_bounds_are_those_that_the_docs_give():
    private, public = (Mixing(0, 2, 10**6, cap, False, True) for cap in (4, 10**6))
    assert LowerDegrees(survey.KNOTS).edge_bound / UNIT == pytest.approx(1 + 4 / np.log(3), abs=0.01)
    assert Triangles(survey.TRIANGLE_CUTS).edge_bound / UNIT == pytest.approx(1.5, abs=0.03)
    assert Triangles(survey.TRIANGLE_CUTS[[0, -1]]).edge_bound / UNIT == pytest.approx(1, abs=0.04)
    assert (private.edge_bound / UNIT, private.row_bound / UNIT) == pytest.approx((2.6, 8), abs=0.01)
    assert public.edge_bound == UNIT
