"""An identifier column's stand-in, which holds no real value."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from graphalike.columns.made_up.dealing import ENDLESS
from graphalike.columns.made_up.numbers import LongNumbers, Serial, as_type, learn_numbers, learn_times
from graphalike.columns.made_up.repeats import BLANK, NULL, Repeats
from graphalike.columns.made_up.sorts import Sort, share
from graphalike.columns.made_up.stored_type import StoredType
from graphalike.columns.made_up.text import Bytes, Text
from graphalike.network.schema import Column, Family
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note

if TYPE_CHECKING:
    from graphalike.sampling.seeds import Seed

Maker = Serial | LongNumbers | Text | Bytes
TIMES_AS_TEXT: dict[str, tuple[str, Any, Family]] = {
    "%Y-%m-%d": (r"^\d{4}-[01]\d-[0-3]\d$", pl.Date(), Family.DATE),
    "%Y-%m-%d %H:%M:%S": (r"^\d{4}-[01]\d-[0-3]\d \d\d:\d\d:\d\d", pl.Datetime("ms"), Family.DATETIME),
    "%Y-%m-%dT%H:%M:%S": (r"^\d{4}-[01]\d-[0-3]\dT\d\d:\d\d:\d\d", pl.Datetime("ms"), Family.DATETIME),
    "%H:%M:%S": (r"^[0-2]\d:[0-5]\d:[0-5]\d$", pl.Time(), Family.TIME),
}
UNRECOGNISED = (Sort.CODE, Sort.WORD)


@dataclass(frozen=True)
class MadeUp:
    """A row's value follows from its number, the table's size and the seed, and from nothing else."""

    table: str
    type: StoredType
    repeats: Repeats
    maker: Maker | None
    """None where every value is the empty one."""
    distinct: bool = False
    empty: str = ""
    """The text of an empty value."""
    time_format: str = ""
    """For times that are held as text."""

    @property
    def name(self) -> str:
        return self.type.empty.name

    @staticmethod
    def learn(
        column: pl.Series, *, table: str = "", declared: Column | None = None, unique: bool = False
    ) -> "MadeUp":
        made = MadeUp._learn(column, table, declared, unique)
        if made.maker is None and column.null_count() < len(column):
            note(f"No values like those of {table}.{column.name} can be made up. Samples leave it empty.")
        return made

    @staticmethod
    def _learn(column: pl.Series, table: str, declared: Column | None, unique: bool) -> "MadeUp":
        stored, values = StoredType.of(column.name, column.dtype), column.drop_nulls()
        nulls = column.null_count() if declared is None or declared.nullable else 0
        family = declared.family if declared else None
        # A schema that no database declared calls every type OTHER.
        may_be_null = declared and declared.declared and declared.nullable and not unique
        all_null = MadeUp(table, stored, Repeats.learn(values.clear(), 1, 0, True), None)
        if column.dtype.is_nested() or column.dtype in (pl.Null, pl.Object):
            repeats = Repeats.learn(values, nulls, 0, True)
            return all_null if may_be_null else MadeUp(table, stored, repeats, None, unique)
        if column.dtype in (pl.Categorical, pl.Enum):
            values = values.cast(pl.String)
        distinct = unique or values.n_unique() == len(values)
        filled = values.filter(values != "") if values.dtype == pl.String and not distinct else values
        repeats = Repeats.learn(filled, nulls, len(values) - len(filled), distinct)
        different = filled.unique(maintain_order=True)
        if values.dtype == pl.String and (time_format := _time_format(different, family)):
            times = different.str.strptime(
                TIMES_AS_TEXT[time_format][1], time_format, strict=False, exact=False
            )
            return MadeUp(table, stored, repeats, learn_times(times.drop_nulls()), distinct, "", time_format)
        maker = _learn_maker(different, table, declared)
        if isinstance(maker, Text) and not unique:
            if declared and family is Family.OTHER and declared.declared.endswith("range"):
                return MadeUp(
                    table, stored, repeats, None, empty="{}" if "multi" in declared.declared else "empty"
                )
            if maker.sort is Sort.JSON:
                return MadeUp(table, stored, repeats, None, empty="[]" if maker.prefix else "{}")
            if family is Family.OTHER and maker.sort in UNRECOGNISED and may_be_null:
                return all_null
            if family is Family.OTHER and share(different, r"^\{.*\}$") == 1:  # an array in PostgreSQL
                return MadeUp(table, stored, repeats, None, empty="{}")
        return MadeUp(table, stored, repeats, maker, distinct)

    def room(self, wanted: int = ENDLESS) -> int:
        """How many different values there can be, counted no further than `wanted`."""
        return min(self.maker.room(wanted) if self.maker else 1, wanted)

    def values(self, rows: Ints, count: int, seed: "Seed") -> pl.Series:
        """The values of these rows of a table that has `count`. With no rows, it checks that so many fit."""
        rows, seed, dtype = np.asarray(rows, np.int64), seed.child(self.table, self.name), self.type.dtype
        if len(rows) and not 0 <= rows.min() <= rows.max() < count:
            raise IndexError(f"a table of {count} rows has no row {rows.min()} or {rows.max()}")
        keys, wanted = self.repeats.keys(rows, int(count), seed.child("repeats"))
        room = self.room(wanted)
        if self.distinct and room < wanted:
            raise GraphalikeError(
                f"The column {self.name!r} of {self.table!r} needs {wanted:,} different values, but its type "
                f"has room for {room:,}. Give the column a longer or wider type in the source, or choose a "
                f"smaller scale for this table, as with --set scale.{self.table}=1."
            )
        if self.maker is None or not wanted or not len(rows):
            made = self._empty(dtype).new_from_index(0, len(rows))
        else:
            made = self.maker.make(np.maximum(keys, 0) % room, room, seed)
            if self.time_format:
                made = as_type(made, TIMES_AS_TEXT[self.time_format][1]).dt.strftime(self.time_format)
            if self.repeats.blanks:
                made = made.set(pl.Series(keys == BLANK), "")
            made = as_type(made, dtype)
        if self.repeats.nulls:
            made = pl.select(pl.when(pl.Series(keys != NULL)).then(made)).to_series()
        return made.alias(self.name)

    def _empty(self, dtype: Any) -> pl.Series:
        if dtype in (pl.String, pl.Categorical):
            return pl.Series([self.empty], dtype=dtype)
        if dtype == pl.Struct:
            return pl.Series([{part.name: None for part in dtype.fields}], dtype=dtype)
        return pl.Series([[None] * getattr(dtype, "size", 0) if dtype.is_nested() else None], dtype=dtype)


def _learn_maker(distinct: pl.Series, table: str, declared: Column | None) -> Maker:
    family, longest = (declared.family, declared.length or None) if declared else (None, None)
    if distinct.dtype == pl.String:
        return Text.learn(distinct, table, family, longest)
    if distinct.dtype == pl.Binary:
        return Bytes.learn(distinct, longest)
    return learn_times(distinct) if distinct.dtype.is_temporal() else learn_numbers(distinct, declared)


def _time_format(distinct: pl.Series, family: Family | None) -> str:
    """The format that the values have, or else the one that their declared type asks for."""
    found = [key for key, (pattern, _, _) in TIMES_AS_TEXT.items() if share(distinct.head(100), pattern) == 1]
    return next(iter(found + [key for key, (_, _, asked) in TIMES_AS_TEXT.items() if asked is family]), "")
