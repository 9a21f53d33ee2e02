"""Shortest paths and components."""

from collections.abc import Iterator

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Number
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Network
from graphalike.stats.adjacency import adjacency
from graphalike.stats.distributions.ks import Tally
from graphalike.stats.structure.hops import pairs_by_hops

MOST_NODES_EXACT = 4096
SOURCES = 1024


def measures(real: Network) -> Iterator[Measure]:
    yield Measure(
        "hops",
        "Path length",
        "The number of edges on the shortest path between two connected nodes.",
        _hops,
        Distribution("hops", of="pairs"),
        size_bound=True,
        estimate=lambda network: "" if _is_small(network) else f"paths from {SOURCES:,} nodes",
    )
    yield Measure(
        "giant",
        "Largest component",
        "The share of nodes in the largest connected piece.",
        lambda network: np.mean(stats.components(network) == 0),
        Number(),
    )
    yield Measure(
        "isolated",
        "Isolated nodes",
        "The share of nodes that have no edge.",
        lambda network: np.mean(stats.degrees(network) == 0),
        Number(),
        scored=False,
    )


def _is_small(network: Network) -> bool:
    return bool(np.count_nonzero(stats.degrees(network)) <= MOST_NODES_EXACT)


def _hops(network: Network) -> Tally:
    pairs = pairs_by_hops(adjacency(network), MOST_NODES_EXACT if _is_small(network) else SOURCES)
    return Tally(np.arange(1.0, len(pairs)), pairs[1:])
