"""Fill a PostgreSQL schema in one transaction: bare tables, COPY, and then the constraints."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import polars as pl

from graphalike.io.databases.postgresql.driver import MARK, NOT_OF_AN_EXTENSION, cause_of, driver, transaction
from graphalike.io.databases.sql.statements import (
    check_clause,
    create_indexes,
    create_table,
    foreign_key_clause,
    key_clauses,
    loaded,
)
from graphalike.io.databases.sql.target import Chunks, Target, not_written
from graphalike.io.databases.sql.tokens import literal, names, quoted
from graphalike.io.databases.sql.translation import translated
from graphalike.io.databases.values import rows_to_load
from graphalike.io.storage.passwords import shown
from graphalike.network.schema import Column, Numbering, Schema, Table
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.wording import listed

_TABLES = f"""SELECT relname, obj_description(c.oid, 'pg_class') IS NOT DISTINCT FROM %s
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname = current_schema() AND relkind IN ('r', 'p', 'f') AND {NOT_OF_AN_EXTENSION.format("c")}
    ORDER BY relname"""
_ENUMS = """SELECT typname, obj_description(t.oid, 'pg_type') IS NOT DISTINCT FROM %s
    FROM pg_type t JOIN pg_namespace n ON n.oid = typnamespace
    WHERE nspname = current_schema() AND typtype = 'e'"""


def check(url: str, *, overwrite: bool) -> None:
    with _writing(url) as (connection, schema):
        _our_tables(connection, schema, url, overwrite)


def identity(url: str) -> tuple[object, ...]:
    """The same for any two URLs of one schema."""
    with transaction(url, read_only=True) as (connection, schema):
        return schema, *connection.execute("SELECT current_database(), pg_postmaster_start_time()").fetchone()


def load(schema: Schema, chunks: Chunks, url: str, *, overwrite: bool) -> list[str]:
    """Returns what was not carried over."""
    with _writing(url) as (connection, name):
        within = f"{quoted(name)}."
        target = Target("postgresql", lambda *statement: _runs(connection, *statement, keep=False), within)
        # Without CASCADE, so that a view or a table of the user's that depends on ours stops the write.
        if ours := _our_tables(connection, name, url, overwrite):
            connection.execute(f"DROP TABLE {', '.join(within + quoted(table) for table in ours)}")
        _replace_enums(connection, schema, within)
        tables = translated(schema, target, chunks)
        for table in tables:
            connection.execute(create_table(table, within=within))
            connection.execute(f"COMMENT ON TABLE {within}{quoted(table.name)} IS {literal(MARK)}")
        for table in tables:
            _copy(connection, table, chunks, within)
            _constrain(connection, table, target)
        for table in tables:
            for key in table.foreign_keys:
                connection.execute(f"{_alter(table, within)} ADD {foreign_key_clause(key, within)}")
    return target.lost


@contextmanager
def _writing(url: str) -> Iterator[tuple[Any, str]]:
    failure = driver().Error
    try:
        with transaction(url, read_only=False) as opened:
            yield opened
    except failure as error:
        raise not_written(shown(url), cause_of(error, url)) from None


def _our_tables(connection: Any, schema: str, url: str, overwrite: bool) -> list[str]:
    """Refuses unless they are all that is there, and may be replaced."""
    asked = (
        "pg_try_advisory_xact_lock(hashtext('graphalike'), hashtext(%s)), has_schema_privilege(%s, 'CREATE')"
    )
    is_free, may_create = connection.execute(f"SELECT {asked}", [schema, schema]).fetchone()
    if not is_free:
        raise GraphalikeError(f"Another run is writing to {shown(url)}. Wait for it, or end it first.")
    tables = dict(connection.execute(_TABLES, [MARK]).fetchall())
    if foreign := [name for name, is_ours in tables.items() if not is_ours]:
        raise GraphalikeError(
            f"{shown(url)} has tables that graphalike did not write ({listed(foreign, 5)}), so not even "
            "--overwrite writes there. Choose an empty database or schema."
        )
    if tables and not overwrite:
        raise GraphalikeError(
            f"{shown(url)} already has tables. Use --overwrite to replace them, or choose an empty database."
        )
    if not may_create:
        raise GraphalikeError(f"This user may not create tables in {shown(url)}. Grant CREATE on {schema}.")
    return list(tables)


def _runs(connection: Any, statement: str, parameters: object = None, *, keep: bool) -> bool:
    psycopg = driver()
    try:
        with connection.transaction(force_rollback=not keep):
            connection.execute(statement, parameters)
    except (psycopg.ProgrammingError, psycopg.DataError, psycopg.IntegrityError, psycopg.NotSupportedError):
        return False
    return True


def _replace_enums(connection: Any, schema: Schema, within: str) -> None:
    for name, is_ours in connection.execute(_ENUMS, [MARK]).fetchall():
        if is_ours:
            connection.execute(f"DROP TYPE {within}{quoted(name)}")
    columns = [column for table in schema.tables for column in table.columns if column.labels]
    for name, labels in {c.declared: c.labels for c in columns if schema.dialect == "postgresql"}.items():
        connection.execute(f"CREATE TYPE {within}{quoted(name)} AS ENUM ({', '.join(map(literal, labels))})")
        connection.execute(f"COMMENT ON TYPE {within}{quoted(name)} IS {literal(MARK)}")


def _copy(connection: Any, table: Table, chunks: Chunks, within: str) -> None:
    statement = f"COPY {within}{quoted(table.name)} ({names(loaded(table))}) FROM STDIN (FORMAT csv)"
    with connection.cursor().copy(statement) as copy:
        for rows in rows_to_load(table, chunks(table.name)):
            data = BytesIO()
            pl.DataFrame(map(_spelled, rows)).write_csv(data, include_header=False, quote_style="non_numeric")
            copy.write(data.getbuffer())


def _spelled(values: pl.Series) -> pl.Series:
    if values.dtype == pl.Binary:
        return ("\\x" + values.bin.encode("hex")).alias(values.name)
    if values.dtype == pl.Duration:
        return values.dt.total_microseconds().cast(pl.String) + " microseconds"
    return values


def _constrain(connection: Any, table: Table, target: Target) -> None:
    alter = _alter(table, target.within)
    for statement in [f"{alter} ADD {key}" for key in key_clauses(table)] + create_indexes(
        table, target.within
    ):
        connection.execute(statement)
    for check in table.checks:
        if not _runs(connection, f"{alter} ADD {check_clause(check)}", keep=True):
            target.lose_check(table.name, check)
    for column in filter(lambda column: column.numbering, table.columns):
        _number(connection, table, column, target.within)
    connection.execute(f"ANALYZE {target.within}{quoted(table.name)}")


def _number(connection: Any, table: Table, column: Column, within: str) -> None:
    """So that the next row gets the number after the last."""
    owner, name = within + quoted(table.name), quoted(column.name)
    alter = f"{_alter(table, within)} ALTER {name}"
    if column.numbering is Numbering.SEQUENCE:
        sequence = within + quoted(column.sequence)
        connection.execute(f"CREATE SEQUENCE {sequence} OWNED BY {owner}.{name}")
        connection.execute(f"{alter} SET DEFAULT nextval({literal(sequence)})")
    else:
        connection.execute(f"{alter} ADD GENERATED {column.numbering.upper()} AS IDENTITY")
    sequence = f"pg_get_serial_sequence({literal(owner)}, {literal(column.name)})"
    connection.execute(f"SELECT setval({sequence}, max({name})::bigint) FROM {owner} WHERE {name} > 0")


def _alter(table: Table, within: str) -> str:
    return f"ALTER TABLE {within}{quoted(table.name)}"
