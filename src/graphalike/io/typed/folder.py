"""Read a typed folder: `nodes/TYPE.csv` and `edges/TYPE.csv`, as its `graph.json` lists them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any
from unicodedata import normalize

import polars as pl

from graphalike.io.cleaning.assembly import are_indices, each_node_once, note_unlisted
from graphalike.io.cleaning.ids import ENDS, id_column, whole_ids
from graphalike.io.cleaning.numbering import number_ids
from graphalike.io.headers import named_ends, named_id
from graphalike.io.raw import Choices, Role, Table, is_flat
from graphalike.io.reading.files import read_table
from graphalike.io.record import RECORD, Record, is_ours, provenance_in
from graphalike.io.text.values import note_lookalike_ids
from graphalike.io.typed.options import asked_kinds, kept_columns, not_for
from graphalike.io.typed.record import dtype_called, schema_from_json
from graphalike.io.typed.table_files import TableFiles, with_types
from graphalike.network import EdgeType, Kind, NodeType, Schema, TypedNetwork
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import listed


@dataclass(frozen=True)
class RawType:
    keys: Table
    """`id`, or `source` and `target`."""
    attributes: Table
    about: Record
    """As in `graph.json`."""


@dataclass(frozen=True)
class RawTypes:
    nodes: dict[str, RawType]
    edges: dict[str, RawType]
    schema: Schema | None = None
    provenance: Mapping[str, Any] = field(default_factory=dict)


def types_in(folder: TableFiles, choices: Choices) -> RawTypes:
    record, path = folder.record, str(folder.folder / RECORD)
    return RawTypes(
        _types(folder, "nodes", record["node_types"], choices),
        _types(folder, "edges", record["edge_types"], choices),
        schema_from_json(record["schema"], path) if "schema" in record else None,
        provenance_in(record) if is_ours(record) else {},
    )


def assemble_types(raw: RawTypes, choices: Choices) -> TypedNetwork:
    if raw.schema and choices.attributes is not None:
        raise not_for("the tables of a database, which keep all their columns", "attributes")
    columns: dict[str, list[str]] = {}
    for name, part in (*raw.nodes.items(), *raw.edges.items()):
        columns.setdefault(name, []).extend(part.attributes.frame.columns)
    asked, kept = asked_kinds(choices, columns), kept_columns(choices, columns)

    def attributes(name: str, part: RawType) -> tuple[pl.DataFrame, dict[str, Kind]]:
        table, about = part.attributes, part.about
        kinds = {column: Kind(kind) for column, kind in about.get("kinds", {}).items()}
        if absent := [column for column in kinds if column not in table.frame.columns]:
            note(f"{table.origin} has no column {listed(absent, quoted=True)}, which {RECORD} gives a kind.")
        kinds |= asked[name]
        dtypes = {column: dtype_called(dtype) for column, dtype in about.get("types", {}).items()}
        wanted = [column for column in table.frame if column.name in kept[name]]
        if nested := [c.name for c in wanted if not is_flat(c) and kinds.get(c.name) != Kind.IDENTIFIER]:
            note(f"{table.origin}: left out columns without single values: {listed(nested)}.")
        table = table.holding(pl.DataFrame([column for column in wanted if column.name not in nested]))
        return with_types(table, kinds, dtypes, choices), kinds

    nodes, edges, ends = {}, {}, dict[tuple[str, str], Ints]()
    for name, part in raw.nodes.items():
        mentions = {
            (edge_type, end): id_column(whole_ids(each.keys, end), end)
            for edge_type, each in raw.edges.items()
            for end in ENDS
            if each.about[end] == name
        }
        nodes[name], indices = _numbered(part.keys, *attributes(name, part), list(mentions.values()))
        ends |= zip(mentions, indices, strict=True)
    for name, part in raw.edges.items():
        (frame, kinds), about = attributes(name, part), part.about
        types, directed = (about["source"], about["target"]), about.get("directed", True)
        edges[name] = EdgeType(
            *types,
            ends[name, "source"],
            ends[name, "target"],
            directed=directed,
            attributes=frame,
            kinds=kinds,
        )
    network = TypedNetwork(nodes, edges, schema=raw.schema, provenance=raw.provenance)
    if raw.schema and not _describes(raw.schema, network):
        note(f"The schema in {RECORD} no longer fits the folder's types and columns, so it is ignored.")
        return replace(network, schema=None)
    return network


def _types(folder: TableFiles, role: Role, types: dict[str, Record], choices: Choices) -> dict[str, RawType]:
    home, found = folder.folder / role, {}
    present = folder.by_stem(home)
    stems = {name: normalize("NFC", about.get("file", name)) for name, about in types.items()}
    for name, about in types.items():
        if stems[name] not in present:
            raise GraphalikeError(
                f"{RECORD} lists the {role[:-1]} type {name!r}, but {home} has no {stems[name]}.csv, "
                f".csv.gz, .parquet or folder of parts. Add the table, or take the type out of {RECORD}."
            )
        read = partial(read_table, role=role, choices=choices, ours=is_ours(folder.record))
        table = folder.table(present[stems[name]], read)
        folder.note_other_count(table, about)
        found[name] = _split(table, role, about)
    if others := [places[0].name for stem, places in present.items() if stem not in stems.values()]:
        note(f"{home}: left out {listed(others)}, which {RECORD} does not list as types.")
    return found


def _split(table: Table, role: Role, about: Record) -> RawType:
    names, ours = table.frame.columns, ENDS if role == "edges" else ("id",)
    usual = named_ends(names) if role == "edges" else [name for name in [named_id(names)] if name]
    keys = list((usual if table.headed else names[: len(ours)]) or ())
    if len(keys) != len(ours):
        raise GraphalikeError(f"{table.origin} needs a header with {listed(ours, quoted=True, prose=True)}.")
    stated = about.get("kinds", {})

    def real_name(name: str) -> str:
        bare = name.rstrip("_")
        return bare if bare in ours and bare in stated and name not in stated else name

    return RawType(
        table.holding(
            pl.DataFrame([table.frame[key].alias(name) for key, name in zip(keys, ours, strict=True)])
        ),
        table.holding(pl.DataFrame([c.alias(real_name(c.name)) for c in table.frame if c.name not in keys])),
        about,
    )


def _numbered(
    keys: Table, attributes: pl.DataFrame, kinds: dict[str, Kind], mentions: list[pl.Series]
) -> tuple[NodeType, list[Ints]]:
    listed_ids, attributes = each_node_once(whole_ids(keys, "id"), attributes)
    ids, indices = number_ids(listed_ids, mentions) if any(map(len, mentions)) else (listed_ids, [])
    note_lookalike_ids(ids)
    note_unlisted(keys, listed_ids, ids, [each for each in indices if len(each)])
    nodes = NodeType(
        len(ids),
        attributes=pl.DataFrame([c.extend_constant(None, len(ids) - len(c)) for c in attributes]),
        kinds=kinds,
        ids=None if are_indices(ids) or not len(ids) else ids,
    )
    return nodes, indices or [column.cast(pl.Int64).to_numpy() for column in mentions]


def _describes(schema: Schema, network: TypedNetwork) -> bool:
    nodes, edges = {}, {}
    for table in schema.tables:
        own, parents = [column.name for column in table.own_columns], [k.parent for k in table.foreign_keys]
        if table.is_join:
            edges[table.name] = [*parents, *own]
        else:
            nodes[table.name] = own
            edges |= {key.edge_type: [table.name, key.parent] for key in table.foreign_keys}
    return nodes == {name: list(each.kinds) for name, each in network.node_types.items()} and edges == {
        name: [each.source_type, each.target_type, *each.kinds] for name, each in network.edge_types.items()
    }
