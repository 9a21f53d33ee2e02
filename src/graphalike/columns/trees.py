"""The distribution of one column given others: the leaves of a decision tree (Reiter 2005)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphalike.columns.levels import Levels, Numbers
from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.runtime.arrays import Floats, Ints, distinct_rows, numbered_by_size, runs_of, sums_by
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel

PREDICTOR, SCALE, THRESHOLD, LEFT, RIGHT = range(5)
LEAF, VALUE, COUNT = range(3)
MOST_ROWS_FITTED = 50_000
MOST_CLASSES = 128
MOST_DEPTH = 40
AXES = 2
"""The orders in which a tree may cut the values of a category."""


class Field(NamedTuple):
    """A column as a tree reads it: each row's level, of `width` levels."""

    levels: Ints
    width: int
    ordered: bool
    per_class: int = 0
    """The levels in each line of a table, where they are not to be lines of like shares."""

    @classmethod
    def of(cls, column: Levels, levels: Ints) -> "Field":
        return cls(levels, column.count, isinstance(column, Numbers))


@dataclass(frozen=True)
class Tree:
    forks: Ints
    """By fork: the predictor, where its scale starts in `positions`, the last position that goes left, and
    the forks to the left and right. At a leaf those two are -1."""
    positions: Ints
    pools: Ints
    """Sorted rows of a leaf, a value and the real rows that had both. They say nothing of which rows."""

    def __post_init__(self) -> None:
        forks, pools = self.forks, self.pools
        require(forks.shape[1:] == (5,) and pools.shape[1:] == (3,), "a tree needs forks and leaves")
        inner = np.flatnonzero(forks[:, LEFT] >= 0)
        onward = (forks[inner, LEFT:] > inner[:, None]) & (forks[inner, LEFT:] < len(forks))
        scales = (forks[inner, :THRESHOLD] >= 0).all() and (forks[inner, SCALE] < len(self.positions)).all()
        require(len(forks) > 0 and onward.all() and scales, "a fork leads nowhere")
        require((pools >= [0, 0, 1]).all() and (np.diff(pools[:, LEAF]) >= 0).all(), "a leaf is out of order")
        require(np.isin(np.flatnonzero(forks[:, LEFT] < 0), pools[:, LEAF]).all(), "a leaf is empty")

    @classmethod
    def learn(
        cls,
        predictors: Mapping[int, Field],
        target: Field,
        leaf: int,
        gain: float,
        random: np.random.Generator,
        *,
        fitted: Ints | None = None,
    ) -> "Tree":
        """`predictors` are by their column in the tables to come. Each leaf has at least `leaf` rows, and
        each fork gains at least `gain` bits over all its rows. With `fitted`, only those rows count."""
        rows = np.sort(
            random.permutation(len(target.levels) if fitted is None else fitted)[:MOST_ROWS_FITTED]
        )
        forks, positions = np.array([[0, 0, 0, -1, -1]]), np.zeros(0, np.int64)
        if predictors and len(rows) >= 2 * leaf and np.ptp(target.levels[rows]):
            forks, positions = _grown(predictors, target, rows, leaf, gain)
        table = np.zeros((len(target.levels), max(predictors, default=0) + 1), np.int32)
        for column, field in predictors.items():
            table[:, column] = field.levels
        pools, counts, _ = distinct_rows([_leaves(forks, positions, table), target.levels])
        return cls(forks, positions, np.column_stack([pools, counts]))

    def leaves(self, table: Ints) -> Ints:
        """The leaf of each row of levels."""
        require(self.forks[:, PREDICTOR].max() < max(table.shape[1], 1), "a tree reads an unknown column")
        return _leaves(self.forks, self.positions, table)

    def deal(self, leaves: Ints, standing: Floats, random: np.random.Generator) -> Ints:
        """A value for each row, so that each leaf's come in their real shares, rising with `standing`."""
        order = np.lexsort((standing, leaves))
        first, count = runs_of(leaves[order], leaves[order])
        fractions = np.empty(len(leaves))
        fractions[order] = (
            np.arange(len(leaves)) - first + random.random(len(self.forks))[leaves[order]]
        ) / count
        return self.at(leaves, fractions)

    def at(self, leaves: Ints, fractions: Floats) -> Ints:
        """The values these fractions of the way through these leaves."""
        return self.places(leaves, fractions)[0]

    def places(self, leaves: Ints, fractions: Floats) -> tuple[Ints, Floats]:
        """As `at`, and how far through its value's share of the leaf each fraction lies."""
        sizes, counts = self._sizes, self.pools[:, COUNT]
        reached, start, exact = (
            np.cumsum(counts),
            (np.cumsum(sizes) - sizes)[leaves],
            fractions * sizes[leaves],
        )
        pool = np.searchsorted(
            reached, start + np.minimum(exact, sizes[leaves] - 1).astype(np.int64), "right"
        )
        return self.pools[pool, VALUE], 1 + (start + exact - reached[pool]) / counts[pool]

    @cached_property
    def _sizes(self) -> Ints:
        return sums_by(self.pools[:, LEAF], self.pools[:, COUNT], len(self.forks)).astype(np.int64)


def _grown(
    predictors: Mapping[int, Field], target: Field, rows: Ints, leaf: int, gain: float
) -> tuple[Ints, Ints]:
    from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor  # late, as it is slow

    settings = {"min_samples_leaf": leaf, "max_depth": MOST_DEPTH, "random_state": 0}
    if target.ordered:
        counts = np.bincount(target.levels)
        rank = ((np.cumsum(counts) - counts / 2) / counts.sum())[target.levels]
        classes, outcome = (8 * rank).astype(np.int64), _moments(rank, target)
        estimator = DecisionTreeRegressor(
            min_impurity_decrease=gain / len(rows) / outcome.shape[1], **settings
        )
    else:
        classes = outcome = np.minimum(numbered_by_size(target.levels), min(MOST_CLASSES, len(rows) // 2) - 1)
        estimator = DecisionTreeClassifier(
            criterion="entropy", min_impurity_decrease=gain / len(rows), **settings
        )
    scales = [(column, scale) for column, field in predictors.items() for scale in _scales(field, classes)]
    features = np.column_stack([scale[predictors[column].levels[rows]] for column, scale in scales])
    grown = estimator.fit(features.astype(np.float32), outcome[rows]).tree_
    used, which = np.unique(np.maximum(grown.feature, 0), return_inverse=True)
    columns, kept = zip(*(scales[k] for k in used), strict=True)
    reads = np.column_stack([columns, np.cumsum([0, *map(len, kept[:-1])])])[which]
    forks = np.column_stack([reads, np.floor(grown.threshold), grown.children_left, grown.children_right])
    return forks.astype(np.int64), np.concatenate(kept)


def _moments(rank: Floats, target: Field) -> Floats:
    """What a tree should explain of a number: its rank, its spread, and the last level, which is missing."""
    moments = np.column_stack([rank, (rank - 0.5) ** 2, target.levels == target.width - 1])
    scaled: Floats = moments / np.maximum(moments.std(axis=0), 1e-9) * [1, 0.5, 1]
    return scaled


def _scales(field: Field, classes: Ints) -> list[Ints]:
    """A position for each level. A category's values are lined up by correspondence analysis, so that one
    cut can part those that differ most (Coppersmith, Hong and Hosking 1999)."""
    if field.ordered or field.width <= 2:
        return [np.arange(field.width)]
    width = int(classes.max()) + 1
    table = np.bincount(field.levels.astype(np.int64) * width + classes, minlength=field.width * width)
    table = table.reshape(field.width, width)
    sizes, shares = table.sum(axis=1, keepdims=True), table.sum(axis=0) / len(classes)
    profiles = (table - sizes * shares) / (sizes + FEWEST_HOLDERS) * (sizes >= FEWEST_HOLDERS)
    profiles /= np.sqrt(shares + FEWEST_HOLDERS / len(classes))
    # Rounded, so that the last bits of a sum, which depend on the threads, change nothing.
    axes = np.linalg.eigh(np.round(profiles.T @ (profiles * sizes), 6))[1][:, ::-1][:, :AXES]
    # Values that each fix another class can tie on every axis.
    usual = profiles.argmax(axis=1)
    places = (np.unique(np.round(profiles @ axis, 6), return_inverse=True)[1] for axis in axes.T)
    return [distinct_rows([place, usual])[2] for place in places]


def _leaves(forks: Ints, positions: Ints, table: Ints) -> Ints:
    leaves = np.zeros(len(table), np.int64)
    if len(forks) > 1:
        forks, positions = (np.require(each, np.int64, ["C", "W"]) for each in (forks, positions))
        _descend(forks, positions, np.require(table, np.int32, ["C", "W"]), leaves)
    return leaves


@kernel
def _descend(forks: Ints, positions: Ints, table: Ints, leaves: Ints) -> None:
    for row in range(len(table)):
        at = 0
        while forks[at, LEFT] >= 0:  # every fork leads to a later one
            place = min(forks[at, SCALE] + table[row, forks[at, PREDICTOR]], len(positions) - 1)
            at = forks[at, LEFT + (positions[place] > forks[at, THRESHOLD])]
        leaves[row] = at
