"""Nodes that the degrees of their neighbours single out (Hay et al. 2008)."""

from typing import Any

import numpy as np
import polars as pl

from graphalike.stats.adjacency import Adjacency

FEWEST_NEIGHBOURS = 5  # shorter lists of degrees recur by chance in any large network


def fingerprints(graph: Adjacency) -> Any:
    """Sums of hashes, which ignore the order of the neighbours."""
    return graph.neighbour_sums(pl.Series(graph.degrees).hash().to_numpy())[
        graph.degrees >= FEWEST_NEIGHBOURS
    ]


def occurring_once(values: Any) -> Any:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts == 1]


def is_among(wanted: Any, offered: Any) -> Any:
    offered = np.sort(offered)
    return (
        offered[np.searchsorted(offered[:-1], wanted)] == wanted
        if len(offered)
        else np.zeros(len(wanted), bool)
    )


def share_among(wanted: Any, offered: Any) -> float:
    return float(np.mean(is_among(np.sort(wanted), offered))) if len(wanted) else 0.0
