"""Counts that read the nodes' rows."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from graphalike.privacy.protected import Protected, totals
from graphalike.privacy.queries.query import UNIT, Query
from graphalike.runtime.arrays import Ints


@dataclass(frozen=True)
class Rows(Query):
    """The nodes with each combination of levels in some columns.

    Proof. It reads no edge. A node whose row changes leaves one cell and enters another.
    """

    columns: tuple[int, ...]
    widths: tuple[int, ...]

    edge_bound, row_bound = 0, 2

    def count(self, data: Protected) -> Ints:
        cell = np.ravel_multi_index([data.levels[:, column] for column in self.columns], self.widths)
        return np.bincount(cell, minlength=math.prod(self.widths))


@dataclass(frozen=True)
class Mixing(Query):
    """Each pair has two halves. Each half adds `weight[the pair's higher degree]` to one of `cells`.

    Proof. The weight never grows with the degree, and cells depend only on the pair's levels and direction.
    Edge: the new pair adds two halves. Each of the d other pairs at u keeps its higher degree, or has it go
    from d to d + 1, which changes both its halves by one step of the weight. Likewise at v. An arc that
    makes a pair mutual only moves one half to another cell, which changes no more than a new pair does.
    Row: only the d pairs at that node change. Each has a higher degree of d or more, so each of its two
    halves takes at most `weight[d]` from one cell to another.
    The bounds are under 3, and 2 `cap`. Where `cap` is the number of nodes, the first is 1.
    """

    column: int
    width: int
    nodes: int
    cap: int
    """Pairs count in full up to this degree."""
    directed: bool
    whole: bool
    """Whether there is a cell for each two levels. Otherwise each level has two: unlike and like ends."""

    unit = UNIT

    @cached_property
    def weight(self) -> Ints:
        weight: Ints = UNIT // 2 * self.cap // np.maximum(np.arange(self.nodes), self.cap)
        return weight

    @property
    def edge_bound(self) -> int:
        d = np.arange(self.nodes - 1)
        return int(2 * self.weight.max() + 4 * (d * -np.diff(self.weight)).max())

    @property
    def row_bound(self) -> int:
        return int(4 * (np.arange(self.nodes) * self.weight).max())

    @cached_property
    def cells(self) -> Ints:
        """By the level that a half runs from, and the level that it runs to."""
        one, other = np.indices((self.width, self.width))
        if not self.whole:
            cells = 2 * one + (one == other)
        elif self.directed:
            cells = one * self.width + other
        else:
            cells = np.maximum(one, other) * (np.maximum(one, other) + 1) // 2 + np.minimum(one, other)
        return np.asarray(cells)

    def count(self, data: Protected) -> Ints:
        """The halves run opposite ways; but in a whole table, both follow a pair that runs one way."""
        low, high = data.levels[data.low, self.column], data.levels[data.high, self.column]
        up, down, way = self.cells[low, high], self.cells[high, low], data.way * self.whole
        halves = np.append(np.where(way >= 0, up, down), np.where(way <= 0, down, up))
        weight = self.weight[np.maximum(data.degrees[data.low], data.degrees[data.high])]
        return totals(halves, np.tile(weight, 2), int(self.cells.max()) + 1)


@dataclass(frozen=True)
class Company(Query):
    """The nodes that have a neighbour of another level, and those that have one of their own.

    Proof. An edge is like or unlike, so it changes one of the two counts, by at most its two ends. A row
    can change both counts by every node, so this is of use only where rows are public.
    """

    column: int
    nodes: int

    edge_bound = 2

    @property
    def row_bound(self) -> int:
        return 2 * self.nodes

    def count(self, data: Protected) -> Ints:
        alike = data.levels[data.low, self.column] == data.levels[data.high, self.column]
        ends = (np.append(data.low[kind], data.high[kind]) for kind in (~alike, alike))
        return np.array([np.count_nonzero(np.bincount(each)) for each in ends])
