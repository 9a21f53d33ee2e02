"""The forms that most measures take. A distribution has a file of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from graphalike.evaluate.measures.measure import Form
from graphalike.report.charts import Axis, Bars, Lines, Matrices, Points
from graphalike.runtime.arrays import Floats, Ints


def relative_gap(real: float, synthetic: float, floor: float = 0.0) -> float:
    """The difference as a share of the larger, or of `floor`, below which both count as about zero."""
    larger = max(abs(real), abs(synthetic), floor)
    return min(1.0, abs(real - synthetic) / larger) if larger else 0.0


def total_variation(real: Floats, synthetic: Floats) -> float:
    """The share that would have to move to turn one table of shares into the other."""
    return float(np.abs(real - synthetic).sum() / 2)


def doublings(values: Ints) -> Ints:
    """Bin 0 for 1, bin 1 for 2 and 3, bin 2 for 4 to 7, and so on."""
    return np.frexp(values)[1] - 1


@dataclass(frozen=True)
class Number(Form[float]):
    """One number, undefined if NaN. The distance is the difference, or with `relative` its share."""

    relative: bool = False
    floor: float = 0.0

    def keep(self, taken: float) -> float | None:
        return float(taken) if np.isfinite(taken) else None

    def distance(self, real: float, synthetic: float) -> float:
        return relative_gap(real, synthetic, self.floor) if self.relative else min(1.0, abs(real - synthetic))

    def figure(self, value: float) -> float:
        return value


def curve_gap(real: Points, synthetic: Points) -> float:
    """The relative difference of two curves at the real one's x; a point that one lacks is 0."""
    theirs = np.nan_to_num(on_grid(synthetic, real.x))
    return min(1.0, float(np.abs(real.y - theirs).sum() / (np.maximum(abs(real.y), abs(theirs)).sum() or 1)))


def on_grid(curve: Points, grid: Floats) -> Floats:
    """The curve's y at each x of `grid`, NaN where it has no such point."""
    at = np.searchsorted(curve.x, grid).clip(max=len(curve.x) - 1)
    return np.where(curve.x[at] == grid, curve.y[at], np.nan)


@dataclass(frozen=True)
class Curve(Form[Points]):
    """`Points` with ascending x, which should come from a grid that all networks share."""

    x_axis: Axis
    y_axis: Axis
    gap: Callable[[Points, Points], float] = curve_gap

    def keep(self, taken: Points) -> Points | None:
        known = np.isfinite(taken.y)
        return Points(taken.x[known], taken.y[known]) if known.any() else None

    def distance(self, real: Points, synthetic: Points) -> float:
        return self.gap(real, synthetic)

    def chart(self, values: Sequence[Points]) -> Lines:
        grid = reduce(np.union1d, [curve.x for curve in values])
        return Lines(self.x_axis, self.y_axis, grid, [on_grid(curve, grid) for curve in values])


def mean_by_doubling(degree: Ints, values: Floats, least: int = 1) -> Points:
    """The mean of `values` in each doubling of `degree`, placed at the doubling's start."""
    bins, values = doublings(degree[degree >= least]), values[degree >= least]
    counts = np.bincount(bins)
    filled = np.flatnonzero(counts)
    return Points(2.0**filled, np.bincount(bins, values)[filled] / counts[filled])


@dataclass(frozen=True)
class Shares(Form[Floats]):
    """Counts by label, or by pair of labels, compared as shares by their total variation."""

    labels: Sequence[str]

    def keep(self, taken: Floats) -> Floats | None:
        return taken if taken.any() else None

    def distance(self, real: Floats, synthetic: Floats) -> float:
        return total_variation(real / real.sum(), synthetic / synthetic.sum())

    def chance(self, real: Floats, synthetic: Floats) -> float:
        shares = real / real.sum()
        variance = shares * (1 - shares) * (1 / real.sum() + 1 / synthetic.sum())
        return float(np.sqrt(variance / (2 * np.pi)).sum())

    def chart(self, values: Sequence[Floats]) -> Bars | Matrices:
        values = [counts / counts.sum() for counts in values]
        used = np.unique(np.concatenate(np.nonzero(np.sum(values, axis=0))))
        labels = [self.labels[at] for at in used]
        if values[0].ndim == 1:
            return Bars(labels, [shares[used] for shares in values])
        return Matrices(labels, [table[np.ix_(used, used)] for table in values])
