"""Distances between two distributions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from graphalike.runtime.arrays import Floats, Ints

SAME_WITHIN = 1e-12  # values that differ only by the order of a sum are a tie


def ks_distance(first: ArrayLike, second: ArrayLike) -> float:
    """The Kolmogorov-Smirnov distance of two samples: the widest gap of their distribution functions.

    Values that are not finite are left out. Two empty samples are at distance 0, and one is at 1
    from any other.
    """
    return Tally.of(first).ks_distance(Tally.of(second))


@dataclass(frozen=True)
class Tally:
    """A sample, as its distinct values in ascending order and how often each occurs."""

    values: Floats
    counts: Ints

    @classmethod
    def of(cls, sample: ArrayLike) -> "Tally":
        values = np.asarray(sample, np.float64)
        return cls(*np.unique(values[np.isfinite(values)], return_counts=True))

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    def share_below(self, limits: Floats) -> Floats:
        shares: Floats = np.append(0, np.cumsum(self.counts)) / self.total
        return shares[np.searchsorted(self.values, limits)]

    def quantile(self, share: float) -> float:
        return float(self.values[np.searchsorted(np.cumsum(self.counts), share * self.total)])

    def ks_distance(self, other: "Tally") -> float:
        if not (self.total and other.total):
            return float(self.total != other.total)
        steps = np.append(self.values, other.values)
        with np.errstate(over="ignore"):  # just below the least float lies -inf, which serves
            steps -= SAME_WITHIN * np.abs(steps)
        return float(np.abs(self.share_below(steps) - other.share_below(steps)).max())
