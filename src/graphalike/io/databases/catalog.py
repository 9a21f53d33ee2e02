"""What an open database has, before any row is read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import polars as pl

from graphalike.network.schema import Index, Table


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
