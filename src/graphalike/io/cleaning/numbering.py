"""Number the ids that several columns share."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.io.text.numbers import plain_integers
from graphalike.runtime.arrays import Ints, index_type

_BLOCK = 2**20


def number_ids(listed: pl.Series | None, mentions: Sequence[pl.Series]) -> tuple[pl.Series, list[Ints]]:
    """Every distinct id, and each column of `mentions` as indices into them.

    The `listed` ids, which are distinct, come first and keep their order. The others follow sorted,
    so the order of the rows that mention them does not matter.
    """
    first, *columns = _alike([mentions[0].clear() if listed is None else listed, *mentions])
    if first.dtype == pl.Int64 and (span := _compact_span([first, *columns])):
        return _number_by_lookup(first, columns, span)
    everything = pl.concat([first, *columns])
    rows, value = _first_rows(everything)
    distinct = everything.gather(rows)
    is_listed = rows < len(first)
    unlisted = np.flatnonzero(~is_listed)
    order = np.concatenate([value[: len(first)], unlisted[distinct.gather(unlisted).arg_sort().to_numpy()]])
    index = np.empty(len(order), dtype=index_type(len(order)))
    index[order] = np.arange(len(order))
    ends = np.cumsum([len(first), *map(len, columns)])
    return distinct.gather(order), [index[value[start:end]] for start, end in pairwise(ends)]


def as_ids(column: pl.Series) -> pl.Series:
    """Ids are text. Those that are all plain integers are held as such, which is faster."""
    if column.dtype.is_numeric():
        integers = column.cast(pl.Int64, strict=False)
        if column.dtype == pl.Int64 or integers.cast(column.dtype).equals(column):
            return integers
    text = column.cast(pl.String)
    return text if (parsed := plain_integers(text)) is None else parsed


def _alike(columns: Sequence[pl.Series]) -> list[pl.Series]:
    columns = [as_ids(column).alias("id") for column in columns]
    if all(column.dtype == pl.Int64 for column in columns):
        return columns
    return [column.cast(pl.String) for column in columns]


def _first_rows(column: pl.Series) -> tuple[Ints, Ints]:
    """The first row of each distinct value, and for every row, which of those it repeats.

    Sorting words that hold a hash above a row number is several times faster than a hash table,
    which misses the cache on every row. Rows whose shortened hashes collide are then set right.
    """
    row_type, row_bits = index_type(len(column)), len(column).bit_length()
    words = _hashes(column) >> np.uint64(row_bits)
    words <<= np.uint64(row_bits)
    words |= np.arange(len(column), dtype=np.uint64)
    words.sort()
    rows = (words & np.uint64(2**row_bits - 1)).astype(row_type)
    words >>= np.uint64(row_bits)
    starts = np.concatenate([[True], words[1:] != words[:-1]])
    del words
    first, value = rows[starts], np.empty_like(rows)
    value[rows] = np.cumsum(starts, dtype=row_type) - 1

    distinct = column.gather(first)
    blocks = (slice(start, start + _BLOCK) for start in range(0, len(column), _BLOCK))
    collided = np.flatnonzero(np.concatenate([distinct.gather(value[b]) != column[b] for b in blocks]))
    strays = column.gather(collided).rank("dense").to_numpy()
    _, stray_first, stray_value = np.unique(strays, return_index=True, return_inverse=True)
    value[collided] = len(first) + stray_value
    return np.concatenate([first, collided[stray_first]]), value


def _hashes(column: pl.Series) -> NDArray[np.uint64]:
    return column.hash().to_numpy()


def _compact_span(columns: Sequence[pl.Series]) -> range | None:
    """The range of the ids, if a table with a slot for each is no larger than the input."""
    ends = [end for c in columns if len(c) for end in (c.min(), c.max()) if isinstance(end, int)]
    if not ends or max(ends) - min(ends) > 2 * sum(map(len, columns)):
        return None
    return range(min(ends), max(ends) + 1)


def _number_by_lookup(
    listed: pl.Series, columns: list[pl.Series], span: range
) -> tuple[pl.Series, list[Ints]]:
    known, *slots = ((column - span.start).cast(pl.Int64).to_numpy() for column in (listed, *columns))
    unlisted = np.zeros(len(span), dtype=bool)
    for column in slots:
        unlisted[column] = True
    unlisted[known] = False
    order = np.concatenate([known, np.flatnonzero(unlisted)])
    index = np.zeros(len(span), dtype=index_type(len(order)))
    index[order] = np.arange(len(order))
    return pl.Series("id", order + span.start), [index[column] for column in slots]
