"""A typed network with what several measures need, each worked out once."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from graphalike.evaluate.measures.classes import Classes, Quartiles, classes_of
from graphalike.evaluate.typed.alignment import Rows
from graphalike.network import Kind, TypedNetwork
from graphalike.network.typed import Side
from graphalike.runtime.arrays import Ints
from graphalike.stats.adjacency import Adjacency, from_cells
from graphalike.stats.structure.two_steps import Paths, two_step_paths

MOST_COLUMNS = 16
MOST_SIDES = 12
"""Of one node type, in measures that take two at a time."""
MOST_ROWS = 100_000
DEGREE_CLASSES = 6
PATHS_IN_ALL, PATHS_OF_A_SORT = 3_000_000, (2000, 50_000)
IN_STEP_WITHIN = 0.05


class TypeName(NamedTuple):
    """A node type and an edge type may share a name."""

    of: str
    """node or edge"""
    name: str

    def rows(self, network: TypedNetwork) -> Rows:
        return network.node_types[self.name] if self.of == "node" else network.edge_types[self.name]


class Coded(NamedTuple):
    """A column or a degree, as a class for each row."""

    name: str
    codes: Ints
    ranges: int = 0
    """How many of the classes, from the first, are ranges of a number."""

    def at(self, rows: Ints, name: str | None = None) -> "Coded":
        return Coded(name or self.name, self.codes[rows], self.ranges)


def type_names(network: TypedNetwork) -> list[TypeName]:
    nodes = [TypeName("node", name) for name in network.node_types]
    return nodes + [TypeName("edge", name) for name in network.edge_types]


def described_columns(rows: Rows) -> list[str]:
    """Categories first."""
    names = [name for name, kind in rows.kinds.items() if kind != Kind.IDENTIFIER]
    return sorted(names, key=lambda name: rows.kinds[name] != Kind.CATEGORY)


def side_name(side: Side, network: TypedNetwork) -> str:
    is_plain = side.here != side.there or network.edge_types[side.edge_type].is_symmetric
    return side.edge_type + ("" if is_plain else " (out)" if side.from_source else " (in)")


def some_rows(count: int, most: int = MOST_ROWS) -> Ints:
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


class Scope:
    """What is measured, which the real network and the samples' sizes decide. Sides go by their index."""

    def __init__(self, real: TypedNetwork, samples: Sequence[TypedNetwork]) -> None:
        self.real, self.samples = real, samples
        self.classes: dict[TypeName, dict[str, Classes]] = {
            type: {
                name: classes_of(rows.attributes[name], rows.kinds[name])
                for name in described_columns(rows)[:MOST_COLUMNS]
            }
            for type in type_names(real)
            for rows in [type.rows(real)]
        }
        self.sides_of = {name: list[int]() for name in real.edge_types}
        self.sides_at = {name: list[int]() for name in real.node_types}
        for at, side in enumerate(real.sides):
            self.sides_of[side.edge_type].append(at)
            self.sides_at[side.here] += [at] * bool(len(side.node))
        self.paired_at = {
            name: sorted(sorted(sides, key=lambda at: -len(real.sides[at].node))[:MOST_SIDES])
            for name, sides in self.sides_at.items()
        }
        sorts = sum(len(sides) * (len(sides) + 1) // 2 for sides in self.paired_at.values())
        self.paths_sampled = int(np.clip(PATHS_IN_ALL // max(sorts, 1), *PATHS_OF_A_SORT))

    def opposite(self, side: int) -> int:
        both = self.sides_of[self.real.sides[side].edge_type]
        return both[-1] if side == both[0] else both[0]

    def growth(self, network: TypedNetwork, node_type: str) -> float:
        return network.node_types[node_type].count / max(self.real.node_types[node_type].count, 1)

    def in_step(self, one: str, other: str, network: TypedNetwork | None = None) -> bool:
        """Whether two node types have grown alike, but for rounding: in this sample, or else in all."""
        rounding = 0.5 * sum(1 / max(self.real.node_types[name].count, 1) for name in (one, other))
        growths = (
            sorted([self.growth(sample, one), self.growth(sample, other)])
            for sample in ([network] if network else self.samples)
        )
        return all(high - low <= IN_STEP_WITHIN * low + min(rounding, low) for low, high in growths)

    def stretch(self, network: TypedNetwork, side: int) -> float:
        """The factor by which degrees may change because the two ends' types have grown unequally."""
        real = self.real.sides[side]
        here, there = self.growth(network, real.here), self.growth(network, real.there)
        if self.in_step(real.here, real.there, network) or not (here and there and len(real.node)):
            return 1.0
        edges = len(network.sides[side].node) / len(real.node)
        return sorted([here, edges, there])[1] / here


class View:
    def __init__(self, network: TypedNetwork, scope: Scope) -> None:
        self.network, self.scope, self.sides = network, scope, network.sides
        self.columns, self.degree = cache(self._columns), cache(self._degree)
        self.lists, self.cells, self.paths = cache(self._lists), cache(self._cells), cache(self._paths)

    def edge_rows(self, side: int) -> Ints:
        """The row of each of a side's entries. A symmetric one has each row twice."""
        count = self.network.edge_types[self.sides[side].edge_type].count
        return np.arange(len(self.sides[side].node)) % max(count, 1)

    def _columns(self, type: TypeName) -> list[Coded]:
        table = type.rows(self.network).attributes
        return [
            Coded(
                name, classes.codes(table[name]), (len(classes.labels) - 1) * isinstance(classes, Quartiles)
            )
            for name, classes in self.scope.classes[type].items()
        ]

    def _degree(self, side: int) -> Coded:
        """Classed by rank, which does not change with scale."""
        degrees = self.sides[side].degrees
        counts = np.bincount(degrees)
        classes = ((np.cumsum(counts) - counts / 2) * DEGREE_CLASSES / max(len(degrees), 1)).astype(np.int64)
        name = f"degree in {side_name(self.sides[side], self.network)}"
        return Coded(name, classes[degrees], DEGREE_CLASSES)

    def _lists(self, side: int) -> Adjacency:
        return from_cells(self.cells(side), len(self.sides[side].degrees))

    def _cells(self, side: int) -> Ints:
        """The distinct pairs, ascending."""
        cells = np.sort(self.sides[side].node.astype(np.int64) << 32 | self.sides[side].other)
        return cells[np.diff(cells, prepend=-1) > 0]

    def _paths(self, one: int, other: int) -> Paths:
        """Through the nodes that two sides share. A path never ends where it began."""
        first, last, total = two_step_paths(self.lists(one), self.lists(other), self.scope.paths_sampled)
        if self.sides[one].there != self.sides[other].there or not total:
            return Paths(first, last, total)
        apart = first != last
        return Paths(first[apart], last[apart], total * apart.mean())
