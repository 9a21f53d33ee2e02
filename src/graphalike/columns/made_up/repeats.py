"""Which rows are missing, and which share a value."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from graphalike.columns.made_up.dealing import shuffled
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require

if TYPE_CHECKING:
    from graphalike.sampling.seeds import Seed

NULL, BLANK = -2, -1


@dataclass(frozen=True)
class Repeats:
    """`rows[i]` real rows had a value that occurs `times[i]` times. A larger table has more values."""

    times: Ints
    rows: Ints
    nulls: int = 0
    blanks: int = 0

    def __post_init__(self) -> None:
        counts = np.append(self.rows, [self.nulls, self.blanks])
        require(len(self.times) == len(self.rows) and (self.times > 0).all(), "repeats are positive")
        require(counts.min() >= 0 and counts.sum() > 0, "repeats have rows")

    @staticmethod
    def learn(values: pl.Series, nulls: int, blanks: int, distinct: bool) -> "Repeats":
        if distinct or values.is_empty():
            return Repeats(np.array([1]), np.array([len(values) or int(not nulls + blanks)]), nulls, blanks)
        times, holders = np.unique(values.unique_counts().to_numpy().astype(np.int64), return_counts=True)
        return Repeats(times, times * holders, nulls, blanks)

    def keys(self, rows: Ints, count: int, seed: "Seed") -> tuple[Ints, int]:
        """For each row `NULL`, `BLANK` or the number of its value; and how many values all rows have."""
        real = np.cumsum([self.nulls, self.blanks, *self.rows])
        starts = np.round(real / real[-1] * count).astype(np.int64)[1:]
        firsts = np.append(0, np.cumsum(-(-np.diff(starts) // self.times)))
        if firsts[-1] == count:
            return rows, count
        turns = shuffled(rows, count, seed)
        part = np.searchsorted(starts, turns, "right") - 1
        keys = firsts[part] + (turns - starts[part]) // self.times[part]
        keys[part < 0] = BLANK
        keys[turns < round(real[0] / real[-1] * count)] = NULL
        return keys, int(firsts[-1])
