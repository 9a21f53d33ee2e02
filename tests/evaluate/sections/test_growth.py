from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.evaluate.sections import growth
from graphalike.evaluate.significance import between_models
from tests.stats.networks import random_network


def test_samples_of_two_models_are_tested_against_each_other():
    _, network = random_network(1)
    samples = [replace(network, provenance={"model": name}) for name in "aaabbb"] + [network]
    found = between_models(samples, [0.4, 0.5, 0.6, 0.1, 0.2, 0.3, 0.0])
    assert found == [{"closer": "b", "further": "a", "p_value": 1 / 20}]


@pytest.mark.parametrize("times", [[None, None, None], [1, 1, 1], [1, None, 2]])
@pytest.mark.parametrize("edges", [0, 2])
def test_degenerate_networks_have_a_value_or_none(times, edges):
    table = pl.DataFrame({"time": pl.Series(times, dtype=pl.Int64), "kind": ["a"] * 3})
    network = ga.Network(
        np.array([1, 2])[:edges], np.array([0, 1])[:edges], 3, directed=True, node_attributes=table
    )
    parts = (
        growth.degree_measures,
        growth.clustering_measures,
        growth.attribute_measures,
        growth.time_measures,
    )
    for measure in (measure for part in parts for measure in part(network)):
        value = measure.form.keep(measure.take(network))
        assert value is None or measure.form.distance(value, value) == 0
