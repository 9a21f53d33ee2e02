"""Tables of two columns at a time, which a drawn column is made to match by trades within its leaves.

A tree on few rows has few forks, so it keeps only a column's strongest ties, and those with noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.columns.siblings import FEW_ROWS, Families, alikeness, traded
from graphalike.columns.trees import Field
from graphalike.runtime.arrays import Floats, Ints, numbered_by_size, runs_of, sums_by
from graphalike.runtime.errors import require
from graphalike.runtime.jit import inner, kernel
from graphalike.runtime.prefetch import prefetch

CLASSES = 64
FEWEST_RANGES, MOST_RANGES = 4, 8
TRADES_PER_ROW, MOST_TRADES = 12, 2**21
WEIGHT_OF_MASS = 4.0
WEIGHT_OF_MEANS = 2.0
FEWEST_TRADES = 20_000
AHEAD = 8  # trades, for prefetching
FREE = -1.0
GAP, WEIGHT = range(2)


def classes_of(field: Field, leaf: int) -> Ints:
    """For each level, its line in a table: a range of a number, or one of a category's commonest values."""
    if field.per_class:
        return np.arange(field.width) // field.per_class
    counts = np.bincount(field.levels, minlength=field.width)
    if field.ordered:
        ranges = np.clip(counts.sum() // (2 * leaf), FEWEST_RANGES, MOST_RANGES)
        middles: Floats = (np.cumsum(counts) - counts / 2) / counts.sum()
        return np.asarray(np.minimum(middles * ranges, ranges - 1), np.int64)
    return np.minimum(numbered_by_size(np.arange(field.width), counts), CLASSES - 1)


def association(one: Ints, other: Ints) -> float:
    """The mutual information of two columns of classes, less what chance gives (Miller 1955)."""
    width = int(other.max()) + 1
    cells, rows, columns = (
        counts[counts > 0] for counts in map(np.bincount, (one.astype(np.int64) * width + other, one, other))
    )
    shared = cells @ np.log(cells) - rows @ np.log(rows) - columns @ np.log(columns)
    chance = (len(cells) - len(rows) - len(columns) + 1) / 2
    return round(float((shared - chance) / len(one) + np.log(len(one))), 9)


@dataclass(frozen=True)
class Balance:
    partners: Ints
    shares: Floats
    """By partner, its class and the column's own. `FREE` where a leaf's rows are neither had nor due."""
    masses: Floats
    """By class, its share of what the rows weigh, such as nodes' degrees."""
    alike: Floats = field(default_factory=lambda: np.zeros(0))
    """For each key, the chance that two siblings are of one class. In a table of few rows, then the same for
    two rows that share a partner's class: the strength of that tie, over all rows."""
    means: Floats | None = None
    """By partner and class, the mean of the partner's classes. It keeps a tie whose cells are all free."""

    def __post_init__(self) -> None:
        width = len(self.masses)
        require(self.shares.shape == (len(self.partners), CLASSES, width), "each partner needs a table")

    @classmethod
    def learn(cls, partners: Ints, theirs: Ints, own: Ints, mass: Floats, leaf: int) -> "Balance":
        """From the classes of the real rows: `theirs` by row and partner."""
        sizes = np.bincount(own)
        counts = _tables(theirs, own, len(sizes))
        expected = sizes * counts.sum(axis=2, keepdims=True) / len(own)
        rough = np.where(counts < FEWEST_HOLDERS, np.minimum(counts, 1) * FEWEST_HOLDERS / 2, counts)
        free = np.maximum(counts, expected) < leaf
        masses = np.where(sizes < FEWEST_HOLDERS, FREE, sums_by(own, mass) / mass.sum())
        return cls(partners, np.where(free, FREE, rough / len(own)), masses)

    def with_means(self, theirs: Ints, own: Ints, leaf: int) -> "Balance":
        sizes = np.bincount(own)
        sums = np.arange(CLASSES) @ _tables(theirs, own, len(sizes))
        return replace(self, means=np.where(sizes < leaf, FREE, sums / np.maximum(sizes, 1)))

    def with_families(self, parents: Sequence[Ints], theirs: Ints, own: Ints) -> "Balance":
        """These classes may be numbered in any way, since it keeps nothing of which rows have which."""
        groups = [*parents, *(theirs.T if len(own) < FEW_ROWS else ())]
        return replace(self, alike=np.array([alikeness(each, own) for each in groups]))

    def order(
        self,
        theirs: Ints,
        own: Ints,
        mass: Floats,
        leaves: Ints,
        random: np.random.Generator,
        parents: Sequence[Ints] = (),
    ) -> Ints:
        """For each row, the row of its leaf whose value it should take."""
        giver, goals, width = np.arange(len(own)), self.shares * len(own), len(self.masses)
        if len(own) == 0 or len(self.partners) + len(parents) == 0 or width == 1:
            return giver
        require(own.max() < width, "a class has no goal")
        by_leaf = np.argsort(leaves, kind="stable")
        fewest = min(FEWEST_TRADES, 4 * len(own) ** 2) if len(self.alike) else 0
        one = random.integers(len(own), size=np.clip(TRADES_PER_ROW * len(own), fewest, MOST_TRADES))
        first, count = np.empty((2, len(own)), np.int64)
        first[by_leaf], count[by_leaf] = runs_of(leaves[by_leaf], leaves[by_leaf])
        trades = np.column_stack([one, by_leaf[first[one] + random.integers(count[one])]])
        # Each gap is weighed against about the variance that chance gives it.
        weights = (self.shares != FREE) / (np.abs(goals) + FEWEST_HOLDERS)
        cells = np.stack([_tables(theirs, own, width) - goals, weights], axis=-1)
        pull = (
            WEIGHT_OF_MASS
            * (self.masses != FREE)
            / ((np.abs(self.masses) + FEWEST_HOLDERS / len(own)) * (mass @ mass + 1))
        )
        totals = np.column_stack([sums_by(own, mass, width) - self.masses * mass.sum(), pull])
        if self.means is not None:
            sizes = np.bincount(own, minlength=width)
            gaps = np.arange(CLASSES) @ (cells[..., GAP] + goals) - self.means * sizes
            pulls = WEIGHT_OF_MEANS * (self.means != FREE) / (sizes * theirs.var(axis=0)[:, None] + 1)
            totals = np.vstack([totals, np.column_stack([gaps.ravel(), pulls.ravel()])])
        rows = np.array(theirs, np.int8, order="C"), own.astype(np.int64), mass.astype(np.float64)
        families = Families.of([*parents, *theirs.T][: len(self.alike)], own, width, self.alike)
        _trade(trades, rows, cells.reshape(-1, 2), totals, families, giver)
        return giver


def _tables(theirs: Ints, own: Ints, width: int) -> Ints:
    cells = (np.arange(theirs.shape[1]) * CLASSES + theirs) * width + own[:, None]
    return np.bincount(cells.ravel(), minlength=theirs.shape[1] * CLASSES * width).reshape(-1, CLASSES, width)


@inner
def _shift(cells: Floats, lost: int, gained: int, amount: float, for_real: int) -> float:
    """The cost of moving an amount between two cells."""
    cost = cells[lost, WEIGHT] * (amount - 2 * cells[lost, GAP]) + cells[gained, WEIGHT] * (
        amount + 2 * cells[gained, GAP]
    )
    if for_real:
        cells[lost, GAP] -= amount
        cells[gained, GAP] += amount
    return float(cost * amount)


@kernel
def _trade(
    trades: Ints,
    rows: tuple[Ints, Ints, Floats],
    cells: Floats,
    totals: Floats,
    families: Families,
    giver: Ints,
) -> None:
    """Make each trade that lowers the weighted squares of the gaps."""
    (theirs, own, mass), width = rows, families.counts.shape[1]
    has_means = len(totals) > width
    for trade in range(len(trades)):
        soon = trades[min(trade + AHEAD, len(trades) - 1)]
        for row in (soon[0], soon[1]):
            prefetch(own, row)
            prefetch(theirs, row * theirs.shape[1])
        one, other = trades[trade, 0], trades[trade, 1]
        mine, yours = own[one], own[other]
        if mine == yours:
            continue
        for for_real in range(2):
            cost = _shift(totals, mine, yours, mass[one] - mass[other], for_real)
            cost += traded(families, one, other, mine, yours, for_real)
            for k in range(theirs.shape[1]):
                apart = float(theirs[one, k] - theirs[other, k])
                if apart != 0:
                    for row, amount in ((one, 1.0), (other, -1.0)):
                        line = (k * CLASSES + theirs[row, k]) * width
                        cost += _shift(cells, line + mine, line + yours, amount, for_real)
                    if has_means:
                        cost += _shift(
                            totals, (k + 1) * width + mine, (k + 1) * width + yours, apart, for_real
                        )
            if for_real:
                own[one], own[other], giver[one], giver[other] = yours, mine, giver[other], giver[one]
            elif cost >= -1e-9:
                break
