from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

from graphalike.columns import Rows, learn_levels
from graphalike.network import Kind
from graphalike.runtime.arrays import distinct_rows
from graphalike.stats import ks_distance

_random = np.random.default_rng(0)
NUMBERS = {
    "counts": pl.Series(_random.geometric(0.3, 3000)),
    "prices": pl.Series(np.round(_random.lognormal(3, 1, 3000), 2)),
    "thousands": pl.Series(_random.integers(20, 5000, 3000) * 1000, dtype=pl.Int32),
    "signed": pl.Series(_random.normal(size=3000), dtype=pl.Float32),
    "dates": pl.Series([date(2000, 1, 1) + timedelta(days=int(k)) for k in _random.integers(0, 9000, 3000)]),
    "constant": pl.Series([7] * 50),
}


def redrawn(column, kind=Kind.NUMBER):
    levels, of_row = learn_levels(column, kind)
    return levels.draw(of_row, np.random.default_rng(1))


@pytest.mark.parametrize("name", NUMBERS)
def test_a_number_keeps_its_type_range_and_distribution(name):
    column = NUMBERS[name].alias(name)
    drawn = redrawn(column)
    assert (drawn.name, drawn.dtype) == (name, column.dtype)
    assert column.min() <= drawn.min() <= drawn.max() <= column.max()
    assert ks_distance(drawn.to_physical(), column.to_physical()) < 0.02


def test_numbers_keep_their_precision_but_are_not_copied():
    prices = redrawn(NUMBERS["prices"]).to_numpy()
    assert np.array_equal(prices, np.round(prices, 2))
    assert (redrawn(NUMBERS["thousands"]) % 1000 == 0).all()
    assert np.isin(redrawn(NUMBERS["signed"]), NUMBERS["signed"]).mean() < 0.05


def test_missing_values_stay_where_they_are():
    for column, kind in (
        (pl.Series([1.5, None, float("nan"), 2.5]), Kind.NUMBER),
        (pl.Series(["a", None, None, "b"]), Kind.CATEGORY),
    ):
        assert redrawn(column, kind).is_null().to_list() == [False, True, True, False]


def test_distinct_rows_equal_numpys_even_when_the_keys_would_overflow():
    table = np.random.default_rng(2).choice([0, 5, 2**30], (500, 5))
    rows, which, counts = np.unique(table, axis=0, return_inverse=True, return_counts=True)
    for found, expected in zip(distinct_rows(list(table.T)), (rows, counts, which.ravel()), strict=True):
        assert np.array_equal(found, expected)


def test_rows_keep_the_joint_distribution_within_each_group():
    table = pl.DataFrame({"x": ["a", "a", "a", "b", "c"], "y": [1, 1, 1, 2, 3]})
    rows = Rows.learn(table, dict.fromkeys("xy", Kind.CATEGORY), np.array([0, 0, 0, 0, 1]))
    drawn = rows.draw(np.repeat([0, 1], 4000), np.random.default_rng(3))
    assert set(drawn[:4000].rows()) == {("a", 1), ("b", 2)}
    assert set(drawn[4000:].rows()) == {("c", 3)}
    assert (drawn[:4000]["x"] == "a").mean() == pytest.approx(0.75, abs=0.03)
