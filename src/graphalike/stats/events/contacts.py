"""The events between two different nodes, as the plain arrays that every kernel here takes."""

from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.network import EventStream
from graphalike.network.times import are_stray, seconds_a_tick, window_of
from graphalike.runtime.arrays import Floats, Ints, unordered_keys
from graphalike.runtime.errors import GraphalikeError
from graphalike.stats.adjacency import once_per_network

ROUNDING = 1e-6  # of a window, so that a gap of exactly its length is inside it


class Contacts(NamedTuple):
    """In time order. Never write to the arrays."""

    source: Ints
    target: Ints
    pair: Ints
    """A number for the two ends, whichever way the event runs."""
    ticks: Floats
    """Times in the log's own unit and from its middle, so that equal gaps are equal floats."""
    seconds_a_tick: float
    num_pairs: int

    @property
    def usual(self) -> Floats:
        """The ticks without the strays."""
        return self.ticks[~are_stray(self.ticks)]

    def window_in_ticks(self, seconds: float | None) -> float:
        if seconds is None:
            seconds = window_of(self.usual * self.seconds_a_tick)
        if not 0 < seconds < np.inf:
            raise GraphalikeError(f"window must be a positive number of seconds, not {seconds}.")
        return seconds / self.seconds_a_tick


@once_per_network
def contacts(log: EventStream) -> Contacts:
    proper = log.source != log.target
    source, target = log.source[proper], log.target[proper]
    time = log.time.filter(proper)
    time = time.to_physical() if time.dtype.is_temporal() else time
    time = time.cast(pl.Int64 if time.dtype.is_integer() and time.dtype != pl.UInt64 else pl.Float64)
    ticks = time.to_numpy() - (time[len(time) // 2] if len(time) else 0)
    distinct, pair = np.unique(unordered_keys(source, target), return_inverse=True)
    return Contacts(source, target, pair, ticks.astype(np.float64), seconds_a_tick(log.time), len(distinct))
