"""A simple graph with attributes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from os import PathLike
from typing import Any

import numpy as np
import polars as pl

from graphalike.network.ends import guess_edge_kind
from graphalike.network.kinds import Kind, guess_kind
from graphalike.runtime.arrays import Ints, index_type
from graphalike.runtime.errors import GraphalikeError


@dataclass(frozen=True, eq=False)
class Memberships:
    """Distinct pairs: node `node[i]` belongs to the group called `names[group[i]]`."""

    node: Ints
    group: Ints
    names: pl.Series


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A simple graph on nodes 0 to `num_nodes` - 1, with attributes and memberships.

    Edge i runs from `source[i]` to `target[i]`; an undirected edge appears once, either way
    round. The constructor trusts that no pair repeats: `graphalike.read` cleans raw data.
    """

    source: Ints
    target: Ints
    num_nodes: int
    _: KW_ONLY
    directed: bool = False
    node_attributes: pl.DataFrame = field(default_factory=pl.DataFrame)
    edge_attributes: pl.DataFrame = field(default_factory=pl.DataFrame)
    groups: Memberships | None = None
    ids: pl.Series | None = None
    """What the input called each node; None where ids are the indices."""
    node_kinds: Mapping[str, Kind] = field(default_factory=dict)
    """The kind of every node attribute. Those not given are guessed, as are `edge_kinds`."""
    edge_kinds: Mapping[str, Kind] = field(default_factory=dict)
    listed_nodes: int | None = None
    """Where the input names nodes that no table of nodes lists, how many a table does. They come first."""
    self_loops: int = 0
    """How many self-loops were dropped from the input."""
    repeated_edges: int = 0
    """How many repeats of a pair were merged in the input."""
    provenance: Mapping[str, Any] = field(default_factory=dict)
    """For a sample, its model, settings, seed and package version, as `graph.json` records them."""

    def __post_init__(self) -> None:
        settled = {
            "num_nodes": int(self.num_nodes),
            "source": node_indices(self.source, self.num_nodes, "source"),
            "target": node_indices(self.target, self.num_nodes, "target"),
            "node_kinds": kinds_of(self.node_attributes, self.node_kinds, guess_kind),
        }
        for name, value in settled.items():
            object.__setattr__(self, name, value)
        if len(self.source) != len(self.target):
            raise GraphalikeError(f"There are {len(self.source)} sources but {len(self.target)} targets.")
        require_rows(self.node_attributes, self.num_nodes, "node")
        require_rows(self.edge_attributes, self.num_edges, "edge")
        guess = partial(guess_edge_kind, source=self.source, target=self.target)
        object.__setattr__(self, "edge_kinds", kinds_of(self.edge_attributes, self.edge_kinds, guess))

    @property
    def num_edges(self) -> int:
        return len(self.source)

    @property
    def nodes(self) -> pl.DataFrame:
        """The node table: `id`, then the attributes."""
        every_node = np.arange(self.num_nodes, dtype=index_type(self.num_nodes))
        return pl.DataFrame([self._named("id", every_node), *self.node_attributes])

    @property
    def edges(self) -> pl.DataFrame:
        """The edge table: `source` and `target` as ids, then the attributes."""
        ends = [self._named("source", self.source), self._named("target", self.target)]
        return pl.DataFrame([*ends, *self.edge_attributes])

    @property
    def memberships(self) -> pl.DataFrame | None:
        """The membership table, `id` and `group`, or None for a network without groups."""
        if self.groups is None:
            return None
        names = self.groups.names.gather(self.groups.group).alias("group")
        return pl.DataFrame([self._named("id", self.groups.node), names])

    def node_columns(self, *kinds: Kind) -> list[str]:
        return [name for name, kind in self.node_kinds.items() if kind in kinds]

    def edge_columns(self, *kinds: Kind) -> list[str]:
        return [name for name, kind in self.edge_kinds.items() if kind in kinds]

    def write(self, path: str | PathLike[str], *, format: str | None = None, overwrite: bool = False) -> None:
        """Write a network folder, or the file that `format` or the path's extension names."""
        from graphalike.io import write

        write(self, path, format=format, overwrite=overwrite)

    @staticmethod
    def from_networkx(graph: Any, **options: Any) -> "Network":
        """From any NetworkX graph. This and the other `from_` methods take the options of `read`."""
        return _read(graph, options)

    @staticmethod
    def from_igraph(graph: Any, **options: Any) -> "Network":
        return _read(graph, options)

    @staticmethod
    def from_scipy(matrix: Any, **options: Any) -> "Network":
        """From an adjacency matrix, which is undirected if it is symmetric."""
        return _read(matrix, options)

    @staticmethod
    def from_tables(edges: Any, nodes: Any = None, memberships: Any = None, **options: Any) -> "Network":
        """From Polars or pandas tables."""
        return _read(edges, {"nodes": nodes, "memberships": memberships, **options})

    @staticmethod
    def from_pyg(data: Any, **options: Any) -> "Network":
        """From PyTorch Geometric `Data`: `y` becomes `label`, and `x` becomes `x0`, `x1` ..."""
        return _read(data, options)

    def to_networkx(self) -> Any:
        """A `Graph` or `DiGraph`. A node's groups are the list in its attribute `memberships`."""
        from graphalike.io import to_networkx

        return to_networkx(self)

    def to_igraph(self) -> Any:
        """An igraph `Graph`, with ids in `name` and groups in `memberships`."""
        from graphalike.io import to_igraph

        return to_igraph(self)

    def to_scipy(self) -> Any:
        """The adjacency matrix as a CSR array of weights or ones, in the order of `nodes`."""
        from graphalike.io import adjacency_matrix

        return adjacency_matrix(self)

    def to_pandas(self) -> tuple[Any, Any, Any]:
        """`edges`, `nodes` and `memberships` as pandas tables; the last is None without groups."""
        from graphalike.io import to_pandas

        groups = self.memberships
        return to_pandas(self.edges), to_pandas(self.nodes), None if groups is None else to_pandas(groups)

    def to_pyg(
        self,
        *,
        label: str | None = None,
        features: Sequence[str] | None = None,
        split: tuple[float, float, float] = (0.6, 0.2, 0.2),
        seed: int = 0,
    ) -> Any:
        """PyTorch Geometric `Data` with `x`, `y` and seeded training, validation and test masks.

        `label` defaults to the attribute called label, y or class, or else the only category.
        `features` defaults to the other attributes: categories one-hot, and numbers standardised.
        """
        from graphalike.io import to_pyg

        return to_pyg(self, label, features, split, seed)

    def __repr__(self) -> str:
        direction = "directed" if self.directed else "undirected"
        return f"<Network: {self.num_nodes:,} nodes, {self.num_edges:,} {direction} edges>"

    def _named(self, column: str, indices: Ints) -> pl.Series:
        return pl.Series(column, indices) if self.ids is None else self.ids.gather(indices).alias(column)


def _read(value: Any, options: Mapping[str, Any]) -> Network:
    from graphalike.io import read

    if options.get("events"):
        raise GraphalikeError("A Network holds no events. Use graphalike.read(..., events=True).")
    if not isinstance(network := read(value, **options), Network):
        raise GraphalikeError(
            "This has several types of node or edge, and a Network has one of each. "
            "Use graphalike.read, or TypedNetwork.from_pyg for HeteroData."
        )
    return network


def node_indices(values: Ints, num_nodes: int, end: str) -> Ints:
    """One layout for every network, so that each kernel compiles once and never reads out of bounds."""
    values = np.asarray(values)
    if values.ndim != 1 or (len(values) and values.dtype.kind not in "iu"):
        raise GraphalikeError(f"The {end}s must be a flat array of whole numbers.")
    if len(values) and not 0 <= values.min() <= values.max() < num_nodes:
        raise GraphalikeError(f"Every {end} must be a node index from 0 to {num_nodes - 1}.")
    return np.require(values, index_type(num_nodes), ["C", "W"])


def kinds_of(
    table: pl.DataFrame, stated: Mapping[str, Kind], guess: Callable[[pl.Series], Kind]
) -> dict[str, Kind]:
    for name in (name for name in table.columns if name.startswith("^") and name.endswith("$")):
        raise GraphalikeError(f"Polars would take the column name {name!r} for a pattern. Rename it.")
    return {c.name: Kind(stated[c.name]) if c.name in stated else guess(c) for c in table}


def require_rows(table: pl.DataFrame, count: int, what: str) -> None:
    if table.width and table.height != count:
        raise GraphalikeError(f"There are {count} {what}s but {table.height} rows of {what} attributes.")
