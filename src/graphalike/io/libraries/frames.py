"""Polars and pandas tables. Columns cross over one at a time, so that PyArrow is not needed."""

from typing import Any

import numpy as np
import polars as pl

from graphalike.io.headers import named_id, unique_names
from graphalike.io.libraries import library_of, optional
from graphalike.io.raw import Table
from graphalike.io.rows import frame_of
from graphalike.runtime.errors import GraphalikeError


def table_of(frame: Any, role: str, *, zones: bool = False) -> Table:
    """With `zones`, a pandas column keeps its time zone, and not just each value's offset."""
    origin = f"The table of {role}"
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        return Table(frame.lazy().collect(), origin)
    if "pandas" not in library_of(frame) or frame.ndim != 2:
        raise GraphalikeError(
            f"The {role} must be a path or a Polars or pandas table, not a {type(frame).__name__}."
        )
    if _index_holds_data(frame, role):
        frame = frame.reset_index(names="id" if role == "nodes" and frame.index.nlevels == 1 else None)
    columns = dict(
        zip(unique_names(list(map(str, frame.columns))), (c for _, c in frame.items()), strict=True)
    )
    native = {name: column.to_numpy() for name, column in columns.items() if _is_native(column)}
    if zones:
        native |= {name: zoned for name, column in columns.items() if (zoned := _zoned(column)) is not None}
    others = {
        name: column.astype(object).where(column.notna(), None).tolist()
        for name, column in columns.items()
        if name not in native
    }
    converted = frame_of(native, others, origin)
    return Table(pl.DataFrame([converted[name] for name in columns if name in converted.columns]), origin)


def to_pandas(frame: pl.DataFrame) -> Any:
    pandas = optional("pandas", "pandas", "to_pandas")

    def converted(column: pl.Series) -> Any:
        if column.has_nulls() and (column.dtype.is_integer() or column.dtype == pl.Boolean):
            return pandas.array(column.to_list(), dtype="boolean" if column.dtype == pl.Boolean else "Int64")
        return column.to_numpy()

    return pandas.DataFrame({column.name: converted(column) for column in frame})


def _index_holds_data(frame: Any, role: str) -> bool:
    names = list(map(str, frame.columns))
    if role != "nodes":
        return all(name is not None and name not in names for name in frame.index.names)
    if "id" in names or (named_id(names) and frame.index.name is None and frame.index.dtype.kind == "i"):
        return False
    if frame.index.name is not None or frame.index.dtype.kind != "i" or not names:
        return True
    first = frame.iloc[:, 0]
    return bool(first.dtype.kind == "f" or not first.is_unique)


def _zoned(column: Any) -> pl.Series | None:
    if (zone := getattr(column.dtype, "tz", None)) is None:
        return None
    utc = column.dt.tz_convert(None).to_numpy()
    times = pl.Series(utc.astype("M8[ms]") if utc.dtype == "M8[s]" else utc).dt.replace_time_zone("UTC")
    try:
        return times.dt.convert_time_zone(str(zone))
    except pl.exceptions.PolarsError:  # a fixed offset, which the text of each value has too
        return None


def _is_native(column: Any) -> bool:
    dtype = column.dtype
    return isinstance(dtype, np.dtype) and (dtype.kind in "biuf" or dtype in ("M8[ms]", "M8[us]", "M8[ns]"))
