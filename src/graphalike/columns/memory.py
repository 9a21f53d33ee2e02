"""How like each other the values of one pair's events are, and drawing values that are as alike.

Each event has a standing, which decides its value within its leaf of a tree. It is partly its pair's and
partly its own, and now and then it is the standing of the pair's previous event, which repeats a value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.columns.quantiles import as_floats
from graphalike.runtime.arrays import Floats, Ints, evenly, runs_of
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel

ROWS_TRIED = 40_000
BISECTIONS = 7
BINS, REACH = 512, 4.0
"""Of the histogram that ranks a leaf's standings, and the standard deviations that it covers each way."""


class Histories(NamedTuple):
    """For events in time order, each one's unordered pair, and that pair's previous event or -1."""

    pair: Ints
    previous: Ints

    @classmethod
    def of(cls, source: Ints, target: Ints) -> "Histories":
        key = np.minimum(source, target).astype(np.int64) << 32 | np.maximum(source, target)
        return cls.of_pairs(pl.Series(key).rank("dense").to_numpy().astype(np.int64) - 1)

    @classmethod
    def of_pairs(cls, pair: Ints) -> "Histories":
        previous = np.empty_like(pair)
        _link(pair, np.full(pair.max(initial=0) + 1, -1), previous)
        return cls(pair, previous)

    def steps(self) -> tuple[Ints, Ints]:
        """Enough of the events that another of their pair follows, and those others."""
        later = evenly(np.flatnonzero(self.previous >= 0), ROWS_TRIED)
        return self.previous[later], later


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
        before, after = (numbers[rows] for rows in histories.steps())
        if ordered:
            likeness = _rank_correlation(before, after, np.sort(evenly(numbers, ROWS_TRIED)))
        else:
            order = random.permutation(len(numbers))
            any_two = Histories.of_pairs(histories.pair[order]).steps()
            likeness = _agreement(*(numbers[order[rows]] for rows in any_two))
        return cls(round(_agreement(before, after), 3), round(likeness, 3), ordered)

    def fractions(
        self, histories: Histories, leaves: Ints, values: Values, urge: Floats, random: np.random.Generator
    ) -> Floats:
        """How far through its leaf each event's value lies. Events of low `urge`, from 0 to 1, repeat.

        The pair's share is found on these very events: how alike a share makes them depends on the leaves,
        and on where the few busiest pairs happen to stand.
        """
        own, choice = random.standard_normal(len(leaves)), random.random(len(leaves) * (not self.ordered))
        shared = random.standard_normal(histories.pair.max(initial=0) + 1)[histories.pair]

        def standing(loading: float, rows: Ints | slice) -> Floats:
            if self.ordered:
                return np.asarray(loading**0.5 * shared[rows] + (1 - loading) ** 0.5 * own[rows])
            # Neighbouring categories have nothing in common, so a pair has a favourite instead.
            return np.where(choice[rows] < loading, shared[rows], own[rows])

        loading, chance = self._settings(histories, leaves, values, standing)
        settled = standing(loading, slice(None))
        _repeat(settled, histories.previous, urge, chance)
        return _ranked(leaves, settled, len(leaves))

    def _settings(
        self,
        histories: Histories,
        leaves: Ints,
        values: Values,
        standing: Callable[[float, Ints], Floats],
    ) -> tuple[float, float]:
        """The pair's share by bisection. For each share, the chance of a repeat follows directly."""
        earlier, later = histories.steps()
        if len(later) == 0:
            return 0, 0
        some = evenly(np.arange(len(leaves)), ROWS_TRIED)
        rows = np.concatenate([some, earlier, later, earlier])
        leaf = leaves[np.concatenate([some, earlier, later, later])]
        low, high, loading, chance = 0.0, 1.0, 0.0, 0.0
        for _ in range(BISECTIONS + 1):
            drawn = values(leaf, _ranked(leaf, standing(loading, rows), len(some)))
            usual, (before, afresh, again) = np.sort(drawn[: len(some)]), np.split(drawn[len(some) :], 3)
            likeness, at_most = _agreement(before, afresh), _agreement(before, again)
            chance = float(np.clip((self.repeats - likeness) / max(at_most - likeness, 1e-9), 0, 1))
            if self.ordered:
                repeated = np.arange(len(later)) * 0.618034 % 1 < chance
                likeness = _rank_correlation(before, np.where(repeated, again, afresh), usual)
            if likeness >= self.likeness and loading == 0:
                break
            low, high = (loading, high) if likeness < self.likeness else (low, loading)
            loading = (low + high) / 2
        return 1.0 if high == 1 and low > 0 else loading, chance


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
