"""Turn raw tables into a `Network`, by the same rules for every format."""

import numpy as np
import polars as pl

from graphalike.io.cleaning.attributes import Attributes, apply_choices, report_kinds
from graphalike.io.cleaning.numbering import as_ids, number_ids
from graphalike.io.cleaning.roles import with_edge_roles, with_membership_roles, with_node_roles
from graphalike.io.cleaning.simple_graph import Edges, with_repeats_merged, without_self_loops
from graphalike.io.headers import find_column, plain
from graphalike.io.raw import Choices, RawNetwork, Table, is_flat, settle_direction
from graphalike.io.rows import split_memberships
from graphalike.io.text.values import note_lookalike_ids
from graphalike.network import Memberships, Network
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted


def assemble(raw: RawNetwork, choices: Choices) -> Network:
    if raw.edges.frame.is_empty():
        raise GraphalikeError(f"{raw.edges.origin} has no edges.")
    edge_table, typed_direction = _by_edge_type(with_edge_roles(raw.edges, choices), choices)
    no_nodes = Table(pl.DataFrame(schema={"id": pl.Int64}), raw.edges.origin)
    node_table = with_node_roles(raw.nodes, edge_table) if raw.nodes and raw.nodes.frame.width else no_nodes
    node_table, members = split_memberships(node_table)
    if raw.memberships and raw.memberships.frame.height:
        members = with_membership_roles(raw.memberships)

    node_columns = Attributes(node_table, "node", raw.node_kinds)
    edge_columns = Attributes(edge_table, "edge", raw.edge_kinds)
    apply_choices(node_columns, edge_columns, choices)
    listed, node_attributes = _each_node_once(node_table, node_columns.frame(choices))
    mentions = [_id_column(edge_table, "source"), _id_column(edge_table, "target")]
    ids, indices = number_ids(listed, mentions + ([_id_column(members, "id")] if members else []))
    note_lookalike_ids(ids)
    if raw.nodes is not None:
        _note_unlisted(node_table, listed, ids)

    directed = next(
        (said for said in (choices.directed, raw.directed, typed_direction) if said is not None), None
    )
    if choices.count_repeats and "weight" in edge_columns.names:
        note("--count-repeats replaces the weights in the file with counts of rows.")
    proper = without_self_loops(Edges(indices[0], indices[1], edge_columns.frame(choices)))
    if not len(proper):
        raise GraphalikeError(f"{raw.edges.origin} has no edges other than self-loops.")
    edges = with_repeats_merged(proper, len(ids), directed=directed, count_repeats=choices.count_repeats)

    network = Network(
        edges.source,
        edges.target,
        len(ids),
        directed=bool(directed),
        node_attributes=pl.DataFrame([c.extend_constant(None, len(ids) - len(c)) for c in node_attributes]),
        edge_attributes=edges.attributes,
        groups=_memberships(members, indices[2]) if members else None,
        ids=None if _are_indices(ids) else ids,
        node_kinds=node_columns.kinds,
        edge_kinds=edge_columns.kinds,
        self_loops=edge_table.frame.height - len(proper),
        repeated_edges=len(proper) - len(edges),
        provenance=raw.provenance,
    )
    report_kinds(network.node_kinds, "node")
    report_kinds(network.edge_kinds, "edge")
    return network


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


def _id_column(table: Table, name: str) -> pl.Series:
    column = table.frame[name]
    if not is_flat(column):
        raise GraphalikeError(f"{table.origin}: the {name} column holds {column.dtype}, not numbers or text.")
    if column.dtype.is_float():
        column = column.fill_nan(None)
    if column.has_nulls():
        raise table.error(
            column.is_null().arg_true()[0], f"the {name} is missing. Fill it in or delete the row."
        )
    return column


def _each_node_once(table: Table, attributes: pl.DataFrame) -> tuple[pl.Series, pl.DataFrame]:
    ids = as_ids(_id_column(table, "id"))
    first = ids.is_first_distinct()
    if first.all():
        return ids, attributes
    contradicting = pl.DataFrame([ids, *attributes]).to_struct().is_first_distinct() & ~first
    if contradicting.any():
        row = contradicting.arg_true()[0]
        earlier = table.locate((ids == ids[row]).arg_true()[0])
        raise table.error(
            row, f"the id {str(ids[row])!r} is also on {earlier}, with different values. Keep one of the two."
        )
    note(f"{table.origin}: dropped {counted(len(ids) - int(first.sum()), 'repeated row')}.")
    return ids.filter(first), attributes.filter(first) if attributes.width else attributes


def _note_unlisted(table: Table, listed: pl.Series, ids: pl.Series) -> None:
    if unlisted := len(ids) - len(listed):
        note(
            f"{table.origin} does not list {counted(unlisted, 'node')}, such as {str(ids[len(listed)])!r}. "
            "Their attributes are missing."
        )


def _memberships(table: Table, nodes: Ints) -> Memberships | None:
    present = table.frame["group"].is_not_null()
    if not present.any():
        return None
    groups = table.holding(table.frame.filter(present))
    names, (group,) = number_ids(None, [_id_column(groups, "group")])
    nodes = nodes[present.to_numpy()]
    first = pl.Series(nodes.astype(np.int64) * len(names) + group).is_first_distinct().to_numpy()
    if repeats := len(first) - int(first.sum()):
        note(f"{table.origin}: dropped {counted(repeats, 'repeated membership')}.")
    return Memberships(nodes[first], group[first], names.alias("group"))


def _are_indices(ids: pl.Series) -> bool:
    return ids.dtype == pl.Int64 and np.array_equal(ids.to_numpy(), np.arange(len(ids)))
