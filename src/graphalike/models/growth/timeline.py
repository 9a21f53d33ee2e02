"""A real network as a growth model sees it: every node has a time, and every edge a direction."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.network import Network
from graphalike.runtime.arrays import Ints
from graphalike.runtime.feedback import note
from graphalike.stats.numbers import numbers_in
from graphalike.stats.temporal.arrivals import NEEDS_TIME, arrival_times, has_time


@dataclass(frozen=True)
class Timeline:
    times: pl.Series
    """Each node's arrival, in the type of the real column."""
    rank: Ints
    """Each node's place in the order of arrival."""
    source: Ints
    target: Ints
    """An undirected edge runs from its later end."""
    missing_times: int
    forward_edges: int

    @classmethod
    def of(cls, network: Network, model: str, random: np.random.Generator) -> "Timeline":
        known = arrival_times(network)
        missing, filled = np.isnan(known), known.copy()
        source, target = network.source, network.target
        np.fmax.at(filled, source[missing[source]], known[target[missing[source]]])
        filled[np.isnan(filled)] = random.choice(known[~missing], np.isnan(filled).sum())
        rank = np.empty(network.num_nodes, np.int32)
        rank[np.argsort(filled, kind="stable")] = np.arange(network.num_nodes)
        if not network.directed:
            later = rank[source] > rank[target]
            source, target = np.where(later, source, target), np.where(later, target, source)

        column = time_column(network)
        values, row = np.unique(numbers_in(column), return_index=True)
        times = column.gather(row[np.searchsorted(values, filled)])
        timeline = cls(
            times, rank, source, target, int(missing.sum()), int((known[source] < known[target]).sum())
        )
        timeline._report(model)
        return timeline

    def _report(self, model: str) -> None:
        if self.missing_times:
            note(
                f"The time is missing for {self.missing_times:,} of {len(self.rank):,} nodes. "
                f"{model} dates each by the latest node that it links to, or else at random. "
                "In a sample every node has a time."
            )
        if self.forward_edges:
            note(
                f"{self.forward_edges:,} of {len(self.source):,} edges point forward in time. They count "
                f"towards out-degrees, but every edge that {model} makes points to an earlier node."
            )


def time_column(network: Network) -> pl.Series:
    column = (network.node_attributes if "time" in network.node_kinds else network.edge_attributes)["time"]
    ordered = column.dtype.is_integer() or column.dtype.is_float() or column.dtype.is_temporal()
    return column if ordered else pl.Series("time", numbers_in(column))


def lack_of_time(network: Network) -> str | None:
    if not has_time(network):
        return NEEDS_TIME
    if np.isnan(arrival_times(network)).all():
        return (
            "years, dates or timestamps in the `time` column, which has none. Name another with --time COL."
        )
    return None
