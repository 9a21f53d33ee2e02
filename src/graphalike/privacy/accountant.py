"""The only way from the real network to a number that may leave this package."""

import math
from dataclasses import dataclass
from fractions import Fraction

from graphalike.privacy import noise
from graphalike.privacy.protected import Protected
from graphalike.privacy.queries.query import Query
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import require


@dataclass(frozen=True)
class Release:
    noisy: Ints
    scale: float
    unit: int
    for_an_edge: float
    for_a_row: float
    """The epsilon that it cost."""

    def __post_init__(self) -> None:
        require(self.noisy.ndim == 1 and self.unit > 0, "a release is a list of counts")
        require(0 < self.scale < math.inf, "a release has noise")

    @property
    def values(self) -> Floats:
        return self.noisy / self.unit

    @property
    def deviation(self) -> float:
        """Of the noise in each of `values`, at most."""
        return math.sqrt(2) * self.scale / self.unit


class Accountant:
    """Keeps two accounts of `epsilon` each, in exact fractions: one for an edge, and one for a row.

    Proof. With noise of scale b, counts that differ by at most s give any result with chances that differ by
    at most a factor exp(s / b). A query and its scale depend only on what is public or already released, so
    for any run of results the factors multiply. Two neighbours differ in an edge or in a row, not in both, so
    the exponents add up to at most one account. No account is ever overdrawn.
    """

    def __init__(self, data: Protected, epsilon: float, protects_rows: bool) -> None:
        self._data, self._epsilon, self._protects_rows = data, Fraction(epsilon), protects_rows
        self._left = [self._epsilon, self._epsilon]

    def release(self, query: Query, edge_share: Fraction, row_share: Fraction = Fraction(0)) -> Release:
        """With the least noise that costs no more than these shares of the two accounts."""
        bounds = query.edge_bound, query.row_bound if self._protects_rows else 0
        least = max(
            bound / (share * self._epsilon)
            for bound, share in zip(bounds, (edge_share, row_share), strict=True)
            if bound
        )
        scale = math.nextafter(float(least), math.inf)
        costs = [bound / Fraction(scale) for bound in bounds]
        left = [have - cost for have, cost in zip(self._left, costs, strict=True)]
        if min(left) < 0:
            raise RuntimeError("The shares of the privacy budget add up to more than 1.")
        self._left = left
        noisy = noise.with_laplace(query.count(self._data), scale)
        return Release(noisy, scale, query.unit, float(costs[0]), float(costs[1]))
