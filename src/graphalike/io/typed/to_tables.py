"""A typed plan as the rows of its schema's tables: edges become the values of foreign keys."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from graphalike.network.schema import Column, Family, ForeignKey, Table
from graphalike.runtime.arrays import Ints
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted
from graphalike.sampling.typed_plan import Chunked, TypedPlan

Links = list[tuple[ForeignKey, Ints]]
"""For each key, the parent of each row, or -1."""
Visited = frozenset[tuple[str, str]]
"""The tables and columns on the way here. Keys may lead in a circle."""

_NO_ROWS = np.empty(0, np.int64)
_STAND_INS = {Family.UUID: "00000000-0000-4000-8000-000000000001", Family.TEXT: "1"}
_STAND_IN_TYPES = {Family.DATE: pl.Date, Family.DATETIME: pl.Datetime, Family.BOOLEAN: pl.Boolean}


def rows_in(plan: TypedPlan, table: Table) -> Chunked:
    return plan.edge_types[table.name] if table.is_join else plan.node_types[table.name]


def table_chunk(plan: TypedPlan, table: Table, chunk: int) -> pl.DataFrame:
    """Exactly the table's columns, in order, with the same types in every chunk."""
    rows = rows_in(plan, table).rows_of(chunk)
    if table.is_join:
        edges = plan.edge_types[table.name].edges(rows)
        own, parents = edges.attributes, [edges.source, edges.target]
    else:
        own = plan.node_types[table.name].attributes(rows)
        parents = [plan.edge_types[key.edge_type].parents(rows) for key in table.foreign_keys]

    def values(column: Column) -> pl.Series:
        if column.name in own.columns:
            return own[column.name]
        links = list(zip(table.foreign_keys, parents, strict=True))
        found = _inherited(plan, table, column, rows, links, frozenset())
        return _stand_in(column, len(rows)) if found is None else found

    return pl.DataFrame({column.name: values(column) for column in table.columns})


def note_missing_parents(plan: TypedPlan) -> None:
    for table in plan.schema.tables if plan.schema else ():
        for key in () if table.is_join else table.foreign_keys:
            missing = plan.node_types[table.name].count - plan.edge_types[key.edge_type].count
            if missing and all(_is_required(table, table.column(name)) for name in key.columns):
                note(
                    f"{table.name}.{'+'.join(key.columns)} cannot be NULL, so {counted(missing, 'row')} "
                    f"without a parent in {key.parent}, such as the source's orphans, got an arbitrary one."
                )
        links = [(key, _NO_ROWS) for key in table.foreign_keys]
        for column in (column for column in table.columns if column not in table.own_columns):
            if _inherited(plan, table, column, _NO_ROWS, links, frozenset()) is None:
                note(
                    f"{table.name}.{column.name} has one value in every row, because the foreign keys that "
                    f"it is in only lead in a circle. To model it without those keys, read with "
                    f"--key {table.name}.{column.name}=none."
                )


def _is_required(table: Table, column: Column) -> bool:
    return not column.nullable or column.name in table.primary_key


def _inherited(
    plan: TypedPlan, table: Table, column: Column, rows: Ints, links: Links, visited: Visited
) -> pl.Series | None:
    """The first value that a parent gives each row. None if every chain of keys leads in a circle."""
    found, visited = None, visited | {(table.name, column.name)}
    for key, parents in _givers(plan, table, column, rows, links):
        referenced = key.references[key.columns.index(column.name)]
        if (key.parent, referenced) in visited:
            continue
        wanted = parents >= 0 if found is None else (parents >= 0) & found.is_null().to_numpy()
        if (values := _referenced(plan, key.parent, referenced, parents[wanted], visited)) is None:
            continue
        if not wanted.all():
            values = values.gather(pl.Series(np.cumsum(wanted) - 1).set(pl.Series(~wanted), None))
        values = _as_declared(values, column)
        found = values if found is None else found.fill_null(values.cast(found.dtype, strict=False))
        if not found.has_nulls():
            break
    return found


def _givers(
    plan: TypedPlan, table: Table, column: Column, rows: Ints, links: Links
) -> Iterator[tuple[ForeignKey, Ints]]:
    # A composite key goes first: its columns must come from one parent, and then suit the shorter key too.
    links = sorted(
        (link for link in links if column.name in link[0].columns), key=lambda link: -len(link[0].columns)
    )
    yield from links
    for key, _ in links if _is_required(table, column) else ():
        if count := plan.node_types[key.parent].count:
            yield key, rows % count


def _referenced(plan: TypedPlan, parent: str, name: str, nodes: Ints, visited: Visited) -> pl.Series | None:
    if name in plan.node_types[parent].kinds:
        return plan.node_types[parent].keys(name, nodes)
    assert plan.schema is not None
    table = plan.schema.table(parent)
    keys = [key for key in table.foreign_keys if name in key.columns]
    links = [(key, plan.edge_types[key.edge_type].parents(nodes)) for key in keys]
    return _inherited(plan, table, table.column(name), nodes, links, visited)


def _as_declared(values: pl.Series, column: Column) -> pl.Series:
    """Only casts that cannot fail. A database converts the rest as it loads them."""
    if column.family == Family.TEXT and values.dtype.is_integer():
        return values.cast(pl.String)
    if column.family == Family.INTEGER and (values.dtype.is_float() or values.dtype.is_decimal()):
        return values.cast(pl.Int64)
    return values


def _stand_in(column: Column, rows: int) -> pl.Series:
    """Where keys only refer to each other, nothing says what a column holds. One value satisfies them all."""
    value = pl.repeat(_STAND_INS.get(column.family, 1), rows, eager=True)
    return value.cast(_STAND_IN_TYPES.get(column.family, value.dtype))
