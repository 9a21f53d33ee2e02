"""Where a pair's bursts fall within its life, and how far a trigger may move each."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.by_size import BySize, rounded, stratified
from graphalike.models.twin.events.timing.clock import Lap
from graphalike.models.twin.events.timing.pair_lives import PairLives
from graphalike.models.twin.events.timing.traffic import TINY, Lives, Observed, at_nodes
from graphalike.models.twin.tuning import EVENTS
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel

SHORT_PAUSES_DRAWN = 1021


class Due(NamedTuple):
    """By burst: the share at which it would fall by itself, and those between which a trigger may move it."""

    share: Floats
    earliest: Floats
    latest: Floats


@dataclass(frozen=True)
class Pauses:
    least: float
    """About the share that passes in one window, the shortest pause."""
    spare: BySize
    """By a pair's bursts: the share from one to the next beyond the least, over its mean in the pair."""
    short: BySize
    """In steps, the pauses of a few windows."""

    def __post_init__(self) -> None:
        require(0 <= self.least <= 1, "a pause is a share of the period")

    @classmethod
    def learn(cls, real: Observed, lap: Lap, leaf: int) -> "Pauses":
        least = float(np.median(lap.shares_at(real.place + real.window) - real.share))
        later = np.flatnonzero(np.diff(real.pair[real.starts]) == 0) + 1
        pair, steps = real.pair[real.starts[later]], real.gap[real.starts[later]]
        spare = np.maximum(np.diff(real.middles)[later - 1] - least, TINY)
        bursts, mean = real.bursts[pair], sums_by(pair, spare)[pair] / (real.bursts[pair] - 1)
        short = steps[steps < EVENTS.short_pause * real.window]
        return cls(
            float(f"{least:.2g}"),
            BySize.learn(bursts[bursts > 2], (spare / mean)[bursts > 2], leaf),
            BySize.learn(np.ones(len(short)), short, leaf),
        )

    def due(
        self, pairs: Pairs, bursts: Ints, lives: PairLives, nodes: Lives, random: np.random.Generator
    ) -> Due:
        """A burst may move halfway to the pair's next. It may leave its room by a little."""
        pair, last = np.repeat(np.arange(len(pairs)), bursts), np.cumsum(bursts) - 1
        first, share = last + 1 - bursts, self._spaced(bursts, pair, lives, random)
        before = np.maximum(np.diff(share, prepend=0) - self.least, 0) / 2
        after = np.append(before[1:], 0)
        before[first] = np.where(bursts > 1, after[first], 1)
        after[last] = np.where(bursts > 1, before[last], 1)
        give = np.where(at_nodes(pairs, bursts) > 1, EVENTS.give * nodes.length * (1 - nodes.length), 1)
        give, is_held = np.minimum(give[pairs.source], give[pairs.target])[pair], np.zeros(len(pair), bool)
        is_held[first[lives.opens]] = is_held[last[lives.closes]] = True
        earliest = np.maximum(share - before, np.where(is_held, share, lives.room.first[pair]) - give)
        latest = np.minimum(share + after, np.where(is_held, share, lives.room.last[pair]) + give)
        return Due(share, earliest, latest)

    def keep_apart(
        self, pair: Ints, start: Ints, length: Ints, window: int, random: np.random.Generator
    ) -> None:
        """A burst whose `start` would join it to the pair's previous one waits for a short pause."""
        drawn = self.short.at(np.ones(SHORT_PAUSES_DRAWN), random.random(SHORT_PAUSES_DRAWN))
        _keep_apart(pair, start, length, window, np.maximum(rounded(drawn, random), window))

    def _spaced(self, bursts: Ints, pair: Ints, lives: PairLives, random: np.random.Generator) -> Floats:
        first, life = np.cumsum(bursts) - bursts, lives.paced.length
        least, spare = (
            np.minimum(self.least / (life + TINY), 1 / np.maximum(bursts - 1, 1)),
            np.ones(len(pair)),
        )
        spare[first] = 0
        uneven = np.flatnonzero((bursts[pair] > 2) & (spare > 0))
        spare[uneven] = self.spare.at(bursts[pair[uneven]], stratified(bursts[bursts > 2] - 1, random)) + 1e-9
        spare *= (np.maximum(1 - least * (bursts - 1), 0) / (sums_by(pair, spare) + TINY))[pair]
        passed = np.cumsum(spare + least[pair])
        part = np.minimum(passed - passed[first][pair], 1)
        return lives.pace.shares(lives.paced.first[pair] + part * life[pair])


@kernel
def _keep_apart(pair: Ints, start: Ints, length: Ints, window: int, pauses: Ints) -> None:
    for burst in range(1, len(pair)):
        end = start[burst - 1] + length[burst - 1]
        joins = start[burst] < end + window and start[burst - 1] < start[burst] + length[burst] + window
        if joins and pair[burst] == pair[burst - 1]:
            start[burst] = end + pauses[burst % len(pauses)]
