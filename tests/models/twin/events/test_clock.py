"""The grid of a log's times, and the clock that gives them their rhythm and trend."""

from datetime import date, datetime
from decimal import Decimal

import numpy as np
import polars as pl
import pytest

from graphalike import GraphalikeError
from graphalike.models.storage.plain_data import from_data, to_data
from graphalike.models.twin.events.timing.clock import Clock, Lap
from graphalike.network.times import DAY, HOUR, WEEK, seconds_of
from graphalike.stats import ks_distance
from tests.logs import MONDAY

RANDOM = np.random.default_rng(0)
NUMBERS = np.sort(RANDOM.integers(100, size=400))
SECONDS = MONDAY + np.sort(RANDOM.integers(30 * DAY, size=400))
DAYS = pl.Series(19_700 + 3 * NUMBERS + NUMBERS // 7).cast(pl.Date)
EVEN = (np.arange(20_000) + 0.5) / 20_000


def zoned(wall, zone="Europe/Berlin"):
    return wall.cast(pl.Datetime("us")).dt.replace_time_zone(zone)


TIMES = {
    "dates": (DAYS, DAY),
    "local midnights": (zoned(DAYS), DAY),
    "months": (DAYS.dt.truncate("1mo"), 30.44 * DAY),
    "local months": (zoned(DAYS.dt.truncate("1mo")), 30.44 * DAY),
    "nanoseconds": (pl.Series(SECONDS * 10**9 + NUMBERS).sort().cast(pl.Datetime("ns", "Asia/Tokyo")), 1e-9),
    "Unix milliseconds": (pl.Series(SECONDS * 1000), 1),
    "twenty seconds": (pl.Series(SECONDS // 20 * 20 + 7), 20),
    "unsigned": (pl.Series(NUMBERS + 1, dtype=pl.UInt8), 1),
    "up to the limit": (pl.Series(NUMBERS - NUMBERS[-1] + 127, dtype=pl.Int8), 1),
    "negative": (pl.Series(SECONDS - 2 * MONDAY), 1),
    "halves": (pl.Series(NUMBERS / 2), 0.5),
    "decimals": (pl.Series([Decimal(int(each)) / 100 for each in NUMBERS], dtype=pl.Decimal(9, 2)), 0.01),
}


@pytest.mark.parametrize("name", TIMES)
def test_a_stored_clock_gives_the_times_back_in_their_type_and_step(name):
    (time, step), arrays = TIMES[name], []
    clock = from_data(to_data(Clock.learn(time), arrays), Clock, arrays)
    places = clock.places(time)
    clock.require_room(clock.length)
    assert clock.seconds_a_step == pytest.approx(step)
    assert 0 <= places[0] < clock.cell
    assert clock.length - clock.cell <= places[-1] < clock.length
    assert clock.times(places).equals(time)
    assert clock.times(places).dtype == clock.times(places[:0]).dtype == time.dtype


def test_floats_without_a_step_come_back_to_many_digits():
    time = pl.Series(np.sort(np.random.default_rng(1).random(400)))
    clock = Clock.learn(time)
    assert clock.times(clock.places(time)).to_numpy() == pytest.approx(time.to_numpy(), abs=1e-13)


@pytest.mark.parametrize(("zone", "hours"), [("Europe/Berlin", {0}), ("America/Havana", {0, 1})])
def test_midnights_of_one_winter_stay_midnights_unless_the_clocks_skip_that(zone, hours):
    clock = Clock.learn(zoned(pl.date_range(date(2024, 1, 1), date(2024, 2, 1), eager=True), zone))
    year = clock.times(np.arange(366))
    assert set(year.dt.hour()) == hours
    assert year.dt.ordinal_day().to_list() == list(range(1, 367))


@pytest.mark.parametrize("dtype", [pl.Int8, pl.Decimal(4, 2)])
def test_a_period_that_the_type_cannot_hold_is_refused(dtype):
    clock = Clock.learn(pl.Series(NUMBERS).cast(dtype))
    for span in (2, 1e18):
        with pytest.raises(GraphalikeError, match="smaller span"):
            clock.require_room(span * clock.length)


@pytest.mark.parametrize(
    "time", [pl.Series([2**63, 2**63 + 5], dtype=pl.UInt64), pl.Series([-(2**62), 2**62])]
)
def test_times_beyond_counting_are_refused(time):
    with pytest.raises(GraphalikeError, match="coarser unit"):
        Clock.learn(time)


def test_the_start_is_no_real_time():
    assert Clock.learn(pl.Series(SECONDS)).start[0] == SECONDS[0] // 900 * 900 != SECONDS[0]


@pytest.mark.parametrize(
    ("events", "days", "cycle", "slots"),
    [(6000, 14, WEEK, 672), (2000, 14, WEEK, 168), (500, 14, DAY, 24), (30, 14, DAY, 1), (6000, 0.5, DAY, 1)],
)
def test_the_rhythm_is_as_fine_as_the_events_allow(events, days, cycle, slots):
    clock = Clock.learn(
        pl.Series(MONDAY + np.sort(np.random.default_rng(1).integers(days * DAY, size=events)))
    )
    assert (clock.cycle, len(clock.rhythm)) == (cycle, slots)


@pytest.mark.parametrize("number", [0, 1, 4])
def test_later_laps_keep_local_office_hours_across_summer_time(number):
    random = np.random.default_rng(1)
    day = random.choice([each for each in range(45) if each % 7 < 5], 3000)
    wall = pl.Series(np.sort(day * DAY + random.integers(9 * HOUR, 17 * HOUR, 3000))) * 10**6
    clock = Clock.learn(zoned(datetime(2024, 1, 29) + wall.cast(pl.Duration("us"))))
    places = clock.lap(number * clock.length).places_at(EVEN)
    time = clock.times(places)
    assert (places // clock.length == number).all()
    assert time.dt.weekday().max() == 5
    assert np.bincount(time.dt.hour(), minlength=24) / len(time) == pytest.approx(
        [0] * 9 + [1 / 8] * 8 + [0] * 7, abs=0.015
    )


@pytest.mark.parametrize(
    "shape", [np.sqrt, lambda share: (share + 30 * (share > 0.5)) / 31], ids=["growth", "lull"]
)
def test_even_shares_follow_the_trend(shape):
    seconds = MONDAY + (shape(np.sort(np.random.default_rng(1).random(4000))) * 400 * DAY).astype(int)
    clock = Clock.learn(pl.Series(seconds))
    assert ks_distance(seconds, seconds_of(clock.times(clock.lap().places_at(EVEN)))) < 0.025


def test_shares_and_places_are_inverse():
    lap, places = Lap(np.array([100, 110, 200]), np.array([0, 0.5, 1])), np.arange(100, 200)
    assert lap.places_at(lap.shares_at(places)).tolist() == places.tolist()
    assert lap.places_at(np.array([-1, 0.5, 1, 2])).tolist() == [100, 110, 199, 199]


def test_what_runs_past_an_end_is_turned_back():
    lap = Lap(np.array([100, 200]), np.array([0.0, 1]))
    assert lap.folded(np.array([97, 100, 150, 199, 204, 10**6])).tolist() == [103, 100, 150, 199, 194, 100]
