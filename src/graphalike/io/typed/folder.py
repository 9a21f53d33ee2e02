"""Read a typed folder: `nodes/TYPE.csv` and `edges/TYPE.csv`, as its `graph.json` lists them."""

from dataclasses import replace
from unicodedata import normalize

import numpy as np
import polars as pl

from graphalike.io.cleaning.assembly import are_indices, each_node_once, note_unlisted
from graphalike.io.cleaning.attributes import without_pattern_names
from graphalike.io.cleaning.ids import ENDS, id_column, whole_ids
from graphalike.io.cleaning.numbering import number_ids
from graphalike.io.formats.neo4j import read_import_table
from graphalike.io.headers import named_ends, named_id
from graphalike.io.raw import Choices, RawType, RawTypes, Role, Table, is_flat
from graphalike.io.reading.files import read_table
from graphalike.io.record import RECORD, Record, is_ours, provenance_in
from graphalike.io.sources import Source
from graphalike.io.text.values import note_lookalike_ids
from graphalike.io.typed.kinds import Attributes, settled_kinds
from graphalike.io.typed.options import asked_kinds, kept_columns, not_for
from graphalike.io.typed.record import dtypes_in, schema_from_json
from graphalike.io.typed.table_files import TableFiles, with_types
from graphalike.network import EdgeType, Kind, NodeType, Schema, TypedNetwork
from graphalike.network.ends import edge_ends
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import listed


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
        wanted = [column for column in table.frame if column.name in kept[name]]
        if nested := [c.name for c in wanted if not is_flat(c) and kinds.get(c.name) != Kind.IDENTIFIER]:
            note(f"{table.origin}: left out columns without single values: {listed(nested)}.")
        table = table.holding(pl.DataFrame([column for column in wanted if column.name not in nested]))
        return with_types(table, kinds, dtypes_in(about), choices), kinds

    ids, ends, parts = {}, dict[tuple[str, str], Ints](), []
    for name, part in raw.nodes.items():
        mentions = {
            (edge_type, end): id_column(whole_ids(each.keys, end), end)
            for edge_type, each in raw.edges.items()
            for end in ENDS
            if each.about[end] == name
        }
        frame, kinds = attributes(name, part)
        ids[name], frame, indices = _numbered(part.keys, frame, list(mentions.values()))
        ends |= zip(mentions, indices, strict=True)
        parts.append(Attributes(frame, kinds))
    for name, part in raw.edges.items():
        same_type = part.about["source"] == part.about["target"]
        pairs = edge_ends(ends[name, "source"], ends[name, "target"], same_type=same_type)
        parts.append(Attributes(*attributes(name, part), ends=pairs))
    settled = zip(parts, settled_kinds(parts), strict=True)
    nodes, edges = {}, {}
    for (name, own_ids), (own, kinds) in zip(ids.items(), settled, strict=False):
        named = None if are_indices(own_ids) or own_ids.is_empty() else own_ids
        nodes[name] = NodeType(len(own_ids), attributes=own.frame, kinds=kinds, ids=named)
    for (name, part), (own, kinds) in zip(raw.edges.items(), settled, strict=True):
        linked = part.about["source"], part.about["target"], ends[name, "source"], ends[name, "target"]
        directed = part.about.get("directed", True)
        edges[name] = EdgeType(*linked, directed=directed, attributes=own.frame, kinds=kinds)
    network = TypedNetwork(nodes, edges, schema=raw.schema, provenance=raw.provenance)
    if raw.schema and not _describes(raw.schema, network):
        note(f"The schema in {RECORD} no longer fits the folder's types and columns, so it is ignored.")
        return replace(network, schema=None)
    return network


def _types(folder: TableFiles, role: Role, types: dict[str, Record], choices: Choices) -> dict[str, RawType]:
    home, found = folder.folder / role, {}
    present = folder.by_stem(home)
    stems = {name: normalize("NFC", about.get("file", name)) for name, about in types.items()}

    def read(source: Source) -> Table:
        if is_ours(folder.record) and folder.record.get("format") == "neo4j":
            return read_import_table(source, role)
        return read_table(source, role, choices, ours=is_ours(folder.record))

    for name, about in types.items():
        if stems[name] not in present:
            raise GraphalikeError(
                f"{RECORD} lists the {role[:-1]} type {name!r}, but {home} has no {stems[name]}.csv, "
                f".csv.gz, .parquet or folder of parts. Add the table, or take the type out of {RECORD}."
            )
        table = folder.table(present[stems[name]], read)
        folder.note_other_count(table, about)
        found[name] = _split(table, role, about)
    if others := [places[0].name for stem, places in present.items() if stem not in stems.values()]:
        note(f"{home}: left out {listed(others)}, which {RECORD} does not list as types.")
    return found


def _split(table: Table, role: Role, about: Record) -> RawType:
    table = without_pattern_names(table)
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
    keys: Table, attributes: pl.DataFrame, mentions: list[pl.Series]
) -> tuple[pl.Series, pl.DataFrame, list[Ints]]:
    """A node that only the edges mention comes last, with missing attributes."""
    known, attributes = each_node_once(whole_ids(keys, "id"), attributes)
    if not any(map(len, mentions)):
        return known, attributes, [np.zeros(0, np.int64) for _ in mentions]
    ids, indices = number_ids(known, mentions)
    note_lookalike_ids(ids)
    note_unlisted(keys, known, ids, [each for each in indices if len(each)])
    return ids, pl.DataFrame([c.extend_constant(None, len(ids) - len(c)) for c in attributes]), indices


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
