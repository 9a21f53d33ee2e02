"""A column's values, from the text that DuckDB and PostgreSQL give, and as any database takes them."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from graphalike.io.databases.sql.statements import loaded
from graphalike.io.databases.sql.tokens import quoted
from graphalike.io.databases.sql.types import MOST_DIGITS, integer_type
from graphalike.network.schema import Column, Family, Table
from graphalike.runtime.feedback import note

_ENDS_OF_TIME = {"infinity": "9999-12-31", "-infinity": "0001-01-01"}


def as_text(column: Column, hexadecimal: str) -> str:
    """What to select for `from_text`. `hexadecimal` is the dialect's call for bytes, with {} for the name."""
    forms = {Family.BINARY: hexadecimal, Family.INTERVAL: "extract(epoch FROM {})", Family.TEXT: "{}::text"}
    form = "{}::numeric" if column.declared == "money" else forms.get(column.family, "{}")
    return form.format(quoted(column.name))


def from_text(table: Table, text: pl.DataFrame) -> tuple[Table, pl.DataFrame]:
    pairs = [_parsed(table.name, *pair) for pair in zip(table.columns, text, strict=True)]
    columns = [column for column, _ in pairs]
    return replace(table, columns=columns), pl.DataFrame({column.name: values for column, values in pairs})


def rows_to_load(table: Table, chunks: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    for chunk in chunks:
        yield pl.DataFrame({name: plain(chunk[name], table.column(name)) for name in loaded(table)})


def plain(values: pl.Series, column: Column) -> pl.Series:
    dtype, family = values.dtype, column.family
    if dtype.is_nested():
        wrapped = values.to_frame("v").select(pl.struct("v").struct.json_encode()).to_series()
        return wrapped.str.slice(len('{"v":')).str.strip_suffix("}").replace("null", None)
    if isinstance(dtype, pl.Categorical | pl.Enum | pl.Null):
        return values.cast(pl.String)
    if isinstance(dtype, pl.Datetime) and dtype.time_zone:
        values = values.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    if dtype.is_float() and family is Family.INTEGER:
        return values.round().cast(pl.Int128 if column.bits > 64 else pl.Int64)
    if dtype.is_float() and family is Family.DECIMAL and column.scale is not None:
        return values.round(min(max(column.scale, 0), MOST_DIGITS))
    if dtype == pl.Datetime and family is Family.DATE:
        return values.cast(pl.Date)
    if dtype == pl.Date and family is Family.DATETIME:
        return values.cast(pl.Datetime("us"))
    return values


def _parsed(table: str, column: Column, text: pl.Series) -> tuple[Column, pl.Series]:
    where = f"{table}.{column.name}"
    if column.family is Family.DECIMAL:
        return _decimals(column, text)
    if column.family in (Family.DATE, Family.DATETIME) and text.is_in(list(_ENDS_OF_TIME)).any():
        note(f"{where} holds infinity. It is read as the year 9999, and minus infinity as the year 1.")
        midnight = " 00:00:00" * (column.family is Family.DATETIME)
        text = text.replace({word: day + midnight for word, day in _ENDS_OF_TIME.items()})
    values = _values(column, text)
    if values.null_count() == text.null_count():
        return column, values
    note(f"{where} has values outside the usual range of a {column.family}. It is read as text.")
    return replace(column, family=Family.OTHER), text


def _values(column: Column, text: pl.Series) -> pl.Series:
    match column.family:
        case Family.INTEGER:
            return text.cast(integer_type(column.declared))
        case Family.FLOAT:
            return text.cast(pl.Float64)
        case Family.BOOLEAN:
            return text.str.starts_with("t")
        case Family.DATE:
            return text.str.to_date("%F", strict=False)
        case Family.DATETIME:
            return text.str.strip_suffix("+00").str.to_datetime("%F %T%.f", time_unit="us", strict=False)
        case Family.TIME:
            return text.str.to_time("%T%.f", strict=False)
        case Family.INTERVAL:
            return (text.cast(pl.Float64) * 1e6).round().cast(pl.Int64, strict=False).cast(pl.Duration("us"))
        case Family.BINARY:
            return text.str.decode("hex")
    return text


def _decimals(column: Column, text: pl.Series) -> tuple[Column, pl.Series]:
    """PostgreSQL's may have no stated scale, more digits than Polars holds, or NaN."""
    scale = max(text.str.extract(r"\.([0-9]+)").str.len_bytes().drop_nulls().unique(), default=0)
    if column.scale is None and text.null_count() < len(text):
        column = replace(column, scale=scale)
    digits, scale = min(column.precision or MOST_DIGITS, MOST_DIGITS), max(column.scale or 0, 0)
    if scale <= digits:
        values = text.cast(pl.Decimal(digits, scale), strict=False)
        if values.null_count() == text.null_count():
            return column, values
    return column, text.cast(pl.Float64)
