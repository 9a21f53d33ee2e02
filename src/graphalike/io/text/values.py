"""From a column as it was read to numbers, times or text, without a silent guess."""

import re
from unicodedata import normalize

import numpy as np
import polars as pl

from graphalike.io.raw import Choices, Table
from graphalike.io.text.dates import looks_like_dates, parse_dates
from graphalike.io.text.numbers import MISSING, parse_numbers, plain_integers
from graphalike.network import Kind
from graphalike.network.kinds import guess_kind
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import counted

_MOST_IDS_COMPARED = 200_000
_FEW_SPELLINGS = 100
DAY_NUMBERS = (10_000, 60_000)  # 1927 to 2064
_CODE = r"^(\+[0-9]+|-?0[0-9]+|[0-9]{16,})$"
"""Digits that would be spelled otherwise as a number, such as the postcode 01234."""
_WORD = re.compile(r"(?i)(?!inf|usd|eur|gbp|chf|jpy)[^\W\d]+\d*( [^\W\d]+)*")
_FRACTION = re.compile(r"-?[0-9]+\.[0-9]+")
_CURRENCY = r"(?:US|[ACR])?\p{Sc}|USD|EUR|GBP|CHF|JPY"
_AMOUNT = rf"^[-(]?(?:(?:{_CURRENCY}) ?-?[0-9][0-9.,' ]*|[0-9][0-9.,' ]*(?:{_CURRENCY}))\)?$"


def typed(
    table: Table, column: pl.Series, kind: Kind | None, choices: Choices, *, needed: bool = False
) -> pl.Series:
    """`kind` is None where it is still to be guessed. Every row must have a value that is `needed`."""
    column = _in_a_plain_type(column, kind)
    if column.dtype == pl.String and kind is not Kind.IDENTIFIER:
        column = _from_text(table, column, kind, choices, needed)
    if column.dtype.is_float():
        column = _finite(table, column)
    if kind is None and table.untyped and _may_be_day_numbers(column):
        note(
            f"Column {column.name!r} may hold dates as a spreadsheet's day numbers; they stay numbers. "
            f"Save them as dates, or use --kind {column.name}=time."
        )
    return column


def _may_be_day_numbers(column: pl.Series) -> bool:
    named = re.search(r"(?i)date|day|since|joined|created|born|birth|start", column.name)
    return bool(named) and column.dtype.is_numeric() and column.is_between(*DAY_NUMBERS).all()


def _in_a_plain_type(column: pl.Series, kind: Kind | None) -> pl.Series:
    dtype = column.dtype
    if dtype.is_decimal() or (dtype == pl.Null and kind in (Kind.NUMBER, Kind.TIME)):
        return column.cast(pl.Float64)
    if dtype == pl.Duration:
        return column.dt.total_microseconds() / 1e6
    if dtype in (pl.Categorical, pl.Enum, pl.Null, pl.Time) or (kind is Kind.NUMBER and dtype.is_temporal()):
        return column.cast(pl.String)
    if dtype == pl.Boolean and kind in (Kind.NUMBER, Kind.TIME):
        return column.cast(pl.Int64)
    if isinstance(dtype, pl.Datetime) and dtype.time_zone:
        return column.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    return column


def _from_text(table: Table, text: pl.Series, kind: Kind | None, choices: Choices, needed: bool) -> pl.Series:
    if kind is Kind.CATEGORY:
        return _respelled_exactly(text) if table.untyped else text
    if table.untyped and (fractions := _plain_fractions(table, text, choices)) is not None:
        return fractions
    if kind is None and _are_words(text):
        return text
    present = text.set(text.str.contains(MISSING).fill_null(False), None)
    if present.null_count() == len(text):
        return text if kind is None else present.cast(pl.Float64)
    if kind is Kind.TIME or text.name == "time":
        present = present.str.replace(r"^([0-9]{4}-[0-9]{2})$", "${1}-01")
    if kind is not Kind.NUMBER and looks_like_dates(present):
        values = _dates(table, present, choices)
        if kind is Kind.TIME and (table.exact or not table.untyped) and present.str.contains(":").any():
            values = values.cast(pl.Datetime("us"))  # in a spreadsheet, midnight means a date
    elif kind is not None or (table.untyped and not present.str.contains(_CODE).any()):
        values = _numbers(table, bare := _without_currency(present), choices)
        if bare is not present and values.null_count() == present.null_count():
            inform(f"Column {text.name!r}: amounts such as {present.drop_nulls()[0]!r} are read as numbers.")
    else:
        return text
    failed = values.is_null() & present.is_not_null()
    if failed.any():
        _explain_failure(table, present, values, kind, needed)
        return text
    if blanked := present.null_count() - text.null_count():
        example = text.filter(present.is_null()).drop_nulls()[0]
        inform(f"Column {text.name!r}: {counted(blanked, 'value')} such as {example!r} read as missing.")
    return values


def _are_words(text: pl.Series) -> bool:
    """Parsing a column is dear, and its first cells mostly show that it is in vain."""
    first = [cell for cell in text.head(_FEW_SPELLINGS).to_list() if cell]
    return bool(first) and all(_WORD.fullmatch(cell) and not re.search(MISSING, cell) for cell in first)


def _plain_fractions(table: Table, text: pl.Series, choices: Choices) -> pl.Series | None:
    """The common case, in one step: numbers with a decimal point, and no code or placeholder among them."""
    if (choices.decimal or table.decimal_mark) != "." or not (
        len(text) and _FRACTION.fullmatch(text[0] or "")
    ):
        return None
    numbers = text.cast(pl.Float64, strict=False)
    is_plain = numbers.null_count() == text.null_count() and _are_finite(numbers)
    return numbers if is_plain and not text.str.contains(_CODE).any() else None


def _respelled_exactly(text: pl.Series) -> pl.Series:
    """Categories become numbers only if they would be written the same again."""
    if (integers := plain_integers(text)) is not None:
        return integers
    numbers = text.cast(pl.Float64, strict=False)
    return numbers if numbers.is_finite().all() and numbers.cast(pl.String).equals(text) else text


def _without_currency(text: pl.Series) -> pl.Series:
    """Amounts in several currencies stay text, since they are not of one scale."""
    if not text.drop_nulls().head(200).str.contains(_AMOUNT).any():
        return text
    if len(signs := text.str.extract(f"({_CURRENCY})").drop_nulls().unique().sort()) > 1:
        note(f"Column {text.name!r} has amounts in both {signs[0]} and {signs[1]}, so it is read as text.")
        return text
    return text.str.replace(f" ?(?:{_CURRENCY}) ?", "").str.replace(r"^\((.+)\)$", "-$1")


def _numbers(table: Table, text: pl.Series, choices: Choices) -> pl.Series:
    if (integers := plain_integers(text)) is not None:
        return integers
    point = parse_numbers(text, ".")
    usual = choices.decimal or table.decimal_mark
    if usual == "." and point.null_count() == text.null_count():
        return _whole_unless_marked(point, text, ".")
    readings = {".": point, ",": parse_numbers(text, ",")}
    mark = choices.decimal or min(readings, key=lambda mark: (readings[mark].null_count(), mark != usual))
    if usual is None and all(numbers.null_count() == text.null_count() for numbers in readings.values()):
        for row in point.ne_missing(readings[","]).arg_true().head(1):
            raise table.error(
                row,
                f"{text[row]!r} in column {text.name!r} may be {point[row]:g} or {readings[','][row]:g}. "
                "Name the decimal mark with --decimal point or --decimal comma.",
            )
    return _whole_unless_marked(readings[mark], text, mark)


def _whole_unless_marked(numbers: pl.Series, text: pl.Series, mark: str) -> pl.Series:
    marked = text.str.contains(f"[{mark}eEiI]").any() or (numbers.abs() >= 2**53).any()
    return numbers if marked else numbers.cast(pl.Int64, strict=False)


def _dates(table: Table, text: pl.Series, choices: Choices) -> pl.Series:
    spellings = text.drop_nulls().unique()
    orders = [choices.date_order] if choices.date_order else ["dmy", "mdy"]
    readings = [parse_dates(spellings, day_first=order == "dmy") for order in orders]
    best = min(readings, key=pl.Series.null_count)
    if not any(dates.has_nulls() for dates in readings) and not readings[0].equals(readings[-1]):
        row = text.is_in(spellings.filter(readings[0] != readings[-1]).implode()).arg_true()[0]
        raise table.error(
            row,
            f"the date {text[row]!r} in column {text.name!r} may start with the day or the month. "
            "Say which with --date-order dmy or --date-order mdy.",
        )
    return text.replace_strict(spellings, best, default=None, return_dtype=best.dtype)


def _explain_failure(
    table: Table, text: pl.Series, values: pl.Series, kind: Kind | None, needed: bool
) -> None:
    """A stray word among measurements is an error. Among codes, it makes the column text."""
    rows, parsed = (values.is_null() & text.is_not_null()).arg_true(), values.drop_nulls()
    expected = (
        "a date" if values.dtype.is_temporal() else "a date or a number" if kind is Kind.TIME else "a number"
    )
    cause = f"{text[rows[0]]!r} in column {text.name!r} is not {expected}"
    if kind is not None:
        raise table.error(
            rows[0], f"{cause}. Correct it, or {'delete the row' if needed else 'leave the cell empty'}."
        )
    if len(parsed) < 2 * len(rows):
        return
    if len(rows) <= max(1, len(parsed) // 50) and guess_kind(parsed) in (Kind.NUMBER, Kind.TIME):
        raise table.error(
            rows[0], f"{cause}, unlike the others. Correct it, or use --kind {text.name}=category."
        )
    note(f"{table.error(rows[0], cause)}, so the whole column is read as text.")


def _are_finite(numbers: pl.Series) -> bool:
    """In NumPy, since a Polars expression for each column makes a wide table slow."""
    return int(np.count_nonzero(np.isfinite(numbers.to_numpy()))) == len(numbers) - numbers.null_count()


def _finite(table: Table, numbers: pl.Series) -> pl.Series:
    if _are_finite(numbers):
        return numbers
    infinite = numbers.is_infinite().fill_null(False)
    if infinite.any():
        row = infinite.arg_true()[0]
        if numbers.name == "weight":
            raise table.error(row, "the value in column 'weight' is infinite. Give it a finite one.")
        note(f"Column {numbers.name!r}: {counted(int(infinite.sum()), 'infinite value')} read as missing.")
    return numbers.set(infinite, None).fill_nan(None)


def note_lookalike_ids(ids: pl.Series) -> None:
    """Ids are never merged, but `Ann` beside `ann`, or `7` beside `7.0`, is usually a slip."""
    if ids.dtype != pl.String or len(ids) > _MOST_IDS_COMPARED:
        return
    key = _loosely(pl.col("id")).str.replace(r"^([0-9]+)\.0+$", "${1}")
    alike = ids.to_frame("id").with_columns(key=key).filter(pl.col("key").is_duplicated()).sort("key", "id")
    if alike.height:
        first, second = alike["id"].head(2)
        note(f"{alike.height:,} ids look alike, such as {first!r} and {second!r}. Each is a node of its own.")


def _loosely(text: pl.Expr) -> pl.Expr:
    return text.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"\s+", " ").str.strip_suffix(".")


def with_spellings_merged(text: pl.Series) -> pl.Series:
    """Give a category's rarer spellings, such as `Red ` and `red.` among `red`, the usual one."""
    spellings = text.unique().drop_nulls()
    letters = {
        re.sub(r"\W", "", normalize("NFKC", each).casefold()) for each in spellings.head(_FEW_SPELLINGS)
    }
    if len(letters) == len(spellings):
        return text
    counts = text.drop_nulls().alias("spelling").value_counts(name="rows").sort("rows", "spelling")
    variants = counts.with_columns(key=_loosely(pl.col("spelling"))).with_columns(
        usual=pl.col("spelling").last().over("key"), most=pl.col("rows").max().over("key")
    )
    variants = variants.filter(pl.col("spelling") != pl.col("usual"))
    # In short codes, such as the genotypes Aa and aa, letter case often is the meaning.
    slip = (pl.col("rows") < pl.col("most")) & (pl.col("key").str.len_chars() > 2)
    slips, doubts = variants.filter(slip), variants.filter(~slip)
    for spelling, usual in doubts.select("spelling", "usual").head(1).rows():
        note(f"Column {text.name!r} has both {spelling!r} and {usual!r}. They are kept apart.")
    for spelling, usual in slips.select("spelling", "usual").head(1).rows():
        note(
            f"Column {text.name!r}: {counted(int(slips['rows'].sum()), 'value')} took a commoner spelling, "
            f"such as {usual!r} for {spelling!r}. To keep spellings apart, use --kind {text.name}=category."
        )
    return text.replace(slips["spelling"], slips["usual"]) if slips.height else text
