"""The daily and weekly rhythm and the long trend, as a clock that runs fast when there are many events.

A *place* counts the time's steps from the start. A *share* is a time on that clock: the share of the
period's events that come before it. Events that are even in share have the real rhythm and trend.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.models.twin.events.timing.grid import Grid
from graphalike.models.twin.events.timing.interpolation import interpolated
from graphalike.models.twin.tuning import EVENTS
from graphalike.network.times import DAY, HOUR, WEEK, wall_seconds
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.errors import require

QUARTER = HOUR // 4
CYCLES = ((WEEK, QUARTER), (WEEK, HOUR), (DAY, HOUR), (DAY, 4 * HOUR), (WEEK, DAY))
"""Lengths and slots in seconds. The first that the log can fill is used."""
FEWEST_CELLS, MOST_CELLS = 1000, 2**18


class Lap(NamedTuple):
    """A stretch of time, as the shares at which its cells meet."""

    places: Ints
    shares: Floats

    def places_at(self, shares: Floats) -> Ints:
        start, last = self.places[0], self.places[-1] - self.places[0] - 1
        within = interpolated(shares, self.shares, self.places - start).astype(np.int64)
        places: Ints = start + np.minimum(within, last)
        return places

    def folded(self, places: Ints) -> Ints:
        """What runs past either end is turned back, which keeps its gaps."""
        first, last = self.places[0], self.places[-1] - 1
        folded: Ints = np.clip(last - np.abs(last - first - np.abs(places - first)), first, last)
        return folded

    def shares_at(self, places: Ints | Floats) -> Floats:
        return interpolated(places + 0.5, self.places, self.shares)


@dataclass(frozen=True, kw_only=True)
class Clock(Grid):
    length: int
    """The period, in steps."""
    cell: int
    """The steps over which the rate is taken as even."""
    cycle: int
    """Seconds, which the slots of `rhythm` share equally."""
    rhythm: Floats
    """The rate in each slot."""
    trend: Floats
    """For equal blocks of events, the mean share at which they would lie by the rhythm alone."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.cell <= self.length <= 2 * MOST_CELLS * self.cell, "a clock needs its cells")
        require(self.cycle > 0 and self.rhythm.ndim == 1 and (self.rhythm > 0).all(), "rates are above 0")
        require(0 < self.rhythm.sum() < np.inf, "a clock needs its rates")
        require((np.diff(self.trend, prepend=0, append=1 + 1e-9) >= 0).all(), "a trend runs from 0 to 1")

    @classmethod
    def learn(cls, time: pl.Series) -> "Clock":
        """From ascending times."""
        grid = Grid.learn(time)
        length, seconds = int(grid.places(time[-1:])[0]) + 1, grid.seconds_a_step
        cell = max(1, min(round(QUARTER / seconds), length // FEWEST_CELLS))
        if length > MOST_CELLS * cell:
            cell = max(round(HOUR / seconds), -(-length // MOST_CELLS))
        grid = grid.aligned(cell)
        places = grid.places(time)
        length = max(cell, -(-(int(places[-1]) + 1) // cell) * cell)
        fitting = (
            (cycle, cycle // slot)
            for cycle, slot in CYCLES
            if 0.9 * cycle <= length * seconds and cell * seconds <= 1.01 * slot
            if len(time) >= EVENTS.fewest_in_a_slot * cycle // slot
        )
        cycle, slots = next(fitting, (DAY, 1))
        even = cls(
            **vars(grid), length=length, cell=cell, cycle=cycle, rhythm=np.ones(slots), trend=np.zeros(0)
        )
        return even._with_rhythm(places)._with_trend(places)

    def lap(self, first: int = 0, length: int | None = None) -> Lap:
        """That stretch, with the whole trend and the rhythm of its own days."""
        places, slot = self._cells(first, self.length if length is None else length)
        steady = self.rhythm[slot] * np.diff(places)
        middles = (np.arange(len(self.trend)) + 0.5) / len(self.trend) if len(self.trend) else self.trend
        trend = np.concatenate([[0], self.trend, [1]]), np.concatenate([[0], middles, [1]])
        mass = np.diff(np.interp(_reached(steady), *trend)) + 1e-12
        mass *= sums_by(slot, steady)[slot] / sums_by(slot, mass)[slot]
        return Lap(places, _reached(mass))

    def corrected(self, real: Ints, drawn: Ints, step: float) -> "Clock":
        """With a rhythm under which drawn events come nearer to the real one. Long bursts blur it."""
        slot = self._cells(0, self.length)[1]
        goal, got = (
            np.bincount(slot[each // self.cell], minlength=len(self.rhythm)) + 5 for each in (real, drawn)
        )
        return replace(
            self, rhythm=self.rhythm * np.clip(goal / got * got.sum() / goal.sum(), 0.5, 2) ** step
        )

    def _cells(self, first: int, length: int) -> tuple[Ints, Ints]:
        """Where they meet, and the slot of each."""
        inner = np.arange((first // self.cell + 1) * self.cell, first + length, self.cell)
        places = np.concatenate([[first], inner, [first + length]])
        if len(self.rhythm) == 1:
            return places, np.zeros(len(places) - 1, np.int64)
        seconds = wall_seconds(self.times((places[:-1] + places[1:] - 1) // 2), self.tick)
        slot = (seconds % self.cycle * len(self.rhythm) / self.cycle).astype(np.int64)
        return places, np.minimum(slot, len(self.rhythm) - 1)

    def _with_rhythm(self, events: Ints) -> "Clock":
        places, slot = self._cells(0, self.length)
        counts = np.bincount(slot[events // self.cell], minlength=len(self.rhythm))
        steps = sums_by(slot, np.diff(places), len(self.rhythm))
        return replace(self, rhythm=(counts + 1e-6) / np.maximum(steps, 1))

    def _with_trend(self, events: Ints) -> "Clock":
        """The events of one step are spread over it."""
        _, first, which, counts = np.unique(
            events, return_index=True, return_inverse=True, return_counts=True
        )
        spread = events + (np.arange(len(events)) - first[which] + 0.5) / counts[which] - 0.5
        if not (blocks := min(len(events) // EVENTS.trend[0], EVENTS.trend[1])):
            return self
        block = np.arange(len(events)) * blocks // len(events)
        means = sums_by(block, self.lap().shares_at(spread)) / np.bincount(block)
        return replace(self, trend=np.maximum.accumulate(means))


def _reached(mass: Floats) -> Floats:
    reached: Floats = np.append(0, np.cumsum(mass)) / mass.sum()
    return reached
