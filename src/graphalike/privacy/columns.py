"""A node column's possible values, which are public, and the level that they give each row."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.network import Kind
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import GraphalikeError, require
from graphalike.runtime.wording import listed

RANGES = 8
LARGEST_BOUND = 2.0**53


@dataclass(frozen=True)
class Category:
    values: pl.Series
    """One for each level. A null is last."""
    declared: bool

    kind = Kind.CATEGORY

    def __post_init__(self) -> None:
        require(len(self.values) > 0, "a category needs values")

    @classmethod
    def stated(cls, name: str, texts: list[str]) -> "Category":
        """Its type comes from the declaration too: the real column's would tell of the rows."""
        if not texts:
            raise GraphalikeError(f"values.{name} is empty. List the values, as in values.{name}=a,b,c.")
        values = pl.Series(name, list(dict.fromkeys(texts)), pl.String)
        if (whole := values.cast(pl.Int64, strict=False)).cast(pl.String).equals(values):
            values = whole
        if _keys(values).is_duplicated().any():
            raise GraphalikeError(
                f"values.{name} spells one number in two ways, as 1, 1.0 and true do. Keep one."
            )
        return cls(values.extend_constant(None, 1), True)

    @classmethod
    def found(cls, column: pl.Series) -> "Category":
        """Sorted, and in no type that remembers an order of appearance."""
        plain = column.cast(pl.String) if column.dtype in (pl.Categorical, pl.Enum) else column
        plain = plain.replace(0.0, 0.0) if plain.dtype.is_float() else plain  # -0.0 equals 0.0
        return cls(plain.unique().sort(nulls_last=True), False)

    @property
    def name(self) -> str:
        return self.values.name

    @property
    def width(self) -> int:
        return len(self.values)

    def levels(self, column: pl.Series) -> Ints:
        """Each from its own cell alone. What is not among the values gets the last level."""
        values = self.values.drop_nulls()
        if self.declared:
            column, values = _keys(column), _keys(values)
        else:
            column = column.cast(values.dtype)
        if values.is_empty():
            return np.zeros(len(column), np.int64)
        found = column.replace_strict(values, pl.Series(np.arange(len(values))), default=None)
        return found.fill_null(self.width - 1).to_numpy().astype(np.int64)

    def drawn(self, levels: Ints, random: np.random.Generator) -> pl.Series:
        return self.values.gather(levels)

    def in_words(self, most: int) -> str:
        return listed(["missing" if value is None else repr(str(value)) for value in self.values], most)


@dataclass(frozen=True)
class Number:
    name: str
    cuts: Floats
    """A level for each range between two, and a last one for a missing value."""
    whole: bool

    kind, declared = Kind.NUMBER, True

    def __post_init__(self) -> None:
        require(len(self.cuts) > 1 and (np.diff(self.cuts) > 0).all(), "a number needs rising bounds")

    @classmethod
    def stated(cls, name: str, texts: list[str]) -> "Number":
        """Two bounds are cut into equal ranges, and more are the cuts. With no point, numbers are whole."""
        cuts = pl.Series(texts, dtype=pl.String).cast(pl.Float64, strict=False).to_numpy()
        if len(cuts) < 2 or not (np.abs(cuts) < LARGEST_BOUND).all() or (np.diff(cuts) <= 0).any():
            raise GraphalikeError(
                f"bounds.{name} must be two or more rising numbers within ±2**53, such as 18,90, "
                f"not {','.join(texts)!r}."
            )
        whole = all(re.fullmatch(r"[-+]?[0-9]+", text) for text in texts)
        cuts = np.append(cuts[:-1], cuts[-1] + whole)  # a range stops short of its upper cut
        cuts = np.linspace(cuts[0], cuts[1], RANGES + 1) if len(cuts) == 2 else cuts
        return cls(name, np.unique(np.ceil(cuts) if whole else cuts), whole)

    @property
    def width(self) -> int:
        return len(self.cuts)

    def levels(self, column: pl.Series) -> Ints:
        """Each from its own cell alone. A number out of bounds counts as the nearest bound."""
        values = _keys(column).cast(float, strict=False).to_numpy()
        return np.where(np.isnan(values), self.width - 1, np.searchsorted(self.cuts[1:-1], values, "right"))

    def drawn(self, levels: Ints, random: np.random.Generator) -> pl.Series:
        ranges = np.minimum(levels, self.width - 2)
        low, high = self.cuts[ranges], self.cuts[ranges + 1]
        values = (
            random.integers(low.astype(np.int64), high.astype(np.int64))
            if self.whole
            else random.uniform(low, high)
        )
        return pl.Series(self.name, values).scatter(np.flatnonzero(levels > ranges), None)

    def in_words(self, most: int) -> str:
        sort = "whole numbers" if self.whole else "numbers"
        return f"{sort} from {self.cuts[0]:g} to {self.cuts[-1] - self.whole:g}, or missing"


Column = Category | Number


def _keys(cells: pl.Series) -> pl.Series:
    """Text that is the same whatever type the other rows gave the column.

    One 1.5, or in pandas one missing value, turns every 1 into 1.0. Matched by their spelling, all rows
    would change with that one.
    """
    text = cells.cast(pl.String).str.replace(r"^(\d{4}-\d\d-\d\d)[ T]00:00:00(\.0+)?$", "$1")
    number = text.str.to_lowercase().replace({"true": "1", "false": "0"}).cast(pl.Float64, strict=False)
    return number.replace(0.0, 0.0).cast(pl.String).fill_null(text)
