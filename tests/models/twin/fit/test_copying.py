"""What a fit brings back of the real network, and what it stores."""

from dataclasses import replace
from itertools import combinations
from zipfile import ZipFile

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.models.twin.fit.copying import random_rewiring
from graphalike.rewiring.pairs import Pairs
from graphalike.sampling import Seed
from tests.models.twin.networks import QUICK, fitted, office, sampled


def test_chance_brings_back_what_the_densities_say():
    """In separate random blocks of density one half, a rewiring brings back about half."""
    random = np.random.default_rng(0)
    block = np.array(list(combinations(range(40), 2)))
    edges = np.concatenate([40 * k + block[random.random(len(block)) < 0.5] for k in range(8)])
    real = ga.Network(*edges.T, 320)
    back = np.isin(Pairs.of(real).keys(), random_rewiring(real, Seed(1)).keys())
    assert back.mean() == pytest.approx(0.52, abs=0.03)


def test_it_generates_and_says_how_much_comes_back():
    learned, sample = fitted().summary()["learned"], sampled()
    assert learned["edges_reproduced"] < learned["edges_reproduced_by_chance"] + 0.15
    assert sample.provenance["edges_reproduced"] == learned["edges_reproduced"]
    assert np.isin(Pairs.of(sample).keys(), Pairs.of(office()).keys()).mean() < 0.05


def test_less_detail_brings_back_fewer_edges():
    shares = [
        ga.fit(office(), effort=QUICK, detail=detail).summary()["learned"]["edges_reproduced"]
        for detail in (0, 3)
    ]
    assert shares[0] < shares[1] - 0.05


def test_the_model_file_holds_no_array_as_long_as_the_edges(tmp_path):
    real = replace(office(), edge_attributes=pl.DataFrame())
    ga.fit(real, effort=0.01, detail=3).save(tmp_path / "model")
    with ZipFile(tmp_path / "model") as archive:
        arrays = [np.load(archive.open(name)) for name in archive.namelist() if name.endswith(".npy")]
    assert max(len(array) for array in arrays) < real.num_edges / 2
