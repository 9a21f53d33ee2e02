"""When each node joined a network. Only a column called `time` orders one."""

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats
from graphalike.runtime.errors import GraphalikeError
from graphalike.stats.numbers import numbers_in

NEEDS_TIME = (
    "a time: a year, date or timestamp for each node or edge. "
    "Call that column `time`, or name it with --time COL."
)


def has_time(network: Network) -> bool:
    return "time" in network.node_kinds or "time" in network.edge_kinds


def arrival_times(network: Network) -> Floats:
    """Each node's own time, or in a network with times on edges only, that of its first edge.

    Dates and timestamps are given in years. NaN where the time is missing.
    """
    if "time" in network.node_kinds:
        return numbers_in(network.node_attributes["time"])
    if "time" not in network.edge_kinds:
        raise GraphalikeError(f"This needs {NEEDS_TIME}")
    first, formed = np.full(network.num_nodes, np.nan), numbers_in(network.edge_attributes["time"])
    for end in (network.source, network.target):
        np.fmin.at(first, end, formed)
    return first
