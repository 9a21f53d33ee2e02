"""Write a network, or several, in the format that the user names."""

import os
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path

from graphalike.io.formats.edge_list import write_edge_list
from graphalike.io.formats.gexf import write_gexf
from graphalike.io.formats.graphml import write_graphml
from graphalike.io.formats.matrix_market import write_matrix_market
from graphalike.io.formats.neo4j import note_import_command, write_neo4j
from graphalike.io.formats.npz import write_npz
from graphalike.io.raw import ROLES
from graphalike.io.record import ENSEMBLE_RECORD, FOLDER_FORMAT, RECORD, record_of, save_record
from graphalike.io.table_bytes import formula_count, write_csv, write_parquet
from graphalike.io.writing.output import Output
from graphalike.network import Network
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted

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

_SUFFIXES = {f".{name}": name for name in FORMATS[:-1]} | {".edges": "edgelist", ".txt": "edgelist"}
_NOT_WRITTEN = (".gml", ".net", ".json", ".tsv", ".xlsx", ".gz", ".bz2", ".zip", ".dot")


def write(
    network: Network,
    path: str | PathLike[str],
    *,
    format: str | None = None,
    overwrite: bool = False,
    extras: Extras | None = None,
) -> None:
    """Write a network folder, or the file that `format` or the path's extension names."""
    format = choose_format(path, format)
    output = output_for(path, format)
    with output.staging(overwrite=overwrite) as stage:
        staged = Output(stage if output.is_folder else stage / output.path.name, output.is_folder)
        _write_files(network, format, staged)
        write_extras(output, extras or {})
        output.finish(record_of(network, format))
    if format == "neo4j":
        note_import_command(network, output.path)


def write_ensemble(
    networks: Iterable[Network],
    path: str | PathLike[str],
    *,
    format: str | None = None,
    overwrite: bool = False,
    extras: Extras | Callable[[], Extras] | None = None,
) -> None:
    """Write the networks one at a time to `path/1`, `path/2` ... A callable `extras` is called last."""
    format = choose_format(path, format)
    output, count = Output(Path(path).expanduser(), is_folder=True), 0
    with output.staging(overwrite=overwrite) as stage:
        for count, network in enumerate(networks, start=1):
            member = stage / str(count)
            member.mkdir()
            _write_files(network, format, Output(member, is_folder=True))
            files = sorted(file.name for file in member.iterdir())
            save_record(
                {"folder_format": FOLDER_FORMAT, **record_of(network, format), "files": files},
                member / RECORD,
            )
            if format == "neo4j" and count == 1:
                note_import_command(network, output.path / "1")
        write_extras(output, extras() if callable(extras) else extras or {})
        output.finish({"format": format, "count": count}, ENSEMBLE_RECORD)


def check_output(
    path: str | PathLike[str],
    *,
    format: str | None = None,
    overwrite: bool = False,
    extras: Iterable[str] = (),
    ensemble: bool = False,
) -> None:
    """Refuse before long work what `write`, or `write_ensemble`, would refuse after it."""
    output = output_for(path, choose_format(path, format))
    (Output(output.path, is_folder=True) if ensemble else output).check(overwrite=overwrite, extras=extras)


def choose_format(path: str | PathLike[str], format: str | None) -> str:
    suffix = "" if _names_a_folder(path) else Path(path).suffix.lower()
    if format is None and suffix in _NOT_WRITTEN:
        raise GraphalikeError(
            f"graphalike does not write {suffix} files. Choose a --format: {', '.join(FORMATS)}."
        )
    chosen = _SUFFIXES.get(suffix, "csv") if format is None else format.lower()
    if chosen not in FORMATS:
        raise unknown("format", chosen, FORMATS)
    if suffix[1:] in FORMATS and suffix[1:] != chosen:
        raise GraphalikeError(f"{path} ends in {suffix}, but the format is {chosen}. Change one of the two.")
    return chosen


def output_for(path: str | PathLike[str], format: str) -> Output:
    """Where the files go. `.home / .name_for("report.html")` is the path of an extra."""
    one_file = format in _ONE_FILE or _SUFFIXES.get(Path(path).suffix.lower()) == format
    return Output(Path(path).expanduser(), is_folder=_names_a_folder(path) or not one_file)


def write_extras(output: Output, extras: Extras) -> None:
    for name, text in extras.items():
        file = output.staged_files / output.name_for(name)
        if Path(name).name != name or name in (RECORD, ENSEMBLE_RECORD) or file.exists():
            raise GraphalikeError(f"An extra file cannot be called {name!r}.")
        file.write_bytes(text.encode())


def _names_a_folder(path: str | PathLike[str]) -> bool:
    return os.fspath(path).endswith(("/", os.sep)) or Path(path).expanduser().is_dir()


def _write_files(network: Network, format: str, place: Output) -> None:
    if format in _ONE_FILE:
        _ONE_FILE[format](network, place.path / f"network.{format}" if place.is_folder else place.path)
    elif format == "neo4j":
        write_neo4j(network, place.path)
    else:
        _write_tables(network, format, place)


def _write_tables(network: Network, format: str, place: Output) -> None:
    formulas = 0
    for role, table in zip(ROLES, (network.edges, network.nodes, network.memberships), strict=True):
        if table is not None:
            is_the_file = role == "edges" and not place.is_folder
            file = place.path if is_the_file else place.home / place.name_for(f"{role}.{format}")
            (write_csv if format == "csv" else write_parquet)(table, file)
            formulas += formula_count(table) if format == "csv" else 0
    note_formulas(formulas)


def note_formulas(formulas: int) -> None:
    if formulas:
        note(
            f"Put an apostrophe before {counted(formulas, 'value')} that a spreadsheet would run. "
            "graphalike removes it on reading; --format parquet needs none."
        )
