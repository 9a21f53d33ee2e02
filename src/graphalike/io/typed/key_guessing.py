"""Guess primary and foreign keys. Small integers are in any table's ids, so values alone seldom suffice."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import polars as pl

from graphalike.io.cleaning.numbering import as_ids
from graphalike.io.typed.key_names import Evidence, evidence, is_key_name, is_own_key, may_be_a_count
from graphalike.io.typed.relations import Frames, alike, is_unique, parent_rows
from graphalike.network.schema import ForeignKey, Table
from graphalike.runtime.feedback import note

NAMED_SHARE, UNNAMED_SHARE = 0.7, 0.95
"""Of the rows, how many must find a parent where the names say which, and where they do not."""
FEWEST_TELLING = 10
"""Distinct numbers, before their range says whose they are."""
LEAST_REACH = 0.8
"""How much of the parent's keys they must then span."""
MOST_KEY_COLUMNS, LEADING_COLUMNS = 3, 5
VALUES_SCREENED = 20


@dataclass(frozen=True)
class _Column:
    table: str
    values: pl.Series

    @property
    def name(self) -> str:
        return self.values.name

    @cached_property
    def filled(self) -> pl.Series:
        """Without what stands for no parent."""
        values = as_ids(self.values.drop_nulls())
        return values.filter(~values.is_in([0, -1] if values.dtype.is_integer() else [""]))

    @cached_property
    def is_unique(self) -> bool:
        return is_unique(self.values.to_frame(), [self.name], complete=True)


def with_guessed_keys(
    tables: list[Table], frames: Frames, no_keys: Mapping[str, Set[str]], *, primary: bool
) -> list[Table]:
    """The keys that `tables` have stay. Guessed primary keys serve as parents, and stay if `primary`."""
    columns = {
        name: [_Column(name, c) for c in frame if _may_be_key(c) and c.name not in no_keys[name]]
        for name, frame in frames.items()
    }
    keyed = {t.name: replace(t, primary_key=t.primary_key or _single_key(t, columns[t.name])) for t in tables}
    parents = [column for each in columns.values() for column in each]
    for name, table in keyed.items():
        taken = {column for key in table.foreign_keys for column in key.columns}
        found = [k for c in columns[name] if c.name not in taken and (k := _foreign_key(c, parents, keyed))]
        # Beside customer_id, customer_name is a copy and no second key.
        direct = [
            key for key in (*table.foreign_keys, *found) if key.references == keyed[key.parent].primary_key
        ]
        found = [key for key in found if key in direct or all(key.parent != k.parent for k in direct)]
        keyed[name] = replace(table, foreign_keys=[*table.foreign_keys, *found])
    for name, table in keyed.items():
        if not table.primary_key:
            keyed[name] = replace(table, primary_key=_composite_key(table, frames[name], no_keys[name]))
    for stated in tables:
        keyed[stated.name] = _with_composite_keys(stated, keyed, frames, no_keys[stated.name])
    return [keyed[t.name] if primary else replace(keyed[t.name], primary_key=t.primary_key) for t in tables]


def _may_be_key(column: pl.Series) -> bool:
    if column.dtype.is_float() or column.dtype.is_decimal():  # pandas writes ids with gaps as 1.0
        return bool((column.cast(pl.Float64) % 1 == 0).all())
    return column.dtype.is_integer() or column.dtype == pl.String


def _single_key(table: Table, columns: list[_Column]) -> list[str]:
    own = [column for column in columns if is_own_key(column.name, table.name)]
    own.sort(key=lambda column: not column.name.lower().endswith("id"))
    if own and own[0].is_unique:
        return [own[0].name]
    first = [column for column in columns[:1] if column.name == table.columns[0].name]
    others = [c for c in first if is_key_name(c.name) and len(c.values) and not _is_a_pair(columns, table)]
    found = next((column for column in own + others if column.is_unique), None)
    if own and not found and own[0].values.n_unique() > NAMED_SHARE * len(own[0].values):
        note(f"{table.name}.{own[0].name} has missing or repeated values, so it is taken for no primary key.")
    return [found.name] if found else []


def _is_a_pair(columns: list[_Column], table: Table) -> bool:
    """In a short join table, one side may be unique by chance."""
    return len(table.columns) == len(columns) == 2 and all(c.name.lower().endswith("id") for c in columns)


def _foreign_key(child: _Column, parents: list[_Column], tables: Mapping[str, Table]) -> ForeignKey | None:
    is_primary = tables[child.table].primary_key == [child.name]
    if is_primary and is_own_key(child.name, child.table):
        return None
    found = []
    for parent in parents:
        table = tables[parent.table]
        to_primary = table.primary_key == [parent.name]
        named = evidence(child.table, child.name, parent.table, parent.name, is_primary=to_primary)
        if parent is child or not (named or to_primary) or (is_primary and named < Evidence.SAME_NAME):
            continue
        # A column that is itself borrowed leads on to the real parent, or back to the child.
        is_borrowed = any(key.columns == [parent.name] for key in table.foreign_keys)
        if is_borrowed and named < Evidence.TABLE:
            continue
        if parent.is_unique and (fit := _fit(child, parent, named)):
            found.append(((named, to_primary, fit, parent.table == child.table), parent))
    if not found:
        return None
    (named, *_), best = max(found, key=lambda each: each[0])
    if named <= Evidence.SOME_KEY and len(found) > 1:
        note(f"{child.table}.{child.name} fits the keys of several tables. If it is one, name it with --key.")
        return None
    return ForeignKey([child.name], best.table, [best.name])


def _fit(child: _Column, parent: _Column, named: Evidence) -> tuple[float, float] | None:
    """The share of rows that find a parent, and of parents that are found. None if it is no key."""
    if child.filled.is_empty():
        return (0, 0) if named >= Evidence.ROLE and not may_be_a_count(child.name) else None
    are_numbers = child.filled.dtype.is_integer()
    if named < Evidence.PART:  # most pairs of columns, so they are turned away cheaply
        if (are_numbers and not named) or child.filled.dtype != parent.filled.dtype:
            return None
        if not parent.filled.is_in(child.filled.head(VALUES_SCREENED).implode()).any():
            return None
    values, keys = alike(child.filled, parent.values)
    inside = values.filter(values.is_in(keys.implode()))
    share, distinct = len(inside) / len(values), inside.n_unique()
    if share < (NAMED_SHARE if named >= Evidence.ROLE else UNNAMED_SHARE):
        return None
    reach = keys.is_between(inside.min(), inside.max(), "both").mean() if keys.dtype.is_integer() else 1
    assert isinstance(reach, float | int)
    if named <= Evidence.SOME_KEY and are_numbers:
        is_telling = distinct >= FEWEST_TELLING and reach >= LEAST_REACH and len(inside) > distinct
    elif named <= Evidence.SOME_KEY:
        is_telling = distinct > 1 and (inside.str.len_chars() > 1).any()
    else:
        is_count = are_numbers and named >= Evidence.PART and may_be_a_count(child.name)
        is_telling = not is_count or (reach >= 0.5 and child.table != parent.table)
    return (share, distinct / len(keys)) if is_telling else None


def _composite_key(table: Table, frame: pl.DataFrame, no_keys: Set[str]) -> list[str]:
    """A join table's two keys, or a parent's key and a number within it, such as `line_no`."""
    borrowed = [name for key in table.foreign_keys for name in key.columns]
    leading = [c.name for c in frame.get_columns()[:LEADING_COLUMNS] if _may_be_key(c)]
    names = [n for n in leading if n not in no_keys and (n in borrowed or is_key_name(n) or _counts_rows(n))]
    sets = (list(each) for size in range(2, MOST_KEY_COLUMNS + 1) for each in combinations(names, size))
    return next((key for key in sets if key[0] == names[0] and is_unique(frame, key, complete=True)), [])


def _counts_rows(name: str) -> bool:
    return name.lower().endswith(("line", "seq", "sequence", "position", "version", "linenumber"))


def _with_composite_keys(
    stated: Table, tables: Mapping[str, Table], frames: Frames, no_keys: Set[str]
) -> Table:
    """A table that has all columns of another's composite key refers to it, and not to their own parents."""
    table = tables[stated.name]
    fixed = {name for key in stated.foreign_keys for name in key.columns} | no_keys
    for key in _composite_parents(table, tables, frames):
        if fixed.isdisjoint(key.columns):
            others = [other for other in table.foreign_keys if not set(other.columns) <= set(key.columns)]
            table = replace(table, foreign_keys=[*others, key])
    return table


def _composite_parents(table: Table, tables: Mapping[str, Table], frames: Frames) -> Iterator[ForeignKey]:
    frame = frames[table.name]
    for parent in tables.values():
        key = parent.primary_key
        if len(key) < 2 or parent is table or any(k.parent == table.name for k in parent.foreign_keys):
            continue
        mine = [found for name in key if (found := _counterpart(table, parent, name))]
        # Two join tables of the same parents are no parent and child.
        links_only = set(key) <= {k.columns[0] for k in parent.foreign_keys if len(k.columns) == 1}
        if len(set(mine)) < len(key) or (links_only and set(mine) == set(table.primary_key)):
            continue
        whole = pl.DataFrame([frame[name] for name in mine]).drop_nulls()
        if whole.height and all(map(_may_be_key, whole)):
            rows = parent_rows(whole.get_columns(), [frames[parent.name][name] for name in key])
            if (rows >= 0).mean() >= UNNAMED_SHARE:
                yield ForeignKey(mine, parent.name, list(key))


def _counterpart(table: Table, parent: Table, key: str) -> str | None:
    """The column of the same name; or for a project's `id`, `project_id`."""
    names = [column.name for column in table.columns]
    if not is_own_key(key, parent.name):
        return key if key in names else None
    named = (
        name
        for name in names
        if evidence(table.name, name, parent.name, key, is_primary=True) is Evidence.TABLE
    )
    return next(named, None)
