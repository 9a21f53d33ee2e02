"""Fill a new DuckDB file. DuckDB can neither add nor defer a foreign key, so parents must come first."""

import os
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import polars as pl

from graphalike.io.databases.duckdb.driver import cause_of, connected, driver
from graphalike.io.databases.sql.statements import (
    check_clause,
    column_clause,
    create_indexes,
    create_table,
    foreign_key_clause,
    key_clauses,
    loaded,
)
from graphalike.io.databases.sql.target import (
    Chunks,
    Names,
    Target,
    count_orphans,
    key_of,
    not_written,
    orphaned,
)
from graphalike.io.databases.sql.tokens import folded, literal, names, quoted
from graphalike.io.databases.sql.translation import translated
from graphalike.io.databases.values import rows_to_load
from graphalike.io.storage.failures import DISK_FULL
from graphalike.network.schema import Column, ForeignKey, Schema, Table
from graphalike.runtime.arrays import Ints

MEMORY = "600MB"
MOST_LEVELS = 1000
"""Of a key to the same table. Each costs a statement."""


@dataclass(frozen=True)
class _Stream:
    """Given a frame itself, DuckDB would ask for PyArrow."""

    frame: pl.DataFrame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.frame.__arrow_c_stream__(requested_schema)


def load(schema: Schema, chunks: Chunks, file: Path, shown: str) -> list[str]:
    """Returns what was not carried over."""
    failure = driver().Error
    try:
        with (
            TemporaryDirectory(dir=file.parent) as scratch,
            connected(file, scratch, read_only=False) as connection,
        ):
            connection.execute(f"SET memory_limit = '{MEMORY}'")
            target = Target("duckdb", lambda *statement: _accepts(connection, *statement))
            tables = {table.name: table for table in translated(schema, target, chunks)}
            loader = _Loader(connection, target, *(target.names.free(name) for name in ("stage", "chunk")))
            declared = {table.name: loader.load(table, chunks) for table in _parents_first(tables, target)}
            for name, table in tables.items():
                for key in (key for key in table.foreign_keys if key not in declared[name]):
                    loader.require_parents(name, key)
            connection.execute("CHECKPOINT file")
    except failure as error:
        for number in (number for number in DISK_FULL if f'": {os.strerror(number)}' in str(error)):
            raise OSError(number, os.strerror(number)) from None
        raise not_written(shown, cause_of(error)) from None
    return target.lost


def _accepts(connection: Any, statement: str, parameters: object) -> bool:
    connection.execute("BEGIN")
    try:
        connection.execute(statement, parameters).fetchall()
    except (driver().ProgrammingError, driver().DataError, driver().NotSupportedError):
        return False
    finally:
        connection.execute("ROLLBACK")
    return True


def _parents_first(tables: dict[str, Table], target: Target) -> list[Table]:
    """Each cycle between tables loses a key: if it can, one that may be NULL."""
    kept = {name: list(table.foreign_keys) for name, table in tables.items()}

    def is_required(link: tuple[str, str]) -> bool:
        columns = [name for key in kept[link[1]] if key.parent == link[0] for name in key.columns]
        return not all(tables[link[1]].column(name).nullable for name in columns)

    for _ in range(1 + sum(map(len, kept.values()))):
        parents = {name: [key.parent for key in keys if key.parent != name] for name, keys in kept.items()}
        try:
            order = list(TopologicalSorter(parents).static_order())
            break
        except CycleError as cycle:
            parent, child = min(pairwise(cycle.args[1]), key=is_required)
            for key in [key for key in kept[child] if key.parent == parent]:
                kept[child].remove(key)
                target.lost.append(f"{key_of(child, key)}, which holds, but closes a cycle between tables")
    return [replace(tables[name], foreign_keys=kept[name]) for name in order]


@dataclass(frozen=True)
class _Loader:
    """Rows wait in a temporary table, where they show which constraints they can have."""

    connection: Any
    target: Target
    stage: str
    chunk: str

    def load(self, table: Table, chunks: Chunks) -> list[ForeignKey]:
        """Returns the foreign keys that it declared."""
        part = quoted(Names({folded(column.name) for column in table.columns}).free("part"))
        sizes = self._stage(table, chunks, part)
        checks = []
        for check in table.checks:
            query = f"SELECT 1 FROM {self.stage} WHERE NOT ({check.expression}) LIMIT 1"
            if self.target.accepts(query, None) and not self.run(query).fetchall():
                checks.append(check)
            else:
                self.target.lose_check(table.name, check)
        keys, levels = self._levels(table, sum(sizes))
        table = replace(table, columns=[self._numbered(column) for column in table.columns])
        constraints = [*key_clauses(table), *map(foreign_key_clause, keys), *map(check_clause, checks)]
        self.run(create_table(table, constraints))
        columns, parts = names(loaded(table)), len(sizes)
        if levels.any():
            parts = levels.max() + 1
            rows = f"(SELECT {columns} FROM {self.stage}) POSITIONAL JOIN {self.chunk} AS levels({part})"
            statement = f"CREATE OR REPLACE TEMP TABLE {self.stage} AS FROM {rows} ORDER BY {part}"
            self.run(statement, pl.DataFrame({"level": levels}))
        for number in range(parts):
            rows = f"SELECT {columns} FROM {self.stage} WHERE {part} = {number}"
            self.run(f"INSERT INTO {quoted(table.name)} ({columns}) {rows}")
        for statement in (f"DROP TABLE {self.stage}", *create_indexes(table)):
            self.run(statement)
        return keys

    def require_parents(self, table: str, key: ForeignKey) -> None:
        if count := self.run(count_orphans(table, key)).fetchone()[0]:
            raise driver().IntegrityError(orphaned(table, key, count))

    def run(self, statement: str, chunk: pl.DataFrame | None = None) -> Any:
        if chunk is not None:
            self.connection.register(self.chunk, _Stream(chunk))
        try:
            return self.connection.execute(statement)
        except (driver().OutOfMemoryException, driver().TransactionException):  # an index may have to fit
            return self.connection.execute(f"RESET memory_limit; {statement}")

    def _stage(self, table: Table, chunks: Chunks, part: str) -> list[int]:
        """Returns the size of each chunk, whose number is in the column `part`."""
        columns = (column_clause(replace(column, nullable=True, default="")) for column in table.columns)
        self.run(f"CREATE TEMP TABLE {self.stage} ({part} INTEGER, {', '.join(columns)})")
        insert, sizes = f"INSERT INTO {self.stage} ({part}, {names(loaded(table))})", list[int]()
        for rows in rows_to_load(table, chunks(table.name)):
            passed = pl.DataFrame([_passed(values).alias(f"c{at}") for at, values in enumerate(rows)])
            self.run(f"{insert} SELECT {len(sizes)}, * FROM {self.chunk}", passed)
            sizes.append(rows.height)
        return sizes

    def _levels(self, table: Table, count: int) -> tuple[list[ForeignKey], Ints]:
        """The keys that can be declared, and how many ancestors in the same table each row waits for."""
        keys, links, levels = [], np.empty((0, 2), np.int64), np.empty(0, np.int64)
        for key in table.foreign_keys:
            if key.parent == table.name:
                more = np.concatenate([links, self._links(key)])
                if (found := _depths(more, count)) is None:
                    why = f"rows are their own ancestors, or have over {MOST_LEVELS:,}"
                    self.target.lost.append(f"{key_of(table.name, key)}, which holds, but {why}")
                    continue
                links, levels = more, found
            keys.append(key)
        return keys, levels

    def _links(self, key: ForeignKey) -> Ints:
        def numbered(columns: list[str]) -> str:
            aliases = ", ".join(f"{quoted(name)} AS c{at}" for at, name in enumerate(columns))
            return f"(SELECT row_number() OVER () - 1 AS n, {aliases} FROM {self.stage})"

        shared = ", ".join(f"c{at}" for at in range(len(key.columns)))
        join = f"{numbered(key.columns)} child JOIN {numbered(key.references)} parent USING ({shared})"
        found = self.run(f"SELECT child.n AS a, parent.n AS b FROM {join}").fetchnumpy()
        return np.column_stack([found["a"], found["b"]])

    def _numbered(self, column: Column) -> Column:
        if not column.sequence:
            return column
        (most,) = self.run(f"SELECT max({quoted(column.name)}) FROM {self.stage}").fetchone()
        start = min(max(int(most or 0), 0) + 1, 2**63 - 1)
        self.run(f"CREATE SEQUENCE {quoted(column.sequence)} START {start}")
        name = column.sequence if column.sequence.isidentifier() else quoted(column.sequence)
        return replace(column, default=f"nextval({literal(name)})")


def _passed(values: pl.Series) -> pl.Series:
    """As text, where some version of DuckDB does not know the Arrow type."""
    if values.dtype == pl.Binary:
        return values.bin.encode("hex").str.replace_all("(..)", r"\x$1")
    if values.dtype == pl.Time:
        return values.dt.to_string("%T%.6f")
    return values.cast(pl.String) if values.dtype == pl.Int128 else values


def _depths(links: Ints, count: int) -> Ints | None:
    """The longest way up from each row, along (child, parent) links. None if it is too long, or endless."""
    depths = np.zeros(count, np.int64)
    for level in range(1, MOST_LEVELS + 2):
        if not len(links):
            return depths
        depths[links[:, 0]] = level
        waiting = links[depths[links[:, 1]] == level]
        if len(waiting) == len(links):
            break
        links = waiting
    return None
