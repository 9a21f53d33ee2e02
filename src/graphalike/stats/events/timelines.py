"""The events of each pair or node, in order: their number, their gaps and how long they go on."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from graphalike.network import EventStream
from graphalike.runtime.arrays import Bools, Floats, Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.jit import kernel
from graphalike.stats.events.contacts import contacts
from graphalike.stats.numbers import correlation


@dataclass(frozen=True)
class Timelines:
    """One timeline for each pair or node that has events. Gaps and lifetimes are in seconds."""

    counts: Ints
    gaps: Floats
    """From each event to the next of its timeline, timeline after timeline."""
    lifetimes: Floats
    """From the first event of each timeline to its last."""
    rows: Ints
    """The log's rows, timeline after timeline."""

    @cached_property
    def continues(self) -> Bools:
        """For each of `rows`, whether the next is of the same timeline."""
        return _continues(self.counts)

    @property
    def burstiness(self) -> float:
        """Of all gaps: -1 for a clock, 0 for chance, towards 1 for bursts (Goh and Barabási 2008)."""
        if not self.gaps.any():
            return np.nan
        mean, deviation = self.gaps.mean(), self.gaps.std()
        return float((deviation - mean) / (deviation + mean))

    @property
    def memory(self) -> float:
        """The correlation of a gap with the next of its timeline (Goh and Barabási 2008)."""
        at = np.flatnonzero(_continues(self.counts[self.counts > 1] - 1))
        return correlation(self.gaps[at], self.gaps[at + 1])


def event_timelines(log: EventStream, by: Literal["pair", "node"] = "pair") -> Timelines:
    """The `counts`, `gaps`, `lifetimes`, `burstiness` and `memory` of a log's pairs or nodes.

    A pair has the events in both directions, and a node those that it sends and receives.
    """
    if by not in ("pair", "node"):
        raise GraphalikeError(f"by must be 'pair' or 'node', not {by!r}.")
    found = contacts(log)
    ends = 1 if by == "pair" else 2
    owner = found.pair if by == "pair" else np.column_stack([found.source, found.target]).ravel()
    counts, order = np.bincount(owner), np.empty(len(owner), np.int64)
    _counting_sort(owner.astype(np.int64, copy=False), np.cumsum(counts) - counts, order)
    counts, order = counts[counts > 0], order // ends
    ticks, last = found.ticks[order], np.cumsum(counts) - 1
    return Timelines(
        counts,
        np.diff(ticks)[_continues(counts)[:-1]] * found.seconds_a_tick,
        (ticks[last] - ticks[last - counts + 1]) * found.seconds_a_tick,
        np.flatnonzero(log.source != log.target)[order],
    )


def _continues(counts: Ints) -> Bools:
    found = np.ones(counts.sum(), bool)
    found[np.cumsum(counts) - 1] = False
    return found


@kernel
def _counting_sort(owner: Ints, place: Ints, order: Ints) -> None:
    for at in range(len(owner)):
        order[place[owner[at]]] = at
        place[owner[at]] += 1
