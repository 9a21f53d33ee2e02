"""The one source of noise: OpenDP's exact sampler, on the system's randomness. No seed reaches it."""

from typing import Any

import numpy as np

from graphalike.io.libraries import optional
from graphalike.runtime.arrays import Ints


def with_laplace(counts: Ints, scale: float) -> Ints:
    """Each count plus a whole number k, drawn with chance in proportion to exp(-|k| / scale)."""
    return np.array(mechanism(scale)(counts.tolist()), np.int64)


def mechanism(scale: float) -> Any:
    """The discrete Laplace mechanism (Ghosh, Roughgarden and Sundararajan 2012), as OpenDP builds it."""
    mod, domains, metrics, measurements = (
        optional(f"opendp.{part}", "private", "The model private")
        for part in ("mod", "domains", "metrics", "measurements")
    )
    mod.enable_features("contrib")  # OpenDP has make_laplace behind this switch
    integers = domains.vector_domain(domains.atom_domain(T="i64"))
    return measurements.make_laplace(integers, metrics.l1_distance(T="i64"), scale=scale)
