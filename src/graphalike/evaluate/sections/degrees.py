"""Degrees and their mixing; with direction, also in- and out-degrees and reciprocity."""

from collections.abc import Iterator

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Curve, Number, mean_by_doubling
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Network
from graphalike.report.charts import Axis, Points
from graphalike.stats.adjacency import adjacency


def measures(real: Network) -> Iterator[Measure]:
    yield Measure(
        "degree", "Degree", "The number of neighbours of each node.", stats.degrees, Distribution("degree")
    )
    if real.directed:
        yield from _directed_measures()
    yield Measure(
        "degree_mixing",
        "Degree mixing",
        "The correlation of degrees across edges: positive if hubs link to hubs.",
        stats.degree_assortativity,
        Number(),
    )
    yield Measure(
        "neighbour_degree",
        "Neighbours' degree",
        "How well linked the neighbours are, for nodes of each degree.",
        _neighbour_degree,
        Curve(Axis("degree", log=True), Axis("mean degree of neighbours", zero=True)),
        scored=False,
    )
    yield Measure(
        "largest_degree",
        "Largest degree",
        "The number of neighbours of the biggest hub.",
        lambda network: stats.degrees(network).max(initial=0),
        Number(relative=True),
        scored=False,
        size_bound=True,
    )


def _directed_measures() -> Iterator[Measure]:
    yield Measure(
        "in_degree",
        "In-degree",
        "The number of edges that point to each node.",
        lambda network: stats.degrees(network, "in") if network.directed else None,
        Distribution("in-degree"),
    )
    yield Measure(
        "out_degree",
        "Out-degree",
        "The number of edges that leave each node.",
        lambda network: stats.degrees(network, "out") if network.directed else None,
        Distribution("out-degree"),
    )
    yield Measure(
        "reciprocity",
        "Reciprocity",
        "The share of edges that are returned.",
        lambda network: stats.reciprocity(network) if network.directed else None,
        Number(),
    )


def _neighbour_degree(network: Network) -> Points:
    degree = stats.degrees(network)
    return mean_by_doubling(degree, adjacency(network).neighbour_sums(degree) / np.maximum(degree, 1))
