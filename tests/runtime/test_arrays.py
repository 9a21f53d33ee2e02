import numpy as np
import pytest

from graphalike.runtime.arrays import stable_order


@pytest.mark.parametrize("largest", [1, 50, 2**62])
def test_the_stable_order_is_numpys(largest):
    values = np.random.default_rng(0).integers(-largest, largest, 300)
    assert stable_order(values).tolist() == np.argsort(values, kind="stable").tolist()
    assert len(stable_order(values[:0])) == 0
