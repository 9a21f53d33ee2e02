"""Turn raw tables into a `Network`, by the same rules for every format."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from graphalike.io.cleaning.attributes import Attributes, apply_choices, report_kinds
from graphalike.io.cleaning.event_times import time_columns
from graphalike.io.cleaning.ids import ENDS, id_column, with_tidy_ends, without_lone_ends, without_point_zero
from graphalike.io.cleaning.joining import joined_on_names, with_node_roles
from graphalike.io.cleaning.numbering import as_ids, number_ids
from graphalike.io.cleaning.roles import with_edge_roles, with_membership_roles
from graphalike.io.cleaning.sides import is_two_mode, with_sides
from graphalike.io.cleaning.simple_graph import Edges, with_repeats_merged, without_self_loops
from graphalike.io.headers import find_column, plain
from graphalike.io.raw import Choices, RawNetwork, Table, settle_direction
from graphalike.io.rows import split_memberships
from graphalike.io.text.values import note_lookalike_ids
from graphalike.network import Kind, Memberships, Network
from graphalike.network.typed import beside
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted


@dataclass(frozen=True)
class _Tables:
    """With their key columns under our names."""

    edges: Table
    nodes: Table | None
    members: Table | None
    other_ids: list[pl.Series]
    """Of nodes that need have no edge and no row."""
    directed: bool | None


@dataclass(frozen=True)
class Numbered:
    """Every row of the edge table, with its ends as indices and its columns typed."""

    edges: Edges
    edge_kinds: Mapping[str, Kind]
    directed: bool | None
    nodes: dict[str, Any]
    """The arguments that a `Network` and an `EventStream` have in common."""


def assemble(raw: RawNetwork, choices: Choices) -> Network:
    if raw.edges.frame.is_empty():
        raise GraphalikeError(f"{raw.edges.origin} has no edges.")
    rows = numbered(raw, keyed(raw, choices), choices)
    if choices.count_repeats and "weight" in rows.edges.attributes.columns:
        note("--count-repeats replaces the weights in the file with counts of rows.")
    proper = without_self_loops(rows.edges)
    if not len(proper):
        raise GraphalikeError(f"{raw.edges.origin} has no edges other than self-loops.")
    edges = with_repeats_merged(
        proper,
        rows.nodes["num_nodes"],
        directed=rows.directed,
        count_repeats=choices.count_repeats,
        timed=choices.events is None and bool(time_columns(proper.attributes, rows.edge_kinds)),
    )
    network = Network(
        edges.source,
        edges.target,
        directed=bool(rows.directed),
        edge_attributes=edges.attributes,
        edge_kinds=rows.edge_kinds,
        self_loops=len(rows.edges) - len(proper),
        repeated_edges=len(proper) - len(edges),
        **rows.nodes,
    )
    report_kinds(network.node_kinds, network.node_attributes, "node")
    report_kinds(network.edge_kinds, network.edge_attributes, "edge")
    return network


def numbered(raw: RawNetwork, tables: _Tables, choices: Choices) -> Numbered:
    edge_table, members = tables.edges, tables.members
    node_table = tables.nodes or Table(pl.DataFrame(schema={"id": pl.Int64}), raw.edges.origin)
    node_columns = Attributes(node_table, "node", raw.node_kinds)
    edge_columns = Attributes(edge_table, "edge", raw.edge_kinds)
    apply_choices(node_columns, edge_columns, choices)
    listed, node_attributes = each_node_once(node_table, node_columns.frame(choices))
    mentions = [id_column(edge_table, "source"), id_column(edge_table, "target")]
    ids, indices = number_ids(
        listed, mentions + ([id_column(members, "id")] if members else []) + tables.other_ids
    )
    note_lookalike_ids(ids)
    if tables.nodes is not None:
        note_unlisted(node_table, listed, ids, indices[:2])
    edges = Edges(indices[0], indices[1], edge_columns.frame(choices))
    independent = 0 if node_table.from_edges else len(listed)
    nodes = {
        "num_nodes": len(ids),
        "node_attributes": pl.DataFrame(
            [c.extend_constant(None, len(ids) - len(c)) for c in node_attributes]
        ),
        "groups": _memberships(members, indices[2]) if members else None,
        "ids": None if are_indices(ids) else ids,
        "node_kinds": node_columns.kinds,
        "listed_nodes": independent if independent < len(ids) else None,
        "provenance": raw.provenance,
    }
    directed = next((said for said in (choices.directed, tables.directed) if said is not None), None)
    return Numbered(edges, edge_columns.kinds, directed, nodes)


def keyed(raw: RawNetwork, choices: Choices) -> _Tables:
    edges, end_names = with_edge_roles(raw.edges, choices)
    edges, typed_direction = _by_edge_type(with_tidy_ends(edges, is_log=bool(choices.events)), choices)
    nodes, members, own_ids = raw.nodes if raw.nodes and raw.nodes.frame.width else None, None, []
    if nodes and raw.own_nodes:
        nodes, edges, ids = joined_on_names(nodes, edges, raw.own_nodes)
        own_ids = [ids.drop_nulls()]
    if nodes:
        nodes, members = split_memberships(with_node_roles(nodes, edges, end_names))
    if raw.memberships and raw.memberships.frame.height:
        members = with_membership_roles(raw.memberships)
    edges, nodes, members = without_point_zero(edges, nodes, members)
    directed = typed_direction if raw.directed is None else raw.directed

    # A graph format has one set of ids, or declares its sides.
    lists_nodes = nodes is not None and nodes.origin.startswith(edges.origin)
    is_bare = (edges.headed and end_names != ENDS) or not (
        raw.directed is not None or edges.exact or lists_nodes
    )
    if choices.two_mode or (choices.two_mode is None and is_bare and is_two_mode(edges, end_names)):
        (edges, nodes, members), own_ids = with_sides(edges, nodes, members, end_names), []
    edges, lone_ids = without_lone_ends(edges)
    return _Tables(edges, nodes, members, own_ids + lone_ids, directed)


def _by_edge_type(edges: Table, choices: Choices) -> tuple[Table, bool | None]:
    """Gephi's edge tables give each edge's direction in a column called Type."""
    name = find_column(edges.frame.columns, "type")
    if name is None or edges.frame[name].dtype != pl.String:
        return edges, None
    types = edges.frame[name].str.to_lowercase()
    if types.has_nulls() or not types.is_in(["directed", "undirected"]).all():
        return edges, None
    kept = [column for column in edges.frame if column.name != name and plain(column.name) != "id"]
    return settle_direction(edges.holding(pl.DataFrame(kept)), types == "directed", choices)


def each_node_once(table: Table, attributes: pl.DataFrame) -> tuple[pl.Series, pl.DataFrame]:
    ids = as_ids(id_column(table, "id"))
    first = ids.is_first_distinct()
    if first.all():
        return ids, attributes
    contradicting = beside([ids], attributes).to_struct().is_first_distinct() & ~first
    if contradicting.any():
        row = contradicting.arg_true()[0]
        earlier = table.locate((ids == ids[row]).arg_true()[0])
        raise table.error(
            row, f"the id {str(ids[row])!r} is also on {earlier}, with different values. Keep one of the two."
        )
    note(f"{table.origin}: dropped {counted(len(ids) - int(first.sum()), 'repeated row')}.")
    return ids.filter(first), attributes.filter(first) if attributes.width else attributes


def note_unlisted(table: Table, listed: pl.Series, ids: pl.Series, ends: list[Ints]) -> None:
    if unlisted := len(ids) - len(listed):
        if 0 < len(listed) <= min(end.min() for end in ends):
            theirs, ours = str(listed[0]), str(ids[int(ends[0][0])])
            raise GraphalikeError(
                f"{table.origin} lists none of the nodes that have edges: it has {theirs!r} where they "
                f"have {ours!r}. Call the column with the edges' ids 'id'."
            )
        note(
            f"{table.origin} does not list {counted(unlisted, 'node')}, such as {str(ids[len(listed)])!r}. "
            "Their attributes are missing."
        )


def _memberships(table: Table, nodes: Ints) -> Memberships | None:
    present = table.frame["group"].is_not_null()
    if not present.any():
        return None
    groups = table.holding(table.frame.filter(present))
    names, (group,) = number_ids(None, [id_column(groups, "group")])
    nodes = nodes[present.to_numpy()]
    first = pl.Series(nodes.astype(np.int64) * len(names) + group).is_first_distinct().to_numpy()
    if repeats := len(first) - int(first.sum()):
        note(f"{table.origin}: dropped {counted(repeats, 'repeated membership')}.")
    return Memberships(nodes[first], group[first], names.alias("group"))


def are_indices(ids: pl.Series) -> bool:
    return ids.dtype == pl.Int64 and np.array_equal(ids.to_numpy(), np.arange(len(ids)))
