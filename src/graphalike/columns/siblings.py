"""Rows with a parent in common, and how alike they are in a column."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from graphalike.columns.trees import Field
from graphalike.runtime.arrays import Floats, Ints, distinct_rows, runs_of, sums_by
from graphalike.runtime.jit import inner

FEW_ROWS = 2000
WEIGHTS = 20.0, 100.0
"""Of a miss in alikeness, against the tables of a `Balance`; and with few rows, which leave those free."""


class Kin(NamedTuple):
    """What a table of a database has beside its columns."""

    parents: list[Ints]
    """For each key, each row's parent or -1."""
    as_held: list[Field]
    """The drawn columns before their rare values moved. Only `alikeness` is taken of them."""


def alikeness(parent: Ints, classes: Ints) -> float:
    """The chance that a row's random sibling is of its class."""
    cells, counts, _ = distinct_rows([parent[parent >= 0], classes[parent >= 0]])
    others = sums_by(cells[:, 0], counts)[cells[:, 0]] - 1
    return float((counts * (counts - 1) / np.maximum(others, 1)).sum() / max(counts[others > 0].sum(), 1))


def loadings_of(parents: Sequence[Ints], leaves: Ints, levels: Ints) -> Floats:
    """For each key, the correlation between siblings of their ranks within their leaves."""
    cells, counts, which = distinct_rows([leaves, levels])
    before = np.cumsum(counts) - counts
    before -= before[runs_of(cells[:, 0], cells[:, 0])[0]]
    rank = ((before + counts / 2) / sums_by(cells[:, 0], counts)[cells[:, 0]] - 0.5)[which]
    found = np.zeros(len(parents))
    for k, parent in enumerate(parents):
        family, own = parent[parent >= 0], rank[parent >= 0]
        others = np.bincount(family)[family] - 1
        theirs = (sums_by(family, own)[family] - own) / np.maximum(others, 1)
        found[k] = (own * theirs).sum() / max((own**2)[others > 0].sum(), 1e-9)
    found = np.clip(found, 0, 1)
    loadings: Floats = np.round(found / max(found.sum(), 1), 2)
    return loadings


def family_standing(
    parents: Sequence[Ints], loadings: Floats, rows: int, random: np.random.Generator
) -> Floats:
    """A number for each row, at random, of which each of its parents decides that share."""
    if not parents:
        return random.random(rows)
    standing = random.normal(size=rows) * np.sqrt(max(1 - loadings.sum(), 1e-6))
    for parent, loading in zip(parents, loadings, strict=True):
        shared = random.normal(size=parent.max(initial=0) + 1)[parent]
        standing += np.sqrt(loading) * np.where(parent >= 0, shared, random.normal(size=rows))
    return np.asarray(standing)


class Families(NamedTuple):
    """The classes in each family, as trades of values change them."""

    family: Ints
    """By row and key. Only children and orphans are in family 0, which counts for nothing."""
    counts: Ints
    per_pair: Floats
    gaps: Floats
    weights: Floats

    @classmethod
    def of(cls, parents: Sequence[Ints], classes: Ints, width: int, goals: Floats) -> "Families":
        family, used = np.zeros((len(classes), len(parents)), np.int64), 1
        gaps, weights = np.zeros((2, len(parents)))
        for k, parent in enumerate(parents):
            is_large = np.bincount(parent + 1) > 1
            is_large[0] = False
            family[:, k] = ((np.cumsum(is_large) + used - 1) * is_large)[parent + 1]
            rows, used = int(np.count_nonzero(family[:, k])), used + int(is_large.sum())
            gaps[k], weights[k] = (
                (alikeness(parent, classes) - goals[k]) * rows,
                WEIGHTS[len(classes) < FEW_ROWS] / max(rows, 1),
            )
        counts = np.bincount((family * width + classes[:, None]).ravel(), minlength=used * width)
        counts = counts.reshape(used, width).astype(np.int32)
        return cls(
            family, counts, (np.arange(used) > 0) * 2 / np.maximum(counts.sum(axis=1) - 1, 1), gaps, weights
        )


@inner
def traded(families: Families, one: int, other: int, mine: int, yours: int, for_real: int) -> float:
    """The cost of letting two rows exchange their different classes."""
    family, counts, per_pair, gaps, weights = families
    cost = 0.0
    for k in range(len(gaps)):
        if family[one, k] == family[other, k]:
            continue
        change = 0.0
        for home, lost, gained in ((family[one, k], mine, yours), (family[other, k], yours, mine)):
            change += (counts[home, gained] - counts[home, lost] + 1) * per_pair[home]
            if for_real:
                counts[home, lost] -= 1
                counts[home, gained] += 1
        cost += weights[k] * change * (2 * gaps[k] + change)
        gaps[k] += change * for_real
    return cost
