"""Learn one type's table: which of its columns are drawn, made up or kept with the role, and how."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from graphalike.columns.levels import plain
from graphalike.columns.made_up import MadeUp
from graphalike.models.twin.typed.fit.lookups import holders_of_rows
from graphalike.models.twin.typed.keys import Apart, Unique, unique_sets
from graphalike.models.twin.typed.scopes import Coded
from graphalike.models.twin.typed.stage import Stage
from graphalike.models.twin.typed.table import Owner, Prepared, Table
from graphalike.models.typed_rules import EDGE, Copied, TypedRule
from graphalike.network import EdgeType, Kind, NodeType, TypedNetwork, schema
from graphalike.sampling import Seed


@dataclass(frozen=True)
class TableFit:
    network: TypedNetwork
    stage: Stage
    rules: list[TypedRule]
    lookups: list[str]
    replace_rare: bool
    seed: Seed
    owner: Owner
    coded: list[Coded]

    @cached_property
    def prepared(self) -> Prepared:
        taken = {*self._made_up, *self._labels, *(each.column for each in self.coded)}
        kinds = {name: kind for name, kind in self._rows.kinds.items() if name not in taken}
        name, is_edge = self.owner.name, self.owner.keys is None
        holders = holders_of_rows(self.network, name, is_edge, self.lookups)
        copies = [rule.copy for rule in self.rules if isinstance(rule, Copied)]
        copied = {each.column for each in copies if (each.type, each.end == EDGE) == (name, is_edge)}
        table, random = self._rows.attributes, self._random("rare")
        return Prepared.of(name, table, kinds, copied, holders, self.replace_rare, random)

    def table(self, leaf: int) -> Table:
        table, coded = self._rows.attributes, [each.column for each in self.coded]
        distinct, apart = set[str](), list[Apart]()
        for unique in self._unique_sets():
            if made_up := [name for name in unique.columns if name in self._made_up]:
                distinct.add(max(made_up, key=lambda name: table[name].n_unique()))
            elif free := [name for name in unique.columns if name not in coded]:
                apart.append(Apart.learn(unique, free, self._rows, self.owner.parents_by_key(self.stage)))
        declared = {column.name: column for column in self._declared.columns} if self._declared else {}
        drawn = self.prepared.columns and self.prepared.drawn(
            self.owner, table, self.stage, self.rules, leaf, self._random("trees")
        )
        return Table(
            dict(self._rows.kinds),
            drawn or None,
            [
                MadeUp.learn(table[c], table=self.owner.name, declared=declared.get(c), unique=c in distinct)
                for c in self._made_up
            ],
            [plain(table[name]) for name in self._labels],
            self.coded,
            apart,
        )

    @property
    def _rows(self) -> NodeType | EdgeType:
        return (self.network.edge_types if self.owner.keys is None else self.network.node_types)[
            self.owner.name
        ]

    @cached_property
    def _declared(self) -> schema.Table | None:
        tables = self.network.schema.tables if self.network.schema else []
        return next(
            (t for t in tables if (t.name, t.is_join) == (self.owner.name, self.owner.keys is None)), None
        )

    @cached_property
    def _made_up(self) -> list[str]:
        names = [
            name for name, kind in self._rows.kinds.items() if kind == Kind.IDENTIFIER or not self._rows.count
        ]
        return [name for name in names if name not in (each.column for each in self.coded)]

    @cached_property
    def _labels(self) -> list[str]:
        if self.owner.keys is None or self.owner.name not in self.lookups or self.replace_rare:
            return []
        table, kinds = self._rows.attributes, self._rows.kinds
        return [
            name for name in kinds if kinds[name] == Kind.CATEGORY and table[name].n_unique() == table.height
        ]

    def _unique_sets(self) -> list[Unique]:
        """Whatever a foreign key refers to must be unique, whether or not it is declared so."""
        if not (self.network.schema and self._declared):
            return []
        keys = [key for table in self.network.schema.tables for key in table.foreign_keys]
        referred = [key.references for key in keys if key.parent == self.owner.name]
        found = unique_sets(replace(self._declared, unique=self._declared.unique + referred))
        return list({(frozenset(each.parents), frozenset(each.columns)): each for each in found}.values())

    def _random(self, purpose: str) -> np.random.Generator:
        return self.seed.child(purpose, self.owner.name, self.owner.keys is None).generator()
