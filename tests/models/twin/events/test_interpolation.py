import numpy as np
import pytest

from graphalike.models.twin.events.timing.interpolation import interpolated


@pytest.mark.parametrize("seed", range(20))
def test_it_is_numpys_interpolation(seed):
    random = np.random.default_rng(seed)
    knots = np.sort(np.round(random.random(random.integers(1, 60)) ** 4, 2))
    values, at = random.normal(size=len(knots)), np.append(random.uniform(-0.1, 1.1, 500), knots)
    assert interpolated(at, knots, values) == pytest.approx(np.interp(at, knots, values))
