"""Stubs that are matched first, in pockets or nearest first; and the short edges that follow the latter."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

from graphalike import GraphalikeError
from graphalike.rewiring import (
    Components,
    Constraints,
    NearestFirst,
    Partition,
    Pockets,
    ShortEdges,
    Triangles,
    stub_counts,
    wire,
)
from graphalike.rewiring.anneal import schedule
from graphalike.rewiring.stub_matching import match_stubs
from graphalike.sampling import Seed
from tests.rewiring.graphs import as_networkx, assert_simple, triangles_of

NODES = np.arange(600)
POINTS = np.c_[NODES // 20, NODES % 20] + np.random.default_rng(0).uniform(-0.2, 0.2, (600, 2))
SWEEP = NearestFirst(np.argsort(POINTS.sum(axis=1)), KDTree(POINTS).query(POINTS, 30)[1])


def matched(stubs, head_start, constraints=None):
    partition, components, bounds = (constraints or Constraints()).settled(stubs)
    return match_stubs(stubs, partition, components.component, bounds, Seed(1), head_start.match)


def test_pockets_are_matched_first_and_spare_stubs_go_back():
    stubs = stub_counts(np.full(600, 8))
    pairs = matched(stubs, Pockets(NODES, NODES // 6, stub_counts(np.full(600, 7))))
    assert_simple(pairs)
    assert np.array_equal(pairs.stubs(), stubs)
    assert np.count_nonzero(pairs.source // 6 == pairs.target // 6) > 0.97 * 100 * 15


def test_no_stub_is_lost_in_many_small_components():
    piece, in_pocket = np.arange(12_000) // 6, np.flatnonzero(np.arange(12_000) % 6 < 4)
    stubs, apart = (
        stub_counts(np.full(12_000, 3)),
        Constraints(components=Components(piece, np.ones(2000, bool))),
    )
    pairs = matched(stubs, Pockets(in_pocket, piece[in_pocket], stubs[in_pocket]), apart)
    assert_simple(pairs)
    assert np.array_equal(piece[pairs.source], piece[pairs.target])
    assert len(pairs) > 0.999 * 18_000


@pytest.mark.parametrize(
    ("pocket", "each", "rule"), [(NODES // 6, 9, "more stubs"), (NODES // 7, 2, "one component")]
)
def test_pockets_that_do_not_fit_are_refused(pocket, each, rule):
    halves = Constraints(components=Components(NODES // 300, np.zeros(2, bool)))
    with pytest.raises(GraphalikeError, match=rule):
        matched(stub_counts(np.full(600, 8)), Pockets(NODES, pocket, stub_counts(np.full(600, each))), halves)


def test_nearest_first_keeps_types_and_components_and_makes_few_long_edges():
    stubs = stub_counts(np.full(600, 2), 1, 1)
    pairs = matched(stubs, SWEEP, Constraints(components=Components(NODES // 300, np.zeros(2, bool))))
    assert_simple(pairs)
    assert np.array_equal(pairs.stubs(), stubs)
    assert np.array_equal(pairs.source // 300, pairs.target // 300)
    assert np.quantile(np.linalg.norm(POINTS[pairs.source] - POINTS[pairs.target], axis=1), 0.97) < 3


@pytest.mark.parametrize("hops", [8, 11])
def test_edges_are_as_short_as_the_hops_ask(hops):
    stubs = stub_counts(np.full(600, 4))
    near = Constraints(Partition(NODES // 40, stubs, np.zeros((0, 4), int)), keeps_links=False)
    pairs = wire(stubs, near, [ShortEdges("short", POINTS / 2, hops, NODES)], Seed(1), 0.2, head_start=SWEEP)
    assert nx.average_shortest_path_length(as_networkx(pairs)) == pytest.approx(hops, rel=0.07)


def test_work_dwindles_once_the_targets_are_met(monkeypatch):
    tries, run_round = [], schedule.run_round
    monkeypatch.setattr(
        schedule, "run_round", lambda *given: tries.append(given[1].sum()) or run_round(*given)
    )
    stubs, goal = stub_counts(np.full(600, 5)), np.full(600, 10)
    pockets = Pockets(NODES, NODES // 6, stubs)
    pairs = wire(stubs, Constraints(), [Triangles("triangles", goal)], Seed(1), 0.2, head_start=pockets)
    assert np.array_equal(triangles_of(pairs), goal)
    assert sum(tries) < 0.35 * len(tries) * tries[0]
