"""Whether one model's errors are smaller than another's by more than chance."""

import math
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from graphalike.runtime.errors import GraphalikeError, require_some

TIE_WITHIN = 1e-12
VALUES_AT_ONCE = 2**20


def permutation_test(
    first: ArrayLike, second: ArrayLike, *, permutations: int = 9999, seed: int = 0
) -> float:
    """The one-sided p-value that `first` has the lower mean, as the errors of a better model would.

    Exact if the values can be split in at most `permutations` ways, and otherwise from that many
    random splits beside the observed one.
    """
    require_some(permutations=permutations)
    ours, theirs = np.asarray(first, np.float64).ravel(), np.asarray(second, np.float64).ravel()
    pooled = np.append(ours, theirs)
    if not (len(ours) and len(theirs) and np.isfinite(pooled).all()):
        raise GraphalikeError("A permutation test needs at least one number on each side, and all finite.")
    limit = ours.sum() + TIE_WITHIN * np.abs(pooled).sum()
    if math.comb(len(pooled), len(ours)) <= permutations:
        return float(np.mean([sum(split) <= limit for split in combinations(pooled, len(ours))]))
    random, batch, as_low = np.random.default_rng(seed), max(1, VALUES_AT_ONCE // len(pooled)), 1
    for done in range(0, permutations, batch):
        shuffled = random.permuted(np.tile(pooled, (min(batch, permutations - done), 1)), axis=1)
        as_low += int(np.count_nonzero(shuffled[:, : len(ours)].sum(axis=1) <= limit))
    return as_low / (permutations + 1)
