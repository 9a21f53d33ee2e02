"""How like each other the values of one pair's events are, and drawing values that are as alike.

Each event has a standing, which decides its value within its leaf of a tree. It is partly its pair's and
partly its own, and now and then it is the standing of the pair's previous event, which repeats a value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.special import ndtri

from graphalike.columns.quantiles import as_floats
from graphalike.runtime.arrays import Floats, Ints, evenly, runs_of, unordered_keys
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel

ROWS_MEASURED, ROWS_TRIED = 200_000, 12_000
MOST_TRIES, NEAR_ENOUGH = 6, 0.004
BINS, REACH = 512, 4.0
"""Of the histogram that ranks a leaf's standings, and the standard deviations that it covers each way."""


class Histories(NamedTuple):
    """For events in time order, each one's unordered pair, and that pair's previous event or -1."""

    pair: Ints
    previous: Ints
    ends: Ints
    """By pair, its two nodes as one number."""

    @classmethod
    def of(cls, source: Ints, target: Ints) -> "Histories":
        key = unordered_keys(source, target)
        pair = pl.Series(key).rank("dense").to_numpy().astype(np.int64) - 1
        previous, latest = np.empty_like(pair), np.full(pair.max(initial=-1) + 1, -1)
        _link(pair, latest, previous)
        return cls(pair, previous, key[latest])

    def steps(self, most: int) -> tuple[Ints, Ints]:
        """Events that another of their pair follows, and those others."""
        later = evenly(np.flatnonzero(self.previous >= 0), most)
        return self.previous[later], later

    def luck(self, random: np.random.Generator) -> Floats:
        """From 0 to 1 for each pair. It does not depend on which other pairs there are."""
        return hashed(self.ends, random.integers(2**62, size=1))


class Chances(NamedTuple):
    of_events: np.random.Generator
    of_pairs: np.random.Generator
    urge: Floats
    """From 0 to 1 for each event, which repeats a value if it is low. All columns share it, so that an event
    that repeats its amount repeats its kind too."""


Values = Callable[[Ints, Floats], Floats]
"""The values, as numbers, that lie these fractions of the way through these leaves."""


@dataclass(frozen=True)
class Memory:
    repeats: float
    """The share of events that have exactly the value of their pair's previous one."""
    likeness: float
    """For a number, the rank correlation with the previous value. For a category, the chance that any two
    events of a pair agree."""
    ordered: bool

    def __post_init__(self) -> None:
        require(0 <= self.repeats <= 1 and -1 <= self.likeness <= 1, "a column's memory is out of range")

    @classmethod
    def learn(
        cls, values: pl.Series, ordered: bool, histories: Histories, random: np.random.Generator
    ) -> "Memory":
        numbers = as_floats(values if ordered else values.rank("dense").fill_null(0))
        before, after = (numbers[rows] for rows in histories.steps(ROWS_MEASURED))
        if ordered:
            likeness = _rank_correlation(before, after, np.sort(evenly(numbers, ROWS_MEASURED)))
        else:
            order = random.permutation(len(numbers))
            any_two = Histories.of(histories.pair[order], histories.pair[order]).steps(ROWS_MEASURED)
            likeness = _agreement(*(numbers[order[rows]] for rows in any_two))
        return cls(round(_agreement(before, after), 3), round(likeness, 3), ordered)

    def fractions(self, histories: Histories, leaves: Ints, values: Values, chances: Chances) -> Floats:
        """How far through its leaf each event's value lies.

        The pair's share is found on these very events: how alike a share makes them depends on the leaves,
        and on where the few busiest pairs happen to stand.
        """
        random = chances.of_events
        own, choice = random.standard_normal(len(leaves)), random.random(len(leaves) * (not self.ordered))
        shared = ndtri(histories.luck(chances.of_pairs))[histories.pair]

        def standing(loading: float, rows: Ints | slice) -> Floats:
            if self.ordered:
                return np.asarray(loading**0.5 * shared[rows] + (1 - loading) ** 0.5 * own[rows])
            # Neighbouring categories have nothing in common, so a pair has a favourite instead.
            return np.where(choice[rows] < loading, shared[rows], own[rows])

        loading, chance = self._settings(histories, leaves, values, standing)
        settled = standing(loading, slice(None))
        _repeat(settled, histories.previous, chances.urge, chance)
        return _ranked(leaves, settled, len(leaves))

    def _settings(
        self,
        histories: Histories,
        leaves: Ints,
        values: Values,
        standing: Callable[[float, Ints], Floats],
    ) -> tuple[float, float]:
        """The pair's share by false position. For each share, the chance of a repeat follows directly."""
        earlier, later = histories.steps(ROWS_TRIED)
        if len(later) == 0:
            return 0, 0
        some = evenly(np.arange(len(leaves)), ROWS_TRIED)
        rows = np.concatenate([some, earlier, later, earlier])
        leaf = leaves[np.concatenate([some, earlier, later, later])]
        low, high, loading, chance = (0.0, 0.0), (1.0, 1.0), 0.0, 0.0
        for _ in range(MOST_TRIES):
            drawn = values(leaf, _ranked(leaf, standing(loading, rows), len(some)))
            usual, (before, afresh, again) = np.sort(drawn[: len(some)]), np.split(drawn[len(some) :], 3)
            likeness, at_most = _agreement(before, afresh), _agreement(before, again)
            chance = float(np.clip((self.repeats - likeness) / max(at_most - likeness, 1e-9), 0, 1))
            if self.ordered:
                repeated = np.arange(len(later)) * 0.618034 % 1 < chance
                likeness = _rank_correlation(before, np.where(repeated, again, afresh), usual)
            if abs(likeness - self.likeness) < NEAR_ENOUGH or (likeness > self.likeness and loading == 0):
                break
            low, high = (
                ((loading, likeness), high) if likeness < self.likeness else (low, (loading, likeness))
            )
            loading = float(np.interp(self.likeness, (low[1], high[1]), (low[0], high[0])))
        return loading, chance


def hashed(values: Ints, key: Ints) -> Floats:
    """Between 0 and 1, as if at random."""
    mixed = values.astype(np.uint64) ^ (key.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15))
    for _ in range(2):
        mixed = (mixed ^ mixed >> np.uint64(32)) * np.uint64(0xD6E8FEB86659FD93)
    luck: Floats = ((mixed >> np.uint64(12)) + 0.5) * 2.0**-52
    return luck


def _agreement(one: Floats, other: Floats) -> float:
    return int(np.count_nonzero(one == other)) / max(len(one), 1)


def _rank_correlation(one: Floats, other: Floats, ascending: Floats) -> float:
    """Of ranks among all the column's values, where both are present."""
    present = ~(np.isnan(one) | np.isnan(other))
    ranks = np.empty((2, np.count_nonzero(present)))
    for rank, values in zip(ranks, (one[present], other[present]), strict=True):
        order = np.argsort(values)
        first, count = runs_of(values[order], ascending)
        rank[order] = first + count / 2
        rank -= rank.sum() / max(len(rank), 1)
    return float(ranks.prod(axis=0).sum() / max(np.sqrt((ranks**2).sum(axis=1).prod()), 1e-9))


def _ranked(leaves: Ints, standing: Floats, counted: int) -> Floats:
    """Each row's rank, from 0 to 1, among the first `counted` rows of its leaf. Ties stay ties."""
    fractions = np.empty(len(leaves))
    _rank(leaves, standing, counted, np.zeros((leaves.max(initial=0) + 1, BINS + 1)), fractions)
    return fractions


@kernel
def _rank(leaves: Ints, standing: Floats, counted: int, below: Floats, fractions: Floats) -> None:
    for row in range(len(leaves)):
        fractions[row] = min(max((standing[row] / REACH + 1) / 2, 0), 1 - 1e-9) * BINS
        below[leaves[row], int(fractions[row]) + 1] += row < counted
    for leaf in range(len(below)):
        for k in range(BINS):
            below[leaf, k + 1] += below[leaf, k]
    for row in range(len(leaves)):
        leaf, k = leaves[row], int(fractions[row])
        inside = (fractions[row] - k) * (below[leaf, k + 1] - below[leaf, k])
        fractions[row] = (below[leaf, k] + inside) / max(below[leaf, BINS], 1)


@kernel
def _link(pair: Ints, latest: Ints, previous: Ints) -> None:
    for row in range(len(pair)):
        previous[row], latest[pair[row]] = latest[pair[row]], row


@kernel
def _repeat(standing: Floats, previous: Ints, urge: Floats, chance: float) -> None:
    for row in range(len(standing)):
        if urge[row] < chance and previous[row] >= 0:
            standing[row] = standing[previous[row]]
