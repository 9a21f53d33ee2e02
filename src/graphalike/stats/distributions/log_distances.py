"""Distances between heavy tails (Kim and Leskovec 2011), which weigh a rare value like a common one.

Both compare the logarithms of the shares of values that are at least x, for positive x from the
smallest value of either sample to the largest that both reach. They are NaN where there is no such x.
"""

import numpy as np
from numpy.typing import ArrayLike

from graphalike.runtime.arrays import Floats
from graphalike.stats.distributions.ks import SAME_WITHIN, Tally


def log_ks_distance(first: ArrayLike, second: ArrayLike) -> float:
    """The widest gap between the natural logarithms of two complementary distribution functions."""
    return log_distances(Tally.of(first), Tally.of(second))[0]


def log_l2_distance(first: ArrayLike, second: ArrayLike) -> float:
    """The root mean square of that gap, over a logarithmic axis of values."""
    return log_distances(Tally.of(first), Tally.of(second))[1]


def log_distances(first: Tally, second: Tally) -> tuple[float, float]:
    reach = min(tally.values.max(initial=0) for tally in (first, second))
    steps = np.union1d(first.values, second.values)
    steps = steps[(steps > 0) & (steps <= reach)]
    if len(steps) == 0:
        return np.nan, np.nan
    gaps = np.abs(_log_share_from(first, steps) - _log_share_from(second, steps))
    widths = np.diff(np.log(steps))  # the shares at a step hold since the step before
    mean_square = np.average(gaps[1:] ** 2, weights=widths) if widths.any() else gaps[0] ** 2
    return float(gaps.max()), float(np.sqrt(mean_square))


def _log_share_from(tally: Tally, limits: Floats) -> Floats:
    return np.log1p(-tally.share_below(limits * (1 - SAME_WITHIN)))
