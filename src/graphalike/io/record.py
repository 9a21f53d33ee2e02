"""`graph.json`: what a network's tables cannot say about it, and which files are ours."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from graphalike.io.raw import RawNetwork, Table
from graphalike.io.sources import Source
from graphalike.io.storage.failures import StorageError
from graphalike.io.storage.places import Place
from graphalike.io.table_bytes import signed_count, with_signs_unguarded
from graphalike.io.time_types import TIME_TYPE, dtype_of, time_type
from graphalike.network import EventStream, Kind, Network
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted

RECORD = "graph.json"
ENSEMBLE_RECORD = "ensemble.json"
FOLDER_FORMAT = 1
SIGNS_GUARDED = "signs_guarded"

Record = dict[str, Any]

_NOT_PROVENANCE = frozenset(
    [
        "folder_format",
        "format",
        "directed",
        "kinds",
        "edge_kinds",
        "nodes",
        "edges",
        "memberships",
        "events",
        TIME_TYPE,
        "files",
        "sha256",
        SIGNS_GUARDED,
        "node_types",
        "edge_types",
        "schema",
        "layout",
    ]
)


def record_of(network: Network | EventStream, format: str) -> Record:
    """Everything but the manifest, which `Draft.publish` adds."""
    if isinstance(network, EventStream):
        events = {"events": network.num_events, TIME_TYPE: time_type(network.time.dtype)}
        columns, kinds = network.event_attributes, {"time": Kind.TIME, **network.event_kinds}
        network = network.merged()
    else:
        events, columns, kinds = {}, network.edge_attributes, dict(network.edge_kinds)
    record: Record = {
        "format": format,
        "directed": network.directed,
        "nodes": network.num_nodes,
        "edges": network.num_edges,
        "memberships": 0 if network.groups is None else len(network.groups.node),
        **events,
        "kinds": {**kinds, **network.node_kinds},
    }
    if clashing := {name: kind for name, kind in kinds.items() if record["kinds"][name] != kind}:
        record["edge_kinds"] = clashing
    record |= provenance_in(network.provenance)
    tables = (network.nodes, columns, network.memberships) if format == "csv" else ()
    if any(signed_count(table) for table in tables if table is not None):
        record[SIGNS_GUARDED] = True
    return record


def with_record(raw: RawNetwork, record: Record) -> RawNetwork:
    _note_other_counts(raw, record)
    if record.get(SIGNS_GUARDED):
        nodes, memberships = (table and with_signs_restored(table) for table in (raw.nodes, raw.memberships))
        raw = replace(raw, edges=with_signs_restored(raw.edges), nodes=nodes, memberships=memberships)
    kinds = record.get("kinds", {})
    return replace(
        raw,
        directed=record.get("directed", raw.directed),
        node_kinds={**raw.node_kinds, **kinds},
        edge_kinds={**raw.edge_kinds, **kinds, **record.get("edge_kinds", {})},
        provenance=provenance_in(record) if is_ours(record) else {},
        time_type=dtype_of(record[TIME_TYPE]) if TIME_TYPE in record else raw.time_type,
    )


def is_ours(record: Record) -> bool:
    return "folder_format" in record


def record_bytes(record: Record) -> bytes:
    return json.dumps(record, indent=2, default=_plain_value).encode() + b"\n"


def load_record(path: Place) -> Record:
    return parse_record(Source(str(path), path.read_bytes()))


def record_or_nothing(path: Place) -> Record:
    try:
        return load_record(path)
    except StorageError:  # a store that does not answer may well hold one
        raise
    except (OSError, GraphalikeError):
        return {}


def parse_record(source: Source) -> Record:
    path = source.name
    try:
        record = json.loads(source.data)
    except json.JSONDecodeError as error:
        raise GraphalikeError(f"{path}, line {error.lineno}: not valid JSON: {error.msg}.") from None
    except (ValueError, RecursionError):
        raise GraphalikeError(f"{path} is not valid JSON.") from None
    if not isinstance(record, dict):
        raise GraphalikeError(f'{path} must hold an object, such as {{"directed": true}}.')
    if record.get("folder_format", FOLDER_FORMAT) != FOLDER_FORMAT:
        raise GraphalikeError(
            f"{path} has folder format {record['folder_format']!r}, and this version of graphalike "
            f"reads {FOLDER_FORMAT}. Upgrade graphalike."
        )
    if not isinstance(record.get("directed", False), bool):
        raise GraphalikeError(f'{path}: "directed" must be true or false, not {record["directed"]!r}.')
    for key in ("kinds", "edge_kinds"):
        check_kinds(record, key, path)
    return record


def check_kinds(record: Record, key: str, where: str) -> None:
    kinds = record.get(key, {})
    if not isinstance(kinds, dict) or any(kind not in list(Kind) for kind in kinds.values()):
        raise GraphalikeError(f'{where}: "{key}" must map each column to one of: {", ".join(Kind)}.')


def manifest(record: Record, key: str = "files") -> list[str]:
    """The files that a record claims, without any name that would lead out of its folder."""
    files = record.get(key) if is_ours(record) else None
    names = [name for name in files if isinstance(name, str)] if isinstance(files, list) else []
    return [n for n in names if Path(n).parts and not Path(n).anchor and ".." not in Path(n).parts]


def _note_other_counts(raw: RawNetwork, record: Record) -> None:
    """A note and not an error, because a folder may have been edited on purpose."""
    format = record.get("format") if is_ours(record) else None
    tables = {
        "events" if raw.is_log else "edges": raw.edges,
        "nodes": raw.nodes,
        "memberships": raw.memberships,
    }
    # The other formats do not parse when cut short, and an edge list has nothing but edges.
    for role in tables if format in ("csv", "parquet", "neo4j") else ["edges"] * (format == "edgelist"):
        table, stated = tables[role], record.get(role)
        rows = table.frame.height if table else 0
        if type(stated) is int and rows != stated:
            found = f"{table.origin} has {counted(rows, 'row')}" if table else f"No {role} table was found"
            note(
                f"{found}, but {RECORD} counts {counted(stated, role[:-1])}. "
                "Unless you edited the folder, it is damaged: copy or write it again."
            )


def with_signs_restored(table: Table) -> Table:
    return table.holding(with_signs_unguarded(table.frame)) if table.exact else table


def provenance_in(record: Mapping[str, Any]) -> Record:
    return {key: value for key, value in record.items() if key not in _NOT_PROVENANCE}


def _plain_value(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)
