"""Dirichlet-process mixtures by variational inference (Blei and Jordan 2006), one for each pair of labels."""

import warnings
from importlib import import_module
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax
from threadpoolctl import threadpool_limits

from graphalike.models.weighted.mixtures import Mixtures
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.feedback import progress
from graphalike.sampling import Seed

ROWS_PER_COMPONENT = 5  # and as many again for each number, since a covariance must be estimated
FEWEST_OWN_COMPONENTS = 3
MOST_OWN_MIXTURES = 200
MOST_ROWS_FITTED = 20_000
ROWS_FOR_ALL_PAIRS = 200_000
TRUNCATIONS = (2, 3, 4, 6, 10, 16, 32, 100)
PATIENCE = 2
MOST_ITERATIONS = 200
GAIN_PER_ROW = 2e-4
DROPPED_SHARE = 0.01
BORROWED_EDGES = 2.0
PRIOR_STRENGTH = 0.05  # scikit-learn's priors count as a whole row, which widens components that lie apart
LEAST_VARIANCE = 1e-9


class Mixture(NamedTuple):
    shares: Floats
    means: Floats
    factors: Floats


def fit_mixtures(rows: Floats, pair: Ints, most_components: int, seed: Seed) -> Mixtures:
    """`rows` holds each edge's numbers and `pair` its pair of labels, numbered from 0 without gaps."""
    edges = np.bincount(pair)
    enough = FEWEST_OWN_COMPONENTS * _rows_per_component(rows)
    busiest = np.argsort(-edges, kind="stable")[:MOST_OWN_MIXTURES]
    own = busiest[edges[busiest] >= enough]
    most_rows = int(np.clip(ROWS_FOR_ALL_PAIRS / max(len(own), 1), enough, MOST_ROWS_FITTED))
    by_pair, first = np.argsort(pair, kind="stable"), np.cumsum(edges) - edges
    borrowing = ~np.isin(pair, own)
    fitted: list[tuple[Ints, Mixture, Floats]] = []
    import_module("sklearn.mixture")  # late, as it is slow; before the thread limit, so that fits repeat
    with threadpool_limits(1), progress("Fitting mixtures", len(own) + 1) as advance:
        for each in own:
            chosen = rows[by_pair[first[each] : first[each] + edges[each]]]
            mixture = fit_mixture(chosen, most_components, most_rows, seed.child(each))
            fitted.append((np.array([each]), mixture, mixture.shares[None]))
            advance(1)
        if borrowing.any():
            chosen = rows[borrowing] if np.count_nonzero(borrowing) >= enough else rows
            pooled = fit_mixture(chosen, most_components, MOST_ROWS_FITTED, seed.child("pooled"))
            pairs, which = np.unique(pair[borrowing], return_inverse=True)
            fitted.append((pairs, pooled, _borrowed_shares(pooled, rows[borrowing], which)))
    return _table(fitted)


def fit_mixture(rows: Floats, most_components: int, most_rows: int, seed: Seed) -> Mixture:
    """Variational inference takes thousands of steps to empty a spare component. So the process is
    truncated ever later, and the mixture that is best by the Bayesian information criterion is kept."""
    if len(rows) > most_rows:
        rows = rows[seed.child("rows").generator().choice(len(rows), most_rows, replace=False)]
    width = rows.shape[1]
    covariance = np.atleast_2d(np.cov(rows, rowvar=False, bias=True)) + LEAST_VARIANCE * np.eye(width)
    tried = [Mixture(np.ones(1), rows.mean(axis=0)[None], np.linalg.cholesky(covariance)[None])]
    criteria = [_criterion(tried[0], rows)]
    limit = min(most_components, len(rows) // _rows_per_component(rows))
    for components in sorted({min(limit, count) for count in TRUNCATIONS if limit > 1}):
        if len(tried) - np.argmax(criteria) > PATIENCE:
            break
        tried.append(_truncated_process(rows, covariance, components, seed.child(components)))
        criteria.append(_criterion(tried[-1], rows))
    return tried[np.argmax(criteria)]


def _truncated_process(rows: Floats, covariance: Floats, components: int, seed: Seed) -> Mixture:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.mixture import BayesianGaussianMixture

    estimator = BayesianGaussianMixture(
        n_components=components,
        weight_concentration_prior_type="dirichlet_process",
        mean_precision_prior=PRIOR_STRENGTH,
        covariance_prior=PRIOR_STRENGTH * covariance,
        reg_covar=LEAST_VARIANCE,
        tol=GAIN_PER_ROW * len(rows),
        max_iter=MOST_ITERATIONS,
        random_state=seed.integer(),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the criterion judges what was reached
        shares = estimator.fit(rows).predict_proba(rows).mean(axis=0)
    lightest_first = np.argsort(shares, kind="stable")
    kept = lightest_first[np.cumsum(shares[lightest_first]) >= DROPPED_SHARE][::-1]
    factors = np.linalg.cholesky(estimator.covariances_[kept])
    return Mixture(shares[kept] / shares[kept].sum(), estimator.means_[kept], factors)


def _criterion(mixture: Mixture, rows: Floats) -> float:
    width = rows.shape[1]
    free = len(mixture.shares) * (width + 1) * (width + 2) / 2
    return float(logsumexp(_log_densities(mixture, rows), axis=0).sum() - free * np.log(len(rows)) / 2)


def _log_densities(mixture: Mixture, rows: Floats) -> Floats:
    """Of each component, times its share, at each row; up to a constant."""
    densities = np.empty((len(mixture.shares), len(rows)))
    for density, share, mean, factor in zip(densities, *mixture, strict=True):
        whitened = (rows - mean) @ np.linalg.inv(factor).T
        density[:] = np.log(share) - np.log(np.diag(factor)).sum() - (whitened**2).sum(axis=1) / 2
    return densities


def _rows_per_component(rows: Floats) -> int:
    return int(ROWS_PER_COMPONENT * (1 + rows.shape[1]))


def _borrowed_shares(pooled: Mixture, rows: Floats, pair: Ints) -> Floats:
    """For each pair, the pooled shares moved towards the components that its own edges belong to."""
    belonging = softmax(_log_densities(pooled, rows), axis=0)
    counts = np.column_stack([sums_by(pair, to_component) for to_component in belonging])
    counts += BORROWED_EDGES * pooled.shares
    shares: Floats = counts / counts.sum(axis=1, keepdims=True)
    return shares


def _table(fitted: list[tuple[Ints, Mixture, Floats]]) -> Mixtures:
    """From each mixture, the pairs that use it, and a row of shares for each of those."""
    pair, component, share, offset = [], [], [], 0
    for pairs, mixture, shares in fitted:
        pair.append(np.repeat(pairs, len(mixture.shares)))
        component.append(offset + np.tile(np.arange(len(mixture.shares)), len(pairs)))
        share.append(shares.ravel())
        offset += len(mixture.shares)
    order = np.argsort(np.concatenate(pair), kind="stable")
    return Mixtures(
        means=np.concatenate([mixture.means for _, mixture, _ in fitted]),
        factors=np.concatenate([mixture.factors for _, mixture, _ in fitted]),
        first_entry=np.append(0, np.cumsum(np.bincount(np.concatenate(pair)))),
        component=np.concatenate(component)[order],
        share=np.concatenate(share)[order],
    )
