"""Each node's edges in both directions, for the fits whose likelihood depends on direction."""

from typing import NamedTuple

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Ints


class Incidence(NamedTuple):
    """Node v's edges are `links[start[v]:start[v + 1]]`: twice the other end, plus 1 if v is the target."""

    start: Ints
    links: Ints


def incidence(network: Network) -> Incidence:
    ends = np.concatenate([network.source, network.target]).astype(np.int64)
    by_end = np.argsort(ends, kind="stable")
    start = np.append(0, np.cumsum(np.bincount(ends, minlength=network.num_nodes)))
    return Incidence(start, 2 * np.roll(ends, network.num_edges)[by_end] + (by_end >= network.num_edges))
