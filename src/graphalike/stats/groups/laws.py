"""The three power laws of groups (Eswaran, Rabbany, Dubrawski and Faloutsos 2018)."""

from dataclasses import dataclass

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.stats.groups.subgraphs import groups_of, subgraphs
from graphalike.stats.structure.degree import degrees
from graphalike.stats.structure.spectrum import top_eigenvalues

LAWS = {"edges": "nodes", "triangles": "nodes", "spectral_radius": "triangles"}
"""Each quantity of a group's subgraph that obeys a law, and the quantity of which it is a power."""
FEWEST_BUCKETS = 3  # any two lie on a line
TOO_FEW = "a law needs groups that have them in three or more doublings of size, such as 3, 6 and 12 members"
EIGENVALUES = 20
EIGENVALUE_TOLERANCE = 1e-3


@dataclass(frozen=True)
class PowerLaw:
    """y = coefficient * x ** exponent. The three are NaN where there are too few buckets to fit."""

    exponent: float
    coefficient: float
    correlation: float
    """The goodness of fit: Pearson's correlation of the buckets' means, on logarithmic axes."""


def affiliation_laws(network: Network) -> dict[str, PowerLaw]:
    """How groups' "edges" and "triangles" grow with nodes, and their "spectral_radius" with triangles."""
    found = subgraphs(network)._asdict()
    return {name: fit_power_law(found[base], found[name]) for name, base in LAWS.items()}


def fit_power_law(x: Ints | Floats, y: Ints | Floats) -> PowerLaw:
    """Least squares through the means of the doubling buckets of x, on logarithmic axes."""
    across, up = np.log(bucket_means(x, y))
    if len(across) < FEWEST_BUCKETS:
        return PowerLaw(np.nan, np.nan, np.nan)
    exponent, intercept = np.polyfit(across, up, 1)
    correlation = np.corrcoef(across, up)[0, 1] if np.ptp(up) > 1e-12 else np.nan
    return PowerLaw(float(exponent), float(np.exp(intercept)), float(correlation))


def bucket_means(x: Ints | Floats, y: Ints | Floats) -> tuple[Floats, Floats]:
    """The means of x and of y for x = 1, 2 to 3, 4 to 7 and so on, where both are positive."""
    x, y = x[x >= 1], y[x >= 1]
    bucket = np.frexp(x)[1]
    counts, across, up = np.bincount(bucket), sums_by(bucket, x), sums_by(bucket, y)
    return across[up > 0] / counts[up > 0], up[up > 0] / counts[up > 0]


def affiliation_skews(network: Network) -> dict[str, float]:
    """The skewness of "degree", "groups_per_node" and "group_size", which a long tail takes well above
    1; and "eigenvalue_decay", the s with which the top eigenvalues fall as rank ** -s. NaN if undefined."""
    groups = groups_of(network)
    sizes = np.bincount(groups.group)
    return {
        "degree": _skewness(degrees(network)),
        "groups_per_node": _skewness(np.bincount(groups.node, minlength=network.num_nodes)),
        "group_size": _skewness(sizes[sizes > 0]),
        "eigenvalue_decay": _decay(top_eigenvalues(network, EIGENVALUES, tolerance=EIGENVALUE_TOLERANCE)),
    }


def _skewness(values: Ints) -> float:
    spread = values.std()
    return float((((values - values.mean()) / spread) ** 3).mean()) if spread else np.nan


def _decay(eigenvalues: Floats) -> float:
    positive = eigenvalues[eigenvalues > EIGENVALUE_TOLERANCE]
    if len(positive) < FEWEST_BUCKETS:
        return np.nan
    return float(-np.polyfit(np.log1p(np.arange(len(positive))), np.log(positive), 1)[0])
