"""Betweenness and outbreaks: what traffic and infections feel of a network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.measure import Form, Measure
from graphalike.network import Network
from graphalike.report.charts import Axis, Lines
from graphalike.runtime.arrays import Floats
from graphalike.runtime.wording import counted
from graphalike.stats.adjacency import adjacency
from graphalike.stats.distributions.ks import Tally
from graphalike.stats.structure.betweenness import search_steps

SEARCH_STEPS = 50_000_000
MOST_EDGES_THOROUGH = 3_000_000
FEW_SOURCES, FEWEST_SOURCES = 16, 8
TIED_WITHIN = 1.05

OUTBREAK_STEPS = 2_000_000
FEWEST_ROUNDS, MOST_ROUNDS = 2, 400
CHANCES = np.append(np.geomspace(0.001, 0.1, 13), np.linspace(0.15, 1, 18))
"""Dense networks have their threshold among the first, and road maps among the last."""


@dataclass(frozen=True)
class Loads(Distribution):
    """Many nodes share a load that is set by the size of their component, as all with one leaf do.

    The plain KS distance would count them all as wrong if that size were off by one.
    """

    def distance(self, real: Tally, synthetic: Tally) -> float:
        return max(_excess(real, synthetic), _excess(synthetic, real))


class Outbreaks(Form[Floats]):
    """A row of sizes for each round. The distance is the widest gap between the mean curves."""

    figure_name = "mean over all chances"

    def distance(self, real: Floats, synthetic: Floats) -> float:
        return float(np.abs(real.mean(axis=0) - synthetic.mean(axis=0)).max())

    def chance(self, real: Floats, synthetic: Floats) -> float:
        variance = real.var(axis=0, ddof=1) / len(real) + synthetic.var(axis=0, ddof=1) / len(synthetic)
        return float(2 * np.sqrt(variance.max()))

    def figure(self, value: Floats) -> float:
        return float(np.trapezoid(value.mean(axis=0), CHANCES))

    def chart(self, values: Sequence[Floats]) -> Lines:
        curves = [sizes.mean(axis=0) for sizes in values]
        is_early = np.interp(0.1, CHANCES, curves[0]) > curves[0][-1] / 4
        x_axis = Axis("chance that an edge passes it on", log=bool(is_early), percent=True)
        return Lines(x_axis, Axis("nodes reached", percent=True, zero=True), CHANCES, curves)


def measures(real: Network) -> Iterator[Measure]:
    def sources(network: Network) -> int:
        """The estimate's spread depends on their number, so networks of like size get the same."""
        return _affordable_sources(real if network.num_edges <= 2 * real.num_edges else network)

    def estimate(network: Network) -> str:
        count = sources(network)
        return f"paths from {count:,} nodes" if np.count_nonzero(stats.degrees(network)) > count else ""

    yield Measure(
        "betweenness",
        "Betweenness",
        "For each node, how many of the shortest paths from a random node pass through it.",
        lambda network: 2 * stats.betweenness(network, sources(network)) / network.num_nodes,
        Loads("paths through a node"),
        in_error=False,
        size_bound=True,
        estimate=estimate,
    )
    yield Measure(
        "outbreaks",
        "Outbreak size",
        "The share of nodes in the largest outbreak, by the chance that an edge passes an infection on.",
        lambda network: stats.outbreak_sizes(network, CHANCES, rounds=_rounds(network)),
        Outbreaks(),
        in_error=False,
        size_bound=True,
        estimate=lambda network: f"the mean of {counted(_rounds(network), 'round')}",
    )


def _affordable_sources(network: Network) -> int:
    fewest = FEW_SOURCES if network.num_edges <= MOST_EDGES_THOROUGH else FEWEST_SOURCES
    return max(SEARCH_STEPS // search_steps(adjacency(network)), fewest)


def _rounds(network: Network) -> int:
    return int(np.clip(OUTBREAK_STEPS // (network.num_edges + network.num_nodes), FEWEST_ROUNDS, MOST_ROUNDS))


def _excess(low: Tally, high: Tally) -> float:
    """The most by which `low` has a greater share up to some value than `high` has up to a little more."""
    reached = np.nextafter(TIED_WITHIN * low.values, np.inf)
    return float((np.cumsum(low.counts) / low.total - high.share_below(reached)).max())
