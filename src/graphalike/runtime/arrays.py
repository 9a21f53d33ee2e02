"""Names for the array types that pass between packages, and a few operations on them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]
Index = Any
"""A whole number inside a kernel, where casts choose its width and sign."""


def index_type(count: int) -> type[np.signedinteger[Any]]:
    """The narrowest type that we use to number `count` things."""
    return np.int32 if count < 2**31 else np.int64


def sums_by(group: Ints, values: Ints | Floats | Bools, groups: int = 0) -> Floats:
    """The sum of the values in each group, for at least `groups` groups."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def numbered_by_size(label: Ints, weights: Ints | None = None) -> Ints:
    """The same partition with labels 0, 1, ... from the largest part to the smallest."""
    order = np.argsort(-np.bincount(label, weights), kind="stable")
    number = np.empty_like(order)
    number[order] = np.arange(len(order))
    return number[label]


def unordered_keys(source: Ints, target: Ints) -> Ints:
    """One number for each pair of nodes, whatever its direction: the lower << 32 | the higher."""
    keys: Ints = np.minimum(source, target).astype(np.int64) << 32 | np.maximum(source, target)
    return keys


def stable_order(values: Ints) -> Ints:
    """A stable argsort. Where a value and its index fit in one word, a plain sort does it faster."""
    bits = len(values).bit_length()
    if len(values) == 0 or (int(values.max()) - int(values.min())) >> (62 - bits):
        return np.argsort(values, kind="stable")
    order: Ints = (
        np.sort((values.astype(np.int64) - values.min()) << bits | np.arange(len(values))) & (1 << bits) - 1
    )
    return order


def runs_of(values: Ints | Floats, ascending: Ints | Floats) -> tuple[Ints, Ints]:
    """Where each value's run starts in an ascending array, and how long it is."""
    first = np.searchsorted(ascending, values)
    return first, np.searchsorted(ascending, values, "right") - first


def earlier_equals(values: Ints) -> Ints:
    """For each value, how many of those before it are the same."""
    order, count = np.argsort(values, kind="stable"), np.empty(len(values), np.int64)
    count[order] = np.arange(len(values)) - np.searchsorted(values[order], values[order])
    return count


def donors(giving: Ints, wanting: Ints, random: np.random.Generator) -> Ints:
    """For each wanting row a giving one at random, of the same group where there is one. Both are groups."""
    if len(wanting) == 0:
        return wanting
    order = np.argsort(giving, kind="stable")
    first, count = runs_of(wanting, giving[order])
    return order[
        random.integers(np.where(count > 0, first, 0), np.where(count > 0, first + count, len(order)))
    ]


def evenly(values: NDArray[Any], most: int) -> NDArray[Any]:
    """All the values, or `most` of them at even steps."""
    count = min(most, len(values))
    return values[(2 * np.arange(count) + 1) * len(values) // max(2 * count, 1)]


def distinct_rows(columns: list[Ints]) -> tuple[Ints, Ints, Ints]:
    """The sorted distinct rows of non-negative columns, how often each occurs, and which each row is."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        width = int(column.max(initial=0)) + 1
        if int(key.max(initial=0)) >= 2**62 // width:
            key = np.unique(key, return_inverse=True)[1]
        key = key * width + column
    _, first, which, counts = np.unique(key, return_index=True, return_inverse=True, return_counts=True)
    return np.column_stack([column[first] for column in columns]).astype(np.int64), counts, which
