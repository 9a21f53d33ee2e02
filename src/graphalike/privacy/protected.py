"""The real network as the queries see it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Ints


@dataclass(frozen=True, eq=False)
class Protected:
    """A simple graph, and a level for each node in each column. No query depends on the order of either."""

    num_nodes: int
    low: Ints
    high: Ints
    """The two ends of each linked pair, once, with `low < high`."""
    way: Ints
    """1 for an arc from low to high alone, -1 for the reverse alone, 0 for both or no direction."""
    levels: Ints
    """By node and column."""

    @classmethod
    def of(cls, source: Ints, target: Ints, directed: bool, levels: Ints) -> "Protected":
        """A `Network` only trusts that it has no loops or repeats. The proofs need it, so they go here."""
        nodes, proper = len(levels), source != target
        source, target = source[proper].astype(np.int64), target[proper].astype(np.int64)
        pair = np.minimum(source, target) * nodes + np.maximum(source, target)
        arcs = np.sort(2 * pair + (source < target))  # a pair's arcs come together, the upward ones last
        pair, upward = np.divmod(arcs, 2)
        first, last = np.diff(pair, prepend=-1) != 0, np.diff(pair, append=-1) != 0
        way = (upward[first] + upward[last] - 1) * directed
        return cls(nodes, pair[first] // nodes, pair[first] % nodes, way, levels)

    @cached_property
    def degrees(self) -> Ints:
        """Each node's neighbours, whatever the direction."""
        return np.bincount(np.append(self.low, self.high), minlength=self.num_nodes)

    @cached_property
    def graph(self) -> Network:
        return Network(self.low, self.high, self.num_nodes)


def totals(cell: Ints, amount: Ints, cells: int) -> Ints:
    """Sums in whole numbers. `np.bincount` would add floats, and round."""
    found = np.zeros(cells, np.int64)
    np.add.at(found, cell, amount)
    return found
