"""Fill a new SQLite file."""

import errno
import os
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import polars as pl

from graphalike.io.databases.sql.statements import (
    check_clause,
    create_indexes,
    create_table,
    foreign_key_clause,
    key_clauses,
    loaded,
)
from graphalike.io.databases.sql.target import TRIAL, Chunks, Target, not_written, orphaned
from graphalike.io.databases.sql.tokens import names, quoted
from graphalike.io.databases.sql.translation import translated
from graphalike.io.databases.sqlite.dates import LAYOUT, USUAL_LAYOUTS
from graphalike.io.databases.values import rows_to_load
from graphalike.network.schema import Column, Family, Schema, Table

# The file is a draft, which a failure removes. Checks and foreign keys are tested after the load.
_SETTINGS = ("journal_mode = OFF", "synchronous = OFF", "cache_size = -131072", "foreign_keys = OFF")
_FAMILIES: dict[type, Family] = {pl.Date: Family.DATE, pl.Time: Family.TIME}


def load(schema: Schema, chunks: Chunks, file: Path, shown: str) -> list[str]:
    """Returns what was not carried over."""
    target = Target("sqlite", _accepts)
    tables = translated(schema, target, chunks)
    try:
        with closing(sqlite3.connect(file, isolation_level=None)) as connection:
            for setting in (*_SETTINGS, "ignore_check_constraints = ON"):
                connection.execute(f"PRAGMA {setting}")
            connection.execute("BEGIN")
            for table in tables:
                _load_table(connection, table, chunks, target)
            for table in tables:
                _check_foreign_keys(connection, table)
            connection.execute("COMMIT")
    except (sqlite3.Error, OverflowError) as error:
        _blame_the_disk(getattr(error, "sqlite_errorname", ""), file)
        raise not_written(shown, error) from None
    return list(dict.fromkeys(target.lost))


def _blame_the_disk(code: str, file: Path) -> None:
    """SQLite keeps the system's error to itself, so a write of our own to the draft fetches it."""
    if code.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        with file.open("ab") as draft:
            draft.write(bytes(2**20))
        number = errno.ENOSPC if code == "SQLITE_FULL" else errno.EIO
        raise OSError(number, os.strerror(number))


def _accepts(statement: str, _: object) -> bool:
    with closing(sqlite3.connect(":memory:")) as trial:
        try:
            trial.execute(statement)
            trial.execute(
                f"EXPLAIN INSERT INTO {quoted(TRIAL)} DEFAULT VALUES"
            )  # which looks up their functions
        except sqlite3.Error:
            return False
    return True


def _load_table(connection: sqlite3.Connection, table: Table, chunks: Chunks, target: Target) -> None:
    _fill(connection, table, chunks, target)
    broken = [check for check in table.checks if not _holds(connection, table, check.expression)]
    for check in broken:
        target.lose_check(table.name, check)
    if broken:  # SQLite cannot drop a constraint
        connection.execute(f"DROP TABLE {quoted(table.name)}")
        _fill(connection, replace(table, checks=[c for c in table.checks if c not in broken]), chunks, target)
    for statement in create_indexes(table):
        connection.execute(statement)


def _fill(connection: sqlite3.Connection, table: Table, chunks: Chunks, target: Target) -> None:
    constraints = [*map(foreign_key_clause, table.foreign_keys), *map(check_clause, table.checks)]
    connection.execute(create_table(table, [*key_clauses(table), *constraints]))
    columns = loaded(table)
    insert = f"INSERT INTO {quoted(table.name)} ({names(columns)}) VALUES ({', '.join('?' * len(columns))})"
    for rows in rows_to_load(table, chunks(table.name)):
        for values in rows:
            where = f"{table.name}.{values.name}"
            if table.primary_key == [values.name] and values.dtype.is_integer() and values.has_nulls():
                raise sqlite3.IntegrityError(f"the key {where} lacks a value")  # SQLite would make one up
            if values.dtype.is_float() and values.is_nan().any():
                target.lost.append(f"NaN in {where}, which SQLite stores as NULL")
        stored = [_stored(values, table.column(values.name)).to_list() for values in rows]
        connection.executemany(insert, zip(*stored, strict=True))


def _stored(values: pl.Series, column: Column) -> pl.Series:
    if isinstance(values.dtype, pl.Decimal):
        return values.cast(pl.Float64 if values.dtype.scale else pl.Int128)
    if values.dtype == pl.Duration:
        return values.dt.total_microseconds() / 1e6
    if not values.dtype.is_temporal():
        return values
    family = _FAMILIES.get(type(values.dtype), Family.DATETIME)
    is_known = column.layout and column.family is family and LAYOUT[family].fullmatch(column.layout)
    return values.dt.to_string(column.layout if is_known else USUAL_LAYOUTS[family])


def _holds(connection: sqlite3.Connection, table: Table, expression: str) -> bool:
    try:
        query = f"SELECT 1 FROM {quoted(table.name)} WHERE NOT ({expression}) LIMIT 1"
        return not connection.execute(query).fetchall()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_ERROR":
            raise
        return False


def _check_foreign_keys(connection: sqlite3.Connection, table: Table) -> None:
    query = "SELECT fkid, count(*) FROM pragma_foreign_key_check(?) GROUP BY fkid"
    for number, count in connection.execute(query, [table.name]).fetchall():
        raise sqlite3.IntegrityError(orphaned(table.name, table.foreign_keys[-1 - number], count))
