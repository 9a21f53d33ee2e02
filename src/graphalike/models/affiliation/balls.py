"""Drop the balls of one chunk, and collapse the repeats.

A ball picks its entries of several levels at once, from an alias table (Walker 1977) of their product.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from graphalike.models.affiliation.product import Product
from graphalike.models.affiliation.side import folded
from graphalike.models.affiliation.tiles import (
    BALLS,
    COLUMN,
    DEPTH,
    ROW,
    balls_in,
    chunk_count,
    tiles_of_chunk,
)
from graphalike.runtime.arrays import Floats, Ints, index_type
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import random_bits

MOST_CELLS_PER_STAGE = 1024
FIRST_SLOT, HEIGHT, WIDTH, NEXT_DEPTH = range(4)
THRESHOLD, OWN, ALIAS = range(3)
CERTAIN = 2**31 - 1
BATCH = 256


class Tables(NamedTuple):
    stages: Ints
    """For each depth, the levels that are picked together from there."""
    slots: Ints
    """A threshold and two cells, each as row << 16 | column."""
    row_fold: tuple[int, float]
    column_fold: tuple[int, float]
    links_nodes: bool
    symmetric: bool


class Balls:
    """A number of balls on a product, in chunks that share no cell."""

    def __init__(self, product: Product, count: int, seed: Seed) -> None:
        self.product, self.count, self.seed, self.chunks = product, count, seed, chunk_count(count)
        self._tables = _tables(product)
        self._cells_below = np.cumprod([float(level.size) for level in reversed(product.levels)])[::-1]

    def hits(self, chunk: int) -> tuple[Ints, Ints]:
        """The row and the column of each distinct cell that the chunk's balls land in."""
        product, tiles = self.product, tiles_of_chunk(self.product, self.count, chunk, self.seed)
        most = np.minimum(balls_in(tiles), self._cells_below[tiles[:, DEPTH]]).astype(np.int64)
        dtype = index_type(max(product.rows.count, product.columns.count))
        rows, columns = np.empty(most.sum(), dtype), np.empty(most.sum(), dtype)
        seen = np.full(8 << int(most.max(initial=1) - 1).bit_length(), -1, np.int32)
        found = _drop(tiles, self._tables, self.seed.child("balls", chunk).stream(), seen, rows, columns)
        return rows[:found], columns[:found]


def _tables(product: Product) -> Tables:
    levels, stages, end = product.levels, [], len(product.levels)
    slots: list[Ints] = []
    for depth in reversed(range(len(levels))):
        if np.prod([level.size for level in levels[depth:end]]) > MOST_CELLS_PER_STAGE:
            end = depth + 1
        chances = reduce(np.kron, levels[depth:end])
        stages.append((sum(map(len, slots)), *chances.shape, end))
        slots.append(_alias_table(chances))
    row_fold, column_fold = (
        (side.last_base, side.ids_per_family) for side in (product.rows, product.columns)
    )
    return Tables(
        np.array(stages[::-1]),
        np.concatenate(slots),
        row_fold,
        column_fold,
        product.links_nodes,
        product.symmetric,
    )


def _alias_table(chances: Floats) -> Ints:
    mass, alias = chances.ravel() * (chances.size / chances.sum()), np.arange(chances.size)
    _pair_up(mass, np.argsort(mass, kind="stable"), alias)
    row, column = np.divmod(np.arange(chances.size), chances.shape[1])
    cell = row << 16 | column
    return np.column_stack([mass.clip(0, 1) * CERTAIN, cell, cell[alias]]).astype(np.int32)


@kernel
def _pair_up(mass: Floats, lightest_first: Ints, alias: Ints) -> None:
    """Top each slot up to a mass of 1 from the heaviest one left, which is next once it falls short."""
    light, heavy = 0, len(mass) - 1
    while light < heavy:
        if mass[lightest_first[heavy]] < 1:
            short, heavy = lightest_first[heavy], heavy - 1
        else:
            short, light = lightest_first[light], light + 1
        alias[short] = lightest_first[heavy]
        mass[alias[short]] -= 1 - mass[short]


@inner
def _descend(tables: Tables, depth: int, stream: Stream, count: int, rows: Ints, columns: Ints) -> None:
    """Take the first `count` balls from their block at this depth down to their positions."""
    stages, slots = tables.stages, tables.slots
    while depth < len(stages):
        first, height, width = stages[depth, FIRST_SLOT], stages[depth, HEIGHT], stages[depth, WIDTH]
        for ball in range(count):
            bits = random_bits(stream)
            slot = np.uint64(first) + (((bits >> np.uint64(32)) * np.uint64(height * width)) >> np.uint64(32))
            beyond = np.int64(bits & np.uint64(CERTAIN)) >= slots[slot, THRESHOLD]
            cell = slots[slot, np.uint64(OWN + beyond)]
            rows[ball] = rows[ball] * height + (cell >> 16)
            columns[ball] = columns[ball] * width + (cell & 0xFFFF)
        depth = stages[depth, NEXT_DEPTH]


@inner
def _is_new(row: int, column: int, seen: Ints, since: int, found: int, rows: Ints, columns: Ints) -> bool:
    """`seen` holds indices of hits. Those below `since` are of earlier tiles, so it needs no clearing."""
    mixed = np.uint64(row) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(column) * np.uint64(0xC2B2AE3D27D4EB4F)
    mask = np.uint64(len(seen) - 1)
    slot = (mixed >> np.uint64(36)) & mask
    while seen[slot] >= since:  # it is never more than an eighth full
        if rows[seen[slot]] == row and columns[seen[slot]] == column:
            return False
        slot = (slot + np.uint64(1)) & mask
    seen[slot] = found
    return True


@kernel
def _drop(tiles: Ints, tables: Tables, stream: Stream, seen: Ints, rows: Ints, columns: Ints) -> int:
    ball_rows, ball_columns, found = np.empty(BATCH, np.int64), np.empty(BATCH, np.int64), 0
    for tile in range(len(tiles)):
        since = found
        for mirrored in range(2):
            for left in range(tiles[tile, BALLS + mirrored], 0, -BATCH):
                count = min(left, BATCH)
                for ball in range(count):
                    ball_rows[ball] = tiles[tile, ROW + mirrored]
                    ball_columns[ball] = tiles[tile, COLUMN - mirrored]
                _descend(tables, tiles[tile, DEPTH], stream, count, ball_rows, ball_columns)
                for ball in range(count):
                    row = folded(ball_rows[ball], tables.row_fold[0], tables.row_fold[1])
                    column = folded(ball_columns[ball], tables.column_fold[0], tables.column_fold[1])
                    if tables.symmetric:
                        row, column = min(row, column), max(row, column)
                    is_loop = tables.links_nodes and row == column
                    if not is_loop and _is_new(row, column, seen, since, found, rows, columns):
                        rows[np.uint64(found)], columns[np.uint64(found)] = row, column
                        found += 1
    return found
