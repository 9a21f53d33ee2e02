"""Try to tell two neighbours apart from many releases (after Jagielski, Ullman and Oprea 2020).

The attack knows both sets of exact counts, and takes the best test between them. Its hits and false alarms
give a lower bound on epsilon, at 99.99% confidence each.
"""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from graphalike.privacy import noise
from graphalike.privacy.accountant import Accountant
from graphalike.privacy.queries.query import Query
from tests.privacy.cases import all_queries, change, matrix_of, protected, toggled
from tests.privacy.noise_source import discrete_laplace, seeded_noise

EPSILON, RUNS, DOUBT, SIZE = 1.0, 20_000, 1e-4, 34
QUERIES = all_queries(SIZE, True)
BY_EDGE = [name for name in QUERIES if "few" not in name and "cap 1," not in name and "cap 2," not in name]
BY_EDGE.remove("rows")
BY_ROW = ["rows", "mixing, cap 4, whole", "mixing, cap 4, by level"]


class Repeated(Query):
    """One release of this holds many independent ones of the query, with the same noise for each."""

    def __init__(self, query):
        self.query = query

    edge_bound = property(lambda self: self.query.edge_bound)
    row_bound = property(lambda self: self.query.row_bound)

    def count(self, data):
        return np.tile(self.query.count(data), RUNS)


def neighbours(by_row):
    left, right, others = range(2, 17), range(17, SIZE), range(2, SIZE)
    shapes = [
        [],
        [(0, a) for a in left[:4]] + [(1, b) for b in right[:4]],
        [(0, a) for a in left] + [(1, b) for b in right],
        [(0, a) for a in left] + [(1, b) for b in right] + list(combinations(others, 2)),
        [(hub, leaf) for hub in (0, 1) for leaf in others],
        [(hub, leaf) for hub in (0, 1) for leaf in left] + list(product(left[:7], others[7:])),
    ]
    label = (np.arange(SIZE) > 1) * 2
    for pairs, reverse in product(shapes, (False, True)):
        matrix = matrix_of(SIZE, pairs)
        matrix[1, 0] = reverse
        changed = (matrix, [2, *label[1:]]) if by_row else (toggled(matrix, 0, 1, True), label)
        yield protected(matrix, label, True), protected(*changed, True)


def least_epsilon(name, by_row):
    query = QUERIES[name]
    pair = max(neighbours(by_row), key=lambda pair: change(query, *pair))
    shares = (Fraction(1), Fraction(1))
    releases = [Accountant(data, EPSILON, by_row).release(Repeated(query), *shares) for data in pair]
    first, second = (query.count(data) for data in pair)
    claimed = releases[0].for_a_row if by_row else releases[0].for_an_edge
    noisy = np.array([release.noisy.reshape(RUNS, -1) for release in releases])
    evidence = (np.abs(noisy - second) - np.abs(noisy - first)).sum(axis=2)
    hits, alarms = (evidence >= 0.9 * np.abs(first - second).sum()).sum(axis=1)
    low, high = stats.beta.ppf(DOUBT, hits, RUNS - hits + 1), stats.beta.isf(DOUBT, alarms + 1, RUNS - alarms)
    assert claimed == pytest.approx(EPSILON)
    return np.log(low / high)


@pytest.mark.parametrize(("name", "by_row"), [*product(BY_EDGE, [False]), *product(BY_ROW, [True])])
def test_the_audit_passes_and_fails_with_half_the_noise(name, by_row):
    with seeded_noise(1):
        assert least_epsilon(name, by_row) <= EPSILON
    with seeded_noise(1, times=0.5):
        assert least_epsilon(name, by_row) > EPSILON


@pytest.mark.parametrize("scale", [0.7, 9.5, 6.5 * 2**30])
def test_the_real_noise_has_its_scale(scale):
    """It cannot be seeded. By chance this fails under once in 10**8 runs."""
    counts = np.arange(10_000) * 2**40
    drawn = noise.with_laplace(counts, scale) - counts
    assert np.abs(drawn).mean() == pytest.approx(1 / np.sinh(1 / scale), rel=0.1)
    assert stats.ks_2samp(drawn, discrete_laplace(np.random.default_rng(0), scale, 10**5)).statistic < 0.04


def test_opendp_puts_the_cost_where_the_accountant_does():
    data, _ = next(neighbours(False))
    for name in BY_EDGE:
        release = Accountant(data, 0.3, False).release(QUERIES[name], Fraction(1, 7))
        theirs = noise.mechanism(release.scale).map(QUERIES[name].edge_bound)
        assert theirs == pytest.approx(release.for_an_edge, rel=1e-12) == pytest.approx(0.3 / 7)


def test_neither_account_can_be_overdrawn():
    for name, shares in (("degrees", (Fraction(1, 3), Fraction(0))), ("rows", (Fraction(0), Fraction(1, 3)))):
        accountant = Accountant(next(neighbours(False))[0], 0.1, True)
        for _ in range(3):
            accountant.release(QUERIES[name], *shares)
        with pytest.raises(RuntimeError, match="more than 1"):
            accountant.release(QUERIES[name], *(share / 10**6 for share in shares))
