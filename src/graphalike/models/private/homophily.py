"""How many of each node's neighbours are to share its level."""

from itertools import product

import numpy as np
from scipy.special import betaln, expit, logit

from graphalike.models.private.parameters import PrivateParameters
from graphalike.models.private.tuning import PRIORS
from graphalike.privacy.queries.rows import Company
from graphalike.runtime.arrays import Floats, Ints, distinct_rows, sums_by

TILTS = 20


def like_neighbours(
    parameters: PrivateParameters,
    column: int,
    shares: Floats,
    label: Ints,
    degrees: Ints,
    random: np.random.Generator,
) -> Ints:
    """Beta-binomial around each level's share, as spread and as tied to degree as its company suggests."""
    kinds, nodes, kind = distinct_rows([label, degrees])
    (level, degree), (usual, spread, slope_spread) = kinds.T, PRIORS.homophily
    share = (2 * np.diag(shares) / ((shares + shares.T).sum(axis=1) + 1e-30)).clip(1e-4, 1 - 1e-4)
    logs = np.log(degree.clip(1))
    logs -= (sums_by(level, nodes * degree * logs) / sums_by(level, nodes * degree).clip(1))[level]

    def shapes(deviates: tuple[float, float]) -> tuple[Floats, Floats]:
        mean = expit(logit(share)[level] + slope_spread * deviates[1] * logs)
        concentration = usual * np.exp(spread * deviates[0]) * (degrees.mean() / 4) ** 0.5
        return mean * concentration, (1 - mean) * concentration

    def surprise(deviates: tuple[float, float]) -> float:
        (a, b), total = shapes(deviates), float(np.square(deviates).sum())
        every, none = np.exp([betaln(a + degree, b), betaln(a, b + degree)] - betaln(a, b))
        for query, release in parameters.released(Company):
            if query.column == column:
                misses = np.array([1 - every, 1 - none]) @ nodes - release.values
                total += misses @ misses / (release.deviation**2 + nodes.sum() / 8)
        return total

    a, b = shapes(min(product(np.linspace(-4, 4, 25), np.linspace(-3, 3, 13)), key=surprise))
    own, wanted = random.beta(a[kind], b[kind]), share * sums_by(label, degrees, len(share))
    odds = logit(own.clip(1e-9, 1 - 1e-9))
    for _ in range(TILTS):  # the luck of a few hubs must not change a level's total
        gap = (wanted - sums_by(label, expit(odds) * degrees, len(share))) / (wanted * (1 - share) + 1)
        odds += gap.clip(-1, 1)[label]
    return random.binomial(degrees, expit(odds))
