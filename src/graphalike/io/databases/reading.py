"""Read a database's tables, in one snapshot and without changing it."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from graphalike.io.databases.addresses import database_format, file_of
from graphalike.io.databases.catalog import Catalog
from graphalike.io.databases.duckdb import source as duckdb
from graphalike.io.databases.postgresql import source as postgresql
from graphalike.io.databases.sqlite import source as sqlite
from graphalike.io.storage.passwords import shown
from graphalike.io.storage.places import Address
from graphalike.io.typed.relations import is_unique
from graphalike.network.schema import ForeignKey, Schema, Table
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import listed

Frames = dict[str, pl.DataFrame]


def read_database(address: Address, tables: Sequence[str] | None = None) -> tuple[Schema, Frames]:
    """All tables, or those named. Rows are in the order of their primary key."""
    format = database_format(address)
    if format is None:
        raise GraphalikeError(f"{shown(address)} is not a SQLite file, a DuckDB file or a PostgreSQL URL.")
    with opened(address, format) as catalog:
        if not catalog.tables:
            hint = " on its search path. Add ?options=-csearch_path%3DSCHEMA" * (format == "postgresql")
            raise GraphalikeError(f"{shown(address)} has no tables{hint}.")
        read = [catalog.rows(table) for table in _chosen(catalog.tables, tables)]
    frames = {table.name: _in_order(rows, table.primary_key) for table, rows in read}
    found = {table.name: table for table, _ in read}
    for name in found:
        _settle_keys(name, found, frames)
    unread = {table.name for table in catalog.tables} - found.keys()
    left_out = [what for table, what in catalog.left_out if table not in unread]
    return Schema(list(found.values()), format, left_out), frames


@contextmanager
def opened(address: Address, format: str) -> Iterator[Catalog]:
    with ExitStack() as stack:
        if format == "postgresql":
            yield stack.enter_context(postgresql.opened(str(address)))
        else:
            source = sqlite if format == "sqlite" else duckdb
            yield stack.enter_context(source.opened(_local(address, stack), shown(address)))


def _local(address: Address, stack: ExitStack) -> Path:
    file = file_of(address)
    if not file.is_file():
        raise GraphalikeError(f"There is no file {shown(file)}. Check the path.")
    if isinstance(file, Path):
        return file
    copy = Path(stack.enter_context(TemporaryDirectory(prefix="graphalike-")), "copy")
    with file.open("rb") as remote, copy.open("wb") as local:
        shutil.copyfileobj(remote, local)
    return copy


def _chosen(tables: list[Table], wanted: Sequence[str] | None) -> list[Table]:
    known = [table.name for table in tables]
    for name in wanted or ():
        if name not in known:
            raise unknown("table", name, known)
    return [table for table in tables if not wanted or table.name in wanted]


def _in_order(rows: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    if not key:
        return rows
    by_key = pl.DataFrame({str(at): rows[name] for at, name in enumerate(key)})
    return rows[by_key.select(pl.arg_sort_by(by_key.columns, maintain_order=True)).to_series()]


def _settle_keys(name: str, tables: dict[str, Table], frames: Frames) -> None:
    """Keep the foreign keys that lead to one row of a table that was read."""
    kept: list[ForeignKey] = []
    for key in tables[name].foreign_keys:
        where, parent = f"{name}.{listed(key.columns)} refers to {key.parent}", tables.get(key.parent)
        if parent is None:
            note(f"{where}, which is not among the tables read. It is read as a plain column.")
            continue
        if set(key.references) not in map(set, parent.candidate_keys):
            if not _is_key(frames[key.parent], key.references):
                note(f"{where}, but to no key of it. It is read as a plain column.")
                continue
            note(f"{where}.{listed(key.references)}, which is not declared unique. In a sample, it is.")
            tables[key.parent] = replace(parent, unique=[*parent.unique, key.references])
        if len(key.columns) != len(key.references):
            note(f"{where}, whose key has another number of columns. It is read as a plain column.")
            continue
        kept.append(key)
    tables[name] = replace(tables[name], foreign_keys=kept)


def _is_key(rows: pl.DataFrame, columns: list[str]) -> bool:
    return bool(columns) and set(columns) <= set(rows.columns) and is_unique(rows, columns)
