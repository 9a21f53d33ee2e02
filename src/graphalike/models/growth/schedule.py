"""Who arrives when, with which attributes, and how many links they make."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.columns import Categories, Numbers, Rows, learn_levels
from graphalike.models.growth.timeline import Timeline
from graphalike.network import Kind, Network
from graphalike.runtime.arrays import Floats, Ints, distinct_rows
from graphalike.runtime.errors import require
from graphalike.sampling import apportion
from graphalike.stats.temporal.growth import densification_exponent

MOST_PERIODS = 256
FEWEST_PERIODS = 4
NODES_PER_PERIOD = 20
STATED_PERIODS = 100
LEAST_EXPONENT, GREATEST_EXPONENT = 0.5, 3.0


@dataclass(frozen=True)
class Arrivals:
    """The nodes of one sample, in order."""

    times: pl.Series
    rows: Ints
    """Each node's row of the schedule's attributes."""
    mean_degree: Floats


@dataclass(frozen=True)
class Schedule:
    times: Numbers
    """The distribution of arrival times. Its levels are the periods."""
    attributes: Rows
    """The other node columns, grouped by period."""
    out_degree: Floats
    """The mean in each period."""
    densification: float

    def __post_init__(self) -> None:
        period, periods = self.attributes.group, len(self.times.cuts) - 1
        require(
            np.array_equal(np.unique(period), np.arange(periods)) and (np.diff(period) >= 0).all(),
            "every period needs its nodes, in order",
        )
        require(
            self.out_degree.shape == (periods,)
            and ((self.out_degree >= 0) & (self.out_degree < 2**31)).all(),
            "every period needs an out-degree",
        )
        require(LEAST_EXPONENT <= self.densification <= GREATEST_EXPONENT, "densification is out of range")

    @classmethod
    def learn(cls, network: Network, timeline: Timeline) -> "Schedule":
        most = int(np.clip(network.num_nodes // NODES_PER_PERIOD, FEWEST_PERIODS, MOST_PERIODS))
        times, period = learn_levels(timeline.times, Kind.TIME, most)
        assert isinstance(times, Numbers)
        kinds = {name: kind for name, kind in network.node_kinds.items() if name != "time"}
        rows = Rows.learn(network.node_attributes, kinds, period)
        links = np.bincount(period[timeline.source], minlength=len(rows.group_sizes))
        exponent = np.clip(
            np.nan_to_num(densification_exponent(network), nan=1), LEAST_EXPONENT, GREATEST_EXPONENT
        )
        return cls(times, rows, links / rows.group_sizes, float(exponent))

    @classmethod
    def stated(cls, degree: float, classes: int) -> "Schedule":
        """Equal periods, numbered from 1; with `classes`, a `label` of that many equally common values."""
        cuts = np.linspace(0, 1, STATED_PERIODS + 1)
        times = Numbers(pl.Series("time", np.arange(1, STATED_PERIODS + 1)), cuts[1:], cuts, False, None)
        period, level = np.divmod(np.arange(STATED_PERIODS * max(classes, 1)), max(classes, 1))
        label = Categories(pl.Series("label", np.arange(classes)))
        columns: list[Categories | Numbers] = [label] if classes else []
        rows = Rows(columns, period, level[:, None][:, : len(columns)], np.ones_like(period))
        return cls(times, rows, np.full(STATED_PERIODS, float(degree)), 1.0)

    @property
    def mean_degree(self) -> float:
        return float(np.average(self.out_degree, weights=self.attributes.group_sizes))

    def label_of_row(self, labels: list[str]) -> Ints:
        """Rows with the same levels in these columns share a number."""
        rows = self.attributes
        return distinct_rows([rows.levels[:, rows.names.index(name)] for name in labels])[2]

    def arrivals(self, size: int, densification: float | None, random: np.random.Generator) -> Arrivals:
        """With `densification`, the schedule's edges are spread so that they grow as that power of nodes."""
        sizes = apportion(self.attributes.group_sizes, size, random)
        period = np.repeat(np.arange(len(sizes)), sizes)
        within = (np.arange(size) - (np.cumsum(sizes) - sizes)[period] + 0.5) / sizes[period]
        times = self.times.quantiles(self.times.cuts[period] + within * np.diff(self.times.cuts)[period])
        mean_degree = self.out_degree[period]
        if densification is not None:
            mean_degree = np.diff(np.linspace(0, 1, size + 1) ** densification) * size * self.mean_degree
        return Arrivals(times.alias("time"), self._rows(sizes, random), mean_degree)

    def _rows(self, sizes: Ints, random: np.random.Generator) -> Ints:
        """Each period's rows in their real shares, in random order."""
        bounds = np.searchsorted(self.attributes.group, np.arange(len(sizes) + 1))
        drawn = []
        for first, last, size in zip(bounds[:-1], bounds[1:], sizes, strict=True):
            if last - first == 1:
                drawn.append(np.full(size, first))
            else:
                counts = apportion(self.attributes.counts[first:last], size, random)
                drawn.append(random.permutation(np.repeat(np.arange(first, last), counts)))
        return np.concatenate(drawn)


def whole_degrees(mean: Floats, spread: float, random: np.random.Generator) -> Ints:
    """Around each mean, log-normal with deviation `spread`, then rounded at random without bias."""
    rounding, sizing = random.spawn(2)
    if spread:
        mean = mean * sizing.lognormal(-(spread**2) / 2, spread, len(mean))
    return np.floor(mean + rounding.random(len(mean))).astype(np.int64)
