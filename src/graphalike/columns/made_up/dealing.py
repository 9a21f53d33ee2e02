"""Deals out numbers without drawing any twice, and without a table, so that any row can be asked alone."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from graphalike.runtime.arrays import Ints

if TYPE_CHECKING:
    from graphalike.sampling.seeds import Seed

ENDLESS = 2**62
"""The most room that is counted."""


def shuffled(numbers: Ints, size: int, seed: "Seed") -> Ints:
    """A permutation of 0 to `size` - 1. Scrambles a power of two, and again what lands past `size`."""
    bits, keys = max(size - 1, 15).bit_length(), seed.stream()
    mask, half = np.uint64(2**bits - 1), np.uint64(bits // 2)
    result, waiting, words = (
        np.empty(len(numbers), np.int64),
        np.arange(len(numbers)),
        numbers.astype(np.uint64),
    )
    while len(words):  # a cycle that starts below `size` returns below it
        for key in keys:
            words *= key | np.uint64(1)
            words += key >> np.uint64(32)
            words &= mask
            words ^= words >> half
        result[waiting] = words
        outside = np.flatnonzero(words >= size)
        waiting, words = waiting[outside], words[outside]
    return result


def deal(
    keys: Ints, count: int, weights: list[int], rooms: list[int], seed: "Seed"
) -> Iterator[tuple[int, Ints, Ints]]:
    """Spread keys 0 to `count` - 1 over parts by their weights. What a part has no room for goes to the next.

    For each part that gets any: its number, where in `keys` they are, and their scattered places in its room.
    """
    ends = np.round(np.cumsum(weights) / sum(weights) * count).astype(np.int64)
    quotas, over = np.diff(ends, prepend=0).tolist(), 0
    for part in [*range(len(rooms)), *reversed(range(len(rooms)))]:
        wanted = quotas[part] + over
        quotas[part] = min(wanted, rooms[part])
        over = wanted - quotas[part]
    ends, turns = np.cumsum(quotas), shuffled(keys, count, seed)
    parts = np.searchsorted(ends, turns, "right").astype(np.int16)
    order = np.argsort(parts, kind="stable")
    for part, where in enumerate(np.split(order, np.cumsum(np.bincount(parts))[:-1])):
        if len(where):
            yield part, where, shuffled(ends[part] - 1 - turns[where], rooms[part], seed.child(part))
