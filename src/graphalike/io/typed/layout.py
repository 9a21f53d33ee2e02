"""The tables that a typed plan has in each format: one for each type, or those of its schema."""

from functools import partial

import numpy as np
import polars as pl

from graphalike.io.formats.neo4j import Headings
from graphalike.io.record import Record
from graphalike.io.typed.natural_schema import schema_for, with_tables
from graphalike.io.typed.record import file_stems, schema_to_json, typed_record
from graphalike.io.typed.to_tables import rows_in, table_chunk
from graphalike.io.writing.tables import ENCODINGS, PlannedTable
from graphalike.network.typed import beside
from graphalike.runtime.arrays import Ints, index_type
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.wording import listed
from graphalike.sampling.typed_plan import EdgePlan, NodePlan, TypedPlan

TABLE_FOLDERS = ("tables", "parquet-tables")


def typed_tables(plan: TypedPlan, format: str) -> dict[str, PlannedTable]:
    """By the path of its file without the suffix, or in a database by its name. Nothing is drawn."""
    if format in ENCODINGS and format not in TABLE_FOLDERS:
        return _of_types(plan)
    tables = _of_schema(with_tables(plan))
    stems = file_stems(tables) if format in TABLE_FOLDERS else {}
    return {stems.get(name, name): table for name, table in tables.items()}


def layout_record(plan: TypedPlan, format: str) -> Record:
    """Everything but the manifest."""
    if format not in TABLE_FOLDERS:
        return typed_record(plan, format)
    record = typed_record(with_tables(plan), ENCODINGS[format])
    return record | {"format": format, "layout": "tables", "schema": schema_to_json(schema_for(plan))}


def table_of_type(plan: TypedPlan, role: str, name: str | None) -> PlannedTable:
    """`role` is "nodes" or "edges". The only type of a role needs no name."""
    types = list(plan.node_types if role == "nodes" else plan.edge_types)
    if name is None and len(types) != 1:
        raise GraphalikeError(
            f"This sample is typed, so {role}() needs one of: {listed(types, quoted=True)}."
        )
    if name is not None and name not in types:
        raise unknown(f"{role[:-1]} type", name, types)
    stem = file_stems([*plan.node_types, *plan.edge_types])[types[0] if name is None else name]
    return _of_types(plan)[f"{role}/{stem}"]


def _node_chunk(nodes: NodePlan, chunk: int) -> pl.DataFrame:
    rows = nodes.rows_of(chunk)
    return beside([_ids(nodes, "id", rows)], nodes.attributes(rows))


def _edge_chunk(plan: TypedPlan, edges: EdgePlan, chunk: int) -> pl.DataFrame:
    drawn = edges.edges(edges.rows_of(chunk))
    source, target = plan.node_types[edges.source_type], plan.node_types[edges.target_type]
    return beside(
        [_ids(source, "source", drawn.source), _ids(target, "target", drawn.target)], drawn.attributes
    )


def _of_types(plan: TypedPlan) -> dict[str, PlannedTable]:
    stems, tables = file_stems([*plan.node_types, *plan.edge_types]), {}
    for name, nodes in plan.node_types.items():
        headings = Headings.of_nodes(name, stems[name])
        tables[f"nodes/{stems[name]}"] = PlannedTable(
            nodes.count, nodes.chunks, partial(_node_chunk, nodes), 1, len(nodes.kinds), headings
        )
    for name, edges in plan.edge_types.items():
        headings = Headings.of_edges(name, stems[edges.source_type], stems[edges.target_type])
        tables[f"edges/{stems[name]}"] = PlannedTable(
            edges.count, edges.chunks, partial(_edge_chunk, plan, edges), 2, len(edges.kinds), headings
        )
    return tables


def _of_schema(plan: TypedPlan) -> dict[str, PlannedTable]:
    assert plan.schema is not None
    tables = {}
    for table in plan.schema.tables:
        rows, own = rows_in(plan, table), len(table.own_columns)
        chunk = partial(table_chunk, plan, table)
        tables[table.name] = PlannedTable(rows.count, rows.chunks, chunk, len(table.columns) - own, own)
    return tables


def _ids(nodes: NodePlan, column: str, rows: Ints) -> pl.Series:
    if nodes.ids is None:
        return pl.Series(column, np.asarray(rows, index_type(nodes.count)))
    return nodes.ids.gather(rows).alias(column)
