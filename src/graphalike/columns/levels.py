"""Any column as a few numbered levels, and back.

Models work with the levels alone. A category's levels are its values. A number's levels are
ranges of about equal share, and a value is drawn afresh inside its range. Missing is a level too.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.columns.quantiles import FEWEST_HOLDERS, as_floats, learn_knots, typed_between
from graphalike.network import Kind, category_codes, holders_of
from graphalike.runtime.arrays import Floats, Ints, runs_of, sums_by
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel

NUMBER_LEVELS = 16
POINTS_FOR_A_MEAN = 16

Ends = tuple[Ints, Ints] | None
"""For a table of edges, their sources and targets."""


class EventEnds(NamedTuple):
    """The `Ends` of events, which repeat. All the events between two nodes count as one holder of a value."""

    source: Ints
    target: Ints


@dataclass(frozen=True)
class Categories:
    values: pl.Series

    @property
    def name(self) -> str:
        return self.values.name

    @property
    def count(self) -> int:
        return len(self.values)

    def draw(self, levels: Ints, random: np.random.Generator) -> pl.Series:
        return self.values.gather(levels)

    def spread(self, levels: Ints, standing: Floats, random: np.random.Generator) -> pl.Series:
        return self.values.gather(levels)


@dataclass(frozen=True)
class Numbers:
    """A quantile function through `knots`, cut into levels. The level after the last is missing."""

    knots: pl.Series
    shares: Floats
    """The share of values at or below each knot."""
    cuts: Floats
    """The shares at which levels meet, from 0 to 1."""
    smooth: bool
    """Whether values are drawn between the knots. Otherwise the knots are all the values there are."""
    decimals: int | None

    def __post_init__(self) -> None:
        require(len(self.knots) == len(self.shares) > 0, "a number needs a share for each knot")
        require(len(self.cuts) > 1, "a number needs a level")

    @property
    def name(self) -> str:
        return self.knots.name

    @property
    def count(self) -> int:
        return len(self.cuts)

    def draw(self, levels: Ints, random: np.random.Generator) -> pl.Series:
        return self.within(levels, random.random(len(levels)))

    def spread(self, levels: Ints, standing: Floats, random: np.random.Generator) -> pl.Series:
        """Like `draw`, but each level's values cover its range evenly, rising with `standing`."""
        order = np.lexsort((standing, levels))
        first, count = runs_of(levels[order], levels[order])
        fractions = np.empty(len(levels))
        fractions[order] = (np.arange(len(levels)) - first + random.random(len(levels))) / count
        return self.within(levels, fractions)

    def within(self, levels: Ints, fractions: Floats) -> pl.Series:
        """The values these fractions of the way through these levels."""
        missing = levels == self.count - 1
        present = np.where(missing, 0, levels)
        shares = self.cuts[present] + fractions * np.diff(self.cuts)[present]
        return self.quantiles(shares).scatter(np.flatnonzero(missing), None)

    def nudged(self, values: pl.Series, width: float, random: np.random.Generator) -> pl.Series:
        """Each value moved by up to `width` in share, unless it is missing or one that many rows have."""
        return self.moved(values, random.uniform(-width, width, len(values)))

    def moved(self, values: pl.Series, shifts: Floats) -> pl.Series:
        """As `nudged`, by these shares. The knots must be smooth."""
        at = np.empty(len(values))
        given = (as_floats(values), shifts, as_floats(self.knots), self.shares)
        numbers, shifts, knots, shares = (np.require(each, np.float64, ["C", "W"]) for each in given)
        _shift_along(numbers, shifts, knots, shares, at)
        moved = self._between_knots(np.maximum(at, 0)).cast(values.dtype)
        return values.zip_with(pl.Series(at < 0), moved)

    def means(self) -> Floats:
        """The mean value of each level, as a float; NaN for the missing one."""
        fractions = (np.arange(POINTS_FOR_A_MEAN) + 0.5) / POINTS_FOR_A_MEAN
        values = self.within(np.repeat(np.arange(self.count), len(fractions)), np.tile(fractions, self.count))
        means: Floats = (as_floats(values).reshape(self.count, -1) / len(fractions)).sum(axis=1)
        return means

    def ranges(self, count: int) -> Ints:
        """For each level, which of `count` ranges of about equal share it ends in; missing comes after."""
        return np.append(np.minimum(self.cuts[1:] * count - 1e-9, count - 1).astype(np.int64), count)

    def quantiles(self, shares: Floats) -> pl.Series:
        if not self.smooth:
            return self.knots.gather(np.searchsorted(self.shares[:-1], shares, "right"))
        return self._between_knots(np.interp(shares, self.shares, np.arange(len(self.knots))))

    def _between_knots(self, at: Floats) -> pl.Series:
        below = at.astype(np.int64)
        low, high = self.knots.gather(below), self.knots.gather(np.minimum(below + 1, len(self.knots) - 1))
        with np.errstate(invalid="ignore"):
            between = as_floats(low) * (1 - (at - below)) + as_floats(high) * (at - below)
        return typed_between(between, low, high, self.decimals)


Levels = Categories | Numbers


@kernel
def _shift_along(numbers: Floats, shifts: Floats, knots: Floats, shares: Floats, at: Floats) -> None:
    """Where among the knots each number lands; -1 for one that stays."""
    last = len(knots) - 1
    for row in range(len(numbers)):
        number, k, left = numbers[row], 0, len(knots)
        while left > 1:  # a bisection without branches, which a processor could not predict
            half = left >> 1
            k += half * (knots[k + half] <= number)
            left -= half
        if not np.isfinite(number) or (k > 0 and knots[k - 1] == number):
            at[row] = -1
            continue
        share = shares[k] + shifts[row]
        if k < last and -np.inf < knots[k] < number:
            share += (shares[k + 1] - shares[k]) * ((number - knots[k]) / (knots[k + 1] - knots[k]))
        while k > 0 and share < shares[k]:
            k -= 1
        while k < last and share >= shares[k + 1]:
            k += 1
        at[row] = k
        if k < last and share > shares[k]:
            at[row] += (share - shares[k]) / (shares[k + 1] - shares[k])


def plain(column: pl.Series) -> pl.Series:
    """The column as models hold it: decimals as floats, and NaN as missing."""
    if column.dtype.is_decimal():
        column = column.cast(pl.Float64)
    return column.fill_nan(None) if column.dtype.is_float() else column


def is_ordered(column: pl.Series, kind: Kind) -> bool:
    numeric = column.dtype.is_numeric() or column.dtype.is_temporal()
    return kind in (Kind.NUMBER, Kind.TIME) and numeric and column.count() > 0


def learn_levels(column: pl.Series, kind: Kind, most: int = NUMBER_LEVELS) -> tuple[Levels, Ints]:
    """The column's levels, and the level of each row. A number gets at most `most`, and missing."""
    column = plain(column)
    codes, values = category_codes(column)
    if not is_ordered(column, kind):
        return Categories(values), codes

    values = values.drop_nulls()
    counts = np.bincount(codes)[: len(values)]
    knots, block = learn_knots(values, counts)
    sizes = sums_by(block, counts)
    reached = np.cumsum(sizes) / sizes.sum()
    middles = reached - sizes / sizes.sum() / 2
    ranges = np.arange(len(sizes)) if len(sizes) <= most else (middles * most).astype(np.int64)
    level_of_block = np.unique(ranges, return_inverse=True)[1]
    cuts = np.concatenate([[0], reached[np.diff(level_of_block, append=-1) != 0]])
    levels = np.append(level_of_block[block], len(cuts) - 1)[codes]
    return Numbers(knots.values, knots.shares, cuts, knots.smooth, knots.decimals), levels


def once_a_holder(column: pl.Series, ends: Ends) -> pl.Series:
    """An edge column's values, without those that repeat on one node's edges."""
    if ends is None:
        return column
    if isinstance(ends, EventEnds):
        low, high = np.minimum(*ends), np.maximum(*ends)
        rows = np.flatnonzero(
            column.to_frame("value").with_columns(low=low, high=high).to_struct().is_first_distinct()
        )
        column, ends = column.gather(rows), (ends.source[rows], ends.target[rows])
    pairs = pl.DataFrame({"value": column, "holder": holders_of(column, *ends)})
    return pairs.unique(maintain_order=True)["value"].alias(column.name)


def blurred(column: pl.Series, ends: Ends, random: np.random.Generator) -> pl.Series:
    """The column, with each number that many edges but few nodes have drawn anew among the nearest.

    Otherwise a node's own value would pass for a common one, as soon as it has a few edges.
    """
    held = plain(column)
    if ends is None or not is_ordered(held, Kind.NUMBER):
        return column
    own, values = once_a_holder(held, ends).drop_nulls().sort(), as_floats(held)
    (first, holders), (_, edges) = runs_of(values, as_floats(own)), runs_of(values, np.sort(values))
    rows = np.flatnonzero((holders < FEWEST_HOLDERS) & (edges >= FEWEST_HOLDERS) & ~np.isnan(values))
    if len(rows) == 0 or not isinstance(numbers := learn_levels(own, Kind.NUMBER, 1)[0], Numbers):
        return column
    ranks = first[rows] + holders[rows] / 2 + random.uniform(-1, 1, len(rows)) * FEWEST_HOLDERS
    shares = 1 - np.abs(1 - np.abs(ranks / len(own)))  # turned back at both ends
    return held.clone().scatter(rows, numbers.quantiles(shares))


def smoothed(column: pl.Series) -> pl.Series:
    """Numbers or times in the same order, with each personal value moved onto the quantile function."""
    numbers, _ = learn_levels(column, Kind.NUMBER, 1)
    if not isinstance(numbers, Numbers):
        return column
    rank = plain(column).rank()
    shares = (rank.fill_null(1).to_numpy() - 0.5) / rank.count()
    return numbers.quantiles(shares).scatter(rank.is_null().arg_true(), None)
