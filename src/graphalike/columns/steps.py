"""The step that a column's values keep to, such as 500, a quarter of an hour, or a month."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from graphalike.columns.quantiles import FEWEST_HOLDERS, MOST_DECIMALS, as_floats, decimal_places
from graphalike.network.times import TICKS_A_SECOND
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import require

FEWEST_VALUES, FEWEST_FOR_AN_OFFSET = 3, 8
LARGEST_WHOLE = 2**62
UNITS = {"week": 604_800, "day": 86_400, "hour": 3600, "minute": 60, "second": 1, "millisecond": 1e-3}
PLACEHOLDER = re.compile(r"-?(0|1|9+)(\.0)?")


@dataclass(frozen=True)
class Step:
    """Every value is `offset` plus a multiple of `size`, both counted in the last of `decimals` places."""

    column: str
    size: int
    offset: int
    decimals: int | None
    """None for floats that keep to no step."""
    label: str
    """Empty where the step is no more than the type's own."""
    in_months: bool = False
    placeholder: float | None = None
    """A value such as -1 or 999, which is off the step."""

    def __post_init__(self) -> None:
        require(self.size > 0, "a step needs a size")

    @classmethod
    def learn(cls, column: pl.Series, is_time: bool) -> "Step":
        column = column.drop_nulls().drop_nans()
        step = cls._of_all(column, is_time)
        for end in (column.min(), column.max()) if column.dtype.is_numeric() else ():
            if PLACEHOLDER.fullmatch(str(end)):
                others = column.filter(column != end)
                coarser = cls._of_all(others, is_time)
                if coarser._width >= 5 * step._width > 0 and others.n_unique() >= FEWEST_FOR_AN_OFFSET:
                    return replace(coarser, placeholder=float(str(end)))
        return step

    @classmethod
    def _of_all(cls, column: pl.Series, is_time: bool) -> "Step":
        values = column.unique().sort()
        decimals = decimal_places(values) if values.dtype.is_float() else 0
        if decimals is None:
            return cls(column.name, 1, 0, None, "")
        finest = cls(column.name, 1, 0, max(decimals, 0), "")
        if len(values) < FEWEST_VALUES or len(column) < FEWEST_HOLDERS:
            return finest
        if values.dtype.is_float() and np.abs(as_floats(values)).max() >= 2**53 * finest._width:
            return replace(finest, decimals=None)
        if np.abs(as_floats(values)).max() >= LARGEST_WHOLE:
            return finest
        finest = replace(finest, in_months=_start_months(values))
        whole = finest._whole(values).to_numpy()
        size = int(np.gcd.reduce(whole - whole[0] * (len(whole) >= FEWEST_FOR_AN_OFFSET)))
        is_usual = is_time or (3600 % size == 0 and whole[0] % size == 0)
        if not is_usual and 2 * len(whole) > max(len(column), (int(whole[-1]) - int(whole[0])) / size):
            size = math.gcd(size, 10**18)  # nearly every point of an odd step would be one person's value
        step = replace(finest, size=size, offset=int(whole[0]) % size)
        return replace(step, label=step._label(values.dtype)) if size > 1 or step.in_months else step

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,)

    def sentence(self) -> str:
        but = "" if self.placeholder is None else f", or is {self.placeholder:.0f}"
        return f"{self.column} goes in steps of {self.label}{but}"

    def nearest(self, values: pl.Series) -> pl.Series:
        whole = self._whole(values) + self.size // 2
        moved = self._values(whole - (whole - self.offset) % self.size, values)
        if self.placeholder is None:
            return moved
        return values.zip_with((values == self.placeholder).fill_null(False), moved)

    def typed(self, numbers: Floats, like: pl.Series) -> pl.Series:
        """These numbers as values of the column; those of `like` where the type has no room for them."""
        values = _cast(pl.Series(numbers if like.dtype.is_float() else np.round(numbers)), like)
        return values if self.decimals is None else self.nearest(values)

    def beside(self, bounds: pl.Series, like: pl.Series, direction: int, strictly: bool) -> pl.Series:
        """The first values that this column can take from `bounds` on, upwards (1) or downwards (-1)."""
        values = bounds.cast(like.dtype, strict=False).alias(like.name)
        if self.decimals is None:
            return values
        values = replace(self, placeholder=None).nearest(values)
        short = (values < bounds if direction > 0 else values > bounds) | (values == bounds) & strictly
        return self._values(self._whole(values) + short.cast(pl.Int64) * direction * self.size, like)

    def places(self, values: pl.Series) -> Ints:
        """On the grid, which for floats without a step is a fine one. 0 for a missing value."""
        places: Ints = (
            self._gridded._whole(values).fill_null(self.offset).to_numpy() - self.offset
        ) // self.size
        return places

    def renumbered(self, values: pl.Series, number: Callable[[Ints], Ints]) -> pl.Series:
        """The values at other places, which `number` gives for theirs."""
        return self._gridded._values(pl.Series(number(self.places(values)) * self.size + self.offset), values)

    @property
    def _gridded(self) -> "Step":
        return self if self.decimals is not None else replace(self, decimals=MOST_DECIMALS // 2)

    @property
    def _width(self) -> float:
        return 0 if self.decimals is None else self.size / 10.0**self.decimals

    def _whole(self, values: pl.Series) -> pl.Series:
        if self.in_months:
            days = values.dt.offset_by("15d")
            values = days.dt.year() * 12 + days.dt.month() - 1
        elif values.dtype.is_float():
            values = (values.cast(pl.Float64) * 10 ** (self.decimals or 0)).round()
        return values.to_physical().cast(pl.Int64, strict=False)

    def _values(self, whole: pl.Series, like: pl.Series) -> pl.Series:
        if self.in_months:
            days = pl.select(pl.date(pl.lit(whole) // 12, pl.lit(whole) % 12 + 1, 1)).to_series()
            whole = days.cast(like.dtype, strict=False).to_physical()
        elif like.dtype.is_float():
            whole = pl.Series(as_floats(whole) / 10 ** (self.decimals or 0), nan_to_null=True)
        return _cast(whole, like)

    def _label(self, dtype: pl.DataType) -> str:
        if not dtype.is_temporal():
            return f"{self._width:,.{self.decimals}f}"
        if self.in_months:
            unit, count = ("month", self.size / 1) if self.size % 12 else ("year", self.size / 12)
        else:
            tick = UNITS["day"] if dtype == pl.Date else 1 / TICKS_A_SECOND[getattr(dtype, "time_unit", "ns")]
            counts = ((unit, round(self.size * tick / seconds, 9)) for unit, seconds in UNITS.items())
            unit, count = next(
                ((u, c) for u, c in counts if c >= 1 and c % 1 == 0), ("second", self.size * tick)
            )
        return f"{count:g} {unit}{'s' * (count != 1)}"


def _cast(physical: pl.Series, like: pl.Series) -> pl.Series:
    return (
        physical.cast(like.to_physical().dtype, strict=False)
        .cast(like.dtype)
        .fill_null(like)
        .alias(like.name)
    )


def _start_months(values: pl.Series) -> bool:
    is_plain = values.dtype in (pl.Date, pl.Datetime) and not getattr(values.dtype, "time_zone", None)
    return is_plain and values.eq_missing(values.dt.truncate("1mo")).all()
