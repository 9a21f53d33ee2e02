"""Triggers, cascades and meetings, on bursts that are due at random times."""

import math
from itertools import combinations, pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from graphalike.models.twin.events.timing.cascades import LONGEST, set_off
from graphalike.models.twin.events.timing.meetings import MOST_MEMBERS, hold_meetings
from graphalike.models.twin.events.timing.pauses import Due
from graphalike.models.twin.events.timing.traffic import Observed, Traffic
from graphalike.models.twin.events.timing.triggers import FADING, HEATS, Triggers
from graphalike.models.twin.events.timing.waiting import NUMBER, Growing, Waiting, first_from
from graphalike.sampling import Seed
from tests.logs import conversations

LAGS = np.array([0, 1, 2, 4, 8, 16, 32, 50, 70, 100])
CLIQUES = [(a, b) for first in range(0, 60, 6) for a, b in combinations(range(first, first + 6), 2)]
RING = [(node, (node + step) % 60) for node in range(60) for step in (1, 7)]
SENDS, RECEIVES = range(2)


def grown(edges, *, meeting=0.0, way=None, lag=0, chance=1.0, room=50.0, leeway=0.1, each=8):
    """`way` has a node's role in one burst, and in the one that it sets off."""
    random, chances = np.random.default_rng(0), np.zeros((1, HEATS, 2, 2, len(LAGS) - 1))
    if way:
        chances[:, :, way[0], way[1], lag:] = chance
    triggers = Triggers(chances, LAGS, np.zeros(0), meeting, 0.0)
    traffic = Traffic.of(*np.repeat(edges, each, axis=0).T, np.max(edges) + 1, True)[0]
    pair = np.repeat(np.arange(len(edges)), each)
    share = np.sort(random.random((len(edges), each))).ravel()
    waiting = Waiting(Due(share, share - leeway, share + leeway), np.ones(len(pair), int), np.array([room]))
    starts = triggers.starts(traffic, pair, random.random(len(pair)) < 0.5)
    growing, roots = Growing.of(len(pair)), random.permutation(len(pair))
    hold_meetings(triggers, traffic.pairs, traffic.count, starts, waiting, growing, roots, Seed(1).stream())
    set_off(triggers, starts, waiting, growing, roots, Seed(2).stream())

    assert set(growing.cascade) == set(range(growing.counts[NUMBER]))
    order = np.lexsort((growing.lag, growing.cascade))
    cascades = np.split(order, np.flatnonzero(np.diff(growing.cascade[order])) + 1)
    moved = np.abs(growing.share[growing.cascade] - share)
    return SimpleNamespace(cascades=cascades, ends=starts.ends, lag=growing.lag, moved=moved, pair=pair)


def test_without_triggers_each_burst_stays_where_it_is_due():
    found = grown(CLIQUES)
    assert max(map(len, found.cascades)) == 1
    assert not found.moved.any()
    assert not found.lag.any()


@pytest.mark.parametrize("way", [(RECEIVES, SENDS), (SENDS, SENDS), (RECEIVES, RECEIVES)])
def test_each_burst_of_a_cascade_follows_another_in_the_given_way(way):
    found = grown(RING, way=way, lag=4)
    assert np.mean([len(each) for each in found.cascades]) > 1.5
    for cascade in found.cascades:
        for one, later in pairwise(cascade):
            assert found.ends[one, way[0]] == found.ends[later, way[1]]
            assert LAGS[4] <= found.lag[later] - found.lag[one] < LAGS[5]
    assert found.moved.max() <= 0.1 + 1e-12


def test_with_bursts_to_spare_the_size_of_a_cascade_is_geometric():
    early = grown([(0, leaf) for leaf in range(1, 1000)], way=(SENDS, SENDS), chance=0.5, leeway=1.0)
    sizes = [len(each) for each in early.cascades[:2000] if early.ends[each[0], SENDS] == 0]
    assert np.bincount(sizes)[1:4] / len(sizes) == pytest.approx([1 / 2, 1 / 4, 1 / 8], abs=0.04)


def test_a_cascade_ends_when_it_is_full_or_old():
    assert max(map(len, grown(CLIQUES, way=(RECEIVES, SENDS), room=4.0, leeway=1.0).cascades)) == 4
    slow = grown(CLIQUES, way=(RECEIVES, SENDS), lag=8, leeway=1.0)
    assert LONGEST <= slow.lag.max() / LAGS[-1] < LONGEST + 1


def test_in_a_meeting_each_member_has_two_pairs_and_no_pair_comes_twice():
    found = grown(CLIQUES, meeting=0.5)
    meetings = [each for each in found.cascades if len(each) > 1]
    assert sum(map(len, meetings)) > len(found.pair) / 3
    for meeting in meetings:
        assert np.unique(found.ends[meeting], return_counts=True)[1].min() >= 2
        assert len(set(found.pair[meeting])) == len(meeting)
        assert found.lag[meeting].max() < LAGS[-1]


def test_a_graph_without_triangles_has_no_meetings():
    assert max(map(len, grown(RING, meeting=1.0).cascades)) == 1


def test_a_meeting_in_a_large_clique_stops_at_its_most_members():
    found = grown(list(combinations(range(300), 2)), meeting=1.0, room=1e9, leeway=1.0, each=1)
    assert max(len(np.unique(found.ends[each])) for each in found.cascades[:20]) == MOST_MEMBERS


def test_first_from_searches_its_stretch_only():
    values = np.array([9.0, 1, 2, 2, 5, 0])
    for least in np.arange(0, 7, 0.5):
        assert first_from(values, 1, 5, least) == 1 + np.searchsorted(values[1:5], least)


@pytest.mark.parametrize("directed", [False, True])
def test_followers_are_counted_as_a_walk_along_each_node_counts_them(directed):
    real = Observed.of(conversations(0, nodes=40, directed=directed))
    triggers, first = Triggers.none(real, 5), real.starts
    starts, place = triggers.starts(real.traffic, real.pair[first], real.is_forward[first]), real.place[first]
    seen, states = np.zeros(triggers.chances.shape), np.zeros(triggers.chances.shape[:3])
    for node, own in enumerate(starts.node_class):
        visits = sorted(
            (place[burst], burst, end * directed) for burst, end in np.argwhere(starts.ends == node)
        )
        for turn, (time, _, role) in enumerate(visits):
            heat = sum(math.exp(-FADING * (time - then) / real.window) for then, *_ in visits[: turn + 1])
            state = own, int(math.log2(heat) + 0.8), role
            states[state] += 1
            for later, _, next_role in visits[turn + 1 : turn + 2]:
                seen[state][next_role] += later - time < triggers.lags[1:]
    counted = triggers.followers(real)
    assert seen[..., -1].sum() > 20
    assert np.array_equal(counted[0], seen)
    assert np.array_equal(counted[1][..., 0, 0], states)
