"""The undirected simple graph under a network, as the plain arrays that every kernel here takes."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from graphalike.network import EventStream, Network
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.jit import kernel
from graphalike.runtime.threads import map_in_order

Value = TypeVar("Value")
Measured = TypeVar("Measured", Network, EventStream)

MOST_NODES = 2**31 - 1
ENTRIES_PER_PART = 2_000_000


class Adjacency(NamedTuple):
    """Node v's neighbours, ascending, are `neighbours[start[v]:start[v + 1]]`. Never write to them."""

    start: Ints  # int64
    neighbours: Ints  # int32

    @property
    def num_nodes(self) -> int:
        return len(self.start) - 1

    @property
    def degrees(self) -> Ints:
        return np.diff(self.start)

    @property
    def owners(self) -> Ints:
        """The node to which each entry of `neighbours` belongs."""
        return np.repeat(np.arange(self.num_nodes, dtype=np.int32), self.degrees)

    def neighbour_sums(self, values: Any) -> Any:
        """For each node, the sum of `values` over its neighbours."""
        values, sums = np.require(values, requirements=["C", "W"]), np.zeros(self.num_nodes, values.dtype)
        parts = 1 + len(self.neighbours) // ENTRIES_PER_PART
        borders = np.linspace(0, self.num_nodes, parts + 1).astype(int).tolist()

        def add_up(part: int) -> None:
            _add_up(*self, borders[part], borders[part + 1], values, sums)

        list((map if parts == 1 else map_in_order)(add_up, range(parts)))
        return sums

    def matrix(self) -> Any:
        """The adjacency matrix, as a SciPy sparse array."""
        from scipy.sparse import csr_array

        entries = np.ones(len(self.neighbours))
        return csr_array((entries, self.neighbours, self.start), shape=(self.num_nodes, self.num_nodes))


def once_per_network(compute: Callable[[Measured], Value]) -> Callable[[Measured], Value]:
    """Keep a result for as long as its network lives. The result must not refer to the network."""
    results: WeakKeyDictionary[Measured, Value] = WeakKeyDictionary()

    @wraps(compute)
    def remembered(network: Measured) -> Value:
        if network not in results:
            results[network] = compute(network)
        return results[network]

    return remembered


@once_per_network
def adjacency(network: Network) -> Adjacency:
    """Direction is dropped: a pair linked both ways is one edge."""
    return adjacency_of(network.source, network.target, network.num_nodes)


def adjacency_of(source: Ints, target: Ints, num_nodes: int) -> Adjacency:
    """The adjacency of any list of pairs. Self-loops and repeats are left out."""
    if (loops := source == target).any():
        source, target = source[~loops], target[~loops]
    cells = np.concatenate([source, target], dtype=np.int64)
    cells <<= 32
    cells[: len(source)] |= target
    cells[len(source) :] |= source
    return from_cells(cells, num_nodes)


def from_cells(cells: Ints, num_nodes: int) -> Adjacency:
    """The lists of the distinct cells `owner << 32 | neighbour`, which are sorted in place."""
    if num_nodes > MOST_NODES:
        raise GraphalikeError(f"At most {MOST_NODES:,} nodes can be measured, not {num_nodes:,}.")
    cells.sort()
    if (repeats := cells[1:] == cells[:-1]).any():
        cells = cells[np.append(True, ~repeats)]
    start = np.searchsorted(cells, np.arange(num_nodes + 1, dtype=np.int64) << 32)
    return Adjacency(start, cells.astype(np.int32))


@kernel
def _add_up(start: Ints, neighbours: Ints, first: int, last: int, values: Any, sums: Any) -> None:
    for node in range(first, last):
        total = sums[node]
        for at in range(np.uint64(start[node]), np.uint64(start[node + 1])):
            total += values[np.uint32(neighbours[at])]  # unsigned: no test for a negative index
        sums[node] = total
