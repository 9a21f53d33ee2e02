import numpy as np
import polars as pl
import pytest

from graphalike.columns import learn_levels
from graphalike.columns.memory import Histories, _ranked, _repeat
from graphalike.network import Kind


def test_histories_and_repeats_agree_with_a_search_backwards():
    random = np.random.default_rng(0)
    source, target = random.integers(6, size=(2, 200))
    pairs, (standing, urge) = [{*ends} for ends in zip(source, target, strict=True)], random.random((2, 200))
    previous = [max((k for k in range(row) if pairs[k] == pairs[row]), default=-1) for row in range(200)]
    histories, expected = Histories.of(source, target), []
    for row in range(200):
        expected.append(expected[previous[row]] if urge[row] < 0.5 and previous[row] >= 0 else standing[row])
    _repeat(standing, histories.previous, urge, 0.5)
    assert histories.previous.tolist() == previous
    assert standing.tolist() == expected


def test_standings_are_ranked_within_their_leaves():
    random = np.random.default_rng(0)
    leaves = random.integers(3, size=6000)
    standing = random.normal(leaves / 2, 0.7)
    expected = [np.mean(standing[leaves == leaf] < x) for leaf, x in zip(leaves, standing, strict=True)]
    assert _ranked(leaves, standing, 6000) == pytest.approx(expected, abs=0.005)


def test_moving_by_a_share_agrees_with_interpolation():
    random = np.random.default_rng(0)
    column, shifts = pl.Series(random.lognormal(size=2000)), random.uniform(-0.05, 0.05, 2000)
    numbers = learn_levels(column, Kind.NUMBER)[0]
    expected = numbers.quantiles(np.interp(column, numbers.knots, numbers.shares) + shifts)
    assert numbers.moved(column, shifts).to_numpy() == pytest.approx(expected.to_numpy())
