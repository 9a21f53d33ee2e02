"""Rules that every row of a table obeys, and how a drawn table is made to obey them too."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from graphalike.columns.steps import Step
from graphalike.runtime.arrays import Bools, Ints, distinct_rows, donors
from graphalike.runtime.errors import require
from graphalike.runtime.wording import listed


@dataclass(frozen=True)
class Order:
    """`low` is never above `high`, where a row has both."""

    low: Step
    high: Step
    strict: bool

    @property
    def columns(self) -> tuple[str, ...]:
        return self.low.column, self.high.column

    def sentence(self) -> str:
        return f"{self.low.column} is {'always below' if self.strict else 'never above'} {self.high.column}"

    def broken(self, table: pl.DataFrame) -> Bools:
        low, high = (table[name] for name in self.columns)
        return (low >= high if self.strict else low > high).fill_null(False).to_numpy()

    def mended(self, table: pl.DataFrame, moving: Collection[str]) -> pl.DataFrame:
        """Each of the `moving` columns takes the other's value, so two of them swap."""
        if len(rows := np.flatnonzero(self.broken(table))) == 0:
            return table
        low, high = (table[name].gather(rows) for name in self.columns)
        strictly = self.strict and not {low.name, high.name} <= set(moving)
        moved = self.low.beside(high, low, -1, strictly), self.high.beside(low, high, 1, strictly)
        return table.with_columns(put(table[each.name], rows, each) for each in moved if each.name in moving)


@dataclass(frozen=True)
class Fixed:
    """A row that has one of `keys` has the value that stands beside it."""

    keys: pl.Series
    values: pl.Series

    def __post_init__(self) -> None:
        require(len(self.keys) == len(self.values), "each key of a rule needs its value")

    @property
    def columns(self) -> tuple[str, ...]:
        return self.keys.name, self.values.name

    def sentence(self) -> str:
        return f"{self.values.name} is fixed by {self.keys.name}"

    def broken(self, table: pl.DataFrame) -> Bools:
        key = _index_among(table[self.keys.name], self.keys)
        broken: Bools = (key >= 0) & table[self.values.name].ne_missing(self.values.gather(key)).to_numpy()
        return broken

    def mended(self, table: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
        rows = np.flatnonzero(self.broken(table))
        due = self.values.gather(_index_among(table[self.keys.name].gather(rows), self.keys))
        return table.with_columns(put(table[due.name], rows, due))


@dataclass(frozen=True)
class Missing:
    """A row that has one of `keys` lacks `column` exactly if `missing` says so for that key."""

    column: str
    keys: pl.Series
    missing: Bools
    by_presence: bool
    """Whether the keys are not the other column's values, but say if it is missing."""

    def __post_init__(self) -> None:
        require(self.missing.shape == (len(self.keys),), "each key of a rule needs its outcome")

    @property
    def columns(self) -> tuple[str, ...]:
        return self.keys.name, self.column

    def sentence(self) -> str:
        keys = self.keys.filter(self.missing).to_list()
        if self.by_presence:
            keys = [None if is_missing else "present" for is_missing in keys]
        names = listed(["missing" if key is None else str(key) for key in keys], 8)
        return (
            f"{self.column} is missing exactly when {self.keys.name} is {'one of ' * (len(keys) > 1)}{names}"
        )

    def broken(self, table: pl.DataFrame) -> Bools:
        other = table[self.keys.name]
        key = _index_among(other.is_null() if self.by_presence else other, self.keys)
        broken: Bools = (key >= 0) & (table[self.column].is_null().to_numpy() != self.missing[key])
        return broken

    def mended(self, table: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
        column, broken = table[self.column], self.broken(table)
        absent = column.is_null().to_numpy()
        if len(present := column.drop_nulls()):
            gaps = np.flatnonzero(broken & absent)
            column = put(column, gaps, present.gather(random.integers(len(present), size=len(gaps))))
        surplus = np.flatnonzero(broken & ~absent)
        return table.with_columns(put(column, surplus, column.clear(len(surplus))))


Rule = Step | Order | Fixed | Missing


def obeying(
    table: pl.DataFrame, rules: list[Rule], random: np.random.Generator, pinned: Collection[str] = ()
) -> pl.DataFrame:
    """The table with the rows that break a rule mended. Of a `pinned` column, only the step may change."""
    rules = [rule for rule in rules if set(rule.columns) <= set(table.columns)]
    table = table.with_columns(rule.nearest(table[rule.column]) for rule in rules if isinstance(rule, Step))
    ties = [rule for rule in rules if isinstance(rule, Fixed | Missing)]
    for rule in ties:
        if rule.columns[1] not in pinned:
            table = rule.mended(table, random)
    table = _with_borrowed_values(table, ties, pinned, random)

    orders = [rule for rule in rules if isinstance(rule, Order)]
    # Swaps keep the values natural, but need not end where steps differ. Raising, then lowering, does.
    for moving in (slice(2), slice(1, 2), slice(1)):
        for _ in {name for rule in orders for name in rule.columns}:
            if not (broken := [rule for rule in orders if rule.broken(table).any()]):
                return table
            for order in broken:
                table = order.mended(table, [name for name in order.columns[moving] if name not in pinned])
    return table


def renamed(rule: Order | Fixed | Missing, names: Mapping[str, str]) -> Rule:
    if isinstance(rule, Order):
        low, high = (replace(step, column=names[step.column]) for step in (rule.low, rule.high))
        return Order(low, high, rule.strict)
    keys, other = rule.keys.alias(names[rule.keys.name]), names[rule.columns[1]]
    return (
        Fixed(keys, rule.values.alias(other))
        if isinstance(rule, Fixed)
        else replace(rule, keys=keys, column=other)
    )


def put(column: pl.Series, rows: Ints, values: pl.Series) -> pl.Series:
    """A copy with these values in these rows, for a column of any type."""
    if len(rows) == 0:
        return column
    source = np.arange(len(column))
    source[rows] = len(column) + np.arange(len(rows))
    return pl.concat([column, values.cast(column.dtype)]).gather(source)


def _with_borrowed_values(
    table: pl.DataFrame, ties: list[Fixed | Missing], pinned: Collection[str], random: np.random.Generator
) -> pl.DataFrame:
    """Where mending one rule broke another, or a column is pinned, rows copy from one that obeys them all."""
    broken = np.any([rule.broken(table) for rule in ties], axis=0)
    if not broken.any() or broken.all():
        return table
    names = sorted({name for rule in ties for name in rule.columns})
    held = [table[name].rank("dense").fill_null(0).to_numpy() for name in names if name in pinned]
    kind = distinct_rows([np.zeros(table.height, np.int64), *held])[2]
    sound, rows = np.flatnonzero(~broken), np.flatnonzero(broken & np.isin(kind, kind[~broken]))
    giver = sound[donors(kind[sound], kind[rows], random)]
    return table.with_columns(put(table[name], rows, table[name].gather(giver)) for name in names)


def _index_among(column: pl.Series, keys: pl.Series) -> Ints:
    """-1 for a value that is not among the keys."""
    known = keys.cast(column.dtype, strict=False).to_frame("key").with_row_index().unique("key", keep="first")
    found = column.to_frame("key").join(known, "key", "left", nulls_equal=True, maintain_order="left")
    return found["index"].cast(pl.Int64).fill_null(-1).to_numpy()
