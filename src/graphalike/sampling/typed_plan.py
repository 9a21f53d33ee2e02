"""A typed sample before it is drawn: for each type, chunks that depend on the model, scale and seed alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from graphalike.network import EdgeType, Kind, NodeType, Schema, TypedNetwork
from graphalike.runtime.arrays import Ints
from graphalike.sampling.plan import Edges
from graphalike.sampling.seeds import Seed

ROWS_PER_CHUNK = 2**18


@dataclass(frozen=True, kw_only=True)
class Chunked:
    count: int
    kinds: Mapping[str, Kind]

    @property
    def chunks(self) -> int:
        """An empty type has one, which shows its columns."""
        return max(1, -(-self.count // ROWS_PER_CHUNK))

    def rows_of(self, chunk: int) -> Ints:
        return np.arange(chunk * ROWS_PER_CHUNK, min((chunk + 1) * ROWS_PER_CHUNK, self.count))


@dataclass(frozen=True, kw_only=True)
class NodePlan(Chunked):
    attributes: Callable[[Ints], pl.DataFrame]
    """Of the nodes of one chunk."""
    keys: Callable[[str, Ints], pl.Series]
    """The values of any nodes in an attribute that a foreign key refers to."""
    ids: pl.Series | None = None


@dataclass(frozen=True, kw_only=True)
class EdgePlan(Chunked):
    source_type: str
    target_type: str
    directed: bool
    edges: Callable[[Ints], Edges]
    """The edges of one chunk. Here a pair may repeat."""
    parents: Callable[[Ints], Ints]
    """Where no source has two edges: the target of any nodes, or -1."""
    has_one_parent: bool = False
    """Whether it is known that no source has two edges."""


@dataclass(frozen=True, kw_only=True)
class TypedPlan:
    """Every callable gives the same result each time, on any thread, in any order."""

    node_types: Mapping[str, NodePlan]
    edge_types: Mapping[str, EdgePlan]
    schema: Schema | None = None
    provenance: Mapping[str, Any] = field(default_factory=dict)
    seed: Seed = field(default_factory=lambda: Seed(0))

    @classmethod
    def of(cls, network: TypedNetwork) -> "TypedPlan":
        """A network in memory, for whatever writes plans."""
        return cls(
            node_types={name: _node_plan(nodes) for name, nodes in network.node_types.items()},
            edge_types={
                name: _edge_plan(edges, network.node_types[edges.source_type].count)
                for name, edges in network.edge_types.items()
            },
            schema=network.schema,
            provenance=network.provenance,
        )

    @property
    def num_nodes(self) -> int:
        return sum(nodes.count for nodes in self.node_types.values())

    @property
    def directed(self) -> bool:
        return all(edges.directed for edges in self.edge_types.values())

    @property
    def expected_edges(self) -> int:
        return sum(edges.count for edges in self.edge_types.values())


def rows_at(table: pl.DataFrame, rows: Ints) -> pl.DataFrame:
    """Also of a table without columns."""
    return table[rows] if table.width else table


def _node_plan(nodes: NodeType) -> NodePlan:
    return NodePlan(
        count=nodes.count,
        kinds=nodes.kinds,
        attributes=lambda rows: rows_at(nodes.attributes, rows),
        keys=lambda column, rows: nodes.attributes[column].gather(rows),
        ids=nodes.ids,
    )


def _edge_plan(edges: EdgeType, sources: int) -> EdgePlan:
    parent = np.full(sources, -1)
    parent[edges.source] = edges.target
    return EdgePlan(
        count=edges.count,
        kinds=edges.kinds,
        source_type=edges.source_type,
        target_type=edges.target_type,
        directed=edges.directed,
        edges=lambda rows: Edges(edges.source[rows], edges.target[rows], rows_at(edges.attributes, rows)),
        parents=lambda rows: parent[rows],
        has_one_parent=int(np.count_nonzero(parent >= 0)) == edges.count,
    )
