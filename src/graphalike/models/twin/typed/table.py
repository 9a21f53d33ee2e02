"""The rows of one type: fresh columns given a row's place and parents, and made-up identifiers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.columns import Levels, learn_levels
from graphalike.columns.chain import Chain
from graphalike.columns.gaps import Gap, gap_after, learn_gaps, with_gaps
from graphalike.columns.levels import Ends, plain
from graphalike.columns.made_up import MadeUp
from graphalike.columns.rule_finding import find_rules
from graphalike.columns.rules import Rule, obeying, put, renamed
from graphalike.columns.siblings import Kin
from graphalike.columns.steps import Step
from graphalike.columns.trees import Field
from graphalike.models.preparation import with_rare_values_moved
from graphalike.models.twin.tuning import ROWS
from graphalike.models.twin.typed.keys import Apart
from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.scopes import Coded
from graphalike.models.twin.typed.stage import Stage
from graphalike.models.typed_rules import EDGE, SOURCE, TARGET, Copied, NeverBefore, Place, TypedRule
from graphalike.network import Kind
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.feedback import muted

PARENT = "\0parent"
"""A name that no column has."""


class Parent(NamedTuple):
    edge_type: str
    end: str
    node_type: str
    nodes: Ints
    """For each row, or -1."""

    def column(self, stage: Stage, name: str) -> pl.Series:
        values = plain(stage.rows[self.node_type][name])
        return values.extend_constant(None, 1).gather(self.nodes).alias(PARENT)


@dataclass(frozen=True)
class Owner:
    """A node type with the keys to those parents whose rows are drawn before its own; or an edge type."""

    name: str
    keys: list[str] | None

    def parents(self, stage: Stage) -> list[Parent]:
        if self.keys is not None:
            return [Parent(key, TARGET, stage.relations[key].target, stage.parents(key)) for key in self.keys]
        relation, (source, target) = stage.relations[self.name], stage.edges[self.name]
        return [
            Parent(self.name, SOURCE, relation.source, source),
            Parent(self.name, TARGET, relation.target, target),
        ]

    def types_by_key(self, relations: Mapping[str, Relation]) -> dict[str, str]:
        """Of all its parents, by the names that a `Unique` has for them."""
        if self.keys is None:
            return {SOURCE: relations[self.name].source, TARGET: relations[self.name].target}
        return {key: each.target for key, each in relations.items() if each.source == self.name}

    def parents_by_key(self, stage: Stage) -> dict[str, Ints]:
        if self.keys is None:
            return {parent.end: parent.nodes for parent in self.parents(stage)}
        return {key: stage.parents(key) for key in self.types_by_key(stage.relations)}

    def given(self, stage: Stage, parents: list[Parent]) -> list[Field]:
        own = [] if self.keys is None else stage.place(self.name)
        return own + [
            each for parent in parents for each in stage.seen_from_below(parent.node_type, parent.nodes)
        ]

    def mass(self, stage: Stage) -> Floats:
        """Where there are hubs, a value's share of the edges depends on which of them it gets."""
        if self.keys is None:
            return np.ones(len(stage.edges[self.name].source))
        mass = np.zeros(len(stage.blocks[self.name]))
        for end in stage.ends_at(self.name):
            mass += stage.relations[end.edge_type].degrees(end.at_source)
        has_hubs = mass.var() > ROWS.hubs_from * mass.mean() ** 2
        return (mass if has_hubs else np.ones_like(mass))[stage.roles[self.name]]

    def origin(self, edge_type: str, mine: Place, theirs: Place, parents: list[Parent]) -> int | None:
        """For a rule between one of its columns and a parent's, which parent that is."""
        is_mine = (mine.type, mine.end) == (self.name, EDGE if self.keys is None else SOURCE)
        found = (k for k, each in enumerate(parents) if (each.edge_type, each.end) == (edge_type, theirs.end))
        return next(found, None) if is_mine else None


@dataclass(frozen=True)
class Inherited:
    """A column that repeats a parent's or, with a `gap`, follows it closely."""

    column: str
    parent: int
    original: str
    gap: Gap | None


@dataclass(frozen=True)
class Drawn:
    """The columns that are no identifiers."""

    owner: Owner
    columns: list[Levels]
    chain: Chain
    rules: list[Rule]
    gaps: list[Gap]
    inherited: list[Inherited]

    def draw(self, stage: Stage, random: np.random.Generator) -> tuple[pl.DataFrame, list[Field]]:
        parents, mass = self.owner.parents(stage), self.owner.mass(stage)
        given = np.column_stack([each.levels for each in self.owner.given(stage, parents)])
        levels = self.chain.draw(given, mass, random, parents=[each.nodes for each in parents]).T
        both = list(zip(self.columns, levels, strict=True))
        table = pl.DataFrame(
            [column.spread(level, random.random(len(mass)), random) for column, level in both]
        )
        for each in self.inherited:
            theirs = parents[each.parent].column(stage, each.original)
            if each.gap:
                table = each.gap.kept(table.with_columns(theirs), random).drop(PARENT)
            else:
                rows = np.flatnonzero(parents[each.parent].nodes >= 0)
                table = table.with_columns(put(table[each.column], rows, theirs.gather(rows)))
        table = with_gaps(table, self.gaps, random, [each.column for each in self.inherited])
        table = obeying(table, self.rules, random, [each.column for each in self.inherited if not each.gap])
        return table, [Field.of(*each) for each in both]

    def rules_for_parents(self, stage: Stage) -> Iterator[tuple[str, Rule]]:
        """A rule among columns that all repeat one parent's can only be kept in the parent's table."""
        for k, parent in enumerate(self.owner.parents(stage)):
            names = {
                each.column: each.original for each in self.inherited if each.parent == k and not each.gap
            }
            for rule in self.rules:
                if not isinstance(rule, Step) and names.keys() >= set(rule.columns):
                    yield parent.node_type, renamed(rule, names)


class Prepared(NamedTuple):
    """A real table as levels. Its rare values are no longer in their holders' rows."""

    columns: list[Levels]
    fields: list[Field]
    as_held: list[Field]
    rules: list[Rule]
    gaps: list[Gap]

    @classmethod
    def of(
        cls,
        name: str,
        table: pl.DataFrame,
        kinds: dict[str, Kind],
        copied: set[str],
        holders: Ends,
        replace_rare: bool,
        random: np.random.Generator,
    ) -> "Prepared":
        """Times come first, and then categories, since the first columns are tied most to the place."""
        kinds = dict(sorted(kinds.items(), key=lambda each: (each[1] != Kind.TIME, each[1] != Kind.CATEGORY)))
        rules = find_rules(table, kinds, holders)
        gaps = learn_gaps(table, kinds, rules, holders, random)
        as_held = [Field.of(*learn_levels(table[column], kind)) for column, kind in kinds.items()]
        own = {column: kind for column, kind in kinds.items() if column not in copied}
        table = with_rare_values_moved(table, own, rules, replace_rare, holders, random, of=name)
        with muted():  # a sample gets those of the parent
            table = with_rare_values_moved(
                table, {c: kinds[c] for c in sorted(copied)}, [], True, holders, random
            )
        learned = [learn_levels(table[column], kind) for column, kind in kinds.items()]
        return cls(
            [column for column, _ in learned], [Field.of(*each) for each in learned], as_held, rules, gaps
        )

    def drawn(
        self,
        owner: Owner,
        table: pl.DataFrame,
        stage: Stage,
        rules: list[TypedRule],
        leaf: int,
        random: np.random.Generator,
    ) -> Drawn:
        parents, order = owner.parents(stage), list(range(len(self.fields)))
        families, names = [each.nodes for each in parents], [column.name for column in self.columns]
        chain = Chain.learn(
            owner.given(stage, parents),
            self.fields,
            order,
            owner.mass(stage),
            leaf,
            random,
            kin=Kin(families, self.as_held),
        )
        inherited: dict[str, Inherited] = {}
        for rule in sorted(rules, key=lambda rule: not isinstance(rule, Copied)):
            for mine, theirs in _ways(rule):
                parent = owner.origin(rule.edge_type, mine, theirs, parents)
                if parent is None or mine.column in inherited or mine.column not in names:
                    continue
                copy = Inherited(mine.column, parent, theirs.column, None)
                if isinstance(rule, Copied):
                    inherited[mine.column] = copy
                elif gaps := gap_after(
                    parents[parent].column(stage, theirs.column), plain(table[mine.column]), random
                ):
                    inherited[mine.column] = replace(copy, gap=gaps[0])
        return Drawn(owner, self.columns, chain, self.rules, self.gaps, list(inherited.values()))


@dataclass(frozen=True)
class Table:
    kinds: dict[str, Kind]
    drawn: Drawn | None = None
    made_up: list[MadeUp] = field(default_factory=list)
    labels: list[pl.Series] = field(default_factory=list)
    """Of a lookup table, by role: categories that name its rows."""
    coded: list[Coded] = field(default_factory=list)
    apart: list[Apart] = field(default_factory=list)

    @property
    def rules(self) -> list[Rule]:
        return self.drawn.rules if self.drawn else []

    @property
    def bound_columns(self) -> set[str]:
        """Those whose values depend on others of their row."""
        bound = [rule.columns for rule in self.rules if len(rule.columns) > 1]
        bound += [(gap.anchor, gap.follower.column) for gap in (self.drawn.gaps if self.drawn else [])]
        return {name for names in bound for name in names}


def _ways(rule: TypedRule) -> list[tuple[Place, Place]]:
    if isinstance(rule, Copied):
        return [(rule.copy, rule.original)]
    return [(rule.late, rule.early), (rule.early, rule.late)] if isinstance(rule, NeverBefore) else []
