"""The distribution of one number among rows of like size, such as the lifetimes of pairs of 5 bursts."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.columns.quantiles import learn_knots
from graphalike.models.twin.events.timing.interpolation import interpolated
from graphalike.runtime.arrays import Floats, Ints, evenly
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel

MOST_VALUES = 50_000
SIZES = np.unique(np.round(1.5 ** np.arange(64)))
INSIDE = 1 - 1e-9


@dataclass(frozen=True)
class BySize:
    """A quantile function for each class of size, through knots that are no row's own value."""

    starts: Floats
    """The least size of each class but the first."""
    shares: Floats
    """Of each knot: its class, plus its share within that."""
    knots: Floats

    def __post_init__(self) -> None:
        require(self.shares.shape == self.knots.shape == (self.knots.size,), "each knot needs its share")
        require(len(self.knots) > 0 and np.isfinite(self.shares).all(), "a distribution needs knots")
        require(((self.knots >= 0) & (self.knots <= 2**62)).all(), "a count or a gap is out of range")
        require(self.starts.ndim == 1 and len(self.starts) <= len(SIZES), "there are too many classes")

    @classmethod
    def learn(cls, sizes: Ints | Floats, values: Ints | Floats, leaf: int) -> "BySize":
        """Without rows, every value is 1."""
        if len(values) == 0:
            return cls(np.zeros(0), np.zeros(1), np.ones(1))
        starts = class_starts(sizes, leaf)
        group, shares, knots = np.searchsorted(starts, sizes, "right"), [], []
        for each in range(len(starts) + 1):
            some = evenly(np.sort(values[group == each]).astype(np.float64), MOST_VALUES)
            distinct, counts = np.unique(some, return_counts=True)
            found = learn_knots(pl.Series(distinct), counts)[0]
            at, own = found.shares, found.values.to_numpy()
            if not found.smooth:
                at, own = np.repeat(np.append(0, at), 2)[1:-1], np.repeat(own, 2)
            shares.append(each + INSIDE * np.concatenate([[0], at, [1]]))
            knots.append(np.concatenate([own[:1], own, own[-1:]]))
        return cls(starts, np.concatenate(shares), np.concatenate(knots))

    def at(self, sizes: Ints | Floats, shares: Floats) -> Floats:
        return interpolated(self._classes(sizes) + INSIDE * shares, self.shares, self.knots)

    def deal(self, sizes: Ints | Floats, scores: Floats, random: np.random.Generator) -> Floats:
        """Values that cover each class's distribution evenly, and rise with the scores."""
        return self.at(sizes, self.standings(sizes, scores, random))

    def standings(self, sizes: Ints | Floats, scores: Ints | Floats, random: np.random.Generator) -> Floats:
        """Shares that cover each class evenly, and rise with the scores. Ties fall at random."""
        group, order = self._classes(sizes).astype(np.int8), random.permutation(len(scores))
        order = order[np.argsort(scores[order])]
        order, rows = order[np.argsort(group[order], kind="stable")], np.bincount(group)
        rank, shares = np.arange(len(order)) - np.repeat(np.cumsum(rows) - rows, rows), np.empty(len(order))
        shares[order] = (rank + random.random(len(order))) / np.repeat(rows, rows)
        return shares

    def _classes(self, sizes: Ints | Floats) -> Ints:
        return np.searchsorted(self.starts, sizes, "right")


def class_starts(sizes: Ints | Floats, fewest: int, starts: Floats = SIZES) -> Floats:
    """Those of `starts` that leave each class at least `fewest` rows."""
    kept, above = [], 0
    for start, below in zip(starts[::-1], np.searchsorted(np.sort(sizes), starts[::-1]), strict=True):
        if len(sizes) - below - above >= fewest and below >= fewest:
            kept.append(start)
            above = len(sizes) - below
    return np.array(kept[::-1], np.float64)


def stratified(lengths: Ints, random: np.random.Generator) -> Floats:
    """For runs of these lengths, shares that cover each run evenly, in a random order."""
    shares: Floats = random.random(int(lengths.sum()))
    _stratify(lengths, random.random(len(shares)), shares)
    return shares


def rounded(values: Floats, random: np.random.Generator) -> Ints:
    """Up or down, without bias."""
    return (values + random.random(len(values))).astype(np.int64)


@kernel
def _stratify(lengths: Ints, luck: Floats, shares: Floats) -> None:
    first = 0
    for length in lengths:
        for turn in range(length):
            at, other = first + turn, first + int(luck[first + turn] * (turn + 1))
            share = (turn + shares[at]) / length
            shares[at] = shares[other]
            shares[other] = share
        first += length
