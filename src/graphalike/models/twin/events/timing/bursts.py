"""A pair's events as bursts: how many there are, their sizes, the gaps within them, and who speaks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from graphalike.models.twin.events.timing.by_size import BySize, rounded, stratified
from graphalike.models.twin.events.timing.traffic import Observed, Traffic
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel

GAP_CLASSES = 8


class Filled(NamedTuple):
    """The bursts of all pairs, pair by pair."""

    sizes: Ints
    first: Ints
    """The number of its first event."""
    offset: Ints
    """By event, the steps since its burst began."""
    is_forward: Bools


@dataclass(frozen=True)
class Bursts:
    window: int
    """The least gap that ends a burst, in steps."""
    breaks: tuple[BySize, BySize]
    """By a pair's events, the share of its gaps that are pauses: where they run one way, and both."""
    sizes: BySize
    """By their mean in a pair, the events of a burst beyond its first, over that mean."""
    gaps: BySize
    """By the events of a burst."""
    memory: float
    """The correlation of a gap with the next in its burst, as normal scores within their class."""
    replies: Floats
    """By `gap_class`, how much more often the direction turns than it would in a random order."""
    distinct: bool
    """Whether no pair has two events at one time."""
    spread: float = 1.0
    """The power of those sizes. Above 1 it makes up for the largest bursts, which are kept only as a mean."""

    def __post_init__(self) -> None:
        require(abs(self.memory) < 1 and 0 < self.spread < 10, "bursts have an impossible shape")
        require(self.window > 0 and self.replies.shape == (GAP_CLASSES,), "bursts need a window and replies")

    @classmethod
    def learn(cls, real: Observed, leaf: int, random: np.random.Generator) -> "Bursts":
        count, owner, within = real.traffic.count, real.pair[real.starts], real.gap < real.window
        mean, share = (
            ((count - real.bursts) / real.bursts)[owner],
            (real.bursts - 1) / np.maximum(count - 1, 1),
        )
        one_way, mutual = (BySize.learn(count[each], share[each], leaf) for each in _sorts(real.traffic))
        shared = (mean > 0) & (real.bursts[owner] > 1)
        sizes = np.repeat(real.sizes, real.sizes)[within]
        gaps = BySize.learn(sizes, real.gap[within], leaf)
        return cls(
            real.window,
            (one_way, mutual),
            BySize.learn(mean[shared], (real.sizes - 1)[shared] / mean[shared], leaf),
            gaps,
            _memory(gaps.standings(sizes, real.gap[within], random), within, leaf),
            _replies(real, leaf),
            bool(real.gap.all()),
        )

    def numbers(self, traffic: Traffic, scores: Floats, random: np.random.Generator) -> Ints:
        """The bursts of each pair. Among like pairs, they rise with the scores."""
        count, bursts = traffic.count, np.ones(len(scores), np.int64)
        for breaks, each in zip(self.breaks, _sorts(traffic), strict=True):
            share = np.minimum(breaks.deal(count[each], scores[each], random), 1)
            bursts[each] += rounded(np.round(share * (count[each] - 1), 6), random)
        return bursts

    def filled(self, traffic: Traffic, bursts: Ints, random: np.random.Generator) -> Filled:
        extra = traffic.count - bursts
        weights, uneven = np.ones(bursts.sum()), (bursts > 1) & (extra > 0)
        shares, mean = stratified(bursts[uneven], random), np.repeat((extra / bursts)[uneven], bursts[uneven])
        weights[np.repeat(uneven, bursts)] = self.sizes.at(mean, shares) ** self.spread + 1e-9 * shares**8
        sizes = np.empty(len(weights), np.int64)
        _share_out(extra, bursts, weights, random.random(len(bursts)), sizes)
        starts, gap = np.cumsum(sizes) - sizes, np.zeros(sizes.sum(), np.int64)
        within = np.ones(len(gap), bool)
        within[starts] = False
        scores = random.standard_normal(within.sum())
        _remember(scores, sizes, self.memory)
        gap[within] = rounded(self.gaps.at(np.repeat(sizes, sizes - 1), ndtr(scores)), random)
        is_forward = np.ones(len(gap), bool)
        if traffic.is_mutual.any():
            turning = self.replies[gap_class(np.where(within, gap, self.window), self.window)]
            _directions(traffic.count, traffic.forward, turning, random.random(len(gap)), is_forward)
        passed = np.cumsum(gap.astype(np.uint64))  # it may wrap round, but not its differences
        return Filled(sizes, starts, (passed - np.repeat(passed[starts], sizes)).astype(np.int64), is_forward)


def _sorts(traffic: Traffic) -> tuple[Bools, Bools]:
    mutual = traffic.is_mutual
    return ~mutual & (traffic.count > 1), mutual


def gap_class(gap: Ints, window: int) -> Ints:
    """Each is four times as long as the one before. The last holds the pauses."""
    classes: Ints = np.searchsorted(window / 4.0 ** np.arange(GAP_CLASSES - 2, -1, -1), gap, "right")
    return classes


def _memory(standing: Floats, within: Bools, leaf: int) -> float:
    scores, follows = ndtri(standing.clip(1e-9, 1 - 1e-9)), np.diff(np.flatnonzero(within)) == 1
    memory = (scores[1:] * scores[:-1])[follows].sum() / (follows.sum() + leaf)
    return round(float(np.clip(memory, -0.99, 0.99)), 3)


@kernel
def _remember(scores: Floats, sizes: Ints, memory: float) -> None:
    """Within each burst, a first-order autoregression."""
    first, fresh = 0, (1 - memory**2) ** 0.5
    for size in sizes:
        for at in range(first + 1, first + size - 1):
            scores[at] = memory * scores[at - 1] + fresh * scores[at]
        first += size - 1


def _replies(real: Observed, leaf: int) -> Floats:
    count, forward = real.traffic.count, real.traffic.forward
    later = np.flatnonzero(np.diff(real.pair) == 0) + 1
    pair, was_forward = real.pair[later], real.is_forward[later - 1]
    left = np.cumsum(count)[pair] - later
    forward_left = np.cumsum(forward)[pair] - np.cumsum(real.is_forward)[later - 1]
    by_chance = np.where(was_forward, left - forward_left, forward_left) / left
    group, turned = gap_class(real.gap[later], real.window), real.is_forward[later] != was_forward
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
