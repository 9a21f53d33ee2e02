"""What a column of times means: its unit, its wall clock, and the values that lie far from all others."""

import numpy as np
import polars as pl

from graphalike.network.kinds import EPOCH, TICKS
from graphalike.runtime.arrays import Bools, Floats

HOUR, DAY, WEEK = 3600, 86_400, 604_800
TICKS_A_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}
WINDOWS_A_PERIOD = 100
MOST_STRAYS, MOST_PLACEHOLDERS = 0.01, 0.25
"""Shares of the distinct times, and of the events: a placeholder may stand in many rows."""
STRAY_DISTANCE = 3
"""How far a stray time lies beyond the nearest other, in lengths of the period that the others cover."""


def seconds_a_tick(time: pl.Series) -> float:
    """Plain numbers count seconds, unless they are Unix times in a finer unit."""
    if time.dtype == pl.Date:
        return DAY
    if time.dtype.is_temporal():
        return 1 / TICKS_A_SECOND[getattr(time.dtype, "time_unit", "ns")]
    middle = float(time.cast(pl.Float64).median() or 0)  # type: ignore[arg-type]
    return next((1 / ticks for ticks in TICKS if EPOCH[0] < middle / ticks < 2 * EPOCH[2]), 1.0)


def seconds_of(time: pl.Series, tick: float | None = None) -> Floats:
    """Since 1970 in UTC or, for plain numbers, since their zero. `tick` spares the guess of the unit."""
    numbers = time.to_physical() if time.dtype.is_temporal() else time  # a decimal's would lack its point
    tick, ticks = tick or seconds_a_tick(time), numbers.cast(pl.Float64).to_numpy()
    seconds: Floats = ticks * tick if tick >= 1 else ticks / round(1 / tick)
    return seconds


def wall_seconds(time: pl.Series, tick: float | None = None) -> Floats:
    """As `seconds_of`, but on the clocks of the times' own zone, which daily rhythms follow."""
    is_zoned = getattr(time.dtype, "time_zone", None)
    return seconds_of(time.dt.replace_time_zone(None) if is_zoned else time, tick)


def are_stray(seconds: Floats) -> Bools:
    """Of ascending times, the few far before or after the rest, such as a zero that reads as 1970."""
    stray, distinct = np.zeros(len(seconds), bool), seconds[np.diff(seconds, prepend=-np.inf) > 0]
    few = max(1, int(MOST_STRAYS * len(distinct)))
    if len(seconds) < 10 or len(distinct) < 2 * few + 2:
        return stray
    bulk = distinct[-few - 1] - distinct[few]
    for last in np.flatnonzero(np.diff(distinct) > STRAY_DISTANCE * bulk):
        beyond = seconds <= distinct[last] if last < few else seconds > distinct[last]
        stray |= beyond & (beyond.mean() <= MOST_PLACEHOLDERS)
    return stray


def window_of(seconds: Floats) -> float:
    """The seconds within which one event counts as following another, for ascending times without strays.

    It is an hour, but no more than a hundredth of the period, and no less than the least gap.
    """
    gaps = np.diff(seconds)
    if not gaps.any():
        return HOUR
    return float(max(min(HOUR, gaps.sum() / WINDOWS_A_PERIOD), gaps[gaps > 0].min()))
