"""With little noise, a sample is like the real network."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.models.private.degrees import from_bands
from graphalike.privacy.queries.structure import band_sums
from graphalike.privacy.survey import degree_cuts
from graphalike.rewiring import Pairs
from tests.models.networks import office, planted, simple
from tests.privacy.noise_source import seeded_noise
from tests.theory import assert_simple


def sample_of(real, epsilon, scale=1, **settings):
    with seeded_noise(1):
        return ga.fit(real, "private", epsilon=epsilon, **settings).sample(scale=scale, seed=1, effort=0.3)


def test_band_sums_give_back_the_degrees_and_noise_adds_no_hub():
    random, cuts = np.random.default_rng(0), degree_cuts(5000)
    degrees = np.sort((3 * random.pareto(2, 5000)).astype(int))[::-1]
    for noise in (0, 8):
        found = from_bands(
            band_sums(degrees, cuts) + random.laplace(0, noise, len(cuts) - 1), noise * 1.4, cuts, 5000
        )
        assert stats.ks_distance(found, degrees) < 0.01
        assert found[0] == pytest.approx(degrees[0], rel=0.15)


@pytest.mark.parametrize(("attributes", "scale"), [("private", 1), ("public", 6)])
def test_degrees_rows_and_mixing(attributes, scale):
    real = planted(2000)
    sample = sample_of(real, 4, scale, attributes=attributes, tiles=1)
    assert stats.ks_distance(stats.degrees(sample), stats.degrees(real)) < 0.03
    both = [(each.nodes["a"] * each.nodes["b"]).mean() for each in (sample, real)]
    assert both[0] == pytest.approx(both[1], abs=0.01)
    for name in "ab":
        assert stats.assortativity(sample, name) == pytest.approx(stats.assortativity(real, name), abs=0.05)


def test_clustering_and_small_pieces():
    large, pairs = office(False, 1500), np.arange(1500, 1900, 2)
    real = simple(np.append(large.source, pairs), np.append(large.target, pairs + 1), 2000)
    sample = sample_of(real, 4)
    assert stats.transitivity(sample) == pytest.approx(stats.transitivity(real), rel=0.2)
    assert stats.components(sample).max() == pytest.approx(stats.components(real).max(), rel=0.1)


def test_direction_reciprocity_and_who_sends_to_whom():
    random = np.random.default_rng(0)
    source, target = random.integers(600, size=4000), random.integers(600, 1200, 4000)
    role = pl.DataFrame({"role": ["buyer"] * 600 + ["seller"] * 600})
    real = simple(
        np.append(source, target[:800]), np.append(target, source[:800]), 1200, True, node_attributes=role
    )
    sample = sample_of(real, 4)
    one_way, buys = Pairs.of(sample).one_way, (sample.nodes["role"] == "buyer").to_numpy()
    assert one_way.mean() == pytest.approx(0.8, abs=0.03)
    assert (buys[sample.source] & ~buys[sample.target]).mean() == pytest.approx(4000 / 4800, abs=0.08)


def test_numbers_keep_their_bounds_and_their_mixing():
    real = office(False, 1000)
    place = np.arange(1000)
    rows = pl.DataFrame({"place": place, "share": pl.Series(place / 500).scatter(range(0, 1000, 4), None)})
    real = replace(real, node_attributes=rows, node_kinds={})
    nodes = (sample := sample_of(real, 20, bounds={"place": [0, 999], "share": "0.0,0.1,1.0"})).nodes
    assert (nodes.schema["place"], nodes.schema["share"]) == (pl.Int64, pl.Float64)
    assert nodes["place"].is_between(0, 999).all(ignore_nulls=False)
    assert nodes["share"].is_between(0, 1).all()
    assert nodes["share"].null_count() == pytest.approx(250, abs=20)
    assert np.corrcoef(*nodes["place"].to_numpy()[[sample.source, sample.target]])[0, 1] > 0.4


def test_many_columns_and_columns_of_one_value():
    rows = {f"same {k}": ["a"] * 300 for k in range(70)} | {"none": [None] * 300, "many": range(300)}
    kinds = dict.fromkeys(rows, "category")
    real = replace(office(False, 300), node_attributes=pl.DataFrame(rows), node_kinds=kinds)
    nodes = sample_of(real, 10_000).node_attributes
    assert nodes.sort("many").equals(real.node_attributes)


@pytest.mark.parametrize("epsilon", [1e-6, 0.01, 1e300])
@pytest.mark.parametrize("directed", [False, True])
def test_any_noise_gives_a_simple_graph(epsilon, directed):
    model = ga.fit(office(directed, 40), "private", epsilon=epsilon, bounds={"age": [20, 60]})
    for size in (2, 40, 200):
        assert_simple(sample := model.sample(size=size, seed=1, effort=0.01, hubs="grow"))
        assert sample.num_nodes == size
