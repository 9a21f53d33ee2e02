"""Tell whether an input is typed, and read it if so."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from graphalike.io.databases import database_format
from graphalike.io.libraries.hetero_data import from_hetero_data, is_hetero_data
from graphalike.io.raw import Choices, RawTypes
from graphalike.io.reading.folders import (
    holds_a_log,
    holds_a_network,
    no_edges,
    published_record,
    stands_alone,
)
from graphalike.io.reading.published import Published, steadily
from graphalike.io.record import RECORD
from graphalike.io.storage.places import Address, Place, place_of
from graphalike.io.storage.url import Url
from graphalike.io.typed.folder import assemble_types, types_in
from graphalike.io.typed.kinds import report_kinds
from graphalike.io.typed.options import TEXT_OPTIONS, refuse_options
from graphalike.io.typed.record import check_types
from graphalike.io.typed.table_files import TableFiles
from graphalike.io.typed.tables import (
    RawTables,
    assemble_tables,
    tables_in_database,
    tables_in_dict,
    tables_in_folder,
)
from graphalike.network import TypedNetwork
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note

_TABLE_OPTIONS = ("tables", "keys")


def read_typed(value: Any, choices: Choices) -> TypedNetwork | None:
    """None for what may be a plain network."""
    if (raw := _raw(value, choices)) is None:
        return None
    network = assemble_types(raw, choices) if isinstance(raw, RawTypes) else assemble_tables(raw, choices)
    is_guess = isinstance(raw, RawTables) and not (raw.schema or choices.tables or choices.keys)
    if is_guess and not network.edge_types and not isinstance(value, Mapping):
        raise GraphalikeError(
            f"{no_edges(place_of(value))} If its files are the tables of a database, no key between them "
            "could be guessed: name each with --key TABLE.COL=TABLE.COL."
        )
    report_kinds(network)
    return network


def _raw(value: Any, choices: Choices) -> RawTypes | RawTables | None:
    if is_hetero_data(value):
        refuse_options(choices, "HeteroData", but=["attributes"])
        return from_hetero_data(value)
    if isinstance(value, dict) and any(hasattr(each, "columns") for each in value.values()):
        refuse_options(choices, "a dict of tables", but=[*_TABLE_OPTIONS, "date_order"])
        return tables_in_dict(value, choices)
    if not isinstance(value, str | PathLike | Url):
        return None
    if database_format(value):
        return _in_database(value, choices)
    if stands_alone(path := place_of(value)):
        return None
    raw, notes = steadily(path, lambda files: _published(files, path, choices))
    for message in notes if raw else ():
        note(message)
    return raw


def _in_database(address: Address, choices: Choices) -> RawTables:
    refuse_options(choices, "a database", but=[*_TABLE_OPTIONS, "decimal", "date_order"])
    return tables_in_database(address, choices)


def _published(
    files: Published, path: Place, choices: Choices
) -> tuple[RawTypes | RawTables | None, list[str]]:
    if (staged := files.places.get(path)) and database_format(staged):  # its writer has yet to move it
        return _in_database(staged, choices), []
    if not files.is_dir(path):
        return None, []
    record, notes = published_record(files, path)
    folder = TableFiles(files, path, record)
    if "node_types" in record or record.get("layout") == "tables":
        check_types(record, str(path / RECORD))
        folder.check_complete()
        if record.get("layout") != "tables":
            refuse_options(choices, "a typed folder", but=[*TEXT_OPTIONS, "attributes"])
            return types_in(folder, choices), notes
    elif choices.tables is not None or choices.keys:
        if not folder.by_stem(path):
            raise GraphalikeError(f"{path} has no CSV or Parquet tables, which --tables and --key are for.")
    elif record or holds_a_network(files.children(path)) or _is_no_database(folder, choices):
        return None, []
    refuse_options(choices, "a folder of tables", but=[*TEXT_OPTIONS, *_TABLE_OPTIONS])
    return tables_in_folder(folder, choices), notes


def _is_no_database(folder: TableFiles, choices: Choices) -> bool:
    stems = folder.by_stem(folder.folder)
    return len(stems) < 2 or holds_a_log(folder.files, folder.folder, stems, choices)
