"""Read what lies at a place: a network folder, a file of ours with its record beside it, or any file."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from graphalike.io.formats.edge_list import read_our_edge_list
from graphalike.io.formats.neo4j import read_import_table
from graphalike.io.formats.parquet import joined_parts, part_names
from graphalike.io.headers import EVENTS_NAME, TABLE_NAME
from graphalike.io.raw import ROLES, Choices, RawNetwork, Role, Table
from graphalike.io.reading.event_tables import log_among
from graphalike.io.reading.files import column_names, read_network, read_table, refuse_sheet, table_names
from graphalike.io.reading.published import Published, steadily
from graphalike.io.record import ENSEMBLE_RECORD, RECORD, Record, is_ours, load_record, manifest, with_record
from graphalike.io.sources import STANDARD_INPUT, Source, open_source
from graphalike.io.storage.places import Place, digest
from graphalike.io.storage.url import Url
from graphalike.io.writing.output import Output
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note


def network_at(path: Place, choices: Choices) -> RawNetwork:
    if stands_alone(path):
        return read_network(open_source(path), choices)
    raw, record, notes = steadily(path, lambda files: _Reader(files, choices).network(path))
    for message in notes:
        note(message)
    return with_record(raw, record)


def table_at(path: Place, role: Role, choices: Choices) -> Table:
    if stands_alone(path):
        return read_table(open_source(path), role, choices)
    return steadily(path, lambda files: _Reader(files, choices).table(path, role, {}))


def folder_record(path: Place) -> Record:
    """The `graph.json` in a folder, if `path` is one and has one."""
    return {} if stands_alone(path) else _record(Published.around(path), path / RECORD)


def samples_in(path: Place) -> list[Place]:
    """The folders of an ensemble in their order, or else `path` itself."""
    if stands_alone(path) or not (files := Published.around(path)).is_file(path / ENSEMBLE_RECORD):
        return [path]
    if not files.places and Output(path, is_folder=True).is_unfinished():
        note(_superseded(path))
    samples = (path / name for name in sorted(filter(str.isdecimal, files.children(path)), key=int))
    return [sample for sample in samples if files.children(sample)]


def holds_a_network(names: list[str]) -> bool:
    """Whether a folder with these files, and no record, is one of a plain network or of several."""
    roles = {table[1].lower() for name in names if (table := TABLE_NAME.fullmatch(name))}
    return "edges" in roles or ENSEMBLE_RECORD in names or _are_parts(names)


def holds_a_log(files: Published, folder: Place, stems: Collection[str], choices: Choices) -> bool:
    """Likewise for an event folder. Among other tables, `events` is a database's, unless the user says."""
    is_alone = {stem.lower() for stem in stems} <= {"events", *ROLES}
    return bool((is_alone or choices.events) and _Reader(files, choices).log_in(folder, {}))


def no_edges(folder: Place) -> str:
    return f"{folder} has no edges.csv, edges.csv.gz, edges.parquet or edges/. Give the edge file itself."


def published_record(files: Published, path: Place) -> tuple[Record, list[str]]:
    """The record of a folder or a file, and a note if a run is about to replace them."""
    output = Output(path, is_folder=files.is_dir(path))
    record = _record(files, output.home / output.name_for(RECORD))
    if files.places or not output.is_unfinished():
        return record, []
    if not is_ours(record):
        raise GraphalikeError(
            f"{path} is unfinished: its run is still going, or was stopped. Wait, or run it again."
        )
    return record, [_superseded(path)]


@dataclass(frozen=True)
class _Reader:
    files: Published
    choices: Choices

    def network(self, path: Place) -> tuple[RawNetwork, Record, list[str]]:
        """The notes wait until it is known that no writer came between."""
        output = Output(path, is_folder=self.files.is_dir(path))
        record, notes = published_record(self.files, path)
        if output.is_folder:
            return self._folder(path, record), record, notes
        if record and self.files.is_file(path) and record.get("sha256") != digest(self.files.file(path)):
            ignored = output.name_for(RECORD)
            notes.append(f"{path} has changed since graphalike wrote it, so {ignored} is ignored.")
            record = {}
        companions = {role: output.name_for(f"{role}.{record.get('format')}") for role in ROLES[1:]}
        places = {role: output.home / name for role, name in companions.items() if name in manifest(record)}
        raw = self._tables({"edges": path, **places}, record)
        return replace(raw, is_log=raw.is_log or (is_ours(record) and "events" in record)), record, notes

    def log_in(self, folder: Place, record: Record) -> str | None:
        present = self.files.children(folder)
        names = [n for n in present if EVENTS_NAME.fullmatch(n) and self._first_file(folder / n)]

        def columns_of(name: str) -> list[str]:
            return column_names(self._open(self._first_file(folder / name) or folder), self.choices)

        return log_among(names, holds_a_network(present), record, self.choices, columns_of, str(folder))

    def table(self, path: Place, role: Role, record: Record) -> Table:
        if not self.files.is_dir(path):
            return self._part(path, role, record)
        names = part_names(self.files.children(path))
        return joined_parts([self.table(path / name, role, record) for name in names], str(path))

    def _part(self, path: Place, role: Role, record: Record) -> Table:
        if is_ours(record) and record.get("format") == "neo4j":
            return read_import_table(self._open(path), role)
        return read_table(self._open(path), role, self.choices, ours=is_ours(record))

    def _first_file(self, table: Place) -> Place | None:
        if not self.files.is_dir(table):
            return table
        return next((table / name for name in part_names(self.files.children(table))), None)

    def _open(self, path: Place) -> Source:
        return open_source(self.files.file(path))

    def _folder(self, folder: Place, record: Record) -> RawNetwork:
        present = self.files.children(folder)
        read = ROLES if self.choices.events is False else (*ROLES, "events")
        parts = {f"{r}/{name}" for r in read if r in present for name in self.files.children(folder / r)}
        for name in manifest(record):
            if re.fullmatch(f"({'|'.join(read)})/[^/]+", name) and name not in parts:
                raise GraphalikeError(f"{folder} is incomplete: {RECORD} lists {name}, which is missing.")
        # An empty `edges/`, or its marker on a store, may outlast the parts that `edges.csv` replaced.
        spare = {r for r in ROLES if r in present and any(name.startswith(f"{r}.") for name in present)}
        empty = {r for r in spare if self.files.is_dir(folder / r) and not self.files.children(folder / r)}
        names = table_names([name for name in present if name not in empty], str(folder))
        places = {role: folder / names[role] for role in ROLES if role in names}
        if log := self.log_in(folder, record):
            places["edges"] = folder / log
        elif "edges" not in places:
            places["edges"] = _edges_elsewhere(folder, present, record)
        return replace(self._tables(places, record), is_log=bool(log))

    def _tables(self, places: dict[Role, Place], record: Record) -> RawNetwork:
        edges, format = places["edges"], record.get("format") if is_ours(record) else None
        if format:
            refuse_sheet(str(edges), self.choices)
        if format in ("csv", "neo4j") or self.files.is_dir(edges):
            raw = RawNetwork(self.table(edges, "edges", record))
        elif format == "edgelist":
            raw = read_our_edge_list(self._open(edges))
        else:
            raw = read_network(self._open(edges), self.choices)
        nodes, memberships = (self.table(places[r], r, record) if r in places else None for r in ROLES[1:])
        return raw.with_tables(nodes, memberships)


def stands_alone(path: Place) -> bool:
    return not path.can_list() if isinstance(path, Url) else str(path) == STANDARD_INPUT


def _record(files: Published, file: Place) -> Record:
    return load_record(files.file(file)) if files.is_file(file) else {}


def _superseded(path: Place) -> str:
    return f"A run that would replace {path} is still going, or was stopped. This is the output before it."


def _edges_elsewhere(folder: Place, present: list[str], record: Record) -> Place:
    if (name := f"network.{record.get('format')}") in manifest(record):
        return folder / name
    if ENSEMBLE_RECORD in present:
        raise GraphalikeError(f"{folder} holds several samples. Give one of them, such as {folder / '1'}.")
    if _are_parts(present):
        return folder
    raise GraphalikeError(no_edges(folder))


def _are_parts(names: list[str]) -> bool:
    parts = part_names(names)
    return bool(parts) and all(re.match(r"(?i)(part|data)\b|[0-9]", part.replace("_", "-")) for part in parts)
