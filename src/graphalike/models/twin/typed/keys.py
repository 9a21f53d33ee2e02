"""The sets of keys and columns in which no two rows of a table may agree."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.columns.levels import is_ordered, plain
from graphalike.columns.rules import put
from graphalike.columns.steps import Step
from graphalike.models.typed_rules import SOURCE, TARGET
from graphalike.network import EdgeType, Kind, NodeType, category_codes
from graphalike.network.schema import Table
from graphalike.runtime.arrays import Ints, distinct_rows, earlier_equals


@dataclass(frozen=True)
class Unique:
    """No two rows of a table agree in all these parents and columns."""

    parents: list[str]
    """Edge types; in a join table, `SOURCE` and `TARGET`."""
    columns: list[str]


def unique_sets(table: Table) -> Iterator[Unique]:
    """A foreign key that lies only partly in a set is left out of it, which asks for more than is needed."""
    own = [column.name for column in table.own_columns]
    names = [SOURCE, TARGET] if table.is_join else [key.edge_type for key in table.foreign_keys]
    for columns in table.candidate_keys:
        inside = [
            name
            for name, key in zip(names, table.foreign_keys, strict=True)
            if set(key.columns) <= set(columns)
        ]
        yield Unique(inside, [name for name in columns if name in own])


@dataclass(frozen=True)
class Apart:
    """A column in which the rows differ that agree in the rest of a unique set."""

    column: str
    rest: Unique
    step: Step | None
    """None for text."""
    first: int | None
    """Where it numbers each group's rows, as the lines of an order are: the first number."""

    @classmethod
    def learn(
        cls, unique: Unique, free: list[str], rows: NodeType | EdgeType, parents: dict[str, Ints]
    ) -> "Apart":
        table = rows.attributes
        name = max(free, key=lambda name: (is_ordered(table[name], Kind.NUMBER), table[name].n_unique()))
        rest, column = (
            Unique(unique.parents, [each for each in unique.columns if each != name]),
            plain(table[name]),
        )
        step = Step.learn(column, rows.kinds[name] == Kind.TIME) if is_ordered(column, Kind.NUMBER) else None
        apart = cls(name, rest, step, None)
        if column.dtype.is_integer() and not column.has_nulls() and len(column):
            values, group = column.to_numpy(), apart.groups(table, parents)
            if (values - values.min() < np.bincount(group)[group]).all() and values.min() in (0, 1):
                return cls(name, rest, step, int(values.min()))
        return apart

    def groups(self, table: pl.DataFrame, parents: dict[str, Ints]) -> Ints:
        keys = [parents[key] + 1 for key in self.rest.parents] + [
            category_codes(table[c])[0] for c in self.rest.columns
        ]
        return distinct_rows([np.zeros(table.height, np.int64), *keys])[2]

    def kept(self, table: pl.DataFrame, parents: dict[str, Ints]) -> pl.DataFrame:
        """Equal values move up by as little as will do. Only times pass the greatest where they need not."""
        column = table[self.column]
        rows = np.flatnonzero(column.is_not_null())
        group, values = self.groups(table, parents)[rows], column.gather(rows)
        codes, choices = category_codes(values)
        if len(rows) == 0:
            return table
        if self.first is not None:
            order, numbers = np.argsort(codes, kind="stable"), np.empty(len(rows), np.int64)
            numbers[order] = earlier_equals(group[order]) + self.first
            values = pl.Series(numbers)
        elif self.step:
            values = self.step.renumbered(
                values, lambda places: spread(places, group, not column.dtype.is_temporal())
            )
        else:
            laps, codes = np.divmod(spread(codes, group, True), len(choices))
            values = with_suffix(choices.gather(codes), laps, "-")
        return table.with_columns(put(column, rows, values))

    def in_copies(self, wired: pl.Series, rows: Ints, copy: Ints) -> pl.Series:
        """For copies that no parent of their own tells apart: each goes on where the last ended."""
        if self.step is None:
            return with_suffix(wired.gather(rows), copy, ".")
        span = int(np.ptp(self.step.places(wired.drop_nulls()))) + 1 if wired.count() else 0
        moved = self.step.renumbered(wired.gather(rows), lambda places: places + copy * span)
        return moved.zip_with(wired.gather(rows).is_not_null(), wired.clear(len(rows)))


def with_suffix(values: pl.Series, number: Ints, mark: str) -> pl.Series:
    if values.dtype != pl.String or not number.any():
        return values
    return (values + mark + pl.Series(number + 1).cast(pl.String)).zip_with(pl.Series(number > 0), values)


def spread(places: Ints, group: Ints, keeps_top: bool) -> Ints:
    """Whole numbers, moved up until those of each group differ."""
    order, moved = np.lexsort((places, group)), np.empty(len(places), np.int64)
    turn, sizes = earlier_equals(group[order]), np.bincount(group)[group[order]]
    lead = pl.DataFrame({"group": group[order], "lead": places[order] - turn})
    leads = lead.select(pl.col("lead").cum_max().over("group"))["lead"].to_numpy()
    moved[order] = turn + (
        np.minimum(leads, np.maximum(places.max() + 1 - sizes, places.min())) if keeps_top else leads
    )
    return moved
