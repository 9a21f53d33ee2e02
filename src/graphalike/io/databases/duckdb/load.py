"""Fill a new DuckDB file. DuckDB can neither add nor defer a foreign key, so parents must come first."""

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
from graphalike.io.databases.sql.target import Chunks, Target, count_orphans, key_of, not_written, orphaned
from graphalike.io.databases.sql.tokens import literal, names, quoted
from graphalike.io.databases.sql.translation import translated
from graphalike.io.databases.values import rows_to_load
from graphalike.network.schema import Column, ForeignKey, Schema, Table
from graphalike.runtime.arrays import Ints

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
            target = Target("duckdb", lambda *statement: _accepts(connection, *statement))
            tables = {table.name: table for table in translated(schema, target, chunks)}
            loader = _Loader(connection, target, *(target.names.free(name) for name in ("stage", "chunk")))
            for table in _parents_first(tables, target):
                loader.load(table, chunks)
            for table in tables.values():
                for key in table.foreign_keys:
                    loader.require_parents(table.name, key)
            connection.execute("CHECKPOINT file")
    except failure as error:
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

    def load(self, table: Table, chunks: Chunks) -> None:
        run = self.connection.execute
        self._stage(table, chunks)
        checks = []
        for check in table.checks:
            query = f"SELECT 1 FROM {self.stage} WHERE NOT ({check.expression}) LIMIT 1"
            if self.target.accepts(query, None) and not run(query).fetchall():
                checks.append(check)
            else:
                self.target.lose_check(table.name, check)
        keys, levels = self._levels(table)
        table = replace(table, columns=[self._numbered(column) for column in table.columns])
        run(
            create_table(
                table, [*key_clauses(table), *map(foreign_key_clause, keys), *map(check_clause, checks)]
            )
        )
        self._insert(table, levels)
        run(f"DROP TABLE {self.stage}")
        for statement in create_indexes(table):
            run(statement)

    def require_parents(self, table: str, key: ForeignKey) -> None:
        if count := self.connection.execute(count_orphans(table, key)).fetchone()[0]:
            raise driver().IntegrityError(orphaned(table, key, count))

    def _stage(self, table: Table, chunks: Chunks) -> None:
        columns = (column_clause(replace(column, nullable=True, default="")) for column in table.columns)
        self.connection.execute(f"CREATE TEMP TABLE {self.stage} ({', '.join(columns)})")
        for rows in rows_to_load(table, chunks(table.name)):
            passed = pl.DataFrame([_passed(values).alias(f"c{at}") for at, values in enumerate(rows)])
            self._with_chunk(passed, f"INSERT INTO {self.stage} ({names(rows.columns)}) FROM {self.chunk}")

    def _levels(self, table: Table) -> tuple[list[ForeignKey], Ints]:
        """The keys that can be declared, and how many ancestors in the same table each row waits for."""
        keys, links, levels = [], np.empty((0, 2), np.int64), np.empty(0, np.int64)
        for key in table.foreign_keys:
            if key.parent == table.name:
                more = np.concatenate([links, self._links(key)])
                if (found := _depths(more, self._count())) is None:
                    why = f"whose rows form a cycle or a chain of over {MOST_LEVELS:,}"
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
        found = self.connection.execute(f"SELECT child.n AS a, parent.n AS b FROM {join}").fetchnumpy()
        return np.column_stack([found["a"], found["b"]])

    def _count(self) -> int:
        return int(self.connection.execute(f"SELECT count(*) FROM {self.stage}").fetchone()[0])

    def _numbered(self, column: Column) -> Column:
        if not column.sequence:
            return column
        (most,) = self.connection.execute(f"SELECT max({quoted(column.name)}) FROM {self.stage}").fetchone()
        start = min(max(int(most or 0), 0) + 1, 2**63 - 1)
        self.connection.execute(f"CREATE SEQUENCE {quoted(column.sequence)} START {start}")
        name = column.sequence if column.sequence.isidentifier() else quoted(column.sequence)
        return replace(column, default=f"nextval({literal(name)})")

    def _insert(self, table: Table, levels: Ints) -> None:
        columns = loaded(table)
        insert = f"INSERT INTO {quoted(table.name)} ({names(columns)})"
        selected = ", ".join(f"{self.stage}.{quoted(name)}" for name in columns)
        if not levels.any():
            self.connection.execute(f"{insert} SELECT {selected} FROM {self.stage}")
            return
        by_level = self.target.names.free("levels")
        aliases = ", ".join(f"c{at}" for at in range(len(columns)))
        self._with_chunk(
            pl.DataFrame({"level": levels}),
            f"CREATE TEMP TABLE {by_level} (level, {aliases}) AS SELECT {self.chunk}.level, {selected} "
            f"FROM {self.stage} POSITIONAL JOIN {self.chunk} ORDER BY ALL",
        )
        for level in range(levels.max() + 1):
            self.connection.execute(f"{insert} SELECT {aliases} FROM {by_level} WHERE level = {level}")
        self.connection.execute(f"DROP TABLE {by_level}")

    def _with_chunk(self, frame: pl.DataFrame, statement: str) -> None:
        self.connection.register(self.chunk, _Stream(frame))
        self.connection.execute(statement)
        self.connection.unregister(self.chunk)


def _passed(values: pl.Series) -> pl.Series:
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
