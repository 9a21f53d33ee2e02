"""The times that a log can have: their type, zone and step. A *place* counts those steps."""

import math
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from graphalike.columns.quantiles import as_floats
from graphalike.columns.steps import LARGEST_WHOLE, Step
from graphalike.network.times import DAY, seconds_a_tick
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError, require

MONTH = 30.44 * DAY
DIGITS_OF_A_FLOAT = 14


@dataclass(frozen=True)
class Grid:
    step: Step
    start: pl.Series
    """The time at place 0, as `_plain` gives it."""
    tick: float
    """The seconds in one unit of the time's type."""
    zone: str | None = None
    """Set where the steps are days on that zone's clocks, and so not all of one length."""
    digits: tuple[int, int] | None = None
    """The precision and scale of decimal times."""

    def __post_init__(self) -> None:
        require(len(self.start) == self.start.count() == 1, "times need their start")
        require(0 < self.tick <= DAY, "times need their unit")

    @classmethod
    def learn(cls, time: pl.Series) -> "Grid":
        """From ascending times."""
        if not have_places(time):
            raise GraphalikeError("The times are too large, or too far apart. Give them in a coarser unit.")
        tick, dtype = seconds_a_tick(time), time.dtype
        digits = (dtype.precision or 38, dtype.scale) if isinstance(dtype, pl.Decimal) else None
        if zone := getattr(dtype, "time_zone", None):
            wall = time.dt.replace_time_zone(None)
            if (local := cls(_step_of(wall), wall[:1], tick, zone)).seconds_a_step >= 0.99 * DAY:
                return local
        time = time.cast(pl.Float64) if digits else time
        return cls(_step_of(time), time[:1], tick, digits=digits)

    @property
    def seconds_a_step(self) -> float:
        step = self.step
        return step.size * (MONTH if step.in_months else self.tick / 10.0 ** (step.decimals or 0))

    def aligned(self, steps: int) -> "Grid":
        """With its start moved back to a multiple of so many steps, which is no longer a real time."""
        return replace(self, start=self.step.renumbered(self.start, lambda place: place // steps * steps))

    def places(self, time: pl.Series) -> Ints:
        places: Ints = self.step.places(self._plain(time)) - self.step.places(self.start)[0]
        return places

    def times(self, places: Ints) -> pl.Series:
        time = self.start.clear()
        if len(places):
            time = self.step.renumbered(self.start, lambda start: start + places)
        if self.zone:
            return _zoned(time, self.zone).fill_null(_zoned(time.dt.offset_by("1h"), self.zone))
        if self.digits:
            most = (10 ** self.digits[0] - 1) / 10 ** self.digits[1]
            return time.clip(-most, most).cast(pl.Decimal(*self.digits))
        return time

    def require_room(self, length: float) -> None:
        """Whether the time's type can hold a period of so many steps."""
        due = max(round(length) - 1, 0)
        last = self.times(np.array([min(due, LARGEST_WHOLE // self.step.size)]))
        if abs(int(self.places(last)[0]) - due) > 1e-3 * length:
            raise GraphalikeError(
                f"Times of the type {last.dtype} cannot cover so long a period. "
                "Set a smaller span, or fit to times of a wider type."
            )

    def _plain(self, time: pl.Series) -> pl.Series:
        if self.zone:
            return time.dt.replace_time_zone(None)
        return time.cast(pl.Float64) if self.digits else time


def have_places(time: pl.Series) -> bool:
    """Whether these ascending times can be counted in 64 bits. Fractions are rounded until they can."""
    if not (time.dtype.is_integer() or time.dtype.is_temporal()):
        return True
    first, last = time.to_physical()[[0, -1]].to_list()
    return bool(last - first < LARGEST_WHOLE and max(-first, last) < 2**63)


def _zoned(wall: pl.Series, zone: str) -> pl.Series:
    """Null for a time that the clocks skip."""
    return wall.dt.replace_time_zone(zone, ambiguous="earliest", non_existent="null")


def _step_of(time: pl.Series) -> Step:
    step = replace(Step.learn(time, True), placeholder=None)
    if step.decimals is not None:
        return step
    largest = max(float(np.abs(as_floats(time)).max()), 1e-200)
    return replace(step, decimals=DIGITS_OF_A_FLOAT - math.ceil(math.log10(largest)))
