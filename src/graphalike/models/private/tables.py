"""From noisy counts to the share of pairs between each two levels of a column."""

from dataclasses import dataclass

import numpy as np

from graphalike.models.private.tuning import PRIORS
from graphalike.privacy.accountant import Release
from graphalike.privacy.queries.rows import Mixing
from graphalike.rewiring import IN, MUTUAL, OUT, MixingMatrix
from graphalike.runtime.arrays import Floats, Ints, sums_by

BALANCINGS = 50


@dataclass(frozen=True)
class Table:
    """One column's mixing."""

    column: int
    shares: Floats
    """Of the pairs, from each level to each. It is symmetric unless directions were counted."""

    @classmethod
    def of(cls, query: Mixing, release: Release, rows: Ints, degrees: Ints) -> "Table":
        """Each figure is drawn towards what coarser ones suggest, the more the noisier it is."""
        of_degree, of_like, of_cell = PRIORS.spreads
        nodes, eye = np.bincount(rows[:, query.column], minlength=query.width), np.eye(query.width)
        higher = np.diff((np.cumsum(np.sort(degrees)) / degrees.sum()) ** 2, prepend=0)
        total = degrees.sum() * (higher * query.weight[np.sort(degrees)]).sum() / query.unit
        seen, deviation = release.values[query.cells] / total, release.deviation / total
        if query.whole:
            seen = seen if query.directed else seen * (1 + eye) / 2
            ends, noise = (seen + seen.T).sum(axis=1) / 2, deviation * np.sqrt(query.width / 2)
        else:
            ends, noise = release.values.reshape(-1, 2).sum(axis=1) / total, deviation * np.sqrt(2)
        ends = _blended(ends, noise, nodes / nodes.sum(), of_degree)
        ends /= ends.sum()

        like, excess = np.diag(seen), ends - ends**2
        trust = excess / (deviation**2 + (of_like * excess) ** 2 + 1e-12)
        mean, spread = PRIORS.assortativity
        pooled = (trust @ (like - ends**2) + mean / spread**2) / (trust @ excess + 1 / spread**2)
        like = _blended(like, deviation, (ends**2 + pooled * excess).clip(0.01 * ends), of_like)
        unlike = (ends - like).clip(0.001 * ends)
        between = _balanced(np.outer(unlike, unlike) * (1 - eye), unlike, unlike)
        if query.whole:
            between = _blended(seen, deviation, between, of_cell)
        shares = between + np.diag(like)
        return cls(query.column, shares / shares.sum())

    @property
    def ends(self) -> Floats:
        return np.asarray((self.shares + self.shares.T).sum(axis=1) / 2)

    @property
    def assortativity(self) -> float:
        chance = self.ends @ self.ends
        return float((np.trace(self.shares) - chance) / max(1 - chance, 1e-9))

    def among(self, label: Ints, stubs: Ints) -> Floats:
        """The shares, brought to the ends that each level has among these nodes."""
        sums = (sums_by(label, stubs[:, MUTUAL] / 2 + stubs[:, end], len(self.shares)) for end in (OUT, IN))
        shares = _balanced(self.shares, *sums)
        return np.asarray(shares / (shares.sum() or 1))


def mixing_target(name: str, label: Ints, shares: Floats, stubs: Ints, weight: float) -> MixingMatrix:
    """Mutual pairs take the symmetric part of the shares, and one-way pairs the rest."""
    ordered = np.arange(shares.size, dtype=np.int32).reshape(shares.shape)
    cell = np.stack([np.minimum(ordered, ordered.T), ordered + ordered.size])
    symmetric = np.minimum(shares, shares.T)
    mutual = symmetric * min(stubs[:, MUTUAL].sum() / stubs.sum() / (symmetric.sum() or 1), 1)
    return MixingMatrix(name, label, cell, sums_by(cell.ravel(), np.append(mutual, shares - mutual)), weight)


def _blended(seen: Floats, noise: float, expected: Floats, spread: float) -> Floats:
    variance = (spread * expected) ** 2 + (spread * (seen - 2 * noise).clip(0) * (expected > 0)) ** 2
    found = expected + (seen - expected) * variance / (variance + noise**2 + 1e-30)
    return np.asarray(found.clip(0.01 * expected))


def _balanced(table: Floats, by_row: Floats, by_column: Floats) -> Floats:
    """With rows and columns scaled towards these sums, both at once so that symmetry is kept."""
    for _ in range(BALANCINGS):
        rows, columns = by_row / (table.sum(axis=1) + 1e-30), by_column / (table.sum(axis=0) + 1e-30)
        table = table * np.sqrt(np.outer(rows, columns))
    return table
