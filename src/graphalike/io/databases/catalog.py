"""What an open database has, before any row is read."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import polars as pl

from graphalike.io.databases.sql.tokens import folded, tokens_of
from graphalike.network.schema import Column, Family, Index, Numbering, Table


@dataclass
class Catalog:
    rows: Callable[[Table], tuple[Table, pl.DataFrame]]
    """Also gives the table again, since its values may tell more about its columns."""
    tables: list[Table] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)
    """The table that each belongs to, if any, and what it is."""

    def leave_out(self, table: str, what: str, name: str) -> None:
        self.left_out.append((table, f"the {what} {name!r}"))


def with_indexes(table: Table, indexes: list[Index]) -> Table:
    unique = dict.fromkeys(tuple(index.columns) for index in indexes if index.unique)
    return replace(table, indexes=indexes, unique=[list(k) for k in unique if list(k) != table.primary_key])


def with_default(column: Column, default: str | None) -> Column:
    """A default that takes the next of a sequence is the column's numbering."""
    found = re.fullmatch(r"nextval\('(.+)'(?:::regclass)?\)", default or "")
    if found and column.family is Family.INTEGER:
        sequence = tokens_of(found[1].replace("''", "'"), "")[-1].value
        return replace(column, numbering=Numbering.SEQUENCE, sequence=sequence)
    return replace(column, default=default or "")


def with_parents(table: Table, tables: list[Table]) -> Table:
    """A reference may be in any case, and one that names no columns means the primary key."""
    keys = []
    for key in table.foreign_keys:
        if parent := next((each for each in tables if folded(each.name) == folded(key.parent)), None):
            spelled = {folded(column.name): column.name for column in parent.columns}
            references = [spelled.get(folded(name), name) for name in key.references] or parent.primary_key
            key = replace(key, parent=parent.name, references=references)
        keys.append(key)
    return replace(table, foreign_keys=keys)
