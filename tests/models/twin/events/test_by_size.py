from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from graphalike.models.twin.events.timing.by_size import BySize, class_starts, rounded, stratified
from graphalike.stats import ks_distance

SIZES = np.repeat([1, 10, 100], 1000)
VALUES = SIZES * np.random.default_rng(0).lognormal(size=len(SIZES))


def test_each_size_gets_its_own_distribution_in_the_order_of_the_scores():
    random = np.random.default_rng(1)
    scores = random.random(len(SIZES))
    dealt = BySize.learn(SIZES, VALUES, 15).deal(SIZES, scores, random)
    for own in (size == SIZES for size in (1, 10, 100)):
        assert ks_distance(dealt[own], VALUES[own]) < 0.02
        assert (np.diff(dealt[own][np.argsort(scores[own])]) >= 0).all()


def test_no_knot_is_the_value_of_one_row():
    for rows in (2, 40, 3000):
        assert not np.isin(BySize.learn(SIZES[:rows], VALUES[:rows], 15).knots, VALUES).any()


def test_common_values_are_kept_with_nothing_between_them():
    values = np.repeat([0, 20, 60], [500, 300, 200])
    dealt = BySize.learn(np.ones(1000), values, 15).deal(np.ones(1000), values, np.random.default_rng(1))
    assert dealt.tolist() == values.tolist()


def test_unseen_sizes_take_the_nearest_class_and_without_rows_all_is_one():
    learned, half = BySize.learn(SIZES, VALUES, 15), np.full(2, 0.5)
    assert learned.at(np.array([0, 10**9]), half).tolist() == learned.at(np.array([1, 100]), half).tolist()
    assert BySize.learn(SIZES[:0], VALUES[:0], 15).at(np.array([1, 50]), half).tolist() == [1, 1]


def test_every_class_has_enough_rows():
    sizes = np.random.default_rng(1).zipf(1.7, 2000)
    rows = np.bincount(np.searchsorted(class_starts(sizes, 30), sizes, "right"))
    assert len(rows) > 5
    assert rows.min() >= 30


def test_stratified_shares_hit_each_part_of_their_run_once():
    lengths = np.array([3, 0, 1, 50, 7])
    runs = np.split(stratified(lengths, np.random.default_rng(1)), np.cumsum(lengths)[:-1])
    assert [sorted((run * len(run)).astype(int)) for run in runs] == [list(range(each)) for each in lengths]


def test_stratified_shares_come_in_every_order_alike():
    shares = stratified(np.full(6000, 3), np.random.default_rng(1)).reshape(-1, 3)
    orders = Counter(map(tuple, shares.argsort(axis=1)))
    assert len(orders) == 6
    assert chisquare(list(orders.values())).pvalue > 0.01


def test_rounding_has_no_bias():
    whole = rounded(np.full(10_000, 2.3), np.random.default_rng(1))
    assert set(whole) == {2, 3}
    assert whole.mean() == pytest.approx(2.3, abs=0.015)
