"""Run a plan's chunks on threads and join them into a `Network`, an `EventStream` or a `TypedNetwork`."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, overload

import numpy as np
import polars as pl

from graphalike.network import (
    EdgeType,
    EventStream,
    Memberships,
    Network,
    NodeType,
    TypedNetwork,
    category_codes,
)
from graphalike.run.tables import edge_chunk, size_of
from graphalike.runtime.arrays import Ints, index_type
from graphalike.runtime.feedback import Advance, progress
from graphalike.runtime.memory import require_memory
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Edges, Plan
from graphalike.sampling.typed_plan import Chunked, TypedPlan

Chunk = TypeVar("Chunk")

BYTES_PER_VALUE = 16
SPARE_ROOM = 1.05


@overload
def collect(plan: Plan) -> Network | Any: ...
@overload
def collect(plan: TypedPlan) -> TypedNetwork: ...
def collect(plan: Plan | TypedPlan) -> Network | EventStream | TypedNetwork:
    """A plan with events gives an `EventStream`."""
    _require_room(plan)
    if isinstance(plan, TypedPlan):
        return _typed_network(plan)
    edges = _joined(partial(edge_chunk, plan), plan.edge_chunks, plan.expected_edges, plan.num_nodes)
    network = Network(
        edges.source,
        edges.target,
        plan.num_nodes,
        directed=plan.directed,
        node_attributes=_node_attributes(plan),
        edge_attributes=edges.attributes,
        groups=_memberships(plan),
        node_kinds=plan.node_kinds,
        edge_kinds=plan.edge_kinds,
        provenance=plan.provenance,
    )
    if plan.events is None:
        return network
    events = _joined(plan.events.draw, plan.events.chunks, plan.events.expected, plan.num_nodes)
    return EventStream.on(network, events.source, events.target, events.attributes, plan.events.kinds)


def _require_room(plan: Plan | TypedPlan) -> None:
    if isinstance(plan, TypedPlan):
        values: float = sum(nodes.count * (1 + len(nodes.kinds)) for nodes in plan.node_types.values())
        values += sum(edges.count * (2 + len(edges.kinds)) for edges in plan.edge_types.values())
    else:
        values = plan.expected_edges * (2 + len(plan.edge_kinds)) + 2 * plan.expected_memberships
        values += plan.num_nodes * (1 + len(plan.node_kinds))
        values += plan.events.expected * (3 + len(plan.events.kinds)) if plan.events else 0
    remedy = "Ask for a smaller --scale or --size, or stream it: `sample` does to csv, parquet and neo4j."
    require_memory(values * BYTES_PER_VALUE, f"A sample of {size_of(plan)}", remedy)


def _joined(draw: Callable[[int], Edges], chunks: int, expected: float, num_nodes: int) -> Edges:
    """Each chunk is copied and let go at once: the next reuses its memory, which saves touching new pages."""
    if chunks == 1:
        return draw(0)
    room = int(expected * SPARE_ROOM) + 1024
    ends, filled, attributes = np.empty((2, room), index_type(num_nodes)), 0, []
    with progress("Sampling", chunks) as advance:
        for chunk in map_in_order(draw, range(chunks)):
            before, filled = filled, filled + len(chunk.source)
            if filled > ends.shape[1]:
                earlier, ends = ends[:, :before], np.empty((2, 2 * filled), ends.dtype)
                ends[:, :before] = earlier
            ends[0, before:filled], ends[1, before:filled] = chunk.source, chunk.target
            attributes.append(chunk.attributes)
            advance(1)
    return Edges(ends[0, :filled], ends[1, :filled], pl.concat(attributes))


def _node_attributes(plan: Plan) -> pl.DataFrame:
    if plan.node_attributes is None:
        return pl.DataFrame()
    table = pl.concat(map_in_order(plan.nodes, range(plan.node_chunks)))
    return pl.DataFrame(table.get_columns()[1:])


def _memberships(plan: Plan) -> Memberships | None:
    if plan.memberships is None:
        return None
    table = pl.concat(map_in_order(plan.memberships, range(plan.membership_chunks)))
    group, names = category_codes(table["group"])
    return Memberships(table["id"].to_numpy().astype(index_type(plan.num_nodes)), group, names)


def _typed_network(plan: TypedPlan) -> TypedNetwork:
    node_types, edge_types = {}, {}
    with progress("Sampling", plan.num_nodes + plan.expected_edges) as advance:
        for name, nodes in plan.node_types.items():
            attributes = pl.concat(_drawn(nodes, nodes.attributes, advance), rechunk=True)
            node_types[name] = NodeType(nodes.count, attributes=attributes, kinds=nodes.kinds, ids=nodes.ids)
        for name, edges in plan.edge_types.items():
            chunks = _drawn(edges, edges.edges, advance)
            edge_types[name] = EdgeType(
                edges.source_type,
                edges.target_type,
                np.concatenate([chunk.source for chunk in chunks]),
                np.concatenate([chunk.target for chunk in chunks]),
                directed=edges.directed,
                attributes=pl.concat([chunk.attributes for chunk in chunks], rechunk=True),
                kinds=edges.kinds,
            )
    return TypedNetwork(node_types, edge_types, schema=plan.schema, provenance=plan.provenance)


def _drawn(rows: Chunked, draw: Callable[[Ints], Chunk], advance: Advance) -> list[Chunk]:
    chunks = list(map_in_order(lambda chunk: draw(rows.rows_of(chunk)), range(rows.chunks)))
    advance(rows.count)
    return chunks
