"""Tell whether an input is typed, and read it if so."""

from os import PathLike
from typing import Any

from graphalike.io.raw import Choices
from graphalike.io.reading.folders import published_record, stands_alone
from graphalike.io.reading.published import Published, steadily
from graphalike.io.record import RECORD
from graphalike.io.storage.places import Place, place_of
from graphalike.io.storage.url import Url
from graphalike.io.typed.folder import RawTypes, assemble_types, types_in
from graphalike.io.typed.options import TEXT_OPTIONS, refuse_options
from graphalike.io.typed.record import check_types
from graphalike.io.typed.table_files import TableFiles
from graphalike.network import TypedNetwork
from graphalike.runtime.feedback import note


def read_typed(value: Any, choices: Choices) -> TypedNetwork | None:
    """None for what may be a plain network."""
    if not isinstance(value, str | PathLike | Url) or stands_alone(path := place_of(value)):
        return None
    raw, notes = steadily(path, lambda files: _in_folder(files, path, choices))
    for message in notes if raw else ():
        note(message)
    return raw and assemble_types(raw, choices)


def _in_folder(files: Published, path: Place, choices: Choices) -> tuple[RawTypes | None, list[str]]:
    if not files.is_dir(path):
        return None, []
    record, notes = published_record(files, path)
    if "node_types" not in record:
        return None, []
    folder = TableFiles(files, path, record)
    check_types(record, str(path / RECORD))
    folder.check_complete()
    refuse_options(choices, "a typed folder", but=(*TEXT_OPTIONS, "attributes"))
    return types_in(folder, choices), notes
