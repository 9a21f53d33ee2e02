"""The tables in a folder by name, and their columns in the types that they had."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from unicodedata import normalize

import polars as pl

from graphalike.io.formats.parquet import joined_parts, part_names
from graphalike.io.raw import Choices, Table, is_flat
from graphalike.io.reading.published import Published
from graphalike.io.record import RECORD, Record, is_ours, manifest, with_signs_restored
from graphalike.io.sources import Source, open_source
from graphalike.io.storage.places import Place
from graphalike.io.text.values import typed
from graphalike.network import Kind
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted

_TABLE_FILE = re.compile(r"(?i)([^.~].*)\.(csv|tsv|parquet|xlsx)(\.(gz|bz2|xz|zip))?")
_ISO_DURATION = r"^(?<sign>-)?P(?:(?<d>\d+)D)?T?(?:(?<h>\d+)H)?(?:(?<m>\d+)M)?(?:(?<s>[\d.]+)S)?$"


@dataclass(frozen=True)
class TableFiles:
    files: Published
    folder: Place
    record: Record

    def by_stem(self, folder: Place) -> dict[str, list[Place]]:
        """Each file of a table, and each folder of parts."""
        found: dict[str, list[Place]] = {}
        for name in self.files.children(folder):
            file = _TABLE_FILE.fullmatch(name)
            if file or (not name.startswith(".") and part_names(self._inside(folder / name))):
                found.setdefault(normalize("NFC", file[1] if file else name), []).append(folder / name)
        return found

    def check_complete(self) -> None:
        claimed = [name.rpartition("/") for name in manifest(self.record) if _TABLE_FILE.fullmatch(name)]
        present = {at: set(self._inside(self.folder / at)) for at in {at for at, _, _ in claimed if at}}
        for at, _, name in claimed:
            if name.startswith("part-") and at and name not in present[at]:
                raise GraphalikeError(
                    f"{self.folder} is incomplete: {RECORD} lists {at}/{name}, which is missing."
                )

    def table(self, places: list[Place], read: Callable[[Source], Table]) -> Table:
        path, *others = places
        if others:
            raise GraphalikeError(
                f"{path.parent} has both {path.name} and {others[0].name}. Keep one of them."
            )
        if not self.files.is_dir(path):
            table = read(open_source(self.files.file(path)))
            return table if self.record.get("format") == "neo4j" else with_signs_restored(table)
        parts = [self.table([path / name], read) for name in part_names(self.files.children(path))]
        return replace(joined_parts(parts, str(path)), exact=all(part.exact for part in parts))

    def note_other_count(self, table: Table, about: Record) -> None:
        """A note and not an error, because a folder may have been edited on purpose."""
        if is_ours(self.record) and about.get("count", table.frame.height) != table.frame.height:
            note(
                f"{table.origin} has {counted(table.frame.height, 'row')}, but {RECORD} counts "
                f"{about['count']:,}. Unless you edited the folder, it is damaged: copy or write it again."
            )

    def _inside(self, place: Place) -> list[str]:
        return self.files.children(place) if self.files.is_dir(place) else []


def with_types(
    table: Table,
    kinds: Mapping[str, Kind],
    dtypes: Mapping[str, pl.DataType],
    choices: Choices,
    *,
    text_dates: bool = True,
) -> pl.DataFrame:
    """A column keeps the type that its format or `dtypes` gives it, unless its kind needs another.

    With `text_dates`, text of no stated kind may hold dates, even in a format that has a type for them.
    """

    def converted(column: pl.Series) -> pl.Series:
        kind, dtype = kinds.get(column.name), dtypes.get(column.name)
        if not is_flat(column) and kind not in (None, Kind.IDENTIFIER):
            raise GraphalikeError(
                f"{table.origin}: {column.name!r} holds {column.dtype}, so it is no {kind}."
            )
        known = _restored(column, dtype) if dtype is not None and table.untyped else None
        if known is None and table.untyped:
            return typed(table, column, kind, choices)
        column = column if known is None else known
        if column.dtype in (pl.Categorical, pl.Enum, pl.Null):
            column = column.cast(pl.String)
        is_measured = kind in (Kind.NUMBER, Kind.TIME) and column.dtype in (pl.String, pl.Boolean)
        may_be_dates = text_dates and kind is None and column.dtype == pl.String
        return (
            typed(table, column, kind, choices)
            if is_measured or may_be_dates or column.dtype.is_float()
            else column
        )

    return pl.DataFrame([converted(column) for column in table.frame])


def _restored(column: pl.Series, dtype: pl.DataType) -> pl.Series | None:
    """None if a cell is not as we write that type."""
    if column.dtype == dtype:
        return column
    text = column.cast(pl.String)
    with suppress(pl.exceptions.PolarsError):
        if column.null_count() == len(column):
            return text.cast(pl.String if dtype == pl.Null else dtype) if dtype != pl.Boolean else text == ""
        if dtype == pl.Boolean:
            return text.replace_strict({"true": True, "false": False}, return_dtype=dtype)
        if isinstance(dtype, pl.Datetime):
            zone = "%z" if dtype.time_zone else ""
            return text.str.strptime(dtype, f"%Y-%m-%dT%H:%M:%S%.f{zone}")
        if dtype == pl.Binary:
            return text.str.decode("hex")
        if dtype == pl.Duration:
            return _durations(text, dtype)
        if dtype == pl.Time:
            return text.str.to_time("%H:%M:%S%.f")
        return text.str.to_date("%Y-%m-%d") if dtype == pl.Date else text.cast(dtype)
    return None


def _durations(text: pl.Series, dtype: pl.DataType) -> pl.Series | None:
    if not text.str.contains(_ISO_DURATION).all():
        return None
    sign, *parts = text.str.extract_groups(_ISO_DURATION).struct.unnest()
    units = zip(parts, (86_400, 3600, 60, 1), strict=True)
    total = sum(
        (part.cast(pl.Float64).fill_null(0) * unit * 1e6).round().cast(pl.Int64) for part, unit in units
    )
    signed = (total * (1 - 2 * sign.is_not_null().cast(pl.Int64))).set(text.is_null(), None)
    return signed.cast(pl.Duration("us")).cast(dtype).alias(text.name)
