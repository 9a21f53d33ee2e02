import numpy as np
import pytest

from graphalike.report.charts import Axis, Points, Scatter
from graphalike.report.figures import BOTTOM, LEFT, RIGHT, TOP, figure
from graphalike.report.scales import Scale


@pytest.mark.parametrize("log", [False, True])
def test_ticks_are_few_distinct_and_on_the_axis(log):
    rng = np.random.default_rng(1)
    for _ in range(200):
        low = 10 ** rng.uniform(-9, 9)
        scale = Scale.covering(
            Axis("x", log=log), np.array([low, low * (1 + 10 ** rng.uniform(-2, 9))]), 0, 100
        )
        places, labels = zip(*scale.ticks, strict=True)
        assert 2 <= len(set(labels)) == len(labels) <= 7
        assert 0 <= min(places) <= max(places) <= 100


def test_a_scatter_stays_inside_its_frame():
    cloud, fit = (
        Points(np.arange(100.0), np.arange(100.0) ** 2),
        Points(np.array([1, 99]), np.array([1, 99**2])),
    )
    paths = dict(figure(Scatter(Axis("x", log=True), Axis("y", log=True), [cloud], [fit])).paths)
    x, y = np.array(paths["cloud real"].replace("M", "").replace("h0", " ").split(), float).reshape(-1, 2).T
    assert LEFT < x.min() < x.max() < RIGHT
    assert TOP < y.min() < y.max() < BOTTOM
    assert "fit real" in paths
