"""The joint distribution of a table's columns, within each of some groups of rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from graphalike.columns.levels import Levels, learn_levels
from graphalike.network import Kind
from graphalike.runtime.arrays import Ints, distinct_rows
from graphalike.runtime.errors import require


@dataclass(frozen=True)
class Rows:
    """The combinations of levels that occur, sorted by group, and how often each does."""

    columns: list[Levels]
    group: Ints
    levels: Ints
    counts: Ints

    def __post_init__(self) -> None:
        require(self.levels.shape == (len(self.counts), len(self.columns)), "rows need their levels")
        require(
            self.group.shape == self.counts.shape and (self.counts > 0).all(), "rows need a group and a count"
        )
        widths = np.array([column.count for column in self.columns], np.int64)
        require(((self.levels >= 0) & (self.levels < widths)).all(), "a row names an unknown level")

    @classmethod
    def learn(cls, table: pl.DataFrame, kinds: Mapping[str, Kind], group: Ints | None = None) -> "Rows":
        """Learn the columns that `kinds` names. Groups are numbered from 0, without gaps."""
        learned = [learn_levels(table[name], kind) for name, kind in kinds.items()]
        group = np.zeros(table.height, np.int64) if group is None else group
        rows, counts, _ = distinct_rows([group, *(levels for _, levels in learned)])
        return cls([column for column, _ in learned], rows[:, 0], rows[:, 1:], counts)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def group_sizes(self) -> Ints:
        return np.bincount(self.group, self.counts).astype(np.int64)

    def draw(self, groups: Ints, random: np.random.Generator) -> pl.DataFrame:
        """A random row from each of these groups."""
        if not self.columns:
            return pl.DataFrame()
        if len(self.counts) == len(self.group_sizes):
            return self.values(groups, random)
        first = np.cumsum(self.group_sizes) - self.group_sizes
        picked = first[groups] + (random.random(len(groups)) * self.group_sizes[groups]).astype(np.int64)
        return self.values(self._row_of_original[picked], random)

    def values(self, rows: Ints, random: np.random.Generator) -> pl.DataFrame:
        return pl.DataFrame(
            [column.draw(self.levels[rows, k], random) for k, column in enumerate(self.columns)]
        )

    @cached_property
    def _row_of_original(self) -> Ints:
        return np.repeat(np.arange(len(self.counts)), self.counts)
