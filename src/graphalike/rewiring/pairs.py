"""A graph as linked pairs of nodes, each mutual or one-way. Undirected edges are all mutual."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from graphalike.network import Network
from graphalike.runtime.arrays import Bools, Ints, unordered_keys

MUTUAL, OUT, IN = 0, 1, 2
"""The types of a stub, which is one end of a pair. OUT meets IN, and MUTUAL its like."""
STUB_TYPES = 3


@dataclass(frozen=True)
class Pairs:
    source: Ints
    target: Ints
    one_way: Bools
    num_nodes: int

    @classmethod
    def of(cls, network: Network) -> "Pairs":
        source, target = network.source, network.target
        if not network.directed:
            return cls(source, target, np.zeros(len(source), bool), network.num_nodes)
        one_way = reverse_arcs(source, target) < 0
        kept = one_way | (source < target)
        return cls(source[kept], target[kept], one_way[kept], network.num_nodes)

    def __len__(self) -> int:
        return len(self.source)

    def where(self, kept: Bools | Ints) -> "Pairs":
        return Pairs(self.source[kept], self.target[kept], self.one_way[kept], self.num_nodes)

    def renumbered(self, number: Ints) -> "Pairs":
        return Pairs(number[self.source], number[self.target], self.one_way, self.num_nodes)

    def places(self) -> Ints:
        """Node times STUB_TYPES plus type, for the sources and then the targets."""
        nodes = np.concatenate([self.source, self.target], dtype=np.int64)
        return np.add(nodes * STUB_TYPES, np.append(OUT * self.one_way, IN * self.one_way), dtype=np.int64)

    def stubs(self) -> Ints:
        """For each node, its stubs of each type."""
        return np.bincount(self.places(), minlength=self.num_nodes * STUB_TYPES).reshape(-1, STUB_TYPES)

    def degrees(self) -> Ints:
        return np.bincount(np.append(self.source, self.target), minlength=self.num_nodes)

    def keys(self) -> Ints:
        return unordered_keys(self.source, self.target)

    def arcs(self) -> tuple[Ints, Ints]:
        """Each mutual pair also gives its reverse arc; those come last, in the same order."""
        back = ~self.one_way
        return np.append(self.source, self.target[back]), np.append(self.target, self.source[back])

    def network(self, directed: bool = False) -> Network:
        source, target = self.arcs() if directed else (self.source.copy(), self.target.copy())
        return Network(source, target, self.num_nodes, directed=directed)


def stub_counts(mutual: ArrayLike = 0, outgoing: ArrayLike = 0, incoming: ArrayLike = 0) -> Ints:
    """Degrees as `wire` takes them: for each node, its stubs of each type."""
    return np.column_stack(np.broadcast_arrays(mutual, outgoing, incoming)).astype(np.int64)


def reverse_arcs(source: Ints, target: Ints) -> Ints:
    """The index of the arc that runs against each arc, or -1."""
    keys = unordered_keys(source, target)
    order = np.argsort(keys, kind="stable")
    first = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    reverse = np.full(len(source), -1)
    reverse[order[first]], reverse[order[first + 1]] = order[first + 1], order[first]
    return reverse
