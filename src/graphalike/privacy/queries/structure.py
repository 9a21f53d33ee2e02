"""Counts that read no row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from graphalike import stats
from graphalike.privacy.protected import Protected, totals
from graphalike.privacy.queries.query import UNIT, Query
from graphalike.runtime.arrays import Ints
from graphalike.stats.adjacency import from_cells
from graphalike.stats.structure.common_neighbours import common_neighbours


@dataclass(frozen=True)
class Degrees(Query):
    """For each band between two cuts, the sum over nodes of the part of the degree that lies in the band.

    Proof. An edge raises two degrees by 1, and each step from d to d + 1 lies in at most one band.
    """

    cuts: Ints

    edge_bound = 2

    def count(self, data: Protected) -> Ints:
        return band_sums(data.degrees, self.cuts)


@dataclass(frozen=True)
class Directions(Query):
    """The same bands for out-degrees, then for in-degrees, and last the pairs with an arc each way.

    Proof. An arc raises one out-degree and one in-degree by 1, and completes at most one such pair.
    """

    cuts: Ints

    edge_bound = 3

    def count(self, data: Protected) -> Ints:
        up, down = data.way >= 0, data.way <= 0
        ends = np.append(data.low[up], data.high[down]), np.append(data.high[up], data.low[down])
        bands = [band_sums(np.bincount(end), self.cuts) for end in ends]
        return np.concatenate([*bands, [np.count_nonzero(data.way == 0)]])


@dataclass(frozen=True)
class Pieces(Query):
    """The connected components of two or more nodes.

    Proof. An edge makes one of two lone nodes, or joins two into one, or leaves their number as it is.
    """

    edge_bound = 1

    def count(self, data: Protected) -> Ints:
        return np.array([np.count_nonzero(np.bincount(stats.components(data.graph)) > 1)])


@dataclass(frozen=True)
class LowerDegrees(Query):
    """Each pair adds the row of `table` for the lower of its two degrees.

    Proof. The new pair adds one row. Each of the d other pairs at u keeps its lower degree, or has it go
    from d to d + 1, which changes the sum by `steps[d]`. Likewise at v. No other pair changes.
    The bound is about 1 + 4 / ln 3, for knots at the powers of 3.
    """

    knots: Ints

    unit = UNIT

    @cached_property
    def table(self) -> Ints:
        """A degree shares 1 between the two knots around it, by its logarithm."""
        place = np.log(np.arange(self.knots[-1] + 1).clip(1))
        shares = [np.interp(place, np.log(self.knots), one) for one in np.eye(len(self.knots))]
        return np.array(np.column_stack(shares) * UNIT, np.int64)

    @property
    def edge_bound(self) -> int:
        steps = np.abs(np.diff(self.table, axis=0)).sum(axis=1)
        return int(self.table.sum(axis=1).max() + 2 * (np.arange(len(steps)) * steps).max())

    def count(self, data: Protected) -> Ints:
        lower = np.minimum(data.degrees[data.low], data.degrees[data.high])
        return _rows_added(self.table, lower, np.ones_like(lower))


@dataclass(frozen=True)
class Triangles(Query):
    """Each triangle adds the row of `table` for the middle one of its three degrees.

    Proof. No entry of the table is negative, or grows with the degree.
    New triangles: if d is the lower degree of u and v, there are at most d. Each has both, so its middle
    degree is d + 1 or more. Together they add at most `gain`, which is about 1.
    Old triangles: each has at most one of u and v, say of degree d. Its middle degree changes only if one
    other corner has degree d or less and the other has more, and then it goes from d to d + 1. Among d
    neighbours there are at most d * d / 4 such pairs. So u and v take away at most `loss`, about 1 / 2.
    A single cell changes by the difference of what is added and taken, and several by at most the sum.
    """

    cuts: Ints

    unit = UNIT

    @cached_property
    def table(self) -> Ints:
        """1 / degree, cut into the parts that lie between 1 / one cut and 1 / the next."""
        weight, borders = UNIT // np.arange(self.cuts[-1] + 1).clip(1), UNIT // self.cuts
        table: Ints = weight[:, None].clip(borders[1:], borders[:-1]) - borders[1:]
        return table

    @property
    def edge_bound(self) -> int:
        weight = self.table.sum(axis=1)
        d = np.arange(len(weight) - 1)
        gain, loss = (d * weight[1:]).max(), 2 * (d * d // 4 * -np.diff(weight)).max()
        return int(max(gain, loss) if self.table.shape[1] == 1 else gain + loss)

    def count(self, data: Protected) -> Ints:
        """With nodes ranked by degree, a triangle is found once: at the pair of its two highest."""
        order = np.argsort(data.degrees)
        rank = np.argsort(order)
        middle, top = np.sort([rank[data.low], rank[data.high]], axis=0)
        lower_neighbours = from_cells(top << 32 | middle, data.num_nodes)
        triangles = common_neighbours(lower_neighbours, middle, top).astype(np.int64)
        return _rows_added(self.table, data.degrees[order[middle]], triangles)


def band_sums(degrees: Ints, cuts: Ints) -> Ints:
    return np.diff([np.minimum(degrees, cut).sum() for cut in cuts])


def _rows_added(table: Ints, degree: Ints, times: Ints) -> Ints:
    """The last row also stands for every higher degree, so steps beyond it change nothing."""
    return totals(np.minimum(degree, len(table) - 1), times, len(table)) @ table
