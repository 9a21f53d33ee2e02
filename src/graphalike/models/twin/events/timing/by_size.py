"""The distribution of one number among rows of like size, such as the lifetimes of pairs with 4 or 5 events."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.columns.quantiles import learn_knots
from graphalike.runtime.arrays import Floats, Ints, evenly
from graphalike.runtime.errors import require

MOST_VALUES = 50_000
SIZES = np.unique(np.round(1.5 ** np.arange(64)))
INSIDE = 1 - 1e-9


def class_starts(sizes: Ints | Floats, fewest: int, starts: Floats = SIZES) -> Floats:
    """The least size of each class but the first, so that a class has at least `fewest` rows."""
    kept, above = [], 0
    for start, rows in zip(starts[::-1], np.searchsorted(np.sort(sizes), starts[::-1]), strict=True):
        if len(sizes) - rows - above >= fewest and rows >= fewest:
            kept.append(start)
            above = len(sizes) - rows
    return np.array(kept[::-1], np.float64)


def standings(scores: Floats, group: Ints, random: np.random.Generator) -> Floats:
    """Shares that cover each group evenly, and rise with the scores. Ties fall in the order of the rows."""
    order = np.argsort(scores, kind="stable" if len(scores) < 2 else None)
    order = order[np.argsort(group[order].astype(np.int16), kind="stable")]
    sizes, shares = np.bincount(group), np.empty(len(scores))
    before = np.repeat(np.cumsum(sizes) - sizes, sizes)
    shares[order] = (np.arange(len(scores)) - before + random.random(len(scores))) / np.repeat(sizes, sizes)
    return shares


@dataclass(frozen=True)
class BySize:
    """A quantile function for each class, through knots that are no row's own value."""

    starts: Floats
    shares: Floats
    """Of each knot: its class, plus its share within that."""
    knots: Floats

    def __post_init__(self) -> None:
        require(self.shares.shape == self.knots.shape == (len(self.knots),), "each knot needs its share")
        require(len(self.knots) > 0 and np.isfinite(self.knots).all(), "a distribution needs knots")
        require((self.knots >= 0).all(), "a count or a gap cannot be negative")

    @classmethod
    def learn(cls, sizes: Ints | Floats, values: Ints | Floats, leaf: int) -> "BySize":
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

    def draw(self, sizes: Ints | Floats, random: np.random.Generator) -> Floats:
        return self._at(np.searchsorted(self.starts, sizes, "right"), random.random(len(sizes)))

    def deal(self, sizes: Ints | Floats, scores: Floats, random: np.random.Generator) -> Floats:
        """Values that cover each class's distribution evenly, and rise with the scores."""
        group = np.searchsorted(self.starts, sizes, "right")
        return self._at(group, standings(scores, group, random))

    def _at(self, group: Ints, shares: Floats) -> Floats:
        values: Floats = np.interp(group + INSIDE * shares, self.shares, self.knots)
        return values


def rounded(values: Floats, random: np.random.Generator) -> Ints:
    """Up or down, without bias."""
    return (values + random.random(len(values))).astype(np.int64)
