"""A SQLite table's rows. Any column may hold anything, so its values decide what it is."""

import sqlite3
from dataclasses import replace

import polars as pl

from graphalike.io.databases.sql.tokens import quoted
from graphalike.io.databases.sql.types import MOST_DIGITS
from graphalike.io.databases.sqlite.dates import as_dates
from graphalike.network.schema import Column, Family, Table
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted

ROWS_PER_FETCH = 2**16

_UUID = "(?i)^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$"
_FAMILIES = {pl.Int64: Family.INTEGER, pl.Float64: Family.FLOAT, pl.Binary: Family.BINARY}
_WHEN_EMPTY: dict[Family, pl.DataType] = {family: dtype() for dtype, family in _FAMILIES.items()} | {
    Family.DECIMAL: pl.Float64(),
    Family.BOOLEAN: pl.Boolean(),
    Family.DATE: pl.Date(),
    Family.DATETIME: pl.Datetime("us"),
    Family.TIME: pl.Time(),
}


def rows_of(connection: sqlite3.Connection, table: Table) -> tuple[Table, pl.DataFrame]:
    source = f"FROM {quoted(table.name)}" + " NOT INDEXED" * ("WITHOUT ROWID" not in table.options)
    census = ", ".join(f"group_concat(DISTINCT {_class_of(column)})" for column in table.columns)
    classes = [
        set((each or "null").split(","))
        for each in connection.execute(f"SELECT {census} {source}").fetchone()
    ]
    selected = [_selected(table, *pair) for pair in zip(table.columns, classes, strict=True)]
    # By position, since Polars takes some names for patterns.
    schema = {f"c{at}": dtype for at, (_, dtype) in enumerate(selected)}
    query = f"SELECT {', '.join(expression for expression, _ in selected)} {source}"
    try:
        frame = _fetched(connection, query, schema)
    except sqlite3.OperationalError as error:
        if "UTF-8" not in str(error):
            raise
        note(f"{table.name} has text that is not UTF-8. Each bad byte is read as \ufffd.")
        connection.text_factory = lambda data: data.decode(errors="replace")
        frame = _fetched(connection, query, schema)
        connection.text_factory = str
    typed = [_typed(table, c, frame.to_series(i), classes[i]) for i, c in enumerate(table.columns)]
    columns = [column for column, _ in typed]
    return replace(table, columns=columns), pl.DataFrame({c.name: values for c, values in typed})


def _class_of(column: Column) -> str:
    name = quoted(column.name)
    odd = f"WHEN {name} = '' COLLATE BINARY THEN 'blank'"
    if column.family is Family.JSON:
        odd += f" WHEN typeof({name}) = 'text' AND json_valid({name}) THEN 'json'"
    return f"CASE {odd} ELSE typeof({name}) END"


def _selected(table: Table, column: Column, classes: set[str]) -> tuple[str, pl.DataType]:
    name, held = quoted(column.name), classes - {"null", "blank"}
    if held and held <= {"integer", "real"}:
        return f"nullif({name} COLLATE BINARY, '')", pl.Float64() if "real" in held else pl.Int64()
    if classes - {"null"} == {"blob"}:
        return name, pl.Binary()
    if held - {"text", "json"}:
        note(f"{table.name}.{column.name} mixes text, numbers or bytes. All of it is read as text.")
        return f"CASE typeof({name}) WHEN 'blob' THEN hex({name}) ELSE CAST({name} AS TEXT) END", pl.String()
    return name, pl.String()


def _fetched(connection: sqlite3.Connection, query: str, schema: dict[str, pl.DataType]) -> pl.DataFrame:
    cursor = connection.execute(query)
    batches = iter(lambda: cursor.fetchmany(ROWS_PER_FETCH), [])
    frames = [pl.DataFrame(rows, schema, orient="row") for rows in batches]
    return pl.concat(frames, rechunk=True) if frames else pl.DataFrame(schema=schema)


def _typed(table: Table, column: Column, values: pl.Series, classes: set[str]) -> tuple[Column, pl.Series]:
    where = f"{table.name}.{column.name}"
    if values.null_count() == len(values):
        family = Family.TEXT if column.family is Family.OTHER else column.family
        return replace(column, family=family), values.cast(_WHEN_EMPTY.get(family, pl.String()))
    if values.dtype == pl.String:
        found, values = _from_text(where, column, values, is_json=classes <= {"json", "null"})
    else:
        found, values = _from_numbers(column, values)
    if "blank" in classes and values.dtype != pl.String:
        allowed = "" if column.nullable else ", so the column loses its NOT NULL"
        note(f"{where} has empty text among its {found.family}s. It is read as missing{allowed}.")
        found = replace(found, nullable=True)
    is_expected = column.family in (Family.OTHER, Family.TEXT, Family.DECIMAL, found.family)
    if not (is_expected or (found.layout and column.family in (Family.DATE, Family.DATETIME))):
        note(f"{where} is declared {column.declared}, but holds other values. It is read as {found.family}.")
    return found, values


def _from_numbers(column: Column, values: pl.Series) -> tuple[Column, pl.Series]:
    if column.family is Family.BOOLEAN and values.dtype == pl.Int64 and values.is_between(0, 1).all():
        return column, values.cast(pl.Boolean)
    digits, scale = column.precision or 0, column.scale or 0
    if values.dtype != pl.Binary and 0 < scale <= digits <= MOST_DIGITS:
        floats = values.cast(pl.Float64)
        if ((floats.round(scale) == floats) & (floats.abs() < 10.0 ** (digits - scale))).all():
            return column, values.cast(pl.Decimal(digits, scale))
    family = next(family for dtype, family in _FAMILIES.items() if values.dtype == dtype)
    return replace(column, family=family, length=None, precision=None, scale=None), values


def _from_text(where: str, column: Column, text: pl.Series, *, is_json: bool) -> tuple[Column, pl.Series]:
    plain = replace(column, family=Family.TEXT, precision=None, scale=None)
    if dates := as_dates(text.replace("", None), times_of_day=column.family is Family.TIME):
        if dates.respelled:
            example = (
                dates.values.drop_nulls()[:1].dt.to_string(dates.layout).str.replace_all("[0-9]", "0")[0]
            )
            note(
                f"{where} spells its times in several ways, or not in UTC. A sample gets the layout "
                f"{example}, which {counted(dates.respelled, 'value')} did not have."
            )
        found = replace(plain, family=dates.family, length=None, layout=dates.layout, zoned=dates.zoned)
        return found, dates.values
    if is_json or (column.family is Family.UUID and text.str.contains(_UUID).all()):
        return column, text
    if column.length is not None and (text.str.len_chars() > column.length).any():
        note(f"{where} is declared {column.declared}, but holds longer text. So may a sample.")
        return replace(plain, length=None), text
    return plain, text
