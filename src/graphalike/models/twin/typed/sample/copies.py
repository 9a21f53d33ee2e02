"""A typed sample of any size, as copies of what is wired. Each edge runs within a copy, or a fixed number of
copies on, which keeps every degree and every rule."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from graphalike.columns import Numbers
from graphalike.columns.steps import Step
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.keys import Apart
from graphalike.models.twin.typed.parameters import TypedParameters
from graphalike.models.twin.typed.sample.scales import Scales
from graphalike.models.twin.typed.stage import Stage
from graphalike.models.twin.typed.table import Owner, Table
from graphalike.models.typed_rules import EDGE, Copied, NeverBefore
from graphalike.runtime.arrays import Ints
from graphalike.sampling import Edges, Seed
from graphalike.sampling.typed_plan import EdgePlan, NodePlan, TypedPlan, rows_at


@dataclass(frozen=True)
class Copies:
    parameters: TypedParameters
    stage: Stage
    scales: Scales
    seed: Seed

    def plan(self) -> TypedPlan:
        nodes = {name: self._nodes(name) for name in self.parameters.nodes}
        edges = {name: self._edges(name) for name in self.parameters.edges}
        return TypedPlan(node_types=nodes, edge_types=edges, schema=self.parameters.schema, seed=self.seed)

    @cached_property
    def _orders(self) -> dict[str, Ints]:
        """The wired node behind each id, so that ids say nothing of roles."""
        return {
            name: self.seed.child("ids", name).generator().permutation(self.stage.count(name))
            for name in self.stage.roles
        }

    def _nodes(self, name: str) -> NodePlan:
        table, order = self.parameters.nodes[name].table, self._orders[name]
        rows = self._rows(
            Owner(name, []),
            table,
            rows_at(self.stage.rows[name], order),
            len(order),
            self.scales.copies_of(name),
        )
        return NodePlan(count=rows.count, kinds=table.kinds, attributes=rows.chunk, keys=rows.column)

    def _edges(self, name: str) -> EdgePlan:
        own, relation = self.parameters.edges[name], self.stage.relations[name]
        types, copies = (
            (relation.source, relation.target),
            self.scales.copies_of(relation.source, relation.target),
        )
        source, target = (
            np.argsort(self._orders[t])[end] for t, end in zip(types, self.stage.edges[name], strict=True)
        )
        order = np.lexsort((target, source))
        source, target = source[order], target[order]
        strides = [self.stage.count(each) * (each not in self.scales.shared) for each in types]
        shift = self._shifts(
            name, source, target, copies if all(strides) and name not in self.parameters.within_copies else 1
        )
        rows = self._rows(
            Owner(name, None), own.table, rows_at(self.stage.edge_rows[name], order), len(order), copies
        )
        edge_of = np.full(self.stage.count(relation.source), -1)
        edge_of[source] = np.arange(len(source))

        def targets(copy: Ints, edge: Ints) -> Ints:
            found: Ints = target[edge] + (copy + shift[edge]) % copies * strides[1]
            return found

        def edges(numbers: Ints) -> Edges:
            copy, edge = np.divmod(numbers, max(len(source), 1))
            ends = source[edge] + copy * strides[0], targets(copy, edge)
            return Edges(ends[own.is_turned], ends[not own.is_turned], rows.chunk(numbers))

        def parents(nodes: Ints) -> Ints:
            copy, node = np.divmod(np.asarray(nodes, np.int64), max(len(edge_of), 1))
            return (
                np.where(edge_of[node] < 0, -1, targets(copy, edge_of[node])) if len(source) else 0 * node - 1
            )

        return EdgePlan(
            count=rows.count,
            kinds=own.table.kinds,
            source_type=types[own.is_turned],
            target_type=types[not own.is_turned],
            directed=relation.directed,
            edges=edges,
            parents=parents,
            has_one_parent=relation.at_most_one[0] and not (own.is_turned or relation.is_symmetric),
        )

    def _shifts(self, name: str, source: Ints, target: Ints, copies: int) -> Ints:
        """A few pairs join the copies. A pair's repeats go with it, and so does its reverse."""
        if copies == 1:
            return np.zeros(len(source), np.int64)
        way = np.sign(target - source) if self.stage.relations[name].within_a_type else np.ones_like(source)
        low, high = np.where(way < 0, [target, source], [source, target])
        pair, random = (
            np.unique(low << 32 | high, return_inverse=True)[1],
            self.seed.child("shifts", name).generator(),
        )
        shifts: Ints = (random.integers(1, copies, len(pair)) * (random.random(len(pair)) < TYPED.loose))[
            pair
        ] * way
        return shifts

    def _rows(self, owner: Owner, table: Table, wired: pl.DataFrame, count: int, copies: int) -> "_Rows":
        held = table.bound_columns | _ruled(owner, self.parameters)
        held |= {name for each in table.apart for name in (each.column, *each.rest.columns)}
        if owner.keys is None and (timing := self.parameters.edges[owner.name].timing):
            held.add(timing.column)  # a nudge would break up its bursts
        numbers = [each for each in (table.drawn.columns if table.drawn else []) if isinstance(each, Numbers)]
        return _Rows(
            table,
            wired,
            count,
            copies,
            {each.name: each for each in numbers if each.name not in held and copies > 1},
            _continued(owner, table, self.parameters, self.scales),
            self.scales.replicas(owner.name) if table.coded else 1,
            self.seed.child("rows", owner.name, owner.keys is None),
        )


def table_against_copies(parameters: TypedParameters, scales: Scales) -> str | None:
    """One whose copies only a value could tell apart that a rule holds in place, or nothing could."""
    for name, edges in parameters.edges.items():
        parents = [
            {parameters.edges[key].relation.target for key in keys}
            for keys in parameters.unique_sets_with(name)
        ]
        if edges.relation.source not in scales.shared and any(map(scales.shared.issuperset, parents)):
            return edges.relation.source
    tables = [(Owner(name, []), each.table, [name]) for name, each in parameters.nodes.items()]
    tables += [
        (Owner(name, None), each.table, [each.relation.source, each.relation.target])
        for name, each in parameters.edges.items()
    ]
    for owner, table, types in tables:
        held = table.bound_columns | _ruled(owner, parameters)
        if scales.copies_of(*types) > 1 and held & _continued(owner, table, parameters, scales).keys():
            return owner.name
    return None


def _ruled(owner: Owner, parameters: TypedParameters) -> set[str]:
    """Its columns that rules across edges name."""
    places = [
        place for rule in parameters.rules if isinstance(rule, NeverBefore | Copied) for place in rule.places
    ]
    return {
        each.column for each in places if (each.type, each.end == EDGE) == (owner.name, owner.keys is None)
    }


def _continued(owner: Owner, table: Table, parameters: TypedParameters, scales: Scales) -> dict[str, Apart]:
    """The unique columns that go on from copy to copy, since no parent of the copy's own is in their set."""
    shared = {key for key, each in owner.types_by_key(parameters.relations).items() if each in scales.shared}
    coded = {each.column for each in table.coded}
    return {
        each.column: each
        for each in table.apart
        if shared.issuperset(each.rest.parents) and coded.isdisjoint(each.rest.columns)
    }


@dataclass(frozen=True)
class _Rows:
    table: Table
    wired: pl.DataFrame
    each: int
    """The rows in a copy."""
    copies: int
    varied: dict[str, Numbers]
    """Numbers that no rule binds move a little in each copy."""
    continued: dict[str, Apart]
    replicas: int
    seed: Seed

    @property
    def count(self) -> int:
        return self.each * self.copies

    def chunk(self, rows: Ints) -> pl.DataFrame:
        return pl.DataFrame([self.column(name, rows) for name in self.table.kinds])

    def column(self, name: str, rows: Ints) -> pl.Series:
        rows = np.asarray(rows, np.int64)
        for made_up in (each for each in self.table.made_up if each.name == name):
            return made_up.values(rows, self.count, self.seed.child(name))
        copy, row = np.divmod(rows, max(self.each, 1))
        if name in self.continued:
            return self.continued[name].in_copies(self.wired[name], row, copy)
        values = self.wired[name].gather(row)
        for coded in (each for each in self.table.coded if each.column == name):
            stride, seed = coded.count * self.replicas, Seed(self.seed.root).child("scope", coded.origin)
            return coded.made_up.values(values.to_numpy() + copy * stride, stride * self.copies, seed).alias(
                name
            )
        if name in self.varied and len(rows):
            values = self.varied[name].nudged(
                values, TYPED.nudge, self.seed.child(name, int(rows[0])).generator()
            )
            for step in (rule for rule in self.table.rules if isinstance(rule, Step) and rule.column == name):
                values = step.nearest(values)
        return values
