"""The forms of the measures of timing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from graphalike.evaluate.measures.distribution import TAIL_POINTS, Distribution
from graphalike.evaluate.measures.forms import Shares, relative_gap
from graphalike.evaluate.measures.measure import Form
from graphalike.network.times import DAY, HOUR, WEEK
from graphalike.report import words
from graphalike.report.charts import Axis, Dots, Lines, Week
from graphalike.runtime.arrays import Floats
from graphalike.stats.distributions.ks import Tally

MOST_BARS = 80
WIDTHS = (1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, HOUR, 2 * HOUR, 4 * HOUR, 8 * HOUR, DAY)


@dataclass(frozen=True, kw_only=True)
class Activity(Distribution):
    """Times in seconds. Its bars divide a day or hold whole weeks, so that no rhythm beats against them."""

    start: float
    length: float
    step: float

    figure_name = ""

    def figure(self, value: Tally) -> float:
        return np.nan

    def chart(self, values: Sequence[Tally]) -> Lines:
        """What a sample has far outside the real period goes into the outer bars."""
        low = np.clip(min(tally.values[0] for tally in values) - self.start, -self.length, 0)
        high = np.clip(max(tally.values[-1] for tally in values) - self.start, self.length, 2 * self.length)
        least = max((high - low) / MOST_BARS, self.step if self.length else 1)
        width = next((each for each in WIDTHS if each >= least), np.ceil(least / WEEK) * WEEK)
        width = width if least > 0.5 else least
        starts = width * np.arange(np.ceil(low / width - 0.5), high // width + 1)
        shares = [np.diff(t.share_below(self.start + starts[1:]), prepend=0, append=1) for t in values]
        name, unit = words.unit_for(self.length / 3)
        y_axis = Axis(f"events per {words.duration(width).removeprefix('1 ')}", percent=True, zero=True)
        return Lines(
            Axis(f"{name}s from {self.label}"), y_axis, (starts + width / 2) / unit, shares, bins=True
        )


class Durations(Distribution):
    """In seconds. They run from moments to months, so they are drawn on a logarithmic axis."""

    figure_name = "median above 0"

    def figure(self, value: Tally) -> float:
        above = value.values > 0
        return Tally(value.values[above], value.counts[above]).quantile(0.5) if above.any() else 0.0

    def spelled(self, figure: float | None) -> str:
        return "-" if figure is None else words.duration(figure)

    def widest_gap(self, real: Tally, synthetic: Tally) -> str:
        limits = np.append(real.values, synthetic.values)
        ours, theirs = (tally.share_below(np.nextafter(limits, np.inf)) for tally in (real, synthetic))
        at = int(np.abs(ours - theirs).argmax())
        length = f"up to {words.duration(limits[at])}" if limits[at] else "0"
        return f"{theirs[at]:.0%} are {length}, instead of {ours[at]:.0%}"

    def chart(self, values: Sequence[Tally]) -> Lines | None:  # type: ignore[override]
        positive = np.concatenate([tally.values[tally.values > 0] for tally in values])
        if not len(positive):
            return None
        grid = np.geomspace(positive.min() / 1.5, positive.max() * 1.01, TAIL_POINTS)
        y_axis = Axis(f"{self.of} shorter than this", percent=True, zero=True)
        x_axis = Axis(self.label, log=True, seconds=True)
        return Lines(x_axis, y_axis, grid, [tally.share_below(grid) for tally in values])


class Hours(Shares):
    """Counts with a row for each of the `labels`, which are days, and a column for each hour."""

    def chart(self, values: Sequence[Floats]) -> Week:  # type: ignore[override]
        return Week(self.labels, [counts / counts.sum() for counts in values])


@dataclass(frozen=True)
class Rates(Form[Mapping[str, float]]):
    """Named counts for each event. The distance is the mean of their relative differences."""

    floor: float

    def distance(self, real: Mapping[str, float], synthetic: Mapping[str, float]) -> float:
        return fmean(self.other_distances(real, synthetic).values())

    def other_distances(self, real: Mapping[str, float], synthetic: Mapping[str, float]) -> dict[str, float]:
        return {name: relative_gap(rate, synthetic.get(name, 0), self.floor) for name, rate in real.items()}

    def widest_gap(self, real: Mapping[str, float], synthetic: Mapping[str, float]) -> str:
        gaps = self.other_distances(real, synthetic)
        name = max(gaps, key=gaps.__getitem__)
        rates = (words.number(each.get(name, 0)) for each in (synthetic, real))
        return f"{name.replace('_', ' ')!r} follows an event {' times, instead of '.join(rates)}"

    def chart(self, values: Sequence[Mapping[str, float]]) -> Dots:
        """A motif that never occurs is drawn where the axis ends."""
        rates = [
            np.array([max(each.get(name, 0), self.floor / 100) for name in values[0]]) for each in values
        ]
        return Dots([name.replace("_", " ") for name in values[0]], rates, log=True)


class Reach(Distribution):
    """Many senders reach the very same nodes, so the KS distance would jump if those were one more."""

    def distance(self, real: Tally, synthetic: Tally) -> float:
        return relative_gap(self.figure(real), self.figure(synthetic))

    def chance(self, real: Tally, synthetic: Tally) -> float:
        squares = [
            np.average((t.values - self.figure(t)) ** 2, weights=t.counts) / t.total
            for t in (real, synthetic)
        ]
        return float(2 * np.sqrt(sum(squares)) / self.figure(real))
