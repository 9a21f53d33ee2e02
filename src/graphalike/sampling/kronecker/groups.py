"""Exact sampling of a Kronecker power by groups (Moreno, Pfeiffer, Kirshner and Neville 2014).

The cells that use the same multiset of initiator cells share a probability. Skipping finds the
ranks of a group's hits, and a rank is turned into its permutation of the multiset, so no group is
ever listed. A large initiator has more multisets than a graph has edges. Those of nearly equal
probability are therefore one group, drawn with the largest and thinned to each cell's own.
"""

from typing import NamedTuple

import numpy as np

from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.skipping import skip
from graphalike.sampling.streams import exponential, gap_scale, uniform

GROUP_WIDTH = 0.25  # in the logarithm of the probability
WIDEST_RANGE = 12.0  # entries this far below the largest, in logarithms, are not told apart
BATCH = 256  # hits unranked side by side, so that one's table look-ups hide another's
NEVER = np.iinfo(np.int64).max


class Groups(NamedTuple):
    """The groups of the powers 0, 1, 2, ... of an initiator, numbered in one series."""

    first: Ints
    """The first group of each power."""
    cells: Ints
    bound: Floats
    """The largest probability in each group."""
    first_rank: Ints
    """By group and initiator cell, the rank of the first permutation that starts with that cell."""
    rest: Ints
    """By group and initiator cell, the group that is left without that cell."""
    entry: Floats
    entry_place: Ints
    """Row and column, in the two halves of a word."""
    order: int


class Squares(NamedTuple):
    """Parts of a large power: each is the power `depth` of the initiator, times `weight`."""

    top: Ints
    left: Ints
    weight: Floats
    depth: Ints
    most: Floats
    """No less than minus the logarithm of the chance that the square is empty."""


def groups_of(initiator: Floats, depth: int) -> Groups:
    (used,) = np.nonzero(initiator.ravel())
    entry = initiator.ravel()[used]
    drop = np.minimum(np.log(entry.max()) - np.log(entry), WIDEST_RANGE)
    grade = (drop * depth / GROUP_WIDTH).astype(np.int64)
    padding = ((0, 0), (0, next(4**k for k in range(1, 32) if 4**k >= len(used)) - len(used)))
    key, first = np.zeros(1, np.int64), [0, 1]
    cells, bound = [np.ones(1, np.int64)], [np.ones(1)]
    first_rank, rest = [np.zeros((1, len(used)), np.int64)], [np.zeros((1, len(used)), np.int64)]
    for _ in range(depth):
        before, key = key, np.unique(key[:, None] + grade)
        left = np.searchsorted(before, key[:, None] - grade).clip(max=len(before) - 1)
        occurs = before[left] == key[:, None] - grade
        counts = cells[-1][left] * occurs
        cells.append(counts.sum(axis=1))
        bound.append((bound[-1][left] * entry * occurs).max(axis=1))
        first_rank.append(counts.cumsum(axis=1) - counts)
        rest.append(first[-2] + left)
        first.append(first[-1] + len(key))
    return Groups(
        np.array(first),
        np.concatenate(cells),
        np.concatenate(bound),
        np.pad(np.concatenate(first_rank), padding, constant_values=NEVER),
        np.pad(np.concatenate(rest), padding),
        entry,
        used // len(initiator) << 32 | used % len(initiator),
        len(initiator),
    )


@inner
def _unrank(groups: Groups, depth: int, group: Ints, rank: Ints, place: Ints, chance: Floats) -> None:
    """Find each hit's place in its square, and multiply its chance by the entries on the way there."""
    first_rank, one, two = groups.first_rank, np.uint64(1), np.uint64(2)
    for _ in range(depth):
        for k in range(len(group)):
            own, left = np.uint64(group[k]), rank[k]  # unsigned: no test for a negative index
            cell, step = np.uint64(0), np.uint64(first_rank.shape[1]) >> two
            while step > one:
                cell += step * _quarter(first_rank, own, cell, step, left)
                step >>= two
            cell += _quarter(first_rank, own, cell, one, left)
            group[k], rank[k] = groups.rest[own, cell], left - first_rank[own, cell]
            place[k] = place[k] * groups.order + groups.entry_place[cell]
            chance[k] *= groups.entry[cell]


@inner
def _quarter(first_rank: Ints, group: np.uint64, cell: np.uint64, step: np.uint64, rank: int) -> np.uint64:
    """Counted rather than searched for, since a branch here could never be predicted."""
    return (
        np.uint64(rank >= first_rank[group, cell + step])
        + np.uint64(rank >= first_rank[group, cell + step + step])
        + np.uint64(rank >= first_rank[group, cell + step + step + step])
    )


@kernel
def draw_squares(
    groups: Groups, squares: Squares, size: int, lower: bool, diagonal: bool, stream: Stream, ends: Ints
) -> int:
    """Put the sampled cells that lie in the graph into the two rows of `ends`.

    Returns their number. Where that passes the room given, call again with more.
    """
    hits, chance = np.empty((3, BATCH), np.int64), np.empty(BATCH)
    found = 0
    for at in range(len(squares.top)):
        wait = exponential(stream)
        if wait > squares.most[at]:
            continue
        depth = squares.depth[at]
        group, end, rank = groups.first[depth], groups.first[depth + 1], 0
        while group < end:  # each turn fills the batch or finishes a group
            count = 0
            while group < end and count < BATCH:
                cells, bound = groups.cells[group], groups.bound[group]
                scale = gap_scale(squares.weight[at] * bound)
                while rank < cells and count < BATCH:
                    gap, wait = skip(wait, scale, cells - rank, stream)
                    rank += gap + 1
                    if rank <= cells:
                        hits[0, count], hits[1, count], hits[2, count] = group, rank - 1, 0
                        chance[count] = 1 / bound
                        count += 1
                if rank >= cells:
                    group, rank = group + 1, 0
            _unrank(groups, depth, hits[0, :count], hits[1], hits[2], chance)
            for k in range(count):
                row = squares.top[at] + (hits[2, k] >> 32)
                column = squares.left[at] + (hits[2, k] & 0xFFFFFFFF)
                inside = (row < column) | (lower & (row > column)) | (diagonal & (row == column))
                if found < ends.shape[1]:
                    ends[0, found], ends[1, found] = row, column
                found += inside & (max(row, column) < size) & (uniform(stream) < chance[k])
    return found
