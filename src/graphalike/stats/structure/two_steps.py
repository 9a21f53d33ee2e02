"""Paths of two steps between two sorts of node, through a third. Hubs have too many, so they are sampled."""

from typing import NamedTuple

import numpy as np

from graphalike.runtime.arrays import Floats, Ints
from graphalike.stats.adjacency import Adjacency
from graphalike.stats.structure.common_neighbours import common_neighbours

STEPS_FOR_A_PATH = 500
"""What counting a path's parallels may cost, on average. Where it costs more, fewer paths are used."""
FEWEST_PAIRS = 200


class Paths(NamedTuple):
    first: Ints
    last: Ints
    total: float
    """How many paths there are, of which these are all, or a uniform sample in random order."""


def two_step_paths(one: Adjacency, other: Adjacency, most: int) -> Paths:
    """Each goes from a node's list in `one`, through that node, to its list in `other`."""
    random, through = np.random.default_rng(0), one.degrees * other.degrees
    total = int(through.sum())
    if total <= most:
        numbers = np.arange(total)
    else:
        numbers = (
            ((np.arange(most) + random.random(most)) * (total / most)).astype(np.int64).clip(max=total - 1)
        )
    reached = np.cumsum(through)
    middle = np.searchsorted(reached, numbers, "right")
    i, j = np.divmod(numbers - (reached - through)[middle], other.degrees[middle])
    order = random.permutation(len(numbers))
    first, last = one.neighbours[one.start[middle] + i], other.neighbours[other.start[middle] + j]
    return Paths(first[order], last[order], float(total))


def parallels(first: Ints, last: Ints, of_first: Adjacency, of_last: Adjacency, middles: int) -> Floats:
    """For the first so many paths, how many paths have the same two ends. Ends list their middles."""
    pairs, earliest, which = np.unique(
        first.astype(np.int64) << 32 | last, return_index=True, return_inverse=True
    )
    order = np.argsort(earliest)
    ours, theirs = pairs[order] >> 32, pairs[order] & 0xFFFFFFFF
    steps = np.cumsum(np.minimum(of_first.degrees[ours], of_last.degrees[theirs]))
    count = max(FEWEST_PAIRS, int(np.searchsorted(steps, STEPS_FOR_A_PATH * len(first), "right")))
    starts = [of_first.start[:-1], of_last.start + of_first.start[-1]]
    padding = np.full(middles, starts[1][-1])  # the lists' entries must be nodes too
    both = Adjacency(np.concatenate([*starts, padding]), np.append(of_first.neighbours, of_last.neighbours))
    common = np.zeros(len(pairs))
    common[order[:count]] = common_neighbours(both, ours[:count], theirs[:count] + of_first.num_nodes)
    return common[which[: earliest[order[count]] if count < len(pairs) else None]]
