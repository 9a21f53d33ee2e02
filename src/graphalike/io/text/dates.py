"""Dates and times in their usual spellings."""

import re

import polars as pl

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_OFFSET = r" ?(?<half>[ap]m)? ?(?<utc>Z|UTC|GMT)?(?:(?<sign>[-+])(?<hours>[0-9]{2}):?(?<minutes>[0-9]{2})?)?"
_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ])\d\d:\d\d:[0-9.]+(Z|[-+][0-9:]+)?")
_YEARS_IN_NANOSECONDS = (1678, 2261)
_PATTERN = (
    r"(?i)^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(?<a>[0-9]{{1,4}}|{_MONTH})(?<mark>[-/ ]|\. ?)(?<b>[0-9]{{1,2}}|{_MONTH})(?:st|nd|rd|th)?"
    r"(?:[-/ ]|[.,] ?)(?<c>[0-9]{1,4})"
    r"(?:(?:T|,? +)(?<hour>[0-9]{1,2}):(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9](?:\.[0-9]+)?))?"
    rf"{_OFFSET})?$"
)


def looks_like_dates(text: pl.Series) -> bool:
    head = text.drop_nulls().head(200)
    return head.str.contains(_PATTERN).sum() > len(head) / 2


def parse_dates(text: pl.Series, *, day_first: bool) -> pl.Series:
    """Dates, or times in UTC if any value has a time of day; null where the text is neither.

    `day_first` settles only `01/02/2024` and `01-02-2024`. With points, the day is always first.
    """
    parts = text.str.extract_groups(_PATTERN).struct.unnest()
    dates = parts.select(_date(day_first)).to_series()
    clock = parts.select(_microseconds()).to_series()
    if not clock.ne_missing(0).any():
        return dates.alias(text.name)
    return (dates.cast(pl.Datetime("us")).cast(pl.Int64) + clock).cast(pl.Datetime("us")).alias(text.name)


def utc_offsets(text: pl.Series) -> pl.Series:
    """In minutes, for text that `parse_dates` reads; null where it names no zone."""
    endings = text.str.replace(r"^[^:]*:[0-9:.]+", "")
    distinct = endings.unique()
    parts = distinct.str.extract_groups(f"(?i)^{_OFFSET}$").struct.unnest()
    is_zoned = pl.col("utc").is_not_null() | pl.col("sign").is_not_null()
    offsets = parts.select(pl.when(is_zoned).then(_offset().cast(pl.Int64))).to_series()
    return endings.replace_strict(distinct, offsets, return_dtype=pl.Int64)


def parse_iso(text: pl.Series) -> pl.Series | None:
    """In UTC, if all are ISO times of one form. Unlike `parse_dates`, it is fast and keeps nanoseconds."""
    if not (first := _ISO.fullmatch(text[0])) or not text.str.contains("^[0-9]{4}-").all():
        return None
    form = f"%Y-%m-%d{first[1]}%H:%M:%S%.f{'%#z' if first[2] else ''}"
    times = text.str.to_datetime(form, time_unit="us", strict=False, cache=False)
    if times.has_nulls():
        return None
    if text.str.contains(r"\.[0-9]{7}").any() and times.dt.year().is_between(*_YEARS_IN_NANOSECONDS).all():
        times = text.str.to_datetime(form, time_unit="ns", cache=False)
    return times.dt.replace_time_zone(None)


def _date(day_first: bool) -> pl.Expr:
    a, b, c = pl.col("a"), pl.col("b"), pl.col("c")
    a_named, b_named = (part.str.contains("^[^0-9]") for part in (a, b))
    points = pl.col("mark").str.starts_with(".")
    year_first = (a.str.len_chars() == 4) & ~a_named
    month_first = a_named | ~(year_first | b_named | points | day_first)
    year = pl.when(year_first).then(a).otherwise(c)
    month = pl.when(month_first).then(a).otherwise(b)
    day = pl.when(year_first).then(c).when(month_first).then(b).otherwise(a)

    # Short years need slashes, a month's name or padding: 1.2.10 is a version, and 3-4-10 a score.
    padded = (a.str.len_chars() == 2) & (b.str.len_chars() == 2)
    short = (year.str.len_chars() == 2) & (a_named | b_named | (pl.col("mark") == "/") | (points & padded))
    century = pl.when(year < "69").then(pl.lit("20")).otherwise(pl.lit("19"))
    year = pl.when(year.str.len_chars() == 4).then(year).when(short).then(century + year)
    numbers = {name: str(number) for number, name in enumerate(_MONTHS, start=1)}
    month = month.str.to_lowercase().str.head(3).replace(numbers)
    iso = pl.concat_str(year, month, day, separator="-")
    return pl.when(_number("hour") < 24).then(iso).str.to_date("%Y-%m-%d", strict=False)


def _microseconds() -> pl.Expr:
    half, hour = pl.col("half").str.to_lowercase(), _number("hour")
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "pm").cast(pl.Int64))
    seconds = 60 * (60 * hour + _number("minute") - _offset()) + _number("second")
    return (seconds * 1e6).round().cast(pl.Int64)


def _offset() -> pl.Expr:
    return (60 * _number("hours") + _number("minutes")) * pl.when(pl.col("sign") == "-").then(-1).otherwise(1)


def _number(part: str) -> pl.Expr:
    return pl.col(part).cast(pl.Float64).fill_null(0)
