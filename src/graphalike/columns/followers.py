"""Columns that follow an event's time: further times, and those that only restate it, such as its hour."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.columns.gaps import gap_after
from graphalike.columns.levels import EventEnds, is_ordered, once_a_holder
from graphalike.columns.quantiles import FEWEST_HOLDERS, as_floats
from graphalike.columns.rule_finding import ROWS_SCREENED
from graphalike.columns.steps import Step
from graphalike.network import Kind
from graphalike.network.times import seconds_a_tick
from graphalike.runtime.errors import require

FORMATS = ("%Y-%m-%d", "%Y-%m", "%Y%m%d", "%H:%M", "%H:%M:%S", "%A", "%a", "%B", "%b")
READINGS: dict[str, Callable[[pl.Series], pl.Series]] = {
    "date": lambda clock: clock.dt.date(),
    "time of day": lambda clock: clock.dt.time(),
    "year": lambda clock: clock.dt.year(),
    "quarter": lambda clock: clock.dt.quarter(),
    "month": lambda clock: clock.dt.month(),
    "week": lambda clock: clock.dt.week(),
    "day": lambda clock: clock.dt.day(),
    "weekday": lambda clock: clock.dt.weekday(),
    "weekday from Monday as 0": lambda clock: clock.dt.weekday() - 1,
    "weekday from Sunday as 0": lambda clock: clock.dt.weekday() % 7,
    "weekend": lambda clock: clock.dt.weekday() > 5,
    "hour": lambda clock: clock.dt.hour(),
    "minute": lambda clock: clock.dt.minute(),
    "moment": lambda clock: clock,
    "Unix seconds": lambda clock: clock.dt.epoch("s"),
    "Unix milliseconds": lambda clock: clock.dt.epoch("ms"),
    "Unix microseconds": lambda clock: clock.dt.epoch("us"),
    "Unix nanoseconds": lambda clock: clock.dt.epoch("ns"),
}


@dataclass(frozen=True)
class Restated:
    """A column that is read off the time."""

    like: pl.Series
    """Empty, with the column's name and type."""
    reading: str
    tick: float
    """In seconds, where times are plain numbers."""

    def __post_init__(self) -> None:
        require(self.reading in (*READINGS, *FORMATS) and self.tick > 0, "a reading of the time is unknown")

    @classmethod
    def find(cls, column: pl.Series, time: pl.Series) -> "Restated | None":
        if column.has_nulls() or column.n_unique() < 2:
            return None
        step, tick = -(-len(time) // ROWS_SCREENED), seconds_a_tick(time)
        is_text = not (column.dtype.is_numeric() or column.dtype.is_temporal() or column.dtype == pl.Boolean)
        for reading in FORMATS if is_text else READINGS:
            found = cls(column.clear(), reading, tick)
            try:
                if all(found.at(time[::each]).equals(column[::each]) for each in (step, 1)):
                    return found
            except pl.exceptions.PolarsError:  # the column's type cannot hold this reading
                continue
        return None

    def at(self, time: pl.Series) -> pl.Series:
        if time.dtype.is_numeric():
            time = (time.cast(pl.Float64) * (self.tick * 1e6)).cast(pl.Int64, strict=False)
        clock = time if time.dtype == pl.Datetime else time.cast(pl.Datetime("us"))
        read = READINGS[self.reading](clock) if self.reading in READINGS else clock.dt.strftime(self.reading)
        return read.cast(self.like.dtype, strict=False).alias(self.like.name)


@dataclass(frozen=True)
class Offset:
    """A further time, such as when a message was read, counted from the event's own."""

    step: Step
    direction: int
    """The way that the event's time is rounded onto the step: 1 if the column never comes before it."""
    absent: pl.Series
    """What stands for no time: a missing value, or a placeholder such as 9999-12-31."""

    def __post_init__(self) -> None:
        require(self.direction in (-1, 1) and len(self.absent) == 1, "a further time needs its direction")

    @classmethod
    def find(
        cls, column: pl.Series, kind: Kind, time: pl.Series, ends: EventEnds, random: np.random.Generator
    ) -> "Offset | None":
        if not is_ordered(column, kind):
            return None
        if column.dtype.is_numeric() and time.dtype.is_numeric():
            is_named = kind == Kind.TIME and seconds_a_tick(column) == seconds_a_tick(time)
            if not (is_named or gap_after(time, column, random)):
                return None
        elif not all(each.dtype in (pl.Date, pl.Datetime) for each in (column, time)):
            return None
        absent = _absent(column, ends)
        present = column.ne_missing(absent) & column.is_not_null()
        is_after = (_counted(column, column) >= _counted(time, column)).filter(present).all()
        return cls(Step.learn(column.filter(present), True), 1 if is_after else -1, absent)

    def of(self, column: pl.Series, time: pl.Series) -> pl.Series:
        offsets = (_counted(column, column) - self._origin(time)).alias(column.name)
        return offsets.set(column.eq_missing(self.absent), None)

    def at(self, offsets: pl.Series, time: pl.Series) -> pl.Series:
        values = (offsets + self._origin(time)).cast(self.absent.to_physical().dtype, strict=False)
        values = values.cast(self.absent.dtype)
        return (values if self.step.decimals is None else self.step.nearest(values)).fill_null(self.absent)

    def _origin(self, time: pl.Series) -> pl.Series:
        bounds = time if time.dtype.is_numeric() else time.cast(self.absent.dtype)
        return _counted(self.step.beside(bounds, self.absent, self.direction, False), self.absent)


def _counted(values: pl.Series, like: pl.Series) -> pl.Series:
    """In the ticks of `like`, and in a type that has room for differences."""
    ticks = values if values.dtype.is_numeric() else values.cast(like.dtype).to_physical()
    return ticks.cast(pl.Float64 if like.dtype.is_float() else pl.Int64, strict=False)


def _absent(column: pl.Series, ends: EventEnds) -> pl.Series:
    """The least or greatest value, if several pairs have it and it lies far from all others."""
    held = once_a_holder(column, ends).drop_nulls().sort()
    values = np.unique(as_floats(held))
    if len(values) > 3 and len(held) > FEWEST_HOLDERS:
        for end, inward in ((0, 1), (-1, -1)):
            is_far = abs(values[end] - values[end + inward]) > values[-2] - values[1]
            if is_far and held[end] == held[end + inward * (FEWEST_HOLDERS - 1)]:
                return held[[end]]
    return column.clear(1)
