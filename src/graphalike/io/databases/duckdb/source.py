"""Open a DuckDB file read-only, and list its tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from graphalike.io.databases.catalog import Catalog, with_default, with_indexes, with_parents
from graphalike.io.databases.duckdb.driver import cause_of, connected, driver
from graphalike.io.databases.sql.definitions import Definition, definition_of
from graphalike.io.databases.sql.tokens import folded, quoted, tokens_of
from graphalike.io.databases.sql.types import described
from graphalike.io.databases.values import as_text, from_text
from graphalike.network.schema import Column, Family, ForeignKey, Index, Table
from graphalike.runtime.errors import GraphalikeError

_OURS = "database_name = 'file'"


@contextmanager
def opened(file: Path, shown: str) -> Iterator[Catalog]:
    failure = driver().Error
    try:
        with connected(file, "", read_only=True) as connection:
            connection.execute("BEGIN")
            yield _catalog(connection)
    except failure as error:
        raise GraphalikeError(
            f"Cannot read {shown}: {cause_of(error)}. Check that the file is whole, and that no program has "
            "it open for writing."
        ) from None


def _catalog(connection: Any) -> Catalog:
    """Of the schema `main`, or else of the first that has tables."""
    listing = f"SELECT schema_name, table_oid, table_name, sql FROM duckdb_tables() WHERE {_OURS}"
    tables = connection.execute(
        f"{listing} ORDER BY schema_name <> 'main', schema_name, table_name"
    ).fetchall()
    schemas = list(dict.fromkeys(schema for schema, *_ in tables))
    catalog = Catalog(lambda table: _rows(connection, schemas[0], table))
    for schema in filter(lambda schema: schema != "main", schemas):
        catalog.leave_out("", "name of the schema" if schema == schemas[0] else "schema", schema)
    for kind, what in (("view", "view"), ("function", "macro"), ("type", "name of the type")):
        listing = (
            f"SELECT DISTINCT {kind}_name FROM duckdb_{kind}s() WHERE {_OURS} AND NOT internal ORDER BY 1"
        )
        for (name,) in connection.execute(listing).fetchall():
            catalog.leave_out("", what, name)
    for schema, oid, name, sql in tables:
        if schema == schemas[0]:
            catalog.tables.append(_table(connection, oid, name, definition_of(sql, "duckdb"), catalog))
    catalog.tables = [with_parents(table, catalog.tables) for table in catalog.tables]
    return catalog


def _table(connection: Any, oid: int, name: str, definition: Definition, catalog: Catalog) -> Table:
    def about(what: str, listing: str, order: str) -> list[Any]:
        query = f"SELECT {what} FROM duckdb_{listing}() WHERE {_OURS} AND table_oid = ? ORDER BY {order}"
        return list(connection.execute(query, [oid]).fetchall())

    facts = about("column_name, data_type, is_nullable, column_default", "columns", "column_index")
    table = Table(name, [_column(definition, *fact) for fact in facts], checks=definition.checks)
    indexes, spelled = [], {folded(column.name): column.name for column in table.columns}
    wanted = "constraint_type, constraint_column_names, referenced_table, referenced_column_names"
    for kind, given, parent, references in about(wanted, "constraints", "constraint_index"):
        columns = [spelled[folded(column)] for column in given]
        if kind == "FOREIGN KEY":
            table.foreign_keys.append(ForeignKey(columns, parent, references))
        elif kind in ("PRIMARY KEY", "UNIQUE"):
            indexes.append(Index("", columns, unique=True, is_constraint=True))
            table = replace(table, primary_key=columns) if kind == "PRIMARY KEY" else table
    for index, unique, sql in about("index_name, is_unique, sql", "indexes", "index_name"):
        tokens = tokens_of(sql, "duckdb")
        parts = tokens[[token.word for token in tokens].index("(") :]
        words = [folded(token.value) for token in parts if token.word not in ("(", ",", ")", ";")]
        if len(words) == 1 + sum(token.word == "," for token in parts) and set(words) <= spelled.keys():
            indexes.append(Index(index, [spelled[word] for word in words], unique))
        else:
            catalog.leave_out(name, "expression index", index)
    return with_indexes(table, indexes)


def _column(definition: Definition, name: str, declared: str, nullable: bool, default: str | None) -> Column:
    column = replace(
        described(name, declared, "duckdb", nullable=nullable),
        collation=definition.collations.get(folded(name), ""),
        generated=definition.generated.get(folded(name), ""),
    )
    if declared.startswith("ENUM(") and declared.endswith(")"):
        labels = [token.value for token in tokens_of(declared, "duckdb") if token.kind == "text"]
        column = replace(column, family=Family.TEXT, labels=labels)
    return column if column.generated else with_default(column, default)


def _rows(connection: Any, schema: str, table: Table) -> tuple[Table, pl.DataFrame]:
    selected = (f"({as_text(column, 'hex({})')})::text AS c{at}" for at, column in enumerate(table.columns))
    rows = connection.sql(f"SELECT {', '.join(selected)} FROM file.{quoted(schema)}.{quoted(table.name)}")
    return from_text(table, pl.DataFrame(rows))
