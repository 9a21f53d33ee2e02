"""Read what lies at a path: a network folder, a file of ours with its record beside it, or any file."""

import re
from pathlib import Path

from graphalike.io.formats.edge_list import read_our_edge_list
from graphalike.io.formats.neo4j import read_import_table
from graphalike.io.formats.parquet import joined_parts, part_files
from graphalike.io.raw import ROLES, Choices, RawNetwork, Role, Table
from graphalike.io.reading.files import read_network, read_table, table_names
from graphalike.io.record import ENSEMBLE_RECORD, RECORD, Record, is_ours, load_record, manifest, with_record
from graphalike.io.sources import open_source
from graphalike.io.writing.output import Output, digest
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note


def network_at(path: Path, choices: Choices) -> RawNetwork:
    output = Output(path, is_folder=path.is_dir())
    if output.stage.exists():
        raise GraphalikeError(
            f"{path} is unfinished: its run is still going, or was stopped. Wait, or run it again."
        )
    record_file = output.home / output.name_for(RECORD)
    record = load_record(record_file) if record_file.is_file() else {}
    if output.is_folder:
        return with_record(_folder(path, record, choices), record)
    if record and path.is_file() and record.get("sha256") != digest(path):
        note(f"{path} has changed since graphalike wrote it, so {record_file.name} is ignored.")
        record = {}
    companions = {
        role: path.with_name(output.name_for(f"{role}.{record.get('format')}")) for role in ROLES[1:]
    }
    places = {role: file for role, file in companions.items() if file.name in manifest(record)}
    return with_record(_tables({"edges": path, **places}, record, choices), record)


def table_at(path: Path, role: Role, choices: Choices, record: Record | None = None) -> Table:
    if path.is_dir():
        return joined_parts([table_at(part, role, choices, record) for part in part_files(path)], str(path))
    if record and is_ours(record) and record.get("format") == "neo4j":
        return read_import_table(open_source(path), role)
    return read_table(open_source(path), role, choices, ours=is_ours(record or {}))


def _folder(folder: Path, record: Record, choices: Choices) -> RawNetwork:
    for name in manifest(record):
        if re.match(r"(edges|nodes|memberships)/", name) and not (folder / name).exists():
            raise GraphalikeError(f"{folder} is incomplete: {RECORD} lists {name}, which is missing.")
    names = table_names([child.name for child in folder.iterdir()], str(folder))
    places = {role: folder / names[role] for role in ROLES if role in names}
    if "edges" not in places:
        places["edges"] = _edges_elsewhere(folder, record)
    return _tables(places, record, choices)


def _edges_elsewhere(folder: Path, record: Record) -> Path:
    if (name := f"network.{record.get('format')}") in manifest(record):
        return folder / name
    if (folder / ENSEMBLE_RECORD).exists():
        raise GraphalikeError(f"{folder} holds several samples. Give one of them, such as {folder / '1'}.")
    if (parts := part_files(folder)) and all(
        re.match(r"(?i)(part|data)\b|[0-9]", part.name.replace("_", "-")) for part in parts
    ):
        return folder
    raise GraphalikeError(
        f"{folder} has no edges.csv, edges.csv.gz, edges.parquet or edges/. Give the edge file itself."
    )


def _tables(places: dict[Role, Path], record: Record, choices: Choices) -> RawNetwork:
    edges, format = places["edges"], record.get("format") if is_ours(record) else None
    if edges.is_dir() or format in ("csv", "neo4j"):
        raw = RawNetwork(table_at(edges, "edges", choices, record))
    elif format == "edgelist":
        raw = read_our_edge_list(open_source(edges))
    else:
        raw = read_network(open_source(edges), choices)
    nodes, memberships = (table_at(places[r], r, choices, record) if r in places else None for r in ROLES[1:])
    return raw.with_tables(nodes, memberships)
