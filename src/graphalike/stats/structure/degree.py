"""Degrees, how they mix across edges, and reciprocity."""

from typing import Literal

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import unknown
from graphalike.stats.adjacency import adjacency, once_per_network

Mode = Literal["all", "in", "out"]


def degrees(network: Network, mode: Mode = "all") -> Ints:
    """Each node's number of distinct neighbours, or of edges that come "in" or go "out".

    With "all", a pair linked both ways counts once. Without direction the three modes agree.
    """
    if mode not in ("all", "in", "out"):
        raise unknown("mode", mode, ("all", "in", "out"))
    if mode == "all" or not network.directed:
        return _neighbour_counts(network).copy()
    return np.bincount(network.target if mode == "in" else network.source, minlength=network.num_nodes)


@once_per_network
def _neighbour_counts(network: Network) -> Ints:
    if network.directed:
        return adjacency(network).degrees
    size = network.num_nodes
    return np.bincount(network.source, minlength=size) + np.bincount(network.target, minlength=size)


def degree_assortativity(network: Network) -> float:
    """The correlation of degrees across edges (Newman 2002), ignoring direction.

    NaN where all linked nodes have the same degree.
    """
    graph = adjacency(network)
    degree = graph.degrees.astype(np.float64)
    if not degree.any():
        return np.nan
    centred = degree - np.average(degree, weights=degree)
    spread = (degree * centred**2).sum()
    return float((centred * graph.neighbour_sums(centred)).sum() / spread) if spread else np.nan


def reciprocity(network: Network) -> float:
    """The share of edges whose reverse is also an edge: 1 without direction, NaN without edges."""
    if network.num_edges == 0:
        return np.nan
    if not network.directed:
        return 1.0
    return 2 - len(adjacency(network).neighbours) / network.num_edges
