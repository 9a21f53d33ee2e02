"""What every fit keeps beside a model's own parameters: the network's size, the rules of its rows, and
the columns that the model does not describe, which are drawn independently of structure."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from graphalike.columns import Rows
from graphalike.columns.gaps import with_gaps
from graphalike.columns.rules import obeying
from graphalike.models.preparation import RowRules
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
    seed: int | None
    """None where the fit took no seed."""
    node_kinds: dict[str, Kind]
    edge_kinds: dict[str, Kind]
    other_node_columns: Rows | None
    other_edge_columns: Rows | None
    rules: RowRules = field(default_factory=RowRules)

    def __post_init__(self) -> None:
        require(self.num_nodes > 1 and self.num_edges > 0, "a fit needs nodes and edges")

    @classmethod
    def learn(cls, network: Network, covered: Covered, rules: RowRules, model: str, seed: int) -> "Outline":
        nodes = _other_columns(network.node_attributes, dict(network.node_kinds), covered.node_columns)
        edges = _other_columns(network.edge_attributes, dict(network.edge_kinds), covered.edge_columns)
        if names := [name for rows in (nodes, edges) if rows for name in rows.names]:
            inform(f"{model} draws {listed(names, 8, quoted=True)} independently of structure.")
        if network.groups is not None and not covered.memberships:
            note(f"{model} leaves out memberships. See `graphalike models` for those that keep them.")
        size = (network.num_nodes, network.num_edges, network.directed)
        return cls(*size, seed, dict(network.node_kinds), dict(network.edge_kinds), nodes, edges, rules)

    def complete(self, plan: Plan) -> Plan:
        """The plan with every column of the real network, in the real order and under its rules."""
        other_nodes, other_edges = self.other_node_columns, self.other_edge_columns
        pinned = ("time", *plan.pinned_columns)
        for rule in self.rules.nodes:
            if len(rule.columns) > 1 and set(rule.columns) <= set(pinned):
                note(f"The settings decide both columns, so some rows may break a rule: {rule.sentence()}.")

        def node_attributes(nodes: Ints, random: np.random.Generator) -> pl.DataFrame:
            own = plan.node_attributes(nodes, random) if plan.node_attributes else pl.DataFrame()
            table = _joined(own, other_nodes, len(nodes), random, self.node_kinds)
            return obeying(
                with_gaps(table, self.rules.node_gaps, random, pinned), self.rules.nodes, random, pinned
            )

        def edges(chunk: int) -> Edges:
            drawn, random = plan.edges(chunk), plan.seed.child("other edge columns", chunk).generator()
            columns = _joined(drawn.attributes, other_edges, len(drawn.source), random, self.edge_kinds)
            columns = with_gaps(columns, self.rules.edge_gaps, random)
            return replace(drawn, attributes=obeying(columns, self.rules.edges, random))

        return replace(
            plan,
            edges=edges if self.edge_kinds else plan.edges,
            node_attributes=node_attributes if self.node_kinds else plan.node_attributes,
            node_kinds=self.node_kinds | dict(plan.node_kinds),
            edge_kinds=self.edge_kinds | dict(plan.edge_kinds),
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
