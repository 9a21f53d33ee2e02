"""The kernels that fill and space a pair's bursts, against theory or a slow version."""

from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from graphalike.models.twin.events.timing.bursts import _directions, _remember, _share_out
from graphalike.models.twin.events.timing.pauses import _keep_apart
from graphalike.models.twin.events.timing.traffic import Observed, Traffic
from tests.logs import log_of


def runs(values, lengths):
    return np.split(values, np.cumsum(lengths)[:-1])


def shared_out(extra, bursts, weights, random):
    sizes = np.empty(len(weights), np.int64)
    _share_out(extra, bursts, weights, random.random(len(bursts)), sizes)
    return sizes


def directions(count, forward, turning):
    is_forward, chance = np.ones(count.sum(), bool), np.random.default_rng(1).random(count.sum())
    _directions(count, forward, np.full(count.sum(), turning), chance, is_forward)
    return is_forward


def test_each_burst_gets_its_share_to_within_one_event():
    random = np.random.default_rng(0)
    extra, bursts = random.integers(40, size=300), random.integers(1, 8, 300)
    weights = random.exponential(size=bursts.sum())
    sizes = shared_out(extra, bursts, weights, random)
    for more, own, got in zip(extra, runs(weights, bursts), runs(sizes - 1, bursts), strict=True):
        assert got.sum() == more
        assert np.abs(got - more * own / own.sum()).max() < 1


def test_sharing_out_has_no_bias_and_needs_no_weights():
    random = np.random.default_rng(0)
    sizes = shared_out(np.full(5000, 1), np.full(5000, 3), np.tile([0.2, 0.5, 0.3], 5000), random)
    assert sizes.reshape(-1, 3).mean(axis=0) == pytest.approx([1.2, 1.5, 1.3], abs=0.02)
    assert shared_out(np.array([4]), np.array([2]), np.zeros(2), random).tolist() == [1, 5]


@pytest.mark.parametrize("turning", [0.0, 0.4, 1.0, 50.0])
def test_each_pair_has_exactly_its_events_in_each_direction(turning):
    random = np.random.default_rng(0)
    count = random.integers(1, 12, 500)
    forward = random.integers(count + 1)
    assert [run.sum() for run in runs(directions(count, forward, turning), count)] == forward.tolist()


def test_without_replies_every_order_of_directions_is_as_likely():
    orders = Counter(map(tuple, directions(np.full(5000, 5), np.full(5000, 2), 1.0).reshape(-1, 5)))
    assert len(orders) == 10
    assert chisquare(list(orders.values())).pvalue > 0.01


@pytest.mark.parametrize(("turning", "turns"), [(0.0, 1), (50.0, 9)])
def test_directions_turn_as_seldom_or_as_often_as_they_can(turning, turns):
    is_forward = directions(np.full(50, 10), np.full(50, 5), turning).reshape(-1, 10)
    assert set(np.diff(is_forward).sum(axis=1)) == {turns}


@pytest.mark.parametrize("memory", [-0.5, 0.0, 0.8])
def test_gaps_remember_within_a_burst_only(memory):
    scores = np.random.default_rng(0).standard_normal((20_000, 3))
    _remember(scores.ravel(), np.tile([4, 1], 20_000), memory)
    lags = np.abs(np.subtract.outer(range(3), range(3)))
    assert np.cov(scores.T) == pytest.approx(memory**lags, abs=0.03)
    assert np.mean(scores[1:, 0] * scores[:-1, 2]) == pytest.approx(0, abs=0.03)


def test_a_burst_moves_only_if_it_would_merge_with_the_one_before():
    random, window, pauses = np.random.default_rng(0), 10, np.array([10, 13, 17])
    pair, start, length = (
        np.sort(random.integers(60, size=400)),
        *random.integers([[100], [15]], size=(2, 400)),
    )
    slow, before = start.tolist(), start.copy()
    for burst in np.flatnonzero(np.diff(pair) == 0) + 1:
        one, other = (range(slow[each], slow[each] + length[each] + 1) for each in (burst - 1, burst))
        if min(abs(a - b) for a in one for b in other) < window:
            slow[burst] = one[-1] + pauses[burst % 3]
    _keep_apart(pair, start, length, window, pauses)
    assert start.tolist() == slow
    assert 0.1 < np.mean(start != before) < 0.6


@pytest.mark.parametrize("directed", [False, True])
def test_traffic_gives_its_events_back(directed):
    source, target = np.array([2, 0, 3, 2, 1]), np.array([0, 2, 1, 0, 2])
    traffic, pair, is_forward = Traffic.of(source, target, 4, directed)
    ends = np.array([source, target])
    assert np.array_equal(traffic.ends(pair, is_forward), ends if directed else np.sort(ends, axis=0))
    assert traffic.count.tolist() == [3, 1, 1]
    assert traffic.forward.tolist() == [1 if directed else 3, 1, 1]


def test_a_gap_of_a_window_ends_a_burst():
    times = [0, 1, 3600, 7200, 10**6]
    real = Observed.of(log_of([*((0, 1, time) for time in times), (1, 2, 5)]))
    assert (real.window, real.sizes.tolist(), real.bursts.tolist()) == (3600, [3, 1, 1, 1], [3, 1])
