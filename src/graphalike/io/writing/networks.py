"""Write a network, or several, in the format that the user names."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import polars as pl

from graphalike.io.databases import FORMATS as DATABASES
from graphalike.io.databases import check_target, output_format, shown
from graphalike.io.databases.addresses import file_of
from graphalike.io.formats.edge_list import write_edge_list
from graphalike.io.formats.gexf import write_gexf
from graphalike.io.formats.graphml import write_graphml
from graphalike.io.formats.matrix_market import write_matrix_market
from graphalike.io.formats.neo4j import note_import_command, write_neo4j
from graphalike.io.formats.npz import write_npz
from graphalike.io.raw import ROLES
from graphalike.io.record import ENSEMBLE_RECORD, FOLDER_FORMAT, RECORD, Record, record_bytes, record_of
from graphalike.io.storage.places import Address, Place, place_of
from graphalike.io.storage.url import Url
from graphalike.io.table_bytes import formula_count, write_csv, write_parquet
from graphalike.io.writing.draft import claimed
from graphalike.io.writing.output import Output
from graphalike.io.writing.tables import ENCODINGS, note_formulas
from graphalike.network import EventStream, Network
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import note

Extras = Mapping[str, str]
"""Further text files by name, such as `report.html`."""

_ONE_FILE: dict[str, Callable[[Network, Path], None]] = {
    "graphml": write_graphml,
    "gexf": write_gexf,
    "edgelist": write_edge_list,
    "mtx": write_matrix_market,
    "npz": write_npz,
}
FORMATS = ("csv", "parquet", *_ONE_FILE, "neo4j")
EVENT_FORMATS = ("csv", "parquet")
TYPED_FORMATS = (*ENCODINGS, *DATABASES)

_ALL_FORMATS = tuple(dict.fromkeys([*FORMATS, *TYPED_FORMATS]))
_SUFFIXES = {f".{name}": name for name in FORMATS[:-1]} | {".edges": "edgelist", ".txt": "edgelist"}
_NOT_WRITTEN = (".gml", ".net", ".json", ".tsv", ".xlsx", ".gz", ".bz2", ".zip", ".dot")


def write(
    network: Network | EventStream,
    path: Address,
    *,
    format: str | None = None,
    overwrite: bool = False,
    extras: Extras | None = None,
) -> Record:
    """Write a network folder, or the file that `format` or the path's extension names."""
    format = plain_format(path, format, events=isinstance(network, EventStream))
    output = output_for(path, format)
    with claimed(output) as draft:
        output.check(overwrite=overwrite)
        draft.begin()
        with draft.folder() as folder:
            _write_files(network, format, folder, None if output.is_folder else output.path.name)
            write_extras(output, extras or {}, folder)
        record = draft.publish(record_of(network, format))
    _note_import(network, format, output.path)
    return record


def write_ensemble(
    networks: Iterable[Network | EventStream],
    path: Address,
    *,
    format: str | None = None,
    overwrite: bool = False,
    extras: Extras | Callable[[], Extras] | None = None,
) -> Record:
    """Write the networks one at a time to `path/1`, `path/2` ... A callable `extras` is called last."""
    format = plain_format(path, format)
    output, count = Output(place_of(path, "write to"), is_folder=True), 0
    with claimed(output) as draft:
        output.check(overwrite=overwrite)
        draft.begin()
        for count, network in enumerate(networks, start=1):
            require_suitable(format, typed=False, events=isinstance(network, EventStream))
            with draft.folder(str(count)) as member:
                _write_files(network, format, member, None)
                files = sorted(file.name for file in member.iterdir())
                record = {"folder_format": FOLDER_FORMAT, **record_of(network, format), "files": files}
                (member / RECORD).write_bytes(record_bytes(record))
            if count == 1:
                _note_import(network, format, output.path / "1")
        with draft.folder() as folder:
            write_extras(output, extras() if callable(extras) else extras or {}, folder)
        return draft.publish({"format": format, "count": count}, ENSEMBLE_RECORD)


def check_output(
    path: Address,
    *,
    format: str | None = None,
    overwrite: bool = False,
    extras: Iterable[str] = (),
    ensemble: bool = False,
) -> None:
    """Refuse before long work what `write`, or `write_ensemble`, would refuse after it."""
    if (format := choose_format(path, format)) not in DATABASES:
        output = output_for(path, format)
        Output(output.path, output.is_folder or ensemble).check(overwrite=overwrite, extras=extras)
    elif ensemble:
        raise GraphalikeError(
            "A database holds one sample. Leave out --count and write each with its own --seed, "
            "or name a folder."
        )
    else:
        check_target(path, format, overwrite=overwrite, extras=extras)


def choose_format(
    path: Address, format: str | None, *, typed: bool | None = None, events: bool = False
) -> str:
    """`typed` says whether the network is, once that is known; `events` says that it is a log."""
    chosen = _database_format(path, format and format.lower()) or _folder_or_file_format(path, format)
    if typed is False and depends_on_types(path, format):
        return "csv"
    if typed is not None:
        require_suitable(chosen, typed=typed, events=events)
    if typed and chosen in ENCODINGS and not output_for(path, chosen).is_folder:
        raise GraphalikeError(
            f"A typed network has several tables, so it does not fit in {path}. "
            f"Name a folder, and add --format {chosen}."
        )
    return chosen


def depends_on_types(path: Address, format: str | None) -> bool:
    """`out.db` is a database for a typed network, and for a plain one a folder like any other."""
    return format is None and not output_format(f"{path}/") and bool(_database_format(path, None))


def plain_format(path: Address, format: str | None, *, events: bool = False) -> str:
    """For a plain network or a log that is about to be written."""
    if depends_on_types(path, format):
        note(f"{path} is a folder of CSV tables. Only a typed network is written as a database.")
    return choose_format(path, format, typed=False, events=events)


def require_suitable(format: str, *, typed: bool, events: bool = False) -> None:
    if events and format not in EVENT_FORMATS:
        raise GraphalikeError(
            f"The {format} format cannot hold a log of events. Name a folder, or choose a --format: "
            f"{', '.join(EVENT_FORMATS)}. For the pairs without their times, write .merged() in Python."
        )
    if typed and format not in TYPED_FORMATS:
        raise GraphalikeError(
            f"The {format} format cannot hold a typed network. Name a folder or a database, "
            f"or choose a --format: {', '.join(TYPED_FORMATS)}."
        )
    if not typed and format not in FORMATS:
        raise GraphalikeError(
            f"The {format} format is for typed networks, and this one has no types. "
            f"Choose another path, or a --format: {', '.join(FORMATS)}."
        )


def _database_format(path: Address, format: str | None) -> str | None:
    if by_scheme := output_format(f"{path}/"):
        if format not in (None, by_scheme):
            raise GraphalikeError(f"{shown(path)} is a {by_scheme} database. Leave out --format {format}.")
        return by_scheme
    if format == "postgresql":
        raise GraphalikeError(f"{shown(path)} is no server. Give a URL: postgresql://USER@HOST/DATABASE.")
    if format in DATABASES and _names_a_folder(path):
        raise GraphalikeError(f"{path} is a folder. Give the path of a file, such as out.{format}.")
    if format is None and not _names_a_folder(path):
        return output_format(path)
    return None


def _folder_or_file_format(path: Address, format: str | None) -> str:
    suffix = "" if _names_a_folder(path) else place_of(path).suffix.lower()
    if format is None and suffix in _NOT_WRITTEN:
        raise GraphalikeError(
            f"graphalike does not write {suffix} files. Choose a --format: {', '.join(FORMATS)}."
        )
    chosen = _SUFFIXES.get(suffix, "csv") if format is None else format.lower()
    if chosen not in _ALL_FORMATS:
        raise unknown("format", chosen, _ALL_FORMATS)
    if suffix[1:] in (_ALL_FORMATS if chosen in DATABASES else FORMATS) and suffix[1:] != chosen:
        raise GraphalikeError(f"{path} ends in {suffix}, but the format is {chosen}. Change one of the two.")
    return chosen


def output_for(path: Address, format: str) -> Output:
    """Where the files go. `.home / .name_for("report.html")` is the path of an extra."""
    if format in DATABASES:
        return Output(file_of(path, "write to"), is_folder=False)
    place = place_of(path, "write to")
    one_file = format in _ONE_FILE or _SUFFIXES.get(place.suffix.lower()) == format
    return Output(place, is_folder=not one_file or _names_a_folder(path))


def write_extras(output: Output, extras: Extras, folder: Path) -> None:
    for name, text in extras.items():
        file = folder / output.name_for(name)
        if Path(name).name != name or name in (RECORD, ENSEMBLE_RECORD) or file.exists():
            raise GraphalikeError(f"An extra file cannot be called {name!r}.")
        file.write_bytes(text.encode())


def _names_a_folder(path: Address) -> bool:
    ends_so = not isinstance(path, Url) and os.fspath(path).endswith(("/", os.sep))
    return place_of(path, "write to").is_dir() or ends_so


def _write_files(network: Network | EventStream, format: str, folder: Path, one_file: str | None) -> None:
    if isinstance(network, EventStream):
        tables = _tables(network.merged())
        _write_tables(tables | {"edges" if one_file else "events": network.events}, format, folder, one_file)
    elif format in _ONE_FILE:
        _ONE_FILE[format](network, folder / (one_file or f"network.{format}"))
    elif format == "neo4j":
        write_neo4j(network, folder)
    else:
        _write_tables(_tables(network), format, folder, one_file)


def _tables(network: Network) -> dict[str, pl.DataFrame | None]:
    return dict(zip(ROLES, (network.edges, network.nodes, network.memberships), strict=True))


def _write_tables(
    tables: Mapping[str, pl.DataFrame | None], format: str, folder: Path, one_file: str | None
) -> None:
    formulas = 0
    for role, table in tables.items():
        if table is not None:
            name = f"{role}.{format}"
            if one_file:
                name = one_file if role == "edges" else f"{one_file}.{name}"
            (write_csv if format == "csv" else write_parquet)(table, folder / name)
            formulas += formula_count(table) if format == "csv" else 0
    note_formulas(formulas)


def _note_import(network: Network | EventStream, format: str, folder: Place) -> None:
    if format == "neo4j" and isinstance(network, Network) and isinstance(folder, Path):
        note_import_command(network, folder)
