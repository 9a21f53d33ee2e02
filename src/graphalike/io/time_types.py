"""The type of a log's times as `graph.json` states it, since a CSV file cannot."""

from contextlib import suppress
from typing import Any

import polars as pl

TIME_TYPE = "time_type"

_INTEGERS = (pl.Int8, pl.Int16, pl.Int32, pl.Int64, pl.Int128, pl.UInt8, pl.UInt16, pl.UInt32, pl.UInt64)
_BY_NAME = {str(dtype).lower(): dtype for dtype in (*_INTEGERS, pl.Float32, pl.Float64, pl.Date)}


def time_type(dtype: pl.DataType) -> dict[str, Any]:
    if isinstance(dtype, pl.Datetime):
        return {"type": "datetime", "unit": dtype.time_unit, "zone": dtype.time_zone}
    return {"type": name if (name := str(dtype).lower()) in _BY_NAME else "float64"}


def dtype_of(stated: Any) -> pl.DataType | None:
    """None for what `time_type` cannot have given."""
    with suppress(KeyError, TypeError, ValueError, pl.exceptions.PolarsError):
        if stated["type"] != "datetime":
            return _BY_NAME[stated["type"]]()
        return pl.Series(dtype=pl.Datetime(stated["unit"])).dt.replace_time_zone(stated["zone"]).dtype
    return None


def restored(time: pl.Series, dtype: pl.DataType | None) -> pl.Series:
    """In the stated type, unless the table has been edited so that a time would change."""
    if dtype is None or dtype.is_numeric() != time.dtype.is_numeric():
        return time
    if bool(getattr(dtype, "time_zone", None)) != bool(getattr(time.dtype, "time_zone", None)):
        return time
    cast = time.cast(dtype, strict=False)
    is_same = (
        cast.cast(pl.String).cast(time.dtype) if dtype == pl.Float32 else cast.cast(time.dtype, strict=False)
    ).equals(time)
    return cast if is_same else time
