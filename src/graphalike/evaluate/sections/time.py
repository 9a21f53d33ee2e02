"""When nodes arrive and edges form. Dates and timestamps are measured in years.

Only a column called `time` orders a network. Other dates, such as birthdays, are attributes.
"""

from collections.abc import Iterator

import numpy as np

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Number
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Network
from graphalike.runtime.arrays import Floats
from graphalike.stats.numbers import numbers_in
from graphalike.stats.temporal.arrivals import arrival_times


def measures(real: Network) -> Iterator[Measure]:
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
