from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import polars as pl
import pytest

from graphalike.network.times import DAY, HOUR, are_stray, seconds_a_tick, seconds_of, wall_seconds, window_of

NEW_YEAR = 1_704_067_200
MOMENT = pl.Series([datetime(2024, 1, 1, tzinfo=UTC)])


@pytest.mark.parametrize(
    "time",
    [
        pl.Series([date(2024, 1, 1)]),
        *(MOMENT.dt.cast_time_unit(unit) for unit in ("ms", "us", "ns")),
        MOMENT.dt.convert_time_zone("Asia/Tokyo"),
        *(pl.Series([NEW_YEAR * ticks]) for ticks in (1, 1.0, 10**3, 10**6, 10**9)),
        pl.Series([Decimal(f"{NEW_YEAR}.00")]),
    ],
    ids=lambda time: str(time.dtype),
)
def test_one_moment_has_the_same_seconds_in_every_type_and_unit(time):
    assert seconds_of(time).tolist() == [NEW_YEAR]


@pytest.mark.parametrize("values", [[0, 5], [-3.5, 0.25], [1990, 2020], []])
def test_other_numbers_count_seconds(values):
    assert seconds_a_tick(pl.Series(values, dtype=pl.Float64)) == 1


def test_a_given_unit_is_not_guessed():
    assert seconds_of(pl.Series([1500]), 1e-3).tolist() == [1.5]


def test_wall_clocks_follow_summer_time():
    noons = pl.Series([datetime(2024, 3, day, 12) for day in (30, 31)]).dt.replace_time_zone("Europe/Berlin")
    assert np.diff(seconds_of(noons)).tolist() == [23 * HOUR]
    assert (wall_seconds(noons) % DAY).tolist() == [12 * HOUR] * 2


@pytest.mark.parametrize(
    ("before", "after", "strays"),
    [
        ([], [], []),
        ([0], [], [0]),
        ([0, 0], [4e9], [0, 1, 502]),
        ([NEW_YEAR - 900], [], []),
        ([0] * 50, [], list(range(50))),
        (list(range(50)), [], []),
    ],
)
def test_only_a_few_times_far_from_the_rest_are_stray(before, after, strays):
    seconds = np.concatenate([before, NEW_YEAR + np.arange(500.0), after])
    assert np.flatnonzero(are_stray(seconds)).tolist() == strays


@pytest.mark.parametrize("seconds", [[], [5], [0, 1e9, 1e9 + 1], [0] + [1e9] * 50])
def test_without_a_period_to_judge_by_nothing_is_stray(seconds):
    assert not are_stray(np.array(seconds, float)).any()


@pytest.mark.parametrize(
    ("step", "period", "window"), [(60, 30 * DAY, HOUR), (1, 1000, 10), (DAY, 30 * DAY, DAY), (1, 0, HOUR)]
)
def test_the_window_is_an_hour_unless_the_log_is_short_or_coarse(step, period, window):
    assert window_of(np.arange(0.0, period + 1, step)) == window


def test_a_placeholder_is_stray_in_many_rows_but_not_in_most():
    usual = 1.7e9 + 600.0 * np.arange(60)
    assert are_stray(np.append(np.zeros(6), usual)).tolist() == [True] * 6 + [False] * 60
    assert not are_stray(np.append(np.zeros(60), usual)).any()
