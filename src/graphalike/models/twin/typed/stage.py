"""A typed network under way. The fit puts the real one in this form, so that both see it alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from graphalike.columns.trees import Field
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.relation import Relation
from graphalike.runtime.arrays import Ints

LEVELS = 64


@dataclass(frozen=True)
class End:
    """An edge type as seen from its sources, or from its targets."""

    edge_type: str
    at_source: bool


class Ends(NamedTuple):
    source: Ints
    target: Ints


@dataclass
class Stage:
    relations: Mapping[str, Relation]
    blocks: Mapping[str, Ints]
    """For each type, by role."""
    roles: Mapping[str, Ints]
    """For each type, by node."""
    edges: dict[str, Ends] = field(default_factory=dict)
    fields: dict[str, list[Field]] = field(default_factory=dict)
    """For each node type whose rows are drawn, the levels of its columns."""
    rows: dict[str, pl.DataFrame] = field(default_factory=dict)
    edge_rows: dict[str, pl.DataFrame] = field(default_factory=dict)
    held: dict[str, list[Field]] = field(default_factory=dict)
    """In a fit, the `fields` before their rare values moved."""

    def as_held(self) -> "Stage":
        return replace(self, fields=self.held)

    def count(self, node_type: str) -> int:
        return len(self.roles[node_type])

    def ends_at(self, node_type: str) -> Iterator[End]:
        for name, relation in self.relations.items():
            if relation.source == node_type:
                yield End(name, True)
            if relation.target == node_type and not relation.is_symmetric:
                yield End(name, False)

    def far_type(self, end: End) -> str:
        relation = self.relations[end.edge_type]
        return relation.target if end.at_source else relation.source

    def joint_roles(self, name: str) -> Ints:
        """For the nodes of an edge type, sources first, their places in its `Relation`."""
        relation = self.relations[name]
        targets = self.roles[relation.target] + relation.offset
        return targets if relation.within_a_type else np.append(self.roles[relation.source], targets)

    def offset(self, name: str) -> int:
        relation = self.relations[name]
        return 0 if relation.within_a_type else self.count(relation.source)

    def parents(self, name: str) -> Ints:
        """For each source its target, or -1."""
        parent = np.full(self.count(self.relations[name].source), -1)
        parent[self.edges[name].source] = self.edges[name].target
        return parent

    def matrix(self, end: End) -> Any:
        """From the nodes at that end to those that they are linked with."""
        from scipy.sparse import csr_array

        relation, (source, target) = self.relations[end.edge_type], self.edges[end.edge_type]
        if relation.is_symmetric:
            source, target = np.append(source, target), np.append(target, source)
        shape = self.count(relation.source), self.count(relation.target)
        ends, shape = ((source, target), shape) if end.at_source else ((target, source), shape[::-1])
        return csr_array((np.ones(len(source), bool), ends), shape=shape).astype(np.int32)

    def degree_levels(self, end: End) -> Ints:
        """By the role's real degree, so that they mean the same at every scale. Two to each doubling."""
        relation = self.relations[end.edge_type]
        levels = np.minimum(2 * np.log2(relation.degrees(end.at_source) + 1), LEVELS - 1)
        return np.asarray(levels, np.int64)[self.roles[relation.source if end.at_source else relation.target]]

    def place(self, node_type: str) -> list[Field]:
        """Where each node stands, which its row is drawn from: its block, its degree in each edge type,
        and its rank in those that have an order."""
        block, roles = self.blocks[node_type], self.roles[node_type]
        degrees = [Field(self.degree_levels(end), LEVELS, True, 2) for end in self.ends_at(node_type)]
        orders = [r.order for r in self.relations.values() if r.source == node_type and r.order is not None]
        ranks = [Field((each * LEVELS // (each.max() + 1))[roles], LEVELS, True) for each in orders]
        return [Field(block[roles], int(block.max(initial=0)) + 1, False), *degrees, *ranks]

    def seen_from_below(self, node_type: str, nodes: Ints) -> list[Field]:
        """The places and rows of these nodes, for their children. -1 is no node, and has its own level."""
        known = [*self.place(node_type), *self.fields.get(node_type, [])[: TYPED.columns_of_a_parent]]
        return [
            each._replace(levels=np.append(each.levels, each.width)[nodes], width=each.width + 1)
            for each in known
        ]
