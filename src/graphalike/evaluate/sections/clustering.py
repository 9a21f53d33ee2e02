"""Triangles and cores."""

from collections.abc import Iterator

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import (
    Curve,
    Number,
    doublings,
    mean_by_doubling,
    on_grid,
    relative_gap,
)
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Network
from graphalike.report.charts import Axis, Points

ABOUT_NONE = 0.02  # clustering of 0.001 against 0.002 is no failure to keep triangles


def measures(real: Network) -> Iterator[Measure]:
    yield Measure(
        "clustering",
        "Local clustering",
        "For each node, the share of pairs of its neighbours that are linked.",
        stats.local_clustering,
        Distribution("local clustering"),
    )
    yield _clustering_by_degree(real)
    yield Measure(
        "transitivity",
        "Transitivity",
        "The chance that a friend of a friend is a friend.",
        stats.transitivity,
        Number(relative=True, floor=ABOUT_NONE),
    )
    yield Measure(
        "cores",
        "Cores",
        "How deep each node lies: in the k-core, every node has k neighbours or more.",
        stats.core_numbers,
        Distribution("core number"),
    )


def _clustering_by_degree(real: Network) -> Measure:
    degree = stats.degrees(real)

    def gap(ours: Points, theirs: Points) -> float:
        gaps = [
            relative_gap(*pair, ABOUT_NONE)
            for pair in zip(ours.y, np.nan_to_num(on_grid(theirs, ours.x)), strict=True)
        ]
        nodes = np.bincount(doublings(degree[degree >= 2]))
        return float(np.average(gaps, weights=nodes[nodes > 0]))

    return Measure(
        "clustering_by_degree",
        "Clustering by degree",
        "Mean local clustering, from nodes with few neighbours to hubs.",
        lambda network: mean_by_doubling(stats.degrees(network), stats.local_clustering(network), least=2),
        Curve(Axis("degree", log=True), Axis("mean clustering", zero=True), gap),
    )
