"""From noisy counts to goals for degree mixing and triangles: the likeliest, given the noise and a prior."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit

from graphalike.models.private.parameters import PrivateParameters
from graphalike.models.private.tuning import PRIORS
from graphalike.models.twin.blueprint import StoredTarget
from graphalike.privacy.accountant import Release
from graphalike.privacy.queries.structure import LowerDegrees, Triangles
from graphalike.rewiring import Correlation, MixingMatrix
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by

MOST_STEPS, BALANCINGS = 30, 40
BENDS = np.log(2) * np.arange(1, 13)


@dataclass(frozen=True)
class Bands:
    """The linked nodes, by half doublings of degree."""

    degrees: Ints
    band: Ints

    @classmethod
    def of(cls, degrees: Ints) -> "Bands":
        return cls(
            degrees, np.unique((2 * np.log2(degrees.clip(1))).astype(np.int64), return_inverse=True)[1]
        )

    def sums(self, values: Floats | Ints | Bools) -> Floats:
        return sums_by(self.band, values) + 1e-9

    def means(self, values: Floats | Ints) -> Floats:
        """Over the ends of edges."""
        return self.sums(self.degrees * values) / self.sums(self.degrees)

    def rows(self, query: LowerDegrees | Triangles) -> Floats:
        """What a pair or a triangle of each band adds to the query's counts."""
        rows = query.table[self.degrees.clip(max=len(query.table) - 1)] / query.unit
        return np.column_stack([self.means(column) for column in rows.T])


def joint_degrees(parameters: PrivateParameters, bands: Bands) -> Floats:
    """The share of edges between each two bands. Its odds have a factor for each, and one for their gap."""
    query, release = parameters.released(LowerDegrees)[0]
    nodes, ends, rows = bands.sums(bands.degrees > 0), bands.sums(bands.degrees), bands.rows(query)
    lower, (common, own) = np.minimum(*np.indices((len(ends), len(ends)))), PRIORS.degree_mixing

    def table(pulls: Floats) -> Floats:
        height = rows @ np.append(0, np.cumsum(common * pulls[0] + own * pulls[1:]))
        pull, factor = (
            height[lower] - np.add.outer(height, height) / 2,
            np.log(ends / nodes / ends.sum() ** 0.5),
        )
        for _ in range(BALANCINGS):
            found = np.outer(nodes, nodes) * expit(np.add.outer(factor, factor) + pull)
            factor += 0.6 * np.log(ends / (found.sum(axis=1) + 1e-12))
        return np.asarray(found / found.sum())

    def misses(pulls: Floats) -> Floats:
        predicted = sums_by(lower.ravel(), table(pulls).ravel()) @ rows * ends.sum() / 2
        return np.append(_misses(predicted, release, PRIORS.errors[0]), pulls)

    return table(least_squares(misses, np.zeros(len(query.knots)), max_nfev=MOST_STEPS).x)


def degree_targets(bands: Bands, joint: Floats) -> list[StoredTarget]:
    degrees = bands.degrees
    centred = degrees - degrees @ degrees / degrees.sum()
    means, variance = bands.means(centred), max((degrees * centred**2).sum() / degrees.sum(), 1e-9)
    doubling = np.log2(degrees.clip(1)).astype(np.int64)
    merging = np.eye(doubling.max() + 1)[doubling[np.unique(bands.band, return_index=True)[1]]]
    shares = merging.T @ joint @ merging
    ordered = np.arange(shares.size, dtype=np.int32).reshape(shares.shape)
    cell = np.minimum(ordered, ordered.T)
    return [
        Correlation("degree assortativity", degrees * 1.0, float(means @ joint @ means / variance), 1.0),
        MixingMatrix(
            "degree mixing", doubling, np.stack([cell, cell]), sums_by(cell.ravel(), shares.ravel()), 1.0
        ),
    ]


def clustering(parameters: PrivateParameters, bands: Bands, joint: Floats) -> Floats:
    """Each node's expected clustering: a smooth curve, near a power of its degree.

    The counts are by a triangle's middle degree. To predict them, three bands are taken to form triangles in
    proportion to how densely they link.
    """
    degrees, ends = bands.degrees, bands.sums(bands.degrees)
    wedges, logs = bands.sums(degrees * (degrees - 1) / 2), np.log(bands.means(degrees))
    affinity = joint / np.outer(ends, ends) * ends.sum() ** 2 + 1e-9
    affinity *= np.exp(-PRIORS.like_corners * np.abs(np.subtract.outer(logs, logs)))
    triples = np.einsum("ab,bc,ac->abc", affinity, affinity, affinity)
    middle = np.sort(np.indices(triples.shape), axis=0)[1].ravel()
    slope, slope_spread, height, length = PRIORS.clustering
    falling = np.log(np.exp(logs) + PRIORS.level_to * degrees.mean())
    falling -= np.average(falling, weights=ends)
    bends = height * np.exp(-(((logs[:, None] - BENDS) / length) ** 2))
    basis = np.column_stack([np.full(len(logs), 3.0), slope_spread * falling, bends])
    released = [(bands.rows(query), release) for query, release in parameters.released(Triangles)]

    def curve(terms: Floats) -> Floats:
        return np.asarray(np.exp((basis @ terms + slope * falling - 2).clip(-30, 0)))

    def misses(terms: Floats) -> Floats:
        factor = corners = curve(terms) * wedges
        for _ in range(BALANCINGS // 4):
            factor = factor * (corners / (triples @ factor @ factor * factor)) ** 0.5
            factor *= (corners.sum() / (triples @ factor @ factor @ factor)) ** (1 / 3)
        triangles = sums_by(middle, (triples * np.einsum("a,b,c->abc", factor, factor, factor)).ravel()) / 3
        found = [_misses(triangles @ rows, release, PRIORS.errors[1]) for rows, release in released]
        return np.concatenate([*found, terms])

    return curve(least_squares(misses, np.zeros(basis.shape[1]), max_nfev=MOST_STEPS).x)[bands.band]


def triangle_goals(expected: Floats, degrees: Ints, random: np.random.Generator) -> Ints:
    """Nodes of one degree differ in clustering, and more so in a sparse network."""
    base, per_degree = PRIORS.clustering_shape
    shape, wedges = base + per_degree * degrees.mean(), degrees * (degrees - 1) // 2
    luck, doubling = random.gamma(shape, 1 / shape, len(degrees)), np.log2(degrees.clip(1)).astype(np.int64)
    for _ in range(8):  # what the limit of 1 cuts off goes to other nodes of like degree
        own = (expected * luck).clip(max=1)
        luck *= ((sums_by(doubling, expected * wedges) + 1e-9) / (sums_by(doubling, own * wedges) + 1e-9))[
            doubling
        ]
    return random.binomial(wedges, own)


def _misses(predicted: Floats, release: Release, error: float) -> Floats:
    doubt = np.hypot(release.deviation + 0.1, error * np.abs(release.values).mean())
    return np.asarray((predicted - release.values) / doubt)
