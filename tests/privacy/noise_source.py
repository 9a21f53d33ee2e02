"""Stand-ins for OpenDP's noise. The product has no way to take one: a test must patch it in."""

from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from graphalike.privacy import noise


def discrete_laplace(random, scale, size):
    """The difference of two geometric draws."""
    one, other = np.floor(random.exponential(scale, (2, size)).clip(max=2**62)).astype(np.int64)
    return one - other


@contextmanager
def noise_from(source):
    with patch.object(noise, "with_laplace", source):
        yield


def seeded_noise(seed, times=1.0):
    random = np.random.default_rng(seed)
    return noise_from(lambda counts, scale: counts + discrete_laplace(random, times * scale, len(counts)))
