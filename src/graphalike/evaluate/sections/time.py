"""When nodes arrive and edges form. Dates and timestamps are measured in years.

Only a column called `time` orders a network. Other dates, such as birthdays, are attributes.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Number
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Kind, Network
from graphalike.runtime.arrays import Floats
from graphalike.runtime.wording import counted
from graphalike.stats.numbers import numbers_in
from graphalike.stats.temporal.arrivals import arrival_times

FEW_REPEATS = 0.01


def on_merged_rows(real: Network) -> str:
    """Says so if this is a log of events, read as a graph. Edges listed once each way are no such log."""
    is_mirrored = not real.directed and real.repeated_edges == real.num_edges
    is_timed = "time" in real.edge_kinds or real.edge_columns(Kind.TIME)
    if not (real.repeated_edges and is_timed) or is_mirrored:
        return ""
    return (
        f"Reading merged {counted(real.repeated_edges, 'timed row')} into others of the same pair. "
        "So this is about the graph of pairs, and says nothing of the rows' timing. For that, add --events."
    )


def remark(real: Network) -> str:
    return "Time is not scored, since each merged pair has only one of its times left." * _is_log(real)


def measures(real: Network) -> Iterator[Measure]:
    return (replace(measure, scored=not _is_log(real)) for measure in _measures(real))


def _is_log(real: Network) -> bool:
    many = real.repeated_edges > FEW_REPEATS * real.num_edges
    return many and "time" not in real.node_kinds and bool(on_merged_rows(real))


def _measures(real: Network) -> Iterator[Measure]:
    yield Measure(
        "arrivals",
        "Arrivals",
        "When each node arrived: its own time, or else that of its first edge.",
        arrival_times,
        Distribution("time", plain=True),
    )
    yield Measure(
        "edge_age",
        "Edge age",
        "How much later one end of each edge arrived than the other.",
        lambda network: _ages(network) if real.directed else np.abs(_ages(network)),
        Distribution("age", of="edges", plain=True),
    )
    if real.directed:
        yield Measure(
            "forward_edges",
            "Edges to the future",
            "The share of edges that point to a node that arrived later.",
            _forward_share,
            Number(),
        )
    if "time" in real.edge_kinds:
        yield Measure(
            "edge_times",
            "Edge times",
            "When each edge formed.",
            lambda network: (
                numbers_in(network.edge_attributes["time"]) if "time" in network.edge_kinds else None
            ),
            Distribution("time", of="edges", plain=True),
        )


def _ages(network: Network) -> Floats:
    arrival = arrival_times(network)
    return arrival[network.source] - arrival[network.target]


def _forward_share(network: Network) -> float:
    ages = _ages(network)
    known = ages[~np.isnan(ages)]
    return float(np.mean(known < 0)) if len(known) else np.nan
