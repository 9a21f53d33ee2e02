"""A sample in the real network's terms: its types in the same order, with the same columns and kinds."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from graphalike.columns.levels import plain
from graphalike.evaluate.measures.classes import as_text
from graphalike.io.raw import is_flat
from graphalike.io.typed.relations import network_of_tables
from graphalike.io.typed.to_tables import rows_in, table_chunk
from graphalike.network import EdgeType, Kind, NodeType, TypedNetwork
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted, listed
from graphalike.sampling.typed_plan import TypedPlan

Rows = NodeType | EdgeType
TRUTHS = {"true": True, "t": True, "1": True, "false": False, "f": False, "0": False}


def tables_of(network: TypedNetwork) -> Iterator[tuple[str, Rows]]:
    yield from network.node_types.items()
    yield from network.edge_types.items()


def table_rows(name: str, network: TypedNetwork) -> pl.DataFrame:
    assert network.schema is not None
    plan, table = TypedPlan.of(network), network.schema.table(name)
    return pl.concat([table_chunk(plan, table, chunk) for chunk in range(rows_in(plan, table).chunks)])


def with_plain_columns(network: TypedNetwork) -> TypedNetwork:
    def attributes(rows: Rows) -> pl.DataFrame:
        return pl.DataFrame([_plain(column, rows.kinds[column.name]) for column in rows.attributes])

    return replace(
        network,
        node_types={name: replace(t, attributes=attributes(t)) for name, t in network.node_types.items()},
        edge_types={name: replace(t, attributes=attributes(t)) for name, t in network.edge_types.items()},
    )


def aligned(sample: TypedNetwork, real: TypedNetwork) -> TypedNetwork:
    """`real` has plain columns. Types are matched by name, and any others are left out."""
    sample = _with_real_keys(sample, real)
    _check_types(sample, real)
    lacking, unreadable = list[str](), list[str]()
    surplus = [name for name in sample.node_types if name not in real.node_types]
    surplus += [name for name in sample.edge_types if name not in real.edge_types]

    def attributes(name: str, theirs: Rows, ours: Rows) -> pl.DataFrame:
        surplus.extend(f"{name}.{column}" for column in theirs.kinds if column not in ours.kinds)
        lacking.extend(f"{name}.{column}" for column in ours.kinds if column not in theirs.kinds)
        columns = []
        for like in ours.attributes:
            given = theirs.attributes.get_column(like.name, default=like.clear(theirs.count))
            given = _plain(given, ours.kinds[like.name])
            columns.append(given if ours.kinds[like.name] == Kind.IDENTIFIER else _converted(given, like))
            unreadable.extend([f"{name}.{like.name}"] * (columns[-1].count() < given.count()))
        return pl.DataFrame(columns)

    node_types = {
        name: replace(theirs, attributes=attributes(name, theirs, ours), kinds=ours.kinds)
        for name, ours in real.node_types.items()
        for theirs in [sample.node_types[name]]
    }
    edge_types = {
        name: replace(
            ours, source=theirs.source, target=theirs.target, attributes=attributes(name, theirs, ours)
        )
        for name, ours in real.edge_types.items()
        for theirs in [sample.edge_types[name]]
    }
    for names, sentence in (
        (surplus, "The real network lacks the sample's {}, which the comparison leaves out."),
        (lacking, "The sample lacks {}. All its values there count as missing."),
        (unreadable, "Some of the sample's values in {} are not of the real type, and count as missing."),
    ):
        if names:
            note(sentence.format(listed(names, 8, quoted=True)))
    return TypedNetwork(node_types, edge_types, schema=real.schema, provenance=sample.provenance)


def _with_real_keys(sample: TypedNetwork, real: TypedNetwork) -> TypedNetwork:
    """The same tables may have been read as other types, since keys are guessed and NULLs decide a join."""
    if not (real.schema and sample.schema) or real.edge_types.keys() <= sample.edge_types.keys():
        return sample
    columns = {(table.name, column.name) for table in sample.schema.tables for column in table.columns}
    if any(
        (table.name, column.name) not in columns for table in real.schema.tables for column in table.columns
    ):
        return sample
    frames = {table.name: table_rows(table.name, sample) for table in real.schema.tables}
    kinds = {name: rows.kinds for name, rows in tables_of(real)}
    return network_of_tables(real.schema, frames, kinds, sample.provenance)


def _check_types(sample: TypedNetwork, real: TypedNetwork) -> None:
    for what, ours, theirs in (
        ("node", real.node_types, sample.node_types),
        ("edge", real.edge_types, sample.edge_types),
    ):
        if lacking := [name for name in ours if name not in theirs]:
            raise GraphalikeError(
                f"The sample lacks {counted(len(lacking), f'{what} type')}: {listed(lacking, quoted=True)}. "
                f"It has {listed(list(theirs), 8, quoted=True) or 'none'}. Types are matched by name: rename "
                "them, or read both networks with the same --tables and --key."
            )
    for name, edges in real.edge_types.items():
        due, found = (f"{e.source_type!r} to {e.target_type!r}" for e in (edges, sample.edge_types[name]))
        if due != found:
            raise GraphalikeError(
                f"The edge type {name!r} runs from {due}, but in the sample from {found}. "
                "Give a sample with the same schema."
            )


def _plain(column: pl.Series, kind: Kind) -> pl.Series:
    if column.dtype in (pl.Categorical, pl.Enum, pl.Null):
        return column.cast(pl.String)
    return column if kind == Kind.IDENTIFIER else plain(column)


def _converted(column: pl.Series, like: pl.Series) -> pl.Series:
    """Missing where a value makes no sense in the real column's type. Numbers are never rounded."""
    dtype = like.dtype
    if column.dtype == dtype:
        return column
    try:
        if not is_flat(column) or not is_flat(like):
            return column.cast(dtype, strict=False)
        if dtype == pl.String:
            return as_text(column)
        if dtype == pl.Boolean:
            return as_text(column).str.to_lowercase().replace_strict(TRUTHS, default=None, return_dtype=dtype)
        if dtype.is_numeric():
            floats, same = column.cast(pl.Float64, strict=False), column.cast(dtype, strict=False)
            return same if dtype.is_float() or same.cast(pl.Float64).equals(floats) else floats
        return _as_times(column, dtype)
    except pl.exceptions.PolarsError:
        return like.clear(len(column))


def _as_times(column: pl.Series, dtype: pl.DataType) -> pl.Series:
    if dtype == pl.Duration and column.dtype.is_numeric():  # SQLite holds seconds
        column = (column.cast(pl.Float64) * 1e6).round().cast(pl.Int64, strict=False).cast(pl.Duration("us"))
    if column.dtype == pl.String:
        column = (
            column.str.to_time(strict=False) if dtype == pl.Time else column.str.to_datetime(strict=False)
        )
    if (zone := getattr(dtype, "time_zone", None)) and column.dtype.is_temporal():
        zoned = column if getattr(column.dtype, "time_zone", None) else column.cast(pl.Datetime("us", "UTC"))
        column = zoned.dt.convert_time_zone(zone)
    return column.cast(dtype, strict=False)
