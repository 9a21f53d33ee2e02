"""How a network changes as it grows. Nodes without a time are left out, with their edges."""

from typing import NamedTuple

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints, evenly
from graphalike.runtime.errors import require_some
from graphalike.stats.adjacency import adjacency_of
from graphalike.stats.numbers import numbers_in
from graphalike.stats.structure.degree import degrees
from graphalike.stats.structure.hops import pairs_by_hops
from graphalike.stats.temporal.arrivals import arrival_times

MOST_SNAPSHOTS = 256
WITHIN_DIAMETER = 0.9


class History(NamedTuple):
    """The nodes with a time, renumbered in order of arrival, and the edges among them."""

    nodes: Ints
    """What the network calls each."""
    arrived: Floats
    source: Ints
    target: Ints
    formed: Floats
    """When both ends had arrived, or the edge's own time if that is later."""


def history(network: Network) -> History:
    times = arrival_times(network)
    nodes = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
    rank = np.full(network.num_nodes, -1, np.int32)
    rank[nodes] = np.arange(len(nodes))
    formed = np.maximum(times[network.source], times[network.target])
    known = ~np.isnan(formed)
    if "time" not in network.node_kinds:
        formed = np.fmax(formed, numbers_in(network.edge_attributes["time"]))
    return History(
        nodes, times[nodes], rank[network.source[known]], rank[network.target[known]], formed[known]
    )


def densification_exponent(network: Network) -> float:
    """The a in edges = c * nodes**a as the network grows (Leskovec, Kleinberg and Faloutsos 2005).

    The least-squares slope on logarithmic axes, over the network as it stood at each distinct time,
    or at 256 evenly spread ones. NaN unless it had edges at two different sizes.
    """
    past = history(network)
    moments = evenly(np.unique(past.arrived), MOST_SNAPSHOTS)
    nodes = np.searchsorted(past.arrived, moments, "right")
    edges = np.searchsorted(np.sort(past.formed), moments, "right")
    if np.count_nonzero(edges) < 2:
        return np.nan
    return float(np.polyfit(np.log(nodes[edges > 0]), np.log(edges[edges > 0]), 1)[0])


def effective_diameters(network: Network, snapshots: int = 10, sources: int = 256) -> tuple[Floats, Floats]:
    """The times by which each further 1/`snapshots` of the nodes had arrived, and the diameter then.

    The effective diameter is the interpolated number of hops within which 90% of connected pairs lie,
    ignoring direction, from at most `sources` nodes. It is NaN while there is no edge.
    """
    require_some(snapshots=snapshots, sources=sources)
    past = history(network)
    if len(past.nodes) == 0:
        return np.full(snapshots, np.nan), np.full(snapshots, np.nan)
    times = past.arrived[(np.arange(1, snapshots + 1) * len(past.nodes) - 1) // snapshots]
    diameters = {}
    for time in np.unique(times):
        there = past.formed <= time
        graph = adjacency_of(past.source[there], past.target[there], len(past.nodes))
        diameters[time] = _effective_diameter(pairs_by_hops(graph, sources))
    return times, np.array([diameters[time] for time in times])


def in_degree_lognormal(network: Network) -> tuple[float, float]:
    """The log-normal fit to the in-degrees above 0: the mean and standard deviation of their logarithm."""
    degree = degrees(network, "in")
    logs = np.log(degree[degree > 0])
    return (float(logs.mean()), float(logs.std())) if len(logs) else (np.nan, np.nan)


def _effective_diameter(pairs: Ints) -> float:
    if not pairs.any():
        return np.nan
    return float(np.interp(WITHIN_DIAMETER, np.cumsum(pairs) / pairs.sum(), np.arange(len(pairs))))
