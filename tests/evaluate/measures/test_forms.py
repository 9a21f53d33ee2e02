import numpy as np
import pytest

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Shares


@pytest.mark.parametrize(
    ("form", "drawn"),
    [
        (Distribution("x"), lambda rng: rng.normal(size=400)),
        (Shares(list("abcd")), lambda rng: rng.multinomial(400, [0.1, 0.2, 0.3, 0.4])),
    ],
)
def test_chance_is_the_mean_distance_between_two_draws(form, drawn):
    rng = np.random.default_rng(1)
    pairs = [(form.keep(drawn(rng)), form.keep(drawn(rng))) for _ in range(200)]
    assert np.mean([form.distance(*pair) for pair in pairs]) == pytest.approx(form.chance(*pairs[0]), rel=0.1)


def test_a_heavy_tail_gets_logarithmic_axes_and_a_histogram_loses_nothing():
    form, rng = Distribution("x"), np.random.default_rng(1)
    tail = form.chart([form.keep([1, 1, 1, 100])])
    assert (tail.x_axis.log, tail.ys[0][0], tail.ys[0][-1]) == (True, 1, 0.25)
    for values in (rng.normal(size=5000), rng.integers(-70, 300, 5000), [3, 3]):
        assert form.chart([form.keep(values)]).ys[0].sum() == pytest.approx(1)
