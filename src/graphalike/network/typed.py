"""A network with several types of node and of edge, such as a relational database."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, partial
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from graphalike.network.ends import edge_ends, guess_edge_kind
from graphalike.network.kinds import Kind, guess_kind
from graphalike.network.network import kinds_of, node_indices, require_rows
from graphalike.network.schema import Schema
from graphalike.runtime.arrays import Ints, index_type
from graphalike.runtime.errors import GraphalikeError, unknown


@dataclass(frozen=True, eq=False, repr=False)
class NodeType:
    """Nodes 0 to `count` - 1. Kinds that are not given are guessed."""

    count: int
    _: KW_ONLY
    attributes: pl.DataFrame = field(default_factory=pl.DataFrame)
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    ids: pl.Series | None = None
    """What the input called each node; None where ids are the indices."""

    def __post_init__(self) -> None:
        require_rows(self.attributes, self.count, "node")
        object.__setattr__(self, "count", int(self.count))
        object.__setattr__(self, "kinds", kinds_of(self.attributes, self.kinds, guess_kind))

    def named(self, column: str, nodes: Ints) -> pl.Series:
        return pl.Series(column, nodes) if self.ids is None else self.ids.gather(nodes).alias(column)


@dataclass(frozen=True, eq=False, repr=False)
class EdgeType:
    """Edge i runs from node `source[i]` of one type to `target[i]` of another, or of the same.

    Unlike in a `Network`, a pair may repeat, and a node may link to itself. An undirected edge appears once.
    """

    source_type: str
    target_type: str
    source: Ints
    target: Ints
    _: KW_ONLY
    directed: bool = True
    attributes: pl.DataFrame = field(default_factory=pl.DataFrame)
    kinds: Mapping[str, Kind] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if len(self.source) != len(self.target):
            raise GraphalikeError(f"There are {len(self.source)} sources but {len(self.target)} targets.")
        require_rows(self.attributes, self.count, "edge")
        source, target = edge_ends(self.source, self.target, same_type=self.source_type == self.target_type)
        guess = partial(guess_edge_kind, source=source, target=target)
        object.__setattr__(self, "kinds", kinds_of(self.attributes, self.kinds, guess))

    @property
    def count(self) -> int:
        return len(self.source)

    @property
    def is_symmetric(self) -> bool:
        """Whether its two ends are alike. Between two types, they never are."""
        return not self.directed and self.source_type == self.target_type


class Side(NamedTuple):
    """An edge type as its nodes at one end see it. A symmetric one has one side, with each edge both ways."""

    edge_type: str
    from_source: bool
    here: str
    there: str
    node: Ints
    other: Ints
    degrees: Ints


@dataclass(frozen=True, eq=False, repr=False)
class TypedNetwork:
    """Nodes and edges of several types, each with its own columns. `graphalike.read` makes one."""

    node_types: Mapping[str, NodeType]
    edge_types: Mapping[str, EdgeType]
    _: KW_ONLY
    schema: Schema | None = None
    """The tables that it came from, if it did."""
    provenance: Mapping[str, Any] = field(default_factory=dict)
    """For a sample, its model, settings, seed and package version."""

    def __post_init__(self) -> None:
        checked = {
            name: replace(
                edges,
                source=node_indices(edges.source, self._count(edges.source_type), "source"),
                target=node_indices(edges.target, self._count(edges.target_type), "target"),
            )
            for name, edges in self.edge_types.items()
        }
        object.__setattr__(self, "edge_types", checked)

    @property
    def num_nodes(self) -> int:
        return sum(nodes.count for nodes in self.node_types.values())

    @property
    def num_edges(self) -> int:
        return sum(edges.count for edges in self.edge_types.values())

    @cached_property
    def nodes(self) -> dict[str, pl.DataFrame]:
        """By type, the node table: `id`, then the attributes."""
        return {
            name: beside(
                [nodes.named("id", np.arange(nodes.count, dtype=index_type(nodes.count)))], nodes.attributes
            )
            for name, nodes in self.node_types.items()
        }

    @cached_property
    def edges(self) -> dict[str, pl.DataFrame]:
        """By type, the edge table: `source` and `target` as ids, then the attributes."""
        return {
            name: beside(
                [
                    self.node_types[edges.source_type].named("source", edges.source),
                    self.node_types[edges.target_type].named("target", edges.target),
                ],
                edges.attributes,
            )
            for name, edges in self.edge_types.items()
        }

    @cached_property
    def sides(self) -> list[Side]:
        """Each edge type from its source, and then from its target."""
        found = []
        for name, edges in self.edge_types.items():
            a, b, u, v = edges.source_type, edges.target_type, edges.source, edges.target
            views = [(True, a, b, u, v), (False, b, a, v, u)]
            for view in [(True, a, b, np.append(u, v), np.append(v, u))] if edges.is_symmetric else views:
                found.append(Side(name, *view, np.bincount(view[3], minlength=self._count(view[1]))))
        return found

    def write(self, path: str | PathLike[str], *, format: str | None = None, overwrite: bool = False) -> None:
        """Write a typed folder, a SQLite or DuckDB file, or the database at a PostgreSQL URL."""
        from graphalike.io import write_typed

        write_typed(self, path, format=format, overwrite=overwrite)

    @staticmethod
    def from_pyg(data: Any, **options: Any) -> "TypedNetwork":
        """From PyTorch Geometric `HeteroData`."""
        from graphalike.io import read

        network = read(data, **options)
        if not isinstance(network, TypedNetwork):
            raise GraphalikeError("This data has one type of node and of edge. Use Network.from_pyg.")
        return network

    def to_pyg(
        self, *, label: str | None = None, split: Sequence[float] = (0.6, 0.2, 0.2), seed: int = 0
    ) -> Any:
        """PyTorch Geometric `HeteroData`. `label`, as `TYPE.COL`, gives that type its `y` and three masks."""
        from graphalike.io import to_hetero_data

        return to_hetero_data(self, label, split, seed)

    def __repr__(self) -> str:
        nodes, edges = f"{self.num_nodes:,} nodes", f"{self.num_edges:,} edges"
        return f"<TypedNetwork: {nodes} of {len(self.node_types)} types, {edges} of {len(self.edge_types)}>"

    def _count(self, node_type: str) -> int:
        if node_type not in self.node_types:
            raise unknown("node type", node_type, self.node_types)
        return self.node_types[node_type].count


def beside(keys: list[pl.Series], attributes: pl.DataFrame) -> pl.DataFrame:
    """An attribute with the name of a key, such as a table's own `id`, gets underscores after it."""
    names = {key.name for key in keys}
    free = "_" * (1 + max((len(name) - len(name.rstrip("_")) for name in attributes.columns), default=0))
    return pl.DataFrame([*keys, *(c.alias(c.name + free) if c.name in names else c for c in attributes)])
