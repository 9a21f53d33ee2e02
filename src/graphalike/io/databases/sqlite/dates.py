"""SQLite keeps dates and times as text. Their layout is kept too, since queries compare them as text."""

import re
from typing import NamedTuple

import polars as pl

from graphalike.network.schema import Family

USUAL_LAYOUTS = {
    Family.DATE: "%Y-%m-%d",
    Family.DATETIME: "%Y-%m-%d %H:%M:%S%.f",
    Family.TIME: "%H:%M:%S%.f",
}
_CLOCK_LAYOUT = r"%H:%M(:%S(%\.[369]f)?)?"
LAYOUT = {
    Family.DATE: re.compile("%Y-%m-%d"),
    Family.DATETIME: re.compile(rf"%Y-%m-%d[ T]{_CLOCK_LAYOUT}(Z|\+00:?(00)?)?"),
    Family.TIME: re.compile(_CLOCK_LAYOUT),
}
"""What `as_dates` can find."""

_CLOCK = r"(?<minute>[0-9]{2}:[0-9]{2})(?<second>:[0-5][0-9](?:\.[0-9]{1,9})?)?"
_ZONE = r"(?<zone>Z|(?<sign>[-+])(?<hours>[0-9]{2}):?(?<minutes>[0-9]{2})?)?"
_MOMENT = rf"^(?<day>[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}})(?:(?<mark>[ T]){_CLOCK}{_ZONE})?$"


class Dates(NamedTuple):
    values: pl.Series
    family: Family
    layout: str
    zoned: bool
    respelled: int
    """How many values the layout spells in another way than they were stored."""


def as_dates(text: pl.Series, *, times_of_day: bool) -> Dates | None:
    """None unless every value is in ISO 8601."""
    pattern = f"^{_CLOCK}$" if times_of_day else _MOMENT
    present = text.drop_nulls()
    if present.is_empty() or not all(part.str.contains(pattern).all() for part in (present[:20], present)):
        return None
    parts = text.str.extract_groups(pattern).struct.unnest()
    clock = pl.col("minute").fill_null("00:00") + pl.col("second").fill_null(":00")
    # The longest spelling holds every value.
    seconds = max(parts["second"].str.len_bytes().drop_nulls().unique(), default=0)
    layout = "%H:%M" + ":%S" * (seconds > 0) + (f"%.{(seconds - 2) // 3 * 3}f" if seconds > 3 else "")
    zones: list[str] = []
    if times_of_day:
        family = Family.TIME
        values = pl.when(pl.col("minute").is_not_null()).then(clock).str.to_time("%T%.f", strict=False)
    elif parts["minute"].null_count() == len(text):
        family, layout = Family.DATE, "%Y-%m-%d"
        values = pl.col("day").str.to_date(layout, strict=False)
    else:
        zones = parts["zone"].drop_nulls().unique().to_list()
        zone = zones[0] if zones in (["Z"], ["+00"], ["+0000"]) else "+00:00" if zones else ""
        family, layout = Family.DATETIME, f"%Y-%m-%d{parts['mark'].drop_nulls()[0]}{layout}{zone}"
        hours, minutes = (pl.col(part).cast(pl.Int64).fill_null(0) for part in ("hours", "minutes"))
        ahead = (60 * hours + minutes) * pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
        local = (pl.col("day") + " " + clock).str.to_datetime("%F %T%.f", time_unit="us", strict=False)
        values = local - pl.duration(minutes=ahead)
    dates = parts.select(values.alias(text.name)).to_series()
    if dates.null_count() > text.null_count():
        return None
    return Dates(dates, family, layout, bool(zones), int((dates.dt.to_string(layout) != text).sum()))
