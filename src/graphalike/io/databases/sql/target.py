"""A database that is being written: what it takes, and the list of what it did not get."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import polars as pl

from graphalike.io.databases.sql.statements import create_table
from graphalike.io.databases.sql.tokens import folded, quoted
from graphalike.network.schema import Check, Column, ForeignKey, Table
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.wording import counted, listed

Chunks = Callable[[str], Iterator[pl.DataFrame]]

TRIAL = "graphalike trial"
LONGEST_NAME = 63
"""In bytes. PostgreSQL cuts a longer one short."""


@dataclass
class Names:
    """Names that must differ from each other."""

    taken: set[str] = field(default_factory=set)
    longest: int | None = None

    def free(self, name: str) -> str:
        """This name, or it with a number. No name stays none."""
        for number in range(1, len(self.taken) + 2):
            ending = f"_{number}" * (number > 1)
            room = self.longest and self.longest - len(ending)
            chosen = name.encode()[:room].decode(errors="ignore") + ending
            if not name or folded(chosen) not in self.taken:
                break
        self.taken.add(folded(chosen))
        return chosen


@dataclass
class Target:
    dialect: str
    accepts: Callable[[str, list[list[str]] | None], bool]
    """Whether a statement runs with these parameters. It leaves no trace."""
    within: str = ""
    lost: list[str] = field(default_factory=list)
    """Phrases such as "the default of a.b"."""
    names: Names = field(default_factory=Names)
    """Of the tables, indexes and sequences."""

    def takes(self, columns: list[Column], *constraints: str) -> bool:
        trial = Table(TRIAL, columns)
        return self.accepts(create_table(trial, constraints, self.within), None)

    def casts(self, values: pl.Series, declared: str) -> bool:
        """Whether all this text is valid for the type."""
        text = "?::TEXT[]" if self.dialect == "duckdb" else "%s::text[]"
        declared = declared if self.dialect == "duckdb" else declared.replace("%", "%%")
        query = f"SELECT count(CAST(v AS {declared})) FROM unnest({text}) AS given(v)"
        return self.accepts(query, [values.drop_nulls().unique().to_list()])

    def lose_check(
        self, table: str, check: Check, why: str = "which the sample's rows do not satisfy"
    ) -> None:
        name = f"{check.name!r} " if check.name else ""
        self.lost.append(f"the CHECK {name}({' '.join(check.expression.split())}) of {table}, {why}")


def key_of(table: str, key: ForeignKey) -> str:
    return f"the foreign key from {table} ({listed(key.columns)}) to {key.parent}"


def count_orphans(table: str, key: ForeignKey) -> str:
    """A query."""
    pairs = [(quoted(own), quoted(other)) for own, other in zip(key.columns, key.references, strict=True)]
    given = " AND ".join(f"child.{own} IS NOT NULL" for own, _ in pairs)
    same = " AND ".join(f"parent.{other} = child.{own}" for own, other in pairs)
    parents = f"SELECT 1 FROM {quoted(key.parent)} AS parent WHERE {same}"
    return f"SELECT count(*) FROM {quoted(table)} AS child WHERE {given} AND NOT EXISTS ({parents})"


def not_written(shown: str, cause: object) -> GraphalikeError:
    return GraphalikeError(
        f"Cannot write {shown}: {' '.join(str(cause).split()).rstrip('.')}. Nothing was written. "
        "Mend that, or write to a folder, which enforces no constraint."
    )


def orphaned(table: str, key: ForeignKey, count: int) -> str:
    return f"{key_of(table, key)} fails for {counted(count, 'row')}"
