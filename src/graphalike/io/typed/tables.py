"""Read a database, a folder of tables or a dict of data frames as a typed network."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import polars as pl

from graphalike.io.cleaning.attributes import without_pattern_names
from graphalike.io.databases import read_database
from graphalike.io.headers import find_column
from graphalike.io.libraries.frames import table_of
from graphalike.io.raw import Choices, Table
from graphalike.io.reading.files import read_table
from graphalike.io.record import RECORD, Record, provenance_in
from graphalike.io.storage.places import Address
from graphalike.io.typed.keys import with_keys
from graphalike.io.typed.natural_schema import family_of
from graphalike.io.typed.options import asked_kinds, columns_called, names_in
from graphalike.io.typed.record import dtypes_in, file_stems, schema_from_json
from graphalike.io.typed.relations import network_of_tables
from graphalike.io.typed.table_files import TableFiles, with_types
from graphalike.network import Kind, Schema, TypedNetwork
from graphalike.network import schema as sql
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import note

_KEY_TYPES = {sql.Family.TEXT: pl.String(), sql.Family.BINARY: pl.Binary()}
"""For foreign keys, whose types the record does not list."""


@dataclass(frozen=True)
class RawTables:
    tables: dict[str, Table]
    schema: Schema | None = None
    record: Record = field(default_factory=dict)
    """If graphalike wrote them."""


def tables_in_database(address: Address, choices: Choices) -> RawTables:
    schema, frames = read_database(address, None if choices.tables is None else _wanted(choices))
    return RawTables({name: Table(frame, f"The table {name}") for name, frame in frames.items()}, schema)


def tables_in_dict(frames: Mapping[str, Any], choices: Choices) -> RawTables:
    if not frames or not all(isinstance(name, str) for name in frames):
        raise GraphalikeError('A dict of tables needs their names as keys: {"orders": orders, ...}.')
    names = _chosen(list(frames), choices)
    return RawTables({name: table_of(frames[name], f"rows of {name}") for name in names})


def tables_in_folder(folder: TableFiles, choices: Choices) -> RawTables:
    present, record = folder.by_stem(folder.folder), folder.record
    is_ours = record.get("layout") == "tables"
    read = partial(read_table, role="nodes", choices=choices, ours=is_ours, keyless=True)
    if not is_ours:
        return RawTables(
            {name: folder.table(present[name], read) for name in _chosen(list(present), choices)}
        )
    schema, tables = schema_from_json(record.get("schema"), str(folder.folder / RECORD)), {}
    stems = file_stems(table.name for table in schema.tables)
    for name in _chosen(list(stems), choices):
        if stems[name] not in present:
            raise GraphalikeError(f"{folder.folder} is incomplete: it has no file for the table {name!r}.")
        table = tables[name] = folder.table(present[stems[name]], read)
        if table.frame.columns != [column.name for column in schema.table(name).columns]:
            raise GraphalikeError(
                f"{table.origin} has other columns than {RECORD} lists. "
                f"Delete {RECORD} to have the keys guessed."
            )
        folder.note_other_count(table, _about(record, schema.table(name)))
    return RawTables(tables, replace(schema, tables=[t for t in schema.tables if t.name in tables]), record)


def assemble_tables(raw: RawTables, choices: Choices) -> TypedNetwork:
    raw = _without_pattern_names(raw)
    columns = {name: table.frame.columns for name, table in raw.tables.items()}
    kinds, frames = asked_kinds(choices, columns), {}
    for name, table in raw.tables.items():
        dtypes: dict[str, pl.DataType] = {}
        if raw.schema and raw.record:
            about = _about(raw.record, declared := raw.schema.table(name))
            kinds[name] = {column: Kind(kind) for column, kind in about.get("kinds", {}).items()} | kinds[
                name
            ]
            dtypes = {c.name: _KEY_TYPES[c.family] for c in declared.columns if c.family in _KEY_TYPES}
            dtypes |= dtypes_in(about)
        frames[name] = with_types(table, kinds[name], dtypes, choices, text_dates=not raw.schema)
    schema = raw.schema or Schema([_described(name, frame) for name, frame in frames.items()])
    is_declared = bool(raw.record) or any(table.foreign_keys for table in schema.tables)
    schema = with_keys(schema, frames, choices, guess=not is_declared and (len(frames) > 1 or not raw.schema))
    own = {(table.name, column.name) for table in schema.tables for column in table.own_columns}
    for wanted in choices.kinds or ():
        if own.isdisjoint(places := columns_called(wanted, columns)):
            cause = f"{wanted} is a foreign key, so it has no kind"
            remedy = f"To make it a plain column, add --key {'.'.join(places[0])}=none."
            if not raw.tables[places[0][0]].untyped:
                raise GraphalikeError(f"{cause}. {remedy}")
            note(f"{cause}: --kind only says how its text is read. {remedy}")
    return network_of_tables(schema, frames, kinds, provenance_in(raw.record))


def _wanted(choices: Choices) -> list[str]:
    if not (names := names_in(choices.tables or [])):
        raise GraphalikeError("--tables names no table. Give their names, as in --tables orders,customers.")
    return names


def _chosen(names: list[str], choices: Choices) -> list[str]:
    if choices.tables is None:
        return names
    found = {wanted: find_column(names, wanted) for wanted in _wanted(choices)}
    for wanted in (wanted for wanted, name in found.items() if name is None):
        raise unknown("table", wanted, names)
    return [name for name in names if name in found.values()]


def _about(record: Record, table: sql.Table) -> Record:
    about: Record = record["edge_types" if table.is_join else "node_types"].get(table.name, {})
    return about


def _without_pattern_names(raw: RawTables) -> RawTables:
    tables = {name: without_pattern_names(table) for name, table in raw.tables.items()}
    names = {
        name: dict(zip(table.frame.columns, tables[name].frame.columns, strict=True))
        for name, table in raw.tables.items()
    }
    return replace(raw, tables=tables, schema=raw.schema and raw.schema.with_column_names(names))


def _described(name: str, frame: pl.DataFrame) -> sql.Table:
    def column(values: pl.Series) -> sql.Column:
        dtype = values.dtype
        plain = sql.Column(values.name, family_of(dtype), values.has_nulls() or values.is_empty())
        if isinstance(dtype, pl.Decimal):
            return replace(plain, family=sql.Family.DECIMAL, precision=dtype.precision, scale=dtype.scale)
        return replace(plain, zoned=isinstance(dtype, pl.Datetime) and dtype.time_zone is not None)

    if not frame.width:
        raise GraphalikeError(f"The table {name} has no columns. Remove it, or choose others with --tables.")
    return sql.Table(name, [column(values) for values in frame])
