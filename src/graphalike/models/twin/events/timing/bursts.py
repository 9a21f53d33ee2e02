"""A pair's events as bursts: how many there are, their sizes, the gaps within them, and who speaks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.by_size import BySize, rounded
from graphalike.models.twin.events.timing.traffic import Observed, Traffic
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel

GAP_CLASSES = 8


class Filled(NamedTuple):
    """The bursts of all pairs, pair by pair."""

    sizes: Ints
    offset: Ints
    """By event, the steps since its burst began."""
    is_forward: Bools


@dataclass(frozen=True)
class Bursts:
    pause: int
    """The least gap that ends a burst, in steps."""
    breaks: BySize
    """By a pair's events, the share of its gaps that are pauses."""
    sizes: BySize
    """By their mean in a pair, the events of a burst beyond its first, over that mean."""
    gaps: BySize
    """By the events of a burst."""
    replies: Floats
    """By `gap_class`, how much more often the direction turns than it would in a random order."""

    def __post_init__(self) -> None:
        require(self.pause > 0 and self.replies.shape == (GAP_CLASSES,), "bursts need a pause and replies")

    @classmethod
    def learn(cls, real: Observed, leaf: int) -> "Bursts":
        count, owner, within = real.traffic.count, real.pair[real.starts], real.gap < real.pause
        mean, repeated = ((count - real.bursts) / real.bursts)[owner], count > 1
        shared = (mean > 0) & (real.bursts[owner] > 1)
        return cls(
            real.pause,
            BySize.learn(count[repeated], (real.bursts - 1)[repeated] / (count - 1)[repeated], leaf),
            BySize.learn(mean[shared], (real.sizes - 1)[shared] / mean[shared], leaf),
            BySize.learn(np.repeat(real.sizes, real.sizes)[within], real.gap[within], leaf),
            _replies(real, leaf),
        )

    def numbers(self, count: Ints, scores: Floats, random: np.random.Generator) -> Ints:
        """The bursts of pairs with these counts. Among like pairs, they rise with the scores."""
        bursts, repeated = np.ones(len(count), np.int64), np.flatnonzero(count > 1)
        share = np.minimum(self.breaks.deal(count[repeated], scores[repeated], random), 1)
        bursts[repeated] += rounded(np.round(share * (count[repeated] - 1), 6), random)
        return bursts

    def filled(self, traffic: Traffic, bursts: Ints, random: np.random.Generator) -> Filled:
        extra = traffic.count - bursts
        weights, mean = np.ones(bursts.sum()), np.repeat(extra / bursts * (bursts > 1), bursts)
        weights[mean > 0] = (
            self.sizes.draw(mean[mean > 0], random) + 1e-9 * random.random((mean > 0).sum()) ** 8
        )
        sizes = np.empty(len(weights), np.int64)
        _share_out(extra, bursts, weights, random.random(len(bursts)), sizes)
        starts, gap = np.cumsum(sizes) - sizes, np.zeros(sizes.sum(), np.int64)
        within = np.ones(len(gap), bool)
        within[starts] = False
        gap[within] = rounded(self.gaps.draw(np.repeat(sizes, sizes - 1), random), random)
        is_forward = np.ones(len(gap), bool)
        if (traffic.forward < traffic.count).any():
            turning = self.replies[gap_class(np.where(within, gap, self.pause), self.pause)]
            _directions(traffic.count, traffic.forward, turning, random.random(len(gap)), is_forward)
        passed = np.cumsum(gap.astype(np.uint64))  # it may wrap round, but not its differences
        return Filled(sizes, (passed - np.repeat(passed[starts], sizes)).astype(np.int64), is_forward)


def gap_class(gap: Ints, pause: int) -> Ints:
    """Each is four times as long as the one before. The last holds the pauses."""
    classes: Ints = np.searchsorted(pause / 4.0 ** np.arange(GAP_CLASSES - 2, -1, -1), gap, "right")
    return classes


def _replies(real: Observed, leaf: int) -> Floats:
    count, forward, later = (
        real.traffic.count,
        real.traffic.forward,
        np.flatnonzero(np.diff(real.pair) == 0) + 1,
    )
    pair, was_forward = real.pair[later], real.is_forward[later - 1]
    left = np.cumsum(count)[pair] - later
    forward_left = np.cumsum(forward)[pair] - np.cumsum(real.is_forward)[later - 1]
    by_chance = np.where(was_forward, left - forward_left, forward_left) / left
    group, turned = gap_class(real.gap[later], real.pause), real.is_forward[later] != was_forward
    return (sums_by(group, turned, GAP_CLASSES) + leaf) / (sums_by(group, by_chance, GAP_CLASSES) + leaf)


@kernel
def _share_out(extra: Ints, bursts: Ints, weights: Floats, offsets: Floats, sizes: Ints) -> None:
    """Each burst gets one event, and its share of its pair's others."""
    first = 0
    for pair in range(len(bursts)):
        last, total, reached, given = first + bursts[pair], 0.0, 0.0, 0
        for burst in range(first, last):
            total += weights[burst]
        for burst in range(first, last):
            reached += weights[burst]
            due = min(int(extra[pair] * reached / total + offsets[pair]), extra[pair]) if total > 0 else 0
            due = extra[pair] if burst == last - 1 else due
            sizes[burst], given = 1 + due - given, due
        first = last


@kernel
def _directions(count: Ints, forward: Ints, turning: Floats, chance: Floats, is_forward: Bools) -> None:
    """Drawn without replacement, so that each pair has exactly its events in each direction."""
    event = 0
    for pair in range(len(count)):
        ahead, now = forward[pair], True
        for left in range(count[pair], 0, -1):
            others = left - ahead if now else ahead
            odds = 1.0 if left == count[pair] else turning[event]
            if others == left or chance[event] * left < odds * others:
                now = not now
            is_forward[event] = now
            ahead -= now
            event += 1
