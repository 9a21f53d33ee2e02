"""The bursts that wait for their time, and the cascade that draws some of them in."""

from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.pauses import Due
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import inner

NUMBER, SIZE, ROOM = range(3)
EARLIEST, LATEST, AROUND = range(3)


class Waiting(NamedTuple):
    due: Due
    sizes: Ints
    room: Floats
    """For equal parts of the shares, the most events that one cascade may hold there."""


class Growing(NamedTuple):
    """The cascades so far, and the one under way."""

    cascade: Ints
    """By burst, or -1 while it is free."""
    lag: Ints
    """By burst, the steps after its cascade began."""
    share: Floats
    """By cascade."""
    counts: Ints
    """Its number, its bursts, and the events that it still has room for."""
    bounds: Floats
    """The shares between which all its bursts may lie, and that of its first."""
    bursts: Ints

    @classmethod
    def of(cls, bursts: int) -> "Growing":
        lag, counts, queue = (np.zeros(size, np.int64) for size in (bursts, 3, bursts))
        return cls(np.full(bursts, -1), lag, np.empty(bursts), counts, np.zeros(3), queue)


@inner
def begin(root: int, waiting: Waiting, growing: Growing) -> None:
    around, parts = waiting.due.share[root], len(waiting.room)
    growing.counts[SIZE], growing.counts[ROOM] = 0, waiting.room[min(max(int(around * parts), 0), parts - 1)]
    growing.bounds[EARLIEST], growing.bounds[LATEST], growing.bounds[AROUND] = -np.inf, np.inf, around
    join(root, 0, waiting, growing)


@inner
def may_join(burst: int, waiting: Waiting, growing: Growing) -> bool:
    due, bounds = waiting.due, growing.bounds
    fits: bool = due.earliest[burst] <= bounds[LATEST] and due.latest[burst] >= bounds[EARLIEST]
    return fits and growing.cascade[burst] < 0


@inner
def join(burst: int, lag: int, waiting: Waiting, growing: Growing) -> None:
    counts, bounds = growing.counts, growing.bounds
    growing.cascade[burst], growing.lag[burst], growing.bursts[counts[SIZE]] = counts[NUMBER], lag, burst
    counts[SIZE] += 1
    counts[ROOM] -= waiting.sizes[burst]
    bounds[EARLIEST] = max(bounds[EARLIEST], min(waiting.due.earliest[burst], bounds[LATEST]))
    bounds[LATEST] = min(bounds[LATEST], max(waiting.due.latest[burst], bounds[EARLIEST]))


@inner
def finish(growing: Growing) -> None:
    bounds = growing.bounds
    growing.share[growing.counts[NUMBER]] = min(max(bounds[AROUND], bounds[EARLIEST]), bounds[LATEST])
    growing.counts[NUMBER] += 1


@inner
def first_from(values: Floats, start: int, end: int, least: float) -> int:
    """In that ascending stretch, where the values reach `least`."""
    while start < end:
        middle = (start + end) >> 1
        start, end = (middle + 1, end) if values[middle] < least else (start, middle)
    return start
