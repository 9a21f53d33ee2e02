"""A second clock, which runs faster where few pairs live, since those few then have all the events.

Without it events would crowd in the middle of the period, where most lives overlap.
"""

from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.interpolation import interpolated
from graphalike.models.twin.events.timing.traffic import TINY, Lives
from graphalike.models.twin.tuning import EVENTS
from graphalike.runtime.arrays import Floats, Ints, sums_by

ROUNDS, PERIODS = 8, 128
EVEN = np.linspace(0, 1, PERIODS + 1)


class Pace(NamedTuple):
    knots: Floats

    @classmethod
    def of(cls, room: Lives, count: Ints, power: float) -> "Pace":
        """By proportional fitting: events even in pace within each pair's room are even in share overall."""
        first, last = (np.clip(each * PERIODS, 0, PERIODS - 1).astype(np.int64) for each in room)
        events, rate = (
            sums_by(first * PERIODS + last, count, PERIODS**2).reshape(PERIODS, -1),
            np.ones(PERIODS),
        )
        for _ in range(ROUNDS):
            reached = np.append(0, np.cumsum(rate))
            density = np.triu(events / np.maximum(reached[1:] - reached[:-1, None], TINY))
            rate = 1 / (np.diag(np.cumsum(np.cumsum(density[:, ::-1], axis=1)[:, ::-1], axis=0)) + TINY)
            rate = np.clip(rate / np.median(rate), 1 / EVENTS.fastest_pace, EVENTS.fastest_pace)
        rate **= power
        return cls(np.append(0, np.cumsum(rate)) / rate.sum())

    def of_lives(self, lives: Lives) -> Lives:
        return Lives(*(interpolated(each, EVEN, self.knots) for each in lives))

    def shares(self, paced: Floats) -> Floats:
        return interpolated(paced, self.knots, EVEN)
