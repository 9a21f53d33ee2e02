"""A column of the real network as a few classes, into which any network's values can be sorted."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from graphalike.network import Kind
from graphalike.runtime.arrays import Floats, Ints
from graphalike.stats.numbers import numbers_in

MOST_CLASSES = 14  # more cells than this squared would hold more noise than signal


@dataclass(frozen=True)
class Categories:
    """The commonest values, then one class for all others and one for missing values."""

    values: list[str]

    @property
    def labels(self) -> list[str]:
        return [*self.values, "(other)", "(missing)"]

    def codes(self, column: pl.Series) -> Ints:
        text, other = as_text(column), len(self.values)
        known = text.cast(pl.Enum(self.values), strict=False).to_physical().cast(pl.Int64)
        return (known.fill_null(other) + text.is_null()).to_numpy()


@dataclass(frozen=True)
class Quartiles:
    """Ranges that end at `limits`, then one class for missing values."""

    limits: Floats

    @property
    def labels(self) -> list[str]:
        limits = [f"{limit:.4g}" for limit in self.limits]
        between = [f"{low} to {high}" for low, high in pairwise(limits)]
        return [f"up to {limits[0]}", *between, f"over {limits[-1]}", "(missing)"]

    def codes(self, column: pl.Series) -> Ints:
        numbers = numbers_in(column)
        return np.where(np.isnan(numbers), len(self.limits) + 1, np.searchsorted(self.limits, numbers))


Classes = Categories | Quartiles


def classes_of(column: pl.Series, kind: Kind) -> Classes:
    if kind != Kind.CATEGORY and np.isfinite(numbers := numbers_in(column)).any():
        return Quartiles(np.unique(np.nanquantile(numbers, [0.25, 0.5, 0.75], method="lower")))
    counts = as_text(column).drop_nulls().alias("value").value_counts()
    commonest = counts.sort("count", "value", descending=[True, False])["value"].head(MOST_CLASSES)
    numbers = numbers_in(commonest)
    return Categories(commonest.gather(np.argsort(numbers, kind="stable")).to_list())


def as_text(column: pl.Series) -> pl.Series:
    """Values as they would be written, so that 7, 7.0 and "7" in two networks are one category."""
    if column.dtype.is_float():
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return column.dt.to_string() if column.dtype == pl.Duration else column.cast(pl.String)
