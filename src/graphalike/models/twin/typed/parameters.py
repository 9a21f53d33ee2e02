"""What `twin` keeps of a typed network: roles, goals and distributions, but no edge and no row."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from graphalike.columns.steps import Step
from graphalike.models.twin.typed.edge_timing import EdgeTiming
from graphalike.models.twin.typed.paths import Path
from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.table import Table
from graphalike.models.twin.typed.ties import Ties
from graphalike.models.typed_rules import SOURCE, TARGET, Count, NeverBefore, TypedRule
from graphalike.network import Schema
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError, require


@dataclass(frozen=True)
class NodeParameters:
    block: Ints
    """By role. Roles are sorted by block and degree."""
    table: Table


@dataclass(frozen=True)
class EdgeParameters:
    relation: Relation
    ties: Ties
    table: Table
    is_turned: bool
    """Whether the real edges run the other way, from a parent to its children."""
    is_scoped: bool
    unique_with: list[list[str]]
    """Sets of keys that are wired before this one, and with it tell the children apart."""
    differs_from: list[str]
    """Keys, likewise, that never give a child the parent that this one does."""
    path: Path | None
    """Where it leads where two other keys do."""
    family: str | None
    """For a hierarchy: a key in which each child agrees with its parent."""
    timing: EdgeTiming | None = None

    def __post_init__(self) -> None:
        nodes, ties = len(self.relation.block), self.ties
        require(all(each.covers(nodes) for each in ties.by_role), "a target must cover every node")
        require(ties.triangles is None or ties.triangles.shape == (nodes,), "each node needs its triangles")

    @property
    def heeds(self) -> list[str]:
        """The edge types that must be wired before it."""
        ends = [end.edge_type for each in self.ties.closed for end in (each.leaving, each.arriving) if end]
        keys = [key for each in (*self.unique_with, self.differs_from) for key in each]
        keys += [self.path.first, self.path.then] if self.path else []
        return [
            *ends,
            *keys,
            *(key for each in self.ties.two_steps for key in (each.key, each.through) if key),
        ]


@dataclass(frozen=True)
class TypedParameters:
    """Its rules speak of the edge types as they are wired, from a child to its parent."""

    nodes: dict[str, NodeParameters]
    edges: dict[str, EdgeParameters]
    row_order: list[str]
    wiring_order: list[str]
    rules: list[TypedRule]
    steps: dict[str, Step]
    """By a place's `label`: of the times that a rule may move."""
    short_gaps: list[int]
    """By rule, in steps: about the lower quartile of the gaps between its two times."""
    lookups: list[str]
    schema: Schema | None
    seed: int

    def __post_init__(self) -> None:
        require(len(self.short_gaps) == len(self.rules), "each rule needs its gap")
        require(sorted(self.row_order) == sorted(self.nodes), "each node type is drawn once")
        require(sorted(self.wiring_order) == sorted(self.edges), "each edge type is wired once")
        for each in (edges.relation for edges in self.edges.values()):
            sizes = len(self.nodes[each.source].block), len(self.nodes[each.target].block)
            require(
                sizes == (each.sources, len(each.block) - each.offset), "an edge type must cover its nodes"
            )

    @property
    def counts(self) -> dict[str, int]:
        return {name: len(nodes.block) for name, nodes in self.nodes.items()}

    @property
    def relations(self) -> dict[str, Relation]:
        return {name: edges.relation for name, edges in self.edges.items()}

    @property
    def within_copies(self) -> set[str]:
        """The edge types that must agree with others, and so may not join two copies."""
        found = {name for name, each in self.edges.items() if each.is_scoped or each.path or each.family}
        found |= {each.family for each in self.edges.values() if each.family}
        return found | {
            key for each in self.edges.values() if each.path for key in (each.path.first, each.path.then)
        }

    def unique_sets_with(self, key: str) -> list[list[str]]:
        """The sets of keys that tell its children apart, with it among them."""
        sets = [[last, *rest] for last, edges in self.edges.items() for rest in edges.unique_with]
        return [keys for keys in sets if key in keys]

    def sentence(self, rule: TypedRule) -> str:
        """With the edge type the way round that it was read."""
        if isinstance(rule, Count) and self.edges[rule.edge_type].is_turned:
            rule = replace(rule, at_source=not rule.at_source)
        if isinstance(rule, NeverBefore) and self.edges[rule.edge_type].is_turned:
            end = {SOURCE: TARGET, TARGET: SOURCE}.get(rule.early.end, rule.early.end)
            rule = replace(rule, early=replace(rule.early, end=end))
        return rule.sentence()

    def parents_of(self, node_type: str) -> list[str]:
        """The types whose rows must be drawn before its own."""
        drawn = self.nodes[node_type].table.drawn
        return [self.edges[key].relation.target for key in (drawn and drawn.owner.keys) or []]

    def scale_for(self, size: int, own: Mapping[str, float]) -> float:
        """That of the other types, at which a sample has about `size` nodes in all."""
        fixed = dict.fromkeys(self.lookups, 1.0) | dict(own)
        taken = sum(count * fixed.get(name, 0) for name, count in self.counts.items())
        if size <= taken:
            raise GraphalikeError(
                f"The types whose scale is set have {taken:,.0f} nodes. Ask for a larger --size."
            )
        return (size - taken) / max(sum(count for name, count in self.counts.items() if name not in fixed), 1)

    def summary(self) -> dict[str, Any]:
        def columns(table: Table) -> dict[str, Any]:
            return {"kinds": {name: str(kind) for name, kind in table.kinds.items()}}

        def ends(edges: EdgeParameters) -> dict[str, Any]:
            names = edges.relation.source, edges.relation.target
            return dict(zip(("source", "target"), names[::-1] if edges.is_turned else names, strict=True))

        tables = [(name, each.table) for parts in (self.nodes, self.edges) for name, each in parts.items()]
        within = [
            {
                "of": name,
                "kind": type(rule).__name__.lower(),
                "columns": list(rule.columns),
                "text": rule.sentence(),
            }
            for name, table in tables
            for rule in table.rules
        ]
        logs = [f"{name}.{each.timing.column}" for name, each in self.edges.items() if each.timing]
        across = [
            {
                "of": rule.edge_type,
                "kind": type(rule).__name__.lower(),
                "columns": [],
                "text": self.sentence(rule),
            }
            for rule in self.rules
        ]
        return {
            "seed": self.seed,
            "nodes": sum(self.counts.values()),
            "edges": sum(edges.relation.count for edges in self.edges.values()),
            "node_types": {
                name: {"count": self.counts[name], **columns(each.table)} for name, each in self.nodes.items()
            },
            "edge_types": {
                name: {
                    **ends(each),
                    "directed": each.relation.directed,
                    "count": each.relation.count,
                    **columns(each.table),
                }
                for name, each in self.edges.items()
            },
            "rules": across + within,
            "learned": {
                "lookup_tables": self.lookups,
                **({"timed_as_logs": logs} if logs else {}),
                "blocks": {name: int(each.block.max(initial=-1)) + 1 for name, each in self.nodes.items()},
            },
        }
