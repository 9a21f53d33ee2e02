"""Which column of a log holds the times, and those times in their own type, unit and zone."""

import re
from collections.abc import Mapping

import polars as pl

from graphalike.io.cleaning.ids import ENDS
from graphalike.io.headers import find_column, named_times
from graphalike.io.raw import Choices, Table, is_flat
from graphalike.io.text.dates import looks_like_dates, parse_iso, utc_offsets
from graphalike.io.text.numbers import MISSING
from graphalike.io.text.values import DAY_NUMBERS, typed
from graphalike.network import Kind
from graphalike.network.kinds import COMPACT_DATE
from graphalike.network.times import seconds_a_tick
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import listed

_TIME_OF_DAY = r"(?i)^[0-9]{1,2}:[0-9]{2}"
_UNITS = {1: "seconds", 10**3: "milliseconds", 10**6: "microseconds", 10**9: "nanoseconds"}
_ROWS_JUDGED = 1000
_ZONES_BY_MINUTES = {
    0: "UTC",
    -570: "Pacific/Marquesas",
    210: "Asia/Tehran",
    270: "Asia/Kabul",
    330: "Asia/Kolkata",
    345: "Asia/Kathmandu",
    390: "Asia/Yangon",
    525: "Australia/Eucla",
    570: "Australia/Darwin",
} | {60 * hours: f"Etc/GMT{-hours:+}" for hours in range(-12, 15) if hours}
"""Polars has no fixed offsets, so each stands for a zone that keeps it all year."""


def time_columns(frame: pl.DataFrame, kinds: Mapping[str, str]) -> list[str]:
    """The columns that are likeliest to say when a row happened: by name, or else by their values."""
    names = [c.name for c in frame if c.name not in (*ENDS, "weight") and is_flat(c)]
    if name := find_column(names, "time"):
        return [name]
    dated = [name for name in names if _holds_dates(frame[name]) or kinds.get(name) == Kind.TIME]
    return named_times(names) or dated


def with_event_times(table: Table, choices: Choices, kinds: Mapping[str, str]) -> tuple[Table, str]:
    """The table with its times as numbers, dates or datetimes, none of them missing; and their column."""
    name = _chosen(table, choices, kinds)
    column = table.frame[name]
    _refuse_missing(table, column)
    if (day := _days_beside(table, column)) is not None:
        inform(f"{table.origin}: the time of an event is its {day.name!r} and {name!r} together.")
        _refuse_missing(table, day)
        column = (day.cast(pl.String) + " " + column.cast(pl.String)).alias(name)
        table = table.holding(pl.DataFrame([c for c in table.frame if c.name != day.name]))
    if column.dtype in (pl.String, pl.Categorical, pl.Enum):
        column = _from_text(table, column.cast(pl.String).str.strip_chars(), choices)
    elif column.dtype != pl.Datetime:
        column = typed(table, column, Kind.TIME, choices, needed=True)
    if column.dtype.is_numeric() and not table.exact:
        _say_the_unit(column)
    return table.holding(table.frame.with_columns(column)), name


def _chosen(table: Table, choices: Choices, kinds: Mapping[str, str]) -> str:
    if choices.time is not None:
        found = [table.column_called(choices.time)]
        if found[0] in ENDS or not is_flat(table.frame[found[0]]):
            raise GraphalikeError(f"{table.origin}: {choices.time!r} holds no times. Give another --time.")
    elif len(found := time_columns(table.frame, kinds)) == 1 and found[0].lower() != "time":
        inform(f"{table.origin}: column {found[0]!r} is read as the time.")
    if len(found) == 1:
        return found[0]
    others = found or [name for name in table.frame.columns if name not in ENDS]
    if not others:
        raise GraphalikeError(
            f"{table.origin} has no column beside the ends, and events need a time. "
            "Add one and name it with --time, or leave out --events."
        )
    raise GraphalikeError(
        f"{table.origin}: cannot tell which column holds the time of an event. "
        f"Name it with --time; there {'is' if len(others) == 1 else 'are'} {listed(others, quoted=True)}."
    )


def _holds_dates(column: pl.Series) -> bool:
    return column.dtype in (pl.Date, pl.Datetime) or (column.dtype == pl.String and looks_like_dates(column))


def _days_beside(table: Table, column: pl.Series) -> pl.Series | None:
    """Spreadsheets often keep the day in one column, and the time of day in another."""
    if column.dtype not in (pl.String, pl.Time) or not re.match(_TIME_OF_DAY, str(column[0])):
        return None
    days = [c for c in table.frame if c.name not in ENDS and _holds_dates(c)]
    return days[0] if len(days) == 1 else None


def _refuse_missing(table: Table, column: pl.Series) -> None:
    missing = column.is_null()
    if column.dtype == pl.String:
        missing |= column.str.strip_chars().str.contains(f"^$|{MISSING}")
    elif column.dtype.is_float():
        missing |= ~column.is_finite()
    for row in missing.arg_true().head(1):
        value = "" if column[row] in (None, "") else f" ({column[row]!r})"
        raise table.error(
            row, f"the time in column {column.name!r} is missing{value}. Fill it in or delete the row."
        )


def _say_the_unit(time: pl.Series) -> None:
    """Numbers stay as they are, but the daily and weekly rhythm depend on what they count."""
    read = f"Column {time.name!r} is taken to count {_UNITS[round(1 / seconds_a_tick(time))]}"
    is_dated = time.dtype.is_float() or re.search("(?i)date|day", time.name)
    if is_dated and time.is_between(*DAY_NUMBERS).all():
        note(f"{read}. If these are a spreadsheet's day numbers, save them as dates.")
    elif time.head(_ROWS_JUDGED).cast(pl.String).str.contains(COMPACT_DATE).all():
        note(f"{read}. If {time[0]} is a date, write it with dashes, as in 2024-01-31.")
    else:
        inform(f"{read}.")


def _from_text(table: Table, text: pl.Series, choices: Choices) -> pl.Series:
    time = parse_iso(text)
    if time is None or (time.dt.date() == time).all():  # in a spreadsheet, midnight means a date
        time = typed(table, text, Kind.TIME, choices, needed=True)
    _refuse_missing(table, time)
    return time if time.dtype.is_numeric() else _zoned(table, text, time)


def _zoned(table: Table, text: pl.Series, utc: pl.Series) -> pl.Series:
    offsets = utc_offsets(text)
    if not offsets.count():
        return utc
    for row in offsets.is_null().arg_true().head(1):
        zoned = offsets.is_not_null().arg_true()[0]
        raise table.error(
            row,
            f"{text[row]!r} has no time zone, but {text[zoned]!r} on {table.locate(zoned)} has. "
            "Give every time a zone, or none.",
        )
    utc = (utc if utc.dtype == pl.Datetime else utc.cast(pl.Datetime("us"))).dt.replace_time_zone("UTC")
    local = utc.dt.convert_time_zone(table.zone or _ZONES_BY_MINUTES.get(offsets[0], "UTC"))
    if ((local.dt.base_utc_offset() + local.dt.dst_offset()).dt.total_minutes() == offsets).all():
        return local
    others = (offsets != offsets[0]).arg_true()
    cause = (
        f"{text[others[0]]!r} on {table.locate(others[0])} is in another time zone than {text[0]!r}"
        if len(others)
        else f"no time zone keeps the offset of {text[0]!r} all year"
    )
    note(f"{table.origin}: {cause}. All times are converted to UTC, and daily rhythms follow that clock.")
    return utc
