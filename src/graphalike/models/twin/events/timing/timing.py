"""The times of the events on a graph's pairs.

1. Each pair's events are cut into bursts (`bursts`).
2. Nodes and pairs get lifetimes, and each burst a time at which it is due (`lifetimes`).
3. Bursts set off others at their ends (`triggers`).
4. The cascades are laid on a clock with the real rhythm and trend (`clock`).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.bursts import Bursts
from graphalike.models.twin.events.timing.clock import Clock, Lap
from graphalike.models.twin.events.timing.lifetimes import Lifetimes
from graphalike.models.twin.events.timing.traffic import Lives, Traffic
from graphalike.models.twin.events.timing.triggers import Triggers
from graphalike.models.twin.tuning import EVENTS
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by
from graphalike.sampling import Seed


class Timed(NamedTuple):
    """Events, pair by pair."""

    pair: Ints
    is_forward: Bools
    place: Ints


@dataclass(frozen=True)
class Timing:
    clock: Clock
    bursts: Bursts
    lifetimes: Lifetimes
    triggers: Triggers

    def draw(self, traffic: Traffic, rough: Lives, lap: Lap, seed: Seed, part: float = 1) -> Timed:
        """`rough` says which nodes live early, and which long. Only the first `part` of the events is kept."""
        random, pairs = seed.generator(), traffic.pairs
        shared = np.maximum(rough.shared_by(pairs).length, 0) + 1e-9
        bursts = self.bursts.numbers(traffic.count, shared * random.random(len(pairs)), random)
        due = self.lifetimes.due(pairs, bursts, rough, random)
        sizes, offset, is_forward = self.bursts.filled(traffic, bursts, random)
        owner, first = np.repeat(np.arange(len(pairs)), bursts), np.cumsum(sizes) - sizes
        ends = traffic.ends(owner, is_forward[first])
        starts = self.triggers.starts(*ends, owner, pairs.num_nodes, traffic.directed)
        cascade, lag, share = self.triggers.cascades(pairs, starts, due, seed.child("triggers").stream())

        mass = sums_by(cascade, sizes)
        share, cascade, offset = (
            _evened(share, mass) / part,
            np.repeat(cascade, sizes),
            offset + np.repeat(lag, sizes),
        )
        start = lap.places_at(share) - np.round(sums_by(cascade, offset) / mass).astype(np.int64)
        place = _folded(start[cascade] + offset, lap)
        timed = Timed(np.repeat(owner, sizes), is_forward, place)
        return timed if part == 1 else Timed(*(each[share[cascade] <= 1] for each in timed))


def _evened(share: Floats, mass: Floats) -> Floats:
    """The shares, stretched so that equal lengths hold equal masses. Close ones stay close."""
    order = np.argsort(share)
    reached = (np.cumsum(mass[order]) - mass[order] / 2) / mass.sum()
    knots = np.arange(EVENTS.evened_over // 2, len(share), EVENTS.evened_over)
    known = np.concatenate([[min(share[order[0]], 0)], share[order[knots]], [max(share[order[-1]], 1)]])
    evened = np.empty(len(share))
    evened[order] = np.interp(share[order], known, np.concatenate([[0], reached[knots], [1]]))
    return evened


def _folded(place: Ints, lap: Lap) -> Ints:
    """What runs past either end is turned back, which keeps its gaps."""
    first, last = lap.places[0], lap.places[-1] - 1
    folded: Ints = np.clip(last - np.abs(last - first - np.abs(place - first)), first, last)
    return folded
