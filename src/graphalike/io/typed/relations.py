"""Tables as types: a table's rows are nodes, and its foreign keys edges. A join table's rows are edges."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from graphalike.io.cleaning.numbering import as_ids
from graphalike.io.headers import unused_name
from graphalike.io.raw import is_flat
from graphalike.io.typed.kinds import Attributes, settled_kinds
from graphalike.network import EdgeType, Kind, NodeType, Schema, TypedNetwork
from graphalike.network.ends import edge_ends
from graphalike.network.schema import ForeignKey, Table
from graphalike.runtime.arrays import Ints
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted

Frames = Mapping[str, pl.DataFrame]

MOST_JOIN_COLUMNS = 4
"""With more columns of its own, and no key made of its two parents, a table's rows are things, not links."""


def network_of_tables(
    schema: Schema,
    frames: Frames,
    kinds: Mapping[str, Mapping[str, Kind]],
    provenance: Mapping[str, Any] | None = None,
) -> TypedNetwork:
    """`kinds` are those that need no guess. A table that `schema` has already made a type stays that type."""
    parents = {t.name: [_parents(t, key, frames) for key in t.foreign_keys] for t in schema.tables}
    schema = _with_types(schema, parents)

    def attributes(table: Table) -> Attributes:
        own = pl.DataFrame([frames[table.name][column.name] for column in table.own_columns])
        stated = kinds.get(table.name, {})
        if not table.is_join:
            return Attributes(own, stated, table)
        same_type = len({key.parent for key in table.foreign_keys}) == 1
        return Attributes(own, stated, table, edge_ends(*parents[table.name], same_type=same_type))

    nodes, edges, columns = {}, {}, [attributes(table) for table in schema.tables]
    for table, own, settled in zip(schema.tables, columns, settled_kinds(columns), strict=True):
        name, keys, frame = table.name, table.foreign_keys, frames[table.name]
        if table.is_join:
            ends = keys[0].parent, keys[1].parent, parents[name][0], parents[name][1]
            edges[name] = EdgeType(*ends, attributes=own.frame, kinds=settled)
            continue
        nodes[name] = NodeType(frame.height, attributes=own.frame, kinds=settled, ids=_ids(table, frame))
        for key, parent in zip(keys, parents[name], strict=True):
            children = np.flatnonzero(parent >= 0)
            edges[key.edge_type] = EdgeType(name, key.parent, children, parent[children])
    return TypedNetwork(nodes, edges, schema=schema, provenance=provenance or {})


def spelled(table: str, columns: list[str]) -> str:
    """As --key takes it."""
    return f"{table}.{'+'.join(columns)}"


def alike(child: pl.Series, parent: pl.Series) -> tuple[pl.Series, pl.Series]:
    """In one type, so that 7, 7.0 and "7" are the same key."""
    if child.dtype == parent.dtype:
        return child, parent
    if all(column.dtype in (pl.Date, pl.Datetime) for column in (child, parent)):
        return child.cast(pl.Datetime("us")), parent.cast(pl.Datetime("us"))
    if pl.Binary in (child.dtype, parent.dtype):
        return _as_bytes(child), _as_bytes(parent)
    if all(column.dtype.is_numeric() and not column.dtype.is_integer() for column in (child, parent)):
        return child.cast(pl.Float64), parent.cast(pl.Float64)
    child, parent = as_ids(child), as_ids(parent)
    return (child, parent) if child.dtype == parent.dtype else (_as_text(child), _as_text(parent))


def parent_rows(child: list[pl.Series], parent: list[pl.Series]) -> Ints:
    """For each row of the child's columns, the first row of the parent's with the same values, or -1."""
    names = [str(at) for at in range(len(child))]
    sides = zip(*map(alike, child, parent), strict=True)
    mine, theirs = (pl.DataFrame(dict(zip(names, side, strict=True))) for side in sides)
    theirs = theirs.with_row_index("row").unique(names, keep="first")
    rows = mine.join(theirs, on=names, how="left", maintain_order="left")["row"]
    return rows.cast(pl.Int64).fill_null(-1).to_numpy()


def is_unique(frame: pl.DataFrame, columns: list[str], *, complete: bool = False) -> bool:
    """As in SQL, rows with a NULL never clash. A `complete` key has none."""
    values = pl.DataFrame([frame[name].alias(str(at)) for at, name in enumerate(columns)])
    whole = values.drop_nulls()
    if complete and whole.height < values.height:
        return False
    return whole.is_empty() or all(part.n_unique() == part.height for part in (whole.head(1000), whole))


def _as_bytes(column: pl.Series) -> pl.Series:
    return column if column.dtype == pl.Binary else column.cast(pl.String).cast(pl.Binary)


def _as_text(ids: pl.Series) -> pl.Series:
    return ids.cast(pl.String).str.replace(r"^(-?[0-9]+)\.0+$", "${1}")


def _parents(table: Table, key: ForeignKey, frames: Frames) -> Ints:
    columns = [frames[table.name][name] for name in key.columns]
    rows = parent_rows(columns, [frames[key.parent][name] for name in key.references])
    present = np.array([column.is_not_null().to_numpy() for column in columns])
    whole, name = present.all(axis=0), spelled(table.name, key.columns)
    if orphans := np.count_nonzero(whole & (rows < 0)):
        note(
            f"{name} has {counted(int(orphans), 'orphan key')}, which no row of {key.parent} has. "
            "Such a row stays, without that edge."
        )
    shared = {name for other in table.foreign_keys if other is not key for name in other.columns}
    alone = present[[name not in shared for name in key.columns]].any(axis=0)
    if partial := np.count_nonzero(alone & ~whole):
        note(f"{name} is partly NULL in {counted(int(partial), 'row')}. It counts as all NULL there.")
    return rows


def _with_types(schema: Schema, parents: Mapping[str, list[Ints]]) -> Schema:
    referred_to = {key.parent for table in schema.tables for key in table.foreign_keys}
    taken = {name for t in schema.tables for name in (t.name, *(key.edge_type for key in t.foreign_keys))}

    def named(table: Table, key: ForeignKey) -> ForeignKey:
        name = key.edge_type or unused_name(spelled(table.name, key.columns), taken)
        taken.add(name)
        return replace(key, edge_type=name)

    def typed(table: Table) -> Table:
        keys = table.foreign_keys
        may_join = len(keys) == 2 and table.name not in referred_to and not any(k.edge_type for k in keys)
        if may_join and all((rows >= 0).all() for rows in parents[table.name]) and _holds_links(table):
            return replace(table, is_join=True)
        return replace(table, is_join=False, foreign_keys=[named(table, key) for key in keys])

    return replace(schema, tables=[typed(table) for table in schema.tables])


def _holds_links(table: Table) -> bool:
    first, second = (set(key.columns) for key in table.foreign_keys)
    candidates = [set(key) for key in table.candidate_keys]
    if table.is_join or any(key >= first | second for key in candidates if first != second):
        return True
    own = [column for column in table.own_columns if [column.name] != table.primary_key]
    is_extension = set(table.primary_key) in (first, second)
    return len(own) <= MOST_JOIN_COLUMNS and not (is_extension or first <= second or second <= first)


def _ids(table: Table, frame: pl.DataFrame) -> pl.Series | None:
    key = table.primary_key
    is_usable = len(key) == 1 and is_flat(frame[key[0]]) and is_unique(frame, key, complete=True)
    return frame[key[0]].alias("id") if is_usable else None
