"""Where two foreign keys of a table share a column, as a tenant's number is shared, both parents must have
the same value in it: it scopes them. So nodes with different values are in different blocks, which their
edges keep to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from graphalike.columns.made_up import MadeUp
from graphalike.models.twin.typed.paths import Path, is_implied, key_paths
from graphalike.network import TypedNetwork, category_codes
from graphalike.network.schema import Table
from graphalike.runtime.arrays import Ints

Named = tuple[str, str]
"""A table and a column."""


@dataclass(frozen=True)
class Coded:
    """A scoping column that is no table's own key. It stays with the role, under a made-up value."""

    column: str
    codes: Ints
    count: int
    made_up: MadeUp
    origin: str
    """The same for all columns that keys equate."""


@dataclass(frozen=True)
class Scopes:
    network: TypedNetwork

    @cached_property
    def paths(self) -> dict[str, Path]:
        return key_paths(self.network)

    def shares(self, table: Table, column: str) -> bool:
        """A key that follows from the others does not count. One to its own table can share a column with
        itself, as (tenant, boss) refers to (tenant, id)."""
        keys = [
            key for key in table.foreign_keys if column in key.columns and key.edge_type not in self._implied
        ]
        return len(keys) > 1 or any(
            key.parent == table.name and key.references[key.columns.index(column)] == column for key in keys
        )

    @cached_property
    def sets(self) -> list[list[Named]]:
        """Each has a shared column, and all that foreign keys equate with it."""
        same = {
            (table.name, column.name): {(table.name, column.name)}
            for table in self._tables
            for column in table.columns
        }
        for table in self._tables:
            for key in table.foreign_keys:
                for column, referenced in zip(key.columns, key.references, strict=True):
                    joined = same[table.name, column] | same[key.parent, referenced]
                    same.update(dict.fromkeys(joined, joined))
        shared = [
            (t.name, column.name) for t in self._tables for column in t.columns if self.shares(t, column.name)
        ]
        return [sorted(same[first]) for first in sorted({min(same[each]) for each in shared})]

    @cached_property
    def edge_types(self) -> set[str]:
        scoping = {each for columns in self.sets for each in columns}
        return {
            key.edge_type or table.name
            for table in self._tables
            for key in table.foreign_keys
            if any((table.name, column) in scoping for column in key.columns)
        }

    @cached_property
    def codes(self) -> dict[Named, Ints]:
        """For the scoping columns of node types, a number for each row's value, the same in all; or -1."""
        nodes, found = self.network.node_types, dict[Named, Ints]()
        for columns in self.sets:
            found |= {
                (table, column): np.full(nodes[table].count, -1)
                for table, column in columns
                if table in nodes
            }
            if origins := self._origins(columns):
                values = [nodes[table].attributes[column].cast(pl.String) for table, column in origins]
                codes = np.split(
                    category_codes(pl.concat(values))[0], np.cumsum([len(each) for each in values])
                )
                found |= zip(origins, codes, strict=False)
        keys = [
            (table.name, key) for table in self._tables for key in table.foreign_keys if not table.is_join
        ]
        for name, key in keys * len(self._tables):
            for column, referenced in zip(key.columns, key.references, strict=True):
                if (mine := found.get((name, column))) is not None:
                    edges = self.network.edge_types[key.edge_type]
                    mine[edges.source] = np.maximum(
                        mine[edges.source], found[key.parent, referenced][edges.target]
                    )
        return found

    @cached_property
    def coded(self) -> dict[str, list[Coded]]:
        """By node type."""
        found: dict[str, list[Coded]] = {}
        for origins in filter(None, map(self._origins, self.sets)):
            (first, name), count = (
                origins[0],
                max(int(self.codes[each].max(initial=0)) for each in origins) + 1,
            )
            declared = next(table for table in self._tables if table.name == first)
            if len(origins) > 1 or [name] not in declared.candidate_keys:
                values = self.network.node_types[first].attributes[name].unique().sort()
                limits = next(column for column in declared.columns if column.name == name)
                made_up = MadeUp.learn(values, table=first, declared=limits, unique=True)
                for table, column in origins:
                    coded = Coded(column, self.codes[table, column], count, made_up, f"{first}.{name}")
                    found.setdefault(table, []).append(coded)
        return found

    @cached_property
    def _implied(self) -> set[str]:
        return {name for name, path in self.paths.items() if is_implied(self.network, name, path)}

    @property
    def _tables(self) -> list[Table]:
        return self.network.schema.tables if self.network.schema else []

    def _origins(self, columns: list[Named]) -> list[Named]:
        nodes = self.network.node_types
        return [
            (table, column) for table, column in columns if table in nodes and column in nodes[table].kinds
        ]
