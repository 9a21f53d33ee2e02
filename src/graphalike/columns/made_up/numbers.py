"""Made-up numbers and times. Both are whole numbers inside, of the column's smallest unit."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from graphalike.columns.made_up.dealing import ENDLESS, deal
from graphalike.network.schema import Column, Family
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require

if TYPE_CHECKING:
    from graphalike.sampling.seeds import Seed

SHORTEST_LONG, MOST_DIGITS, MOST_PLACES = 4, 19, 6
DENSE = 0.5
"""Serial numbers fill at least this share of their range."""
DAY = 86400
STEPS = (1, 60, 3600, DAY, 7 * DAY)
USUAL_YEAR, LAST_YEAR, LAST_YEAR_IN_NANOSECONDS = 2000, 9999, 2261


@dataclass(frozen=True)
class Serial:
    """Counts up from `start`. Where that would pass `highest`, the step shrinks, and then the start."""

    start: int
    highest: int
    lowest: int = 0
    step: int = 1
    places: int = 0
    """Decimal places."""

    def room(self, wanted: int) -> int:
        return min(self.highest - self.lowest + 1, ENDLESS)

    def make(self, keys: Ints, count: int, seed: "Seed") -> pl.Series:
        start = min(self.start, self.highest - count + 1)
        step = max(min(self.step, (self.highest - start) // count), 1)
        return _with_places(start + keys * step, self.places)


@dataclass(frozen=True)
class LongNumbers:
    """Scattered numbers. `weights[d]` of the real ones had d + 1 digits, counting the decimal places."""

    weights: list[int]
    highest: int
    places: int = 0

    def __post_init__(self) -> None:
        require(sum(self.weights) > 0 and min(self.weights) >= 0, "numbers have digits")

    def room(self, wanted: int) -> int:
        return min(self.highest, ENDLESS)

    def make(self, keys: Ints, count: int, seed: "Seed") -> pl.Series:
        firsts = [10**power for power in range(len(str(self.highest)))]
        rooms = [min(10 * first, self.highest + 1, first + ENDLESS) - first for first in firsts]
        weights, numbers = (self.weights + [0] * MOST_DIGITS)[: len(rooms)], np.empty(len(keys), np.int64)
        for part, where, places in deal(keys, count, weights, rooms, seed):
            numbers[where] = firsts[part] + places
        return _with_places(numbers, self.places)


def learn_numbers(distinct: pl.Series, declared: Column | None) -> Serial | LongNumbers:
    if distinct.dtype == pl.Boolean:
        return Serial(0, 1)
    real = distinct.cast(pl.Float64).abs().to_numpy()
    real = real[np.isfinite(real)]
    scale = max(declared.scale, 0) if declared and declared.scale is not None else MOST_PLACES
    most = min(getattr(distinct.dtype, "scale", scale), MOST_PLACES)
    places = next((n for n in range(most) if np.allclose(real, real.round(n), 0, 10.0 ** -(n + 3))), most)
    highest = min(_highest(distinct.dtype, places), _highest_declared(declared, places))
    if not len(real):
        return Serial(1, highest)
    real = np.minimum(real * 10.0**places, highest)
    digits = np.minimum(np.log10(np.maximum(real, 1)).astype(np.int64), len(str(highest)) - 1)
    dense, lowest, usual = len(real) > DENSE * np.ptp(real), real.min(), np.median(digits) + 1
    if places or (usual >= SHORTEST_LONG and not dense and (len(real) > 1 or lowest > 1)):
        return LongNumbers(np.bincount(digits).tolist(), highest, places)
    if dense and digits.min() >= 2:
        return Serial(10 ** int(digits.min()), highest)
    return Serial(int(lowest > 0), highest)


def learn_times(distinct: pl.Series) -> Serial:
    """In days for a date, and otherwise in seconds. Only the first year and a round step are kept."""
    if distinct.dtype in (pl.Time, pl.Duration):
        return Serial(0, DAY - 1 if distinct.dtype == pl.Time else 2**32, step=60)
    unit = DAY if distinct.dtype == pl.Date else 1
    last = LAST_YEAR_IN_NANOSECONDS if distinct.dtype == pl.Datetime("ns") else LAST_YEAR
    ascending = distinct.sort()
    year = min(
        max(ascending.dt.year()[len(distinct) // 100] if len(distinct) else USUAL_YEAR, 1000), last - 1
    )
    gaps = np.diff(ascending.dt.epoch("s").to_numpy())
    gap = max(int(gaps.mean()), 1) if len(gaps) else DAY
    round_step = max(step for step in STEPS if step <= gap)
    start, highest, lowest = (
        (date(each, 1, 1) - date(1970, 1, 1)).days * DAY // unit for each in (year, last, min(year, 1900))
    )
    return Serial(start, highest, lowest, max(gap // round_step * round_step // unit, 1))


def as_type(numbers: pl.Series, dtype: Any) -> pl.Series:
    """What `make` gave, as the column's type."""
    if dtype in (pl.Datetime, pl.Duration, pl.Time):
        numbers = numbers * {"ms": 10**3, "us": 10**6, "ns": 10**9}[getattr(dtype, "time_unit", "ns")]
    return numbers.cast(dtype)


def _highest(dtype: Any, places: int) -> int:
    if dtype.is_decimal():
        return int(min(10 ** ((dtype.precision or 38) - dtype.scale + places), 2**63) - 1)
    if dtype.is_float():  # as far as neighbours stay apart
        return int(2 ** ({pl.Float64: 53, pl.Float32: 24}.get(dtype.base_type(), 11) - bool(places)))
    return int(min(pl.select(dtype.max()).item(), 2**63 - 1))


def _highest_declared(declared: Column | None, places: int) -> int:
    if declared and declared.precision:
        return int(10 ** (declared.precision - (declared.scale or 0) + places) - 1)
    return int(2 ** (declared.bits if declared and declared.family is Family.INTEGER else 64) // 2 - 1)


def _with_places(numbers: Ints, places: int) -> pl.Series:
    whole = pl.Series(numbers)
    return whole.cast(pl.Decimal(38, places)) / 10**places if places else whole
