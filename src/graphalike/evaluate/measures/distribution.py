"""The form of a measure that gives a value for each node, edge or group."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphalike.evaluate.measures.measure import Form
from graphalike.report.charts import Axis, Lines
from graphalike.runtime.arrays import Floats
from graphalike.stats.distributions.ks import Tally
from graphalike.stats.distributions.log_distances import log_distances

MEAN_KS = 0.87  # of Kolmogorov's distribution
HEAVY_TAIL = 12  # the largest value over the median
FEWEST_BINS, MOST_BINS = 10, 20
TAIL_POINTS = 80
FARTHEST_BIN = np.finfo(np.float64).max / 4  # so that the width of an axis is still a float


@dataclass(frozen=True)
class Distribution(Form[Tally]):
    """An array, or a `Tally`, compared by the Kolmogorov-Smirnov distance. NaNs are left out.

    A heavy tail is drawn on logarithmic axes, and anything else as a histogram.
    """

    label: str
    of: str = "nodes"
    plain: bool = False
    """The values are points in time, so their size says nothing of a tail."""

    figure_name = "mean"

    def keep(self, taken: Any) -> Tally | None:
        tally = taken if isinstance(taken, Tally) else Tally.of(taken)
        return tally if tally.total else None

    def distance(self, real: Tally, synthetic: Tally) -> float:
        return real.ks_distance(synthetic)

    def chance(self, real: Tally, synthetic: Tally) -> float:
        return float(MEAN_KS * np.sqrt(1 / real.total + 1 / synthetic.total))

    def figure(self, value: Tally) -> float:
        return float((value.values * (value.counts / value.total)).sum())

    def chart(self, values: Sequence[Tally]) -> Lines:
        return self._tails(values) if not self.plain and _is_heavy(values[0]) else self.histograms(values)

    def _tails(self, tallies: Sequence[Tally]) -> Lines:
        positive = np.concatenate([tally.values[tally.values > 0] for tally in tallies])
        grid = np.geomspace(positive.min(), positive.max(), TAIL_POINTS)
        grid = np.union1d(grid.round() if _is_whole(positive) else grid, [t.values[-1] for t in tallies])
        shares = [np.where(grid <= t.values[-1], 1 - t.share_below(grid), np.nan) for t in tallies]
        y_axis = Axis(f"{self.of} with at least this", log=True, percent=True)
        return Lines(Axis(self.label, log=True), y_axis, grid, shares)

    def histograms(self, tallies: Sequence[Tally]) -> Lines:
        """The outer bins take in the few values beyond them, so that outliers cannot flatten the rest."""
        low = min(tally.quantile(0.001) for tally in tallies)
        high = max(tally.quantile(0.999) for tally in tallies)
        low, high = np.clip([low, high], -FARTHEST_BIN, FARTHEST_BIN)
        bins = int(np.clip(np.sqrt(tallies[0].total), FEWEST_BINS, MOST_BINS))
        centres: Floats
        if all(_is_whole(tally.values) for tally in tallies):
            width = np.ceil((high - low + 1) / (2 * bins))
            centres = low + (width - 1) / 2 + width * np.arange((high - low) // width + 1)
        else:
            centres = np.unique(np.linspace(low, high, bins + 1))
        borders = centres[:-1] + np.diff(centres) / 2
        shares = [np.diff(tally.share_below(borders), prepend=0, append=1) for tally in tallies]
        y_axis = Axis(f"share of {self.of}", percent=True, zero=True)
        return Lines(Axis(self.label, plain=self.plain), y_axis, centres, shares, bins=True)


@dataclass(frozen=True)
class Tails(Distribution):
    """Also reports the logarithmic KS and L2 distances, since the plain one hardly sees a heavy tail."""

    def other_distances(self, real: Tally, synthetic: Tally) -> dict[str, float]:
        return dict(zip(("log_ks", "log_l2"), log_distances(real, synthetic), strict=True))


def _is_heavy(tally: Tally) -> bool:
    positive = tally.values > 0
    if tally.values[0] < 0 or not positive.any():
        return False
    median = Tally(tally.values[positive], tally.counts[positive]).quantile(0.5)
    return bool(tally.values[-1] / HEAVY_TAIL > median)


def _is_whole(values: Floats) -> bool:
    return bool((values == values.round()).all())
