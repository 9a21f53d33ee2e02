"""Rows in families keep how alike they are."""

import numpy as np
import pytest

from graphalike.columns.chain import Chain
from graphalike.columns.siblings import Kin, alikeness
from graphalike.columns.trees import Field


def test_alikeness_as_by_hand():
    parent, classes = np.array([0, 0, 0, 1, 1, 2, -1, -1]), np.array([1, 1, 0, 2, 2, 1, 0, 0])
    assert alikeness(parent, classes) == pytest.approx((1 / 2 + 1 / 2 + 0 + 1 + 1) / 5)


@pytest.mark.parametrize("together", [0.0, 0.5, 1.0])
def test_each_key_keeps_its_own_alikeness(together):
    random, rows = np.random.default_rng(1), 3000
    parents = [random.integers(400, size=rows), random.integers(-1, 50, size=rows)]
    levels = np.where(
        random.random(rows) < together,
        random.integers(5, size=400)[parents[0]],
        random.integers(5, size=rows),
    )
    column, given, mass = Field(levels, 5, False), Field(np.zeros(rows, np.int64), 1, False), np.ones(rows)
    chain = Chain.learn([given], [column], [0], mass, 15, random, kin=Kin(parents, [column]))
    drawn = chain.draw(given.levels[:, None], mass, random, parents=parents)[:, 0]
    assert (drawn == levels).mean() < 0.35
    for parent in parents:
        assert alikeness(parent, drawn) == pytest.approx(alikeness(parent, levels), abs=0.03)


def test_a_small_table_keeps_the_strength_of_a_tie():
    random, mass = np.random.default_rng(2), np.ones(24)
    given, column = Field(np.arange(24) // 8, 3, False), Field(np.arange(24) // 8, 3, False)
    chain = Chain.learn([given], [column], [0], mass, 15, random, kin=Kin([], [column]))
    drawn = np.array([chain.draw(given.levels[:, None], mass, random)[:, 0] for _ in range(30)])
    assert np.mean([alikeness(given.levels, each) for each in drawn]) > 0.9
    assert (drawn == column.levels).mean() < 0.6  # but not which value goes where
