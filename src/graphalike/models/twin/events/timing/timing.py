"""The times of the events on a graph's pairs.

1. Each pair's events are cut into bursts (`bursts`).
2. Nodes and pairs get lives, and each burst a time at which it is due (`node_lives`, `pair_lives`, `pauses`).
3. Groups meet, and bursts set off others at their ends (`meetings`, `cascades`).
4. All is laid on a clock with the real rhythm and trend (`clock`).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.bursts import Bursts, Filled
from graphalike.models.twin.events.timing.cascades import set_off
from graphalike.models.twin.events.timing.clock import Clock, Lap
from graphalike.models.twin.events.timing.finishing import apart, crowded_windows, on_time
from graphalike.models.twin.events.timing.meetings import hold_meetings
from graphalike.models.twin.events.timing.node_lives import NodeLifetimes
from graphalike.models.twin.events.timing.pair_lives import PairLifetimes
from graphalike.models.twin.events.timing.pauses import Due, Pauses
from graphalike.models.twin.events.timing.traffic import Lives, Observed, Traffic, at_nodes
from graphalike.models.twin.events.timing.triggers import Triggers
from graphalike.models.twin.events.timing.waiting import NUMBER, Growing, Waiting
from graphalike.models.twin.tuning import EVENTS
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by
from graphalike.runtime.errors import require
from graphalike.sampling import Seed

PARTS_OF_ROOM = 1024


class Timed(NamedTuple):
    """Events, pair by pair."""

    pair: Ints
    is_forward: Bools
    place: Ints


@dataclass(frozen=True)
class Timing:
    clock: Clock
    bursts: Bursts
    nodes: NodeLifetimes
    pairs: PairLifetimes
    pauses: Pauses
    triggers: Triggers
    crowded: int
    """See `crowded_windows`."""

    def __post_init__(self) -> None:
        require(0 <= self.crowded < 2**24, "too many windows are crowded")
        require(self.triggers.lags[-1] == self.bursts.window <= self.clock.length, "there is one window")

    @classmethod
    def learn(cls, real: Observed, leaf: int, seed: Seed) -> "Timing":
        """All that can be measured. Triggers are left to `calibration`."""
        return cls(
            real.clock,
            Bursts.learn(real, leaf, seed.generator()),
            NodeLifetimes.learn(real, leaf),
            PairLifetimes.learn(real, leaf),
            Pauses.learn(real, real.clock.lap(), leaf),
            Triggers.none(real, leaf),
            crowded_windows(real),
        )

    def draw(
        self,
        traffic: Traffic,
        rough: Lives,
        lap: Lap,
        seed: Seed,
        part: float = 1,
        born: Floats | None = None,
    ) -> Timed:
        """`rough` says which nodes live early, and which long. No life starts before `born`.

        Only the first `part` of the events is kept, and fills the lap.
        """
        random, pairs = seed.generator(), traffic.pairs
        together = np.maximum(rough.shared_by(pairs).length, 0) + 1e-9
        bursts = self.bursts.numbers(traffic, together * random.random(len(pairs)), random)
        nodes = self.nodes.draw(pairs, at_nodes(pairs, bursts), rough, random)
        nodes = nodes if born is None else nodes.not_before(born)
        due = self.pauses.due(pairs, bursts, self.pairs.draw(traffic, bursts, nodes, random), nodes, random)
        filled, pair = self.bursts.filled(traffic, bursts, random), np.repeat(np.arange(len(pairs)), bursts)
        grown = self._cascades(traffic, bursts, pair, filled, due, lap, seed.child("cascades"))

        cascade, (sizes, first, offset, is_forward) = grown.cascade, filled
        mass, own_middle = sums_by(cascade, sizes), grown.lag + np.add.reduceat(1.0 * offset, first) / sizes
        middle = sums_by(cascade, sizes * own_middle) / mass
        # A cascade falls around a burst that can hardly move, or money would be passed on before it came.
        tight = due.latest - due.earliest < EVENTS.tight * self.pauses.least
        middle[cascade[tight]] = own_middle[tight]
        share = _evened(grown.share[: grown.counts[NUMBER]], mass) / part
        start = (lap.places_at(share) - np.round(middle).astype(np.int64))[cascade] + grown.lag
        self.pauses.keep_apart(pair, start, offset[first + sizes - 1], self.bursts.window, random)
        pair, place = np.repeat(pair, sizes), lap.folded(np.repeat(start, sizes) + offset)
        if self.crowded and part == 1:
            place = on_time(place, pair, self.crowded, self.bursts.window, lap)
        if self.bursts.distinct:
            place = apart(place, pair, lap)
        kept = slice(None) if part == 1 else np.repeat(share[cascade] <= max(share.min(), 1), sizes)
        return Timed(pair[kept], is_forward[kept], place[kept])

    def _cascades(
        self, traffic: Traffic, bursts: Ints, pair: Ints, filled: Filled, due: Due, lap: Lap, seed: Seed
    ) -> Growing:
        """Roots come in a random order. In time order, the early ones would take all that is free to move."""
        middles, half = (
            lap.places_at((np.arange(PARTS_OF_ROOM) + 0.5) / PARTS_OF_ROOM),
            self.bursts.window / 2,
        )
        passing, (part, least) = lap.shares_at(middles + half) - lap.shares_at(middles - half), EVENTS.room
        waiting = Waiting(due, filled.sizes, len(filled.offset) * np.maximum(part * passing, least) + 2)
        starts = self.triggers.starts(traffic, pair, filled.is_forward[filled.first])
        growing, roots = Growing.of(len(pair)), seed.generator().permutation(len(pair))
        hold_meetings(
            self.triggers, traffic.pairs, bursts, starts, waiting, growing, roots, seed.child(0).stream()
        )
        set_off(self.triggers, starts, waiting, growing, roots, seed.child(1).stream())
        return growing


def _evened(share: Floats, mass: Floats) -> Floats:
    """The shares, stretched so that equal lengths hold equal masses. Close ones stay close."""
    parts = max(len(share) // EVENTS.evened_over, 1)
    within, part = np.modf(np.clip(share, 0, 1 - 1e-12) * parts)
    held = sums_by(at := part.astype(np.int64), mass, parts) / mass.sum()
    evened: Floats = np.cumsum(held)[at] - held[at] * (1 - within)
    return evened
