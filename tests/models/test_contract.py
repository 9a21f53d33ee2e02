"""What every model in the registry promises."""

import json
import random
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.models.catalogue import entry
from graphalike.models.growth.base import GrowthModel
from graphalike.models.storage.model_file import to_bytes
from graphalike.runtime import feedback
from graphalike.runtime.feedback import muted
from graphalike.runtime.threads import holding
from tests.models.networks import furnished, office
from tests.privacy.noise_source import seeded_noise
from tests.theory import assert_simple

ODD_SHAPES = {
    "star": lambda: furnished(np.arange(1, 12), np.zeros(11, int), 12, directed=True),
    "clique": lambda: furnished(*np.tril_indices(7, -1), 7, directed=False),
    "single edge": lambda: furnished([1], [0], 2, directed=False),
}
SHORT_SEARCH = {"simulations": 24}  # the contract is not about how close a fit comes
FOR_PRIVACY = {"epsilon": 1000, "bounds": {"age": [20.0, 60.0]}}
STREAMED_EDGES = 200_000_000
LARGEST_CHUNK = 2**23

pytestmark = pytest.mark.parametrize("name", ga.models.names())
both_directions = pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])


@pytest.fixture(autouse=True)
def _quiet():
    with muted():
        yield


def fit(network, name, **options):
    settings = ga.models.create(name).settings()
    usual = {key: value for key, value in (SHORT_SEARCH | FOR_PRIVACY).items() if key in settings}
    with seeded_noise(1):
        return ga.fit(network, name, **usual, **options)


@cache
def fitted(name, directed):
    return fit(office(directed), name, seed=1, threads=2)


def content(network):
    tables = (network.nodes, network.edges, network.memberships)
    return [table.write_csv() for table in tables if table is not None], network.provenance


def assert_resembles(sample, real, size):
    assert sample.num_nodes == size
    assert_simple(sample)
    if ga.models.create(sample.provenance["model"]).spends_privacy:  # it leaves out what it cannot protect
        real = replace(
            real, node_attributes=real.node_attributes.drop("time"), edge_attributes=pl.DataFrame()
        )
    for drawn, given in ((sample.nodes, real.nodes), (sample.edges, real.edges)):
        assert list(drawn.schema.items())[: given.width] == list(given.schema.items())
    assert real.node_kinds.items() <= sample.node_kinds.items()
    assert real.edge_kinds.items() <= sample.edge_kinds.items()
    assert set(sample.nodes["team"]) <= set(real.nodes["team"])
    if real.edge_kinds:
        assert sample.edges["weight"].null_count() == 0
        assert (sample.edges["weight"] >= 1).all()
    if sample.groups is not None:
        assert not sample.memberships.is_duplicated().any()
        assert sample.memberships["id"].is_between(0, size - 1).all()


@both_directions
@pytest.mark.parametrize("scale", [0.5, 1, 2.5])
def test_a_sample_is_a_simple_graph_with_the_same_columns(name, directed, scale):
    real, model = office(directed), fitted(name, directed)
    sample = model.sample(scale=scale, seed=1)
    assert_resembles(sample, real, real.num_nodes * scale)
    assert 1 / 3 < sample.num_edges / (real.num_edges * scale) < 3
    assert sample.directed == directed or not model.described().direction.startswith("keeps direction")
    assert (sample.provenance["model"], sample.provenance["seed"]) == (name, 1)


@pytest.mark.parametrize("shape", ODD_SHAPES)
def test_odd_shapes_are_sampled_or_refused_for_a_stated_need(name, shape):
    real = ODD_SHAPES[shape]()
    if ga.models.create(name).unmet_need(real):
        with pytest.raises(ga.GraphalikeError, match=f"{name} needs"):
            ga.fit(real, name)
        return
    model = fit(real, name)
    for size in (2, real.num_nodes, 25):
        assert_resembles(model.sample(size=size, seed=size), real, size)


@both_directions
def test_the_seed_alone_decides_the_sample(name, directed, tmp_path):
    model = fitted(name, directed)
    model.save(tmp_path / "a.model")
    loaded = ga.load(tmp_path / "a.model")
    first = content(model.sample(scale=2, seed=5, threads=1))
    assert content(model.sample(scale=2, seed=5, threads=2)) == first
    assert content(loaded.sample(scale=2, seed=5)) == first
    assert content(model.sample(scale=2, seed=6))[0] != first[0]
    assert to_bytes(loaded) == to_bytes(model)


def test_a_fit_repeats_and_leaves_global_random_state_alone(name):
    before = random.getstate(), repr(np.random.get_state())  # noqa: NPY002
    model = fit(office(False), name, seed=1, threads=1)
    model.sample(seed=1)
    assert (random.getstate(), repr(np.random.get_state())) == before  # noqa: NPY002
    assert to_bytes(model) == to_bytes(fitted(name, False))


def test_streamed_files_are_those_of_the_collected_network(name, tmp_path):
    model = fitted(name, False)
    model.stream(scale=2, seed=3).write(tmp_path / "streamed")
    model.sample(scale=2, seed=3).write(tmp_path / "collected")
    streamed, collected = (
        {f.name: f.read_bytes() for f in folder.iterdir()} for folder in tmp_path.iterdir()
    )
    assert streamed == collected


def test_it_generates_if_it_says_so(name):
    if not entry(name)["generates"]:
        with pytest.raises(ga.GraphalikeError, match="learns from data"):
            ga.generate(name, seed=1)
        return
    network = ga.generate(name, size=200, seed=1, threads=1)
    assert (network.num_nodes, network.num_edges > 0) == (200, True)
    assert_simple(network)
    assert content(ga.generate(name, size=200, seed=1, threads=2)) == content(network)


def says_so_if_short(draw, degree, caplog):
    caplog.clear()
    with holding(feedback._muted, False), suppress(ga.GraphalikeError):
        network = draw()
        asked = degree * network.num_nodes / (1 if network.directed else 2)
        assert (
            network.num_edges > 0.95 * asked - 2 * asked**0.5 - 1
            or f"of the {asked:,.0f} edges" in caplog.text
        )


@both_directions
@pytest.mark.parametrize("degree", [8, 20, 45, 100])
def test_generating_clearly_fewer_edges_than_asked_is_refused_or_noted(name, directed, degree, caplog):
    model = ga.models.create(name)
    if model.generates and "degree" in model.rules():
        settings = {"degree": degree, "directed": directed} | ({"communities": 6} if "sbm" in name else {})
        links = degree * (2 if isinstance(model, GrowthModel) and not directed else 1)
        says_so_if_short(lambda: ga.generate(name, size=60, seed=1, **settings), links, caplog)


@both_directions
@pytest.mark.parametrize("size", [4, 8, 16, 90])
def test_sampling_clearly_fewer_edges_than_the_real_mean_degree_is_noted(name, directed, size, caplog):
    real, model = office(directed), fitted(name, directed)
    degree = real.num_edges / real.num_nodes * (1 if directed else 2)
    says_so_if_short(lambda: model.sample(size=size, seed=1), degree, caplog)


def test_a_plan_knows_how_many_memberships_it_has(name):
    plan, groups = (
        fitted(name, False).sample_plan(10, None, 1),
        fitted(name, False).sample(scale=10, seed=1).groups,
    )
    assert plan.expected_memberships == pytest.approx(0 if groups is None else len(groups.node), rel=0.2)


def test_it_streams_if_it_says_so_and_otherwise_refuses_what_cannot_fit(name, tmp_path):
    model = fitted(name, False)
    if not model.described().streams:
        with pytest.raises(ga.GraphalikeError, match="memory"):
            model.stream(size=2**39, seed=1).write(tmp_path / "out")
        return
    plan = model.sample_plan(STREAMED_EDGES / office(False).num_edges, None, 1)
    assert plan.expected_edges / plan.edge_chunks < LARGEST_CHUNK
    assert len(plan.edges(plan.edge_chunks // 2).source) < LARGEST_CHUNK
    last = plan.nodes(plan.node_chunks - 1)
    assert (last["id"][-1], last.schema["team"]) == (plan.num_nodes - 1, pl.String)
    with pytest.raises(ga.GraphalikeError, match="memory"):
        model.sample(size=2**36, seed=1)


def test_it_describes_itself_as_json(name):
    described = json.loads(json.dumps(entry(name), allow_nan=False))
    assert described["name"] == name
    assert described["summary"]
    assert all(setting["help"] for setting in described["settings"].values())
    assert json.loads(json.dumps(fitted(name, True).summary(), allow_nan=False))["model"] == name
