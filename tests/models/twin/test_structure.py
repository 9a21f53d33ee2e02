"""What a twin sample keeps of the structure."""

import json
import subprocess
import sys

import networkx as nx
import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.stats.temporal.arrivals import arrival_times
from tests.models.twin.networks import giant, ks, office, sampled
from tests.shared_data import shared


def mean_path(network):
    hops = stats.hop_distribution(network)
    return hops @ np.arange(len(hops))


@pytest.mark.parametrize("directed", [False, True])
def test_structure(directed):
    real, sample = office(directed), sampled(directed)
    for mode in ("all", "in", "out"):
        assert stats.ks_distance(stats.degrees(real, mode), stats.degrees(sample, mode)) < 0.005
    assert ks(stats.local_clustering, real, sample) < 0.07
    assert ks(stats.core_numbers, real, sample) < 0.06
    assert stats.transitivity(sample) == pytest.approx(stats.transitivity(real), rel=0.06)
    assert stats.degree_assortativity(sample) == pytest.approx(stats.degree_assortativity(real), abs=0.01)
    assert stats.reciprocity(sample) == pytest.approx(stats.reciprocity(real), abs=0.005)
    assert mean_path(sample) == pytest.approx(mean_path(real), rel=0.05)
    assert giant(sample) == giant(real)


@pytest.mark.parametrize("periods", [30, 10**6])
def test_citations_point_back_in_time(periods):
    base, random = office(), np.random.default_rng(0)
    time = random.integers(periods, size=base.num_nodes)
    turned = time[base.source] < time[base.target]
    ends = np.where(turned, base.target, base.source), np.where(turned, base.source, base.target)
    real = ga.Network(*ends, base.num_nodes, directed=True, node_attributes=pl.DataFrame({"time": time}))
    sample = ga.fit(real).sample(seed=1)

    def ages(network):
        return arrival_times(network)[network.source] - arrival_times(network)[network.target]

    assert np.mean(ages(sample) < 0) < 0.01
    assert ks(ages, real, sample) < 0.03


@pytest.mark.parametrize(
    "graph",
    [
        nx.star_graph(300),
        nx.complete_graph(25),
        nx.random_labeled_tree(200, seed=1),
        nx.complete_bipartite_graph(12, 20),
        nx.bipartite.random_graph(60, 80, 0.1, seed=1),
        nx.caveman_graph(20, 5),
        nx.path_graph(2),
    ],
    ids=["star", "clique", "tree", "complete bipartite", "bipartite", "households", "edge"],
)
def test_special_shapes_stay_what_they_are(graph):
    sample = ga.fit(graph, effort=0.1).sample(seed=1).to_networkx()
    assert sorted(d for _, d in sample.degree) == sorted(d for _, d in graph.degree)
    for of in (nx.number_connected_components, nx.is_bipartite, nx.transitivity):
        assert of(sample) == of(graph)


@pytest.mark.parametrize("name", ["cora_ml_train", "fb100_caltech36", "email_eu_core"])
def test_an_independent_scorer_finds_real_networks_well_matched(name, tmp_path):
    folder = shared(f"data/{name}")
    ga.fit(folder).sample(seed=1).write(tmp_path / "sample")
    command = [sys.executable, shared("referee/referee.py"), folder, tmp_path / "sample", "--json"]
    found = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    assert found["error"] <= 0.025
    assert found["copied"] <= 0.06
