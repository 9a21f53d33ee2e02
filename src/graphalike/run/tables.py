"""A plan's tables, a chunk at a time, with the columns and types that a collected `Network` shows."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl

from graphalike.io.formats.neo4j import HEADINGS
from graphalike.io.typed.layout import typed_tables
from graphalike.io.writing.tables import PlannedTable
from graphalike.network.events import distinct_pairs
from graphalike.runtime.arrays import index_type
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Edges, Plan
from graphalike.sampling.typed_plan import TypedPlan


def tables_of(plan: Plan | TypedPlan, format: str) -> dict[str, PlannedTable]:
    """By the path of its file without the suffix. A table without chunks has no file."""
    if isinstance(plan, TypedPlan):
        return typed_tables(plan, format)
    rows = plan.expected_rows | ({"groups": 0} if format == "neo4j" else {})
    attributes = {"edges": len(plan.edge_kinds), "nodes": len(plan.node_kinds)}
    attributes["events"] = 1 + len(plan.events.kinds) if plan.events else 0
    return {
        name: PlannedTable(
            rows=count,
            chunks=_chunk_count(plan, name),
            chunk=partial(_chunk_of, plan, name),
            keys=2 if name == "events" else len(HEADINGS[name].keys),
            attributes=attributes.get(name, 0),
            headings=HEADINGS.get(name),
        )
        for name, count in rows.items()
    }


def has_events(plan: Plan | TypedPlan) -> bool:
    return isinstance(plan, Plan) and plan.events is not None


def size_of(plan: Plan | TypedPlan, joint: str = " and") -> str:
    events = plan.events if isinstance(plan, Plan) else None
    rows = f"{events.expected:,.0f} events" if events else f"{plan.expected_edges:,.0f} edges"
    return f"{plan.num_nodes:,} nodes{joint} about {rows}"


def chunks_of(table: PlannedTable, chunks: range | None = None) -> Iterator[pl.DataFrame]:
    """These chunks, or all of them, in order. Threads draw a few ahead."""
    return map_in_order(table.chunk, range(table.chunks) if chunks is None else chunks)


def edge_chunk(plan: Plan, chunk: int) -> Edges:
    """A log's pairs are put as `EventStream.merged` puts them, so that a small one reads back the same."""
    edges = plan.edges(chunk)
    return (
        Edges(*distinct_pairs(edges.source, edges.target, directed=plan.directed)) if plan.events else edges
    )


def _chunk_count(plan: Plan, table: str) -> int:
    if table == "edges":
        return plan.edge_chunks
    if table == "nodes":
        return plan.node_chunks
    if table == "events" and plan.events:
        return plan.events.chunks
    if plan.memberships is None:
        return 0
    return plan.membership_chunks if table == "memberships" else 1


def _chunk_of(plan: Plan, table: str, chunk: int) -> pl.DataFrame:
    ids = index_type(plan.num_nodes)
    if table == "nodes":
        return plan.nodes(chunk)
    if table in ("edges", "events"):
        edges = plan.events.draw(chunk) if table == "events" and plan.events else edge_chunk(plan, chunk)
        ends = (
            pl.Series("source", np.asarray(edges.source, ids)),
            pl.Series("target", np.asarray(edges.target, ids)),
        )
        return pl.DataFrame([*ends, *edges.attributes])
    if table == "groups":
        return _group_names(plan)
    assert plan.memberships is not None
    drawn = plan.memberships(chunk)
    return pl.DataFrame([pl.Series("id", np.asarray(drawn["id"].to_numpy(), ids)), drawn["group"]])


def _group_names(plan: Plan) -> pl.DataFrame:
    """The distinct groups, sorted. Memory follows their number, not that of the memberships."""
    found: list[pl.Series] = []
    for drawn in chunks_of(tables_of(plan, "csv")["memberships"]):
        found.append(drawn["group"].unique())
        if sum(map(len, found)) > 2 * len(found[0]):
            found = [pl.concat(found).unique()]
    return pl.concat(found).unique().sort(nulls_last=True).to_frame()
