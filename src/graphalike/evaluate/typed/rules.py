"""Every rule that a typed network obeys, and those that a sample breaks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import polars as pl

from graphalike.columns.rule_finding import find_rules
from graphalike.columns.rules import Fixed, Order, Rule
from graphalike.columns.steps import Step
from graphalike.evaluate.typed.alignment import table_rows
from graphalike.evaluate.typed.view import TypeName, type_names
from graphalike.models.twin.typed.fit.lookups import holders_of_rows, lookup_tables
from graphalike.models.typed_rules import typed_rules
from graphalike.network import EdgeType, TypedNetwork
from graphalike.runtime.wording import listed


@dataclass(frozen=True)
class Obeyed:
    type: TypeName
    kind: str
    text: str
    without_values: str
    """For a page that is shared."""
    breaches: Callable[[TypedNetwork], int]

    def to_dict(self) -> dict[str, Any]:
        return {"of": self.type.name, "kind": self.kind, "text": self.text}


@dataclass(frozen=True)
class BrokenRule:
    type: TypeName
    text: str
    without_values: str
    breaches: int
    """The nodes or edges at fault, in the sample that has most."""

    def to_dict(self) -> dict[str, Any]:
        return {"of": self.type.name, "text": self.text, "breaches": self.breaches}


def rules_of(real: TypedNetwork) -> list[Obeyed]:
    across = [
        Obeyed(TypeName("edge", rule.edge_type), "edges", rule.sentence(), rule.sentence(), rule.breaches)
        for rule in typed_rules(real)
    ]
    return [*across, *_within_rows(real), *_of_schema(real)]


def broken_rules(rules: list[Obeyed], samples: Sequence[TypedNetwork]) -> list[BrokenRule]:
    """The samples are aligned with the real network."""
    return [
        BrokenRule(rule.type, rule.text, rule.without_values, count)
        for rule in rules
        if (count := max(map(rule.breaches, samples)))
    ]


def _within_rows(real: TypedNetwork) -> Iterator[Obeyed]:
    lookups = lookup_tables(real)
    for type in type_names(real):
        rows = type.rows(real)
        ends = holders_of_rows(real, type.name, isinstance(rows, EdgeType), lookups)
        for rule in find_rules(rows.attributes, rows.kinds, ends) if rows.count else ():
            text = f"In {type.name}, {rule.sentence()}"
            vague = f"In {type.name}, a rule on {listed(rule.columns, prose=True)}"
            breaches = partial(_rows_that_break, rule, type)
            if not breaches(real):
                yield Obeyed(type, "rows", text, text if isinstance(rule, Order | Fixed) else vague, breaches)


def _rows_that_break(rule: Rule, type: TypeName, network: TypedNetwork) -> int:
    table = type.rows(network).attributes
    if isinstance(rule, Step):
        return int((rule.nearest(table[rule.column]) != table[rule.column]).sum())
    return int(rule.broken(table).sum())


def _of_schema(real: TypedNetwork) -> Iterator[Obeyed]:
    """Those that the real rows obey too. A row whose parent is not there has lost its key on reading."""
    for table in real.schema.tables if real.schema else ():
        type, rows = (
            TypeName("edge" if table.is_join else "node", table.name),
            cache(partial(table_rows, table.name)),
        )
        keys = dict.fromkeys(map(tuple, table.candidate_keys))
        rules = [(f"{table.name} is unique in {listed(key, prose=True)}", _repeats, key) for key in keys]
        rules += [
            (f"{table.name}.{c.name} is never NULL", _gaps, (c.name,))
            for c in table.columns
            if not c.nullable
        ]
        for text, count, names in rules:
            breaches = partial(_on_columns, count, rows, names)
            if not breaches(real):
                yield Obeyed(type, "schema", text, text, breaches)


def _on_columns(
    count: Callable[[pl.DataFrame], int],
    rows: Callable[[TypedNetwork], pl.DataFrame],
    names: tuple[str, ...],
    network: TypedNetwork,
) -> int:
    return count(rows(network)[list(names)])


def _repeats(table: pl.DataFrame) -> int:
    known = table.drop_nulls()
    return known.height - known.n_unique()


def _gaps(table: pl.DataFrame) -> int:
    return table.to_series().null_count()
