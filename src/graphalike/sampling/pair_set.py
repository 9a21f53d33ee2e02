"""A set of node pairs for kernels: open addressing in a plain array that is never full."""

import numpy as np

from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import inner
from graphalike.runtime.prefetch import prefetch

EMPTY = -1


def pair_set(capacity: int) -> Ints:
    return np.full(1 << (2 * capacity + 1).bit_length(), EMPTY, np.int64)


@inner
def pair_key(source: int, target: int, directed: bool) -> int:
    """For nodes below 2**31, which covers any graph held in memory."""
    if not directed and source > target:
        source, target = target, source
    return int(np.int64(source) << 32 | np.int64(target))


@inner
def _home(table: Ints, key: int) -> int:
    mixed = (np.uint64(key) ^ (np.uint64(key) >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(mixed >> np.uint64(28)) & (len(table) - 1))


@inner
def _slot(table: Ints, key: int) -> int:
    slot = _home(table, key)
    while table[slot] != key and table[slot] != EMPTY:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@inner
def prefetch_pair(table: Ints, key: int) -> None:
    prefetch(table, _home(table, key))


@inner
def has_pair(table: Ints, key: int) -> bool:
    return bool(table[_slot(table, key)] == key)


@inner
def add_pair(table: Ints, key: int) -> bool:
    """Whether the pair was new."""
    slot = _slot(table, key)
    new = bool(table[slot] == EMPTY)
    table[slot] = key
    return new


@inner
def remove_pair(table: Ints, key: int) -> None:
    """Later entries of the run move back into the hole, so that no search stops short of them."""
    mask = len(table) - 1
    hole = _slot(table, key)
    if table[hole] == EMPTY:
        return
    slot = (hole + 1) & mask
    while table[slot] != EMPTY:
        if (slot - _home(table, table[slot])) & mask >= (slot - hole) & mask:
            table[hole], hole = table[slot], slot
        slot = (slot + 1) & mask
    table[hole] = EMPTY
