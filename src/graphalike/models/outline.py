"""What every fit keeps beside a model's own parameters: the network's size, and the columns that the
model does not describe, which are drawn independently of structure."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from graphalike.columns import Rows
from graphalike.network import Kind, Network
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import listed
from graphalike.sampling import Edges, Plan


@dataclass(frozen=True)
class Covered:
    """The columns that a model's plan draws itself, and whether it draws memberships."""

    node_columns: tuple[str, ...] = ()
    edge_columns: tuple[str, ...] = ()
    memberships: bool = False


@dataclass(frozen=True)
class Outline:
    num_nodes: int
    num_edges: int
    directed: bool
    seed: int
    node_kinds: dict[str, Kind]
    edge_kinds: dict[str, Kind]
    other_node_columns: Rows | None
    other_edge_columns: Rows | None

    def __post_init__(self) -> None:
        require(self.num_nodes > 1 and self.num_edges > 0, "a fit needs nodes and edges")

    @classmethod
    def learn(cls, network: Network, covered: Covered, model: str, seed: int) -> "Outline":
        nodes = _other_columns(network.node_attributes, dict(network.node_kinds), covered.node_columns)
        edges = _other_columns(network.edge_attributes, dict(network.edge_kinds), covered.edge_columns)
        if names := [name for rows in (nodes, edges) if rows for name in rows.names]:
            inform(f"{model} draws {listed(names, 8, quoted=True)} independently of structure.")
        if network.groups is not None and not covered.memberships:
            note(f"{model} leaves out memberships. See `graphalike models` for those that keep them.")
        size = (network.num_nodes, network.num_edges, network.directed)
        return cls(*size, seed, dict(network.node_kinds), dict(network.edge_kinds), nodes, edges)

    def complete(self, plan: Plan) -> Plan:
        """The plan with every column of the real network, in the real order."""
        other_nodes, other_edges = self.other_node_columns, self.other_edge_columns

        def node_attributes(nodes: Ints, random: np.random.Generator) -> pl.DataFrame:
            own = plan.node_attributes(nodes, random) if plan.node_attributes else pl.DataFrame()
            return _joined(own, other_nodes, len(nodes), random, self.node_kinds)

        def edges(chunk: int) -> Edges:
            drawn, random = plan.edges(chunk), plan.seed.child("other edge columns", chunk).generator()
            columns = _joined(drawn.attributes, other_edges, len(drawn.source), random, self.edge_kinds)
            return replace(drawn, attributes=columns)

        return replace(
            plan,
            edges=edges if self.edge_kinds else plan.edges,
            node_attributes=node_attributes if self.node_kinds else plan.node_attributes,
            node_kinds=self.node_kinds | dict(plan.node_kinds),
            edge_kinds=self.edge_kinds | dict(plan.edge_kinds),
        )


def without_identifiers(network: Network) -> Network:
    """Models never see columns that name single nodes or edges, so no model file can hold them."""
    on_nodes, on_edges = network.node_columns(Kind.IDENTIFIER), network.edge_columns(Kind.IDENTIFIER)
    if not on_nodes and not on_edges:
        return network
    note(
        f"Left out {listed(on_nodes + on_edges, 8, quoted=True)}: a model holds no identifiers. "
        "If a column is something else, say so with --kind COL=category."
    )
    return replace(
        network,
        node_attributes=pl.DataFrame([c for c in network.node_attributes if c.name not in on_nodes]),
        edge_attributes=pl.DataFrame([c for c in network.edge_attributes if c.name not in on_edges]),
    )


def _other_columns(table: pl.DataFrame, kinds: dict[str, Kind], covered: tuple[str, ...]) -> Rows | None:
    others = {name: kind for name, kind in kinds.items() if name not in covered}
    return Rows.learn(table, others) if others else None


def _joined(
    own: pl.DataFrame, others: Rows | None, count: int, random: np.random.Generator, order: dict[str, Kind]
) -> pl.DataFrame:
    drawn = others.draw(np.zeros(count, np.int64), random).get_columns() if others else []
    columns = {column.name: column for column in [*drawn, *own]}
    return pl.DataFrame([columns.pop(name) for name in order if name in columns] + list(columns.values()))
