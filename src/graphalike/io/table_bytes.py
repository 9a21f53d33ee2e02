"""One table, or one part of it, as the bytes of a CSV or Parquet file. Equal rows give equal bytes."""

import json
from contextlib import nullcontext
from io import BytesIO
from pathlib import Path
from typing import IO, Any

import polars as pl

# Text that a spreadsheet would run. Leading apostrophes count, so that the guard can be undone.
_FORMULA = r"(?s)^('*\s*(?:=.|[-+@].*[(|!]))"
# What it would calculate, such as +A1 or -2*3; but not a number, a lone sign or a handle such as @ann.
_SIGNED = r"^'*\s*[-+@]"
_HARMLESS = r"^'*\s*([-+]?[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?|[-+@]+|@[\w.]+)\s*$"
ROW_GROUP = 2**16  # the writer's dictionary of values then stays in cache
_ROWS_AT_ONCE = 2**18


def write_csv(table: pl.DataFrame, file: Path | IO[bytes], *, header: bool = True) -> None:
    guarded = [
        _guarded(column).alias(name) for column, name in zip(table, _guarded(_names(table)), strict=True)
    ]
    write_rows(pl.DataFrame(guarded), file, header=header)


def write_rows(table: pl.DataFrame, file: Path | IO[bytes], *, header: bool = False, **dialect: Any) -> None:
    """Polars only encodes: Python's buffered files finish a short write, or raise an OSError."""
    with file.open("wb") if isinstance(file, Path) else nullcontext(file) as opened:
        for start in range(0, max(table.height, 1), _ROWS_AT_ONCE):
            text = BytesIO()
            rows = table.slice(start, _ROWS_AT_ONCE)
            rows = rows.with_columns(_spelt(column) for column in rows if _needs_spelling(column))
            rows.write_csv(text, include_header=header and not start, **dialect)
            opened.write(text.getbuffer())


def write_parquet(table: pl.DataFrame, file: Path | IO[bytes]) -> None:
    """Shuffled ids hardly compress, so a slower codec would only cost time."""
    content = BytesIO() if isinstance(file, Path) else file  # Polars reports a full disk as a ComputeError
    table.rechunk().write_parquet(content, compression="snappy", row_group_size=ROW_GROUP)
    if isinstance(file, Path) and isinstance(content, BytesIO):
        file.write_bytes(content.getbuffer())


def formula_count(table: pl.DataFrame) -> int:
    """How many cells `write_csv` puts an apostrophe before."""
    return sum(int(text.str.contains(_FORMULA).sum()) for text in _texts(table)) + signed_count(table)


def signed_count(table: pl.DataFrame) -> int:
    """How many of them are like +A1. Older folders have no apostrophe there, so the record must say."""
    return sum(int(_is_signed(text).sum()) for text in _texts(table))


def unguarded(table: pl.DataFrame) -> pl.DataFrame:
    """Undo the apostrophes that `write_csv` has always written."""

    def restored(column: pl.Series) -> pl.Series:
        return column.str.replace(_FORMULA.replace("^", "^'"), "$1") if column.dtype == pl.String else column

    return pl.DataFrame(
        [restored(c).alias(name) for c, name in zip(table, restored(_names(table)), strict=True)]
    )


def with_signs_unguarded(table: pl.DataFrame) -> pl.DataFrame:
    def restored(text: pl.Series) -> pl.Series:
        return (
            text.str.strip_prefix("'").zip_with(_is_signed(text), text) if text.dtype == pl.String else text
        )

    return pl.DataFrame(
        [restored(c).alias(name) for c, name in zip(table, restored(_names(table)), strict=True)]
    )


def _needs_spelling(column: pl.Series) -> bool:
    is_zoned = isinstance(column.dtype, pl.Datetime) and column.dtype.time_zone is not None
    return is_zoned or column.dtype in (pl.Binary, pl.Duration) or column.dtype.is_nested()


def _spelt(column: pl.Series) -> pl.Series:
    """What CSV has no form for: bytes in hexadecimal, durations in ISO 8601, and lists in JSON."""
    if column.dtype == pl.Binary:
        return column.bin.encode("hex")
    if column.dtype == pl.Datetime:  # the CSV writer leaves the colon out of an offset
        return column.dt.to_string("iso:strict")
    if column.dtype == pl.Duration:
        return column.dt.to_string("iso")
    texts = [None if value is None else json.dumps(value, default=str) for value in column.to_list()]
    return pl.Series(column.name, texts, pl.String)


def _guarded(column: pl.Series) -> pl.Series:
    if not _is_text(column):
        return column
    text = column.cast(pl.String).str.replace(_FORMULA, "'$1")
    return ("'" + text).zip_with(signed, text) if (signed := _is_signed(text)).any() else text


def _texts(table: pl.DataFrame) -> list[pl.Series]:
    return [column.cast(pl.String) for column in (_names(table), *table) if _is_text(column)]


def _is_signed(text: pl.Series) -> pl.Series:
    signed = text.str.contains(_SIGNED).fill_null(False)
    return signed & ~text.str.contains(f"{_HARMLESS}|{_FORMULA}") if signed.any() else signed


def _is_text(column: pl.Series) -> bool:
    return column.dtype in (pl.String, pl.Categorical, pl.Enum)


def _names(table: pl.DataFrame) -> pl.Series:
    return pl.Series(table.columns, dtype=pl.String)
