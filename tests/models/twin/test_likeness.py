"""What a twin sample keeps."""

import json
import subprocess
import sys
from dataclasses import replace
from functools import cache
from zipfile import ZipFile

import networkx as nx
import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.rewiring.pairs import Pairs, reverse_arcs
from graphalike.stats.adjacency import adjacency
from graphalike.stats.temporal.arrivals import arrival_times
from tests.models.twin.networks import office
from tests.shared_data import shared

QUICK = 0.3


@cache
def fitted(directed=False):
    return ga.fit(office(directed), effort=QUICK)


@cache
def sampled(directed=False):
    return fitted(directed).sample(seed=1)


def ks(measure, real, sample):
    return stats.ks_distance(np.round(measure(real), 9), np.round(measure(sample), 9))


def giant(network):
    return np.mean(stats.components(network) == 0)


def mean_path(network):
    hops = stats.hop_distribution(network)
    return hops @ np.arange(len(hops))


def strengths(network):
    weight = network.edge_attributes["weight"].to_numpy()
    return np.bincount(np.append(network.source, network.target), np.tile(weight, 2), network.num_nodes)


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


@pytest.mark.parametrize("directed", [False, True])
def test_attributes_and_weights(directed):
    real, sample = office(directed), sampled(directed)
    for column in real.node_kinds:
        assert stats.assortativity(sample, column) == pytest.approx(
            stats.assortativity(real, column), abs=0.03
        )
    assert sorted(sample.nodes["team"]) == sorted(real.nodes["team"])
    assert ks(lambda network: network.edges["weight"].to_numpy(), real, sample) < 0.01
    assert ks(strengths, real, sample) < 0.04


def test_the_two_arcs_of_a_pair_keep_their_correlation():
    def correlation(network):
        reverse, weight = reverse_arcs(network.source, network.target), network.edges["weight"].to_numpy()
        return np.corrcoef(weight[reverse >= 0], weight[reverse[reverse >= 0]])[0, 1]

    assert correlation(sampled(True)) == pytest.approx(correlation(office(True)), abs=0.05)


def test_groups_keep_their_sizes_and_edges_under_fresh_names():
    real, sample = office(), sampled()
    assert sorted(np.bincount(sample.groups.group)) == sorted(np.bincount(real.groups.group))
    assert not set(sample.memberships["group"]) & set(real.memberships["group"])

    def edges_inside(network):
        members = network.memberships
        at_source = network.edges.join(members, left_on="source", right_on="id")
        return at_source.join(members, left_on=["target", "group"], right_on=["id", "group"]).height

    assert edges_inside(sample) == pytest.approx(edges_inside(real), rel=0.2)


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


@pytest.mark.parametrize("scale", [0.5, 2.5, 30.01])
def test_other_sizes_are_one_simple_network_like_the_real_one(scale):
    real, sample = office(), fitted().sample(scale=scale, seed=1, tiles=3)
    assert sample.num_nodes == round(scale * real.num_nodes)
    assert len(np.unique(Pairs.of(sample).keys())) == sample.num_edges
    assert ks(stats.degrees, real, sample) < 0.03
    assert ks(stats.local_clustering, real, sample) < 0.1
    assert giant(sample) == pytest.approx(giant(real), abs=0.01)
    assert stats.assortativity(sample, "team") == pytest.approx(stats.assortativity(real, "team"), abs=0.05)
    assert len(sample.groups.names) == pytest.approx(scale * len(real.groups.names), rel=0.05)


def test_linked_copies_keep_mutual_pairs_whole():
    sample = fitted(True).sample(scale=7, seed=1, tiles=1)
    assert stats.reciprocity(sample) == pytest.approx(stats.reciprocity(office(True)), abs=0.005)


@pytest.mark.parametrize(("directed", "goal"), [(False, 0.3), (False, -0.05), (True, 0.1)])
def test_the_dial_moves_one_column_and_no_edge(directed, goal):
    plain, dialled = sampled(directed), fitted(directed).sample(seed=1, homophily={"team": goal})
    assert stats.assortativity(dialled, "team") == pytest.approx(goal, abs=0.005)
    assert dialled.edges.equals(plain.edges)
    assert dialled.nodes.drop("team").equals(plain.nodes.drop("team"))
    assert sorted(dialled.nodes["team"]) == sorted(plain.nodes["team"])


@pytest.mark.parametrize(
    ("dial", "message"),
    [
        ({"team": 0.999}, r"out of reach: this structure allows about -0\.\d\d to 0\.\d\d"),
        ({"age": 0.1}, "is a number"),
        ({"tema": 0.1}, "Did you mean 'team'"),
    ],
)
def test_a_dial_that_cannot_be_set_says_why(dial, message):
    with pytest.raises(ga.GraphalikeError, match=message):
        fitted().sample(seed=1, effort=0.05, homophily=dial)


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


def test_a_wide_block_keeps_its_tie_to_the_label_and_its_smoothness():
    base, random = office(), np.random.default_rng(0)
    matrix, sales = adjacency(base).matrix(), (base.nodes["team"] == "sales").to_numpy()
    noise = random.normal(size=(base.num_nodes, 40))
    smooth = noise + 0.5 * (matrix @ noise) / np.sqrt(np.maximum(matrix.sum(axis=1), 1))[:, None]
    columns = {f"word{k}": (noise[:, k] + 1.5 * sales > 1).astype(int) for k in range(20)}
    columns |= {f"value{k}": smooth[:, k] for k in range(20, 40)}
    real = ga.Network(
        base.source,
        base.target,
        base.num_nodes,
        node_attributes=base.nodes.select("team", **{k: pl.Series(v) for k, v in columns.items()}),
    )
    sample = ga.fit(real, effort=0.1).sample(seed=1)

    assert sample.nodes.schema == real.nodes.schema
    rates = [
        network.nodes.group_by("team").agg(pl.col("word3").mean()).sort("team")["word3"]
        for network in (real, sample)
    ]
    assert rates[1].to_list() == pytest.approx(rates[0].to_list(), abs=0.02)
    smoothness = [
        np.mean([stats.edge_correlation(n, f"value{k}") for k in range(20, 40)]) for n in (real, sample)
    ]
    assert smoothness[1] == pytest.approx(smoothness[0], abs=0.04)
    assert np.isin(sample.nodes["value25"], real.nodes["value25"]).mean() < 0.05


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


def test_small_components_grow_in_number_not_in_size():
    sample = ga.fit(nx.caveman_graph(20, 5), effort=0.1).sample(scale=2.5, seed=1)
    assert np.bincount(stats.components(sample)).tolist() == [5] * 50


@pytest.mark.parametrize("name", ["cora_ml_train", "fb100_caltech36", "email_eu_core"])
def test_an_independent_scorer_finds_real_networks_well_matched(name, tmp_path):
    folder = shared(f"data/{name}")
    ga.fit(folder).sample(seed=1).write(tmp_path / "sample")
    command = [sys.executable, shared("referee/referee.py"), folder, tmp_path / "sample", "--json"]
    found = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    assert found["error"] <= 0.025
    assert found["copied"] <= 0.06
