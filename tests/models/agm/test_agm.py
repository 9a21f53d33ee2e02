from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.models import AGM, TCL, About, ChungLu, Proposals, Proposer, Seed, registry
from graphalike.models.agm import model as agm
from graphalike.run import collect
from tests.models.networks import office, planted
from tests.shared_data import shared
from tests.theory import assert_simple

PROPOSERS = {"agm-fcl": "chung-lu", "agm-tcl": "tcl"}
both_models = pytest.mark.parametrize("name", PROPOSERS)


@cache
def cora_sample(name):
    return ga.fit(ga.read(shared("data/cora_ai"), attributes="ai"), name).sample(seed=1)


def correlations(network):
    return [stats.edge_correlation(network, *columns) for columns in ("aa", "bb", "ab")]


@both_models
def test_on_cora_it_adds_the_correlation_and_keeps_the_structure(name):
    sample, plain = cora_sample(name), cora_sample(PROPOSERS[name])
    assert stats.edge_correlation(sample, "ai") == pytest.approx(0.827, abs=0.02)
    assert stats.edge_correlation(plain, "ai") == pytest.approx(0, abs=0.03)
    assert stats.ks_distance(stats.degrees(sample), stats.degrees(plain)) <= 0.03


def test_on_cora_agm_tcl_keeps_the_clustering_of_tcl():
    wrapped, plain = (stats.local_clustering(cora_sample(name)).mean() for name in ("agm-tcl", "tcl"))
    assert wrapped == pytest.approx(plain, rel=0.2)


@both_models
def test_on_caltech_factors_keep_three_attributes(name):
    real = ga.read(shared("data/fb100_caltech36"), attributes="gender,year,dorm")
    model = ga.fit(real, name)
    sample = model.sample(seed=1)
    assert len(model.summary()["learned"]["mixing_tables"]) == 3
    for column in real.node_kinds:
        assert stats.assortativity(sample, column) == pytest.approx(
            stats.assortativity(real, column), abs=0.03
        )


@both_models
@pytest.mark.parametrize("directed", [False, True])
def test_two_dependent_attributes_keep_their_three_correlations(name, directed):
    real = planted(directed=directed)
    sample = ga.fit(real, name).sample(seed=1)
    assert min(correlations(real)) > 0.25
    assert correlations(sample) == pytest.approx(correlations(real), abs=0.03)
    together = [network.nodes.select(pl.corr("a", "b")).item() for network in (sample, real)]
    assert together[0] == pytest.approx(together[1], abs=0.05)


@pytest.mark.parametrize("directed", [False, True])
def test_the_folded_path_agrees_with_plain_accept_reject(directed):
    model, size = AGM(ChungLu()).fit(planted(directed=directed)), 12_000
    mixing = model.parameters_
    folded = collect(model.plan(mixing, size, Seed(1)))
    plain = collect(agm.accept_reject_plan(mixing.structure, mixing, size, Seed(2), patience=16))
    assert folded.num_edges == pytest.approx(plain.num_edges, rel=0.02)
    assert stats.ks_distance(stats.degrees(folded), stats.degrees(plain)) < 0.03
    assert correlations(folded) == pytest.approx(correlations(plain), abs=0.02)
    assert stats.mixing_matrix(folded, "a") == pytest.approx(stats.mixing_matrix(plain, "a"), abs=0.01)


@pytest.mark.parametrize("directed", [False, True])
def test_too_many_combinations_to_fold_still_stream(directed, monkeypatch):
    monkeypatch.setattr(agm, "MOST_FOLDED_COMBINATIONS", 2)
    monkeypatch.setattr(agm, "FEWEST_BASE_EDGES", 1)
    real = planted(directed=directed)
    model, size = ga.fit(real, "agm-fcl"), 40 * real.num_nodes + 7
    sample, plain = model.sample(size=size, seed=1), ga.fit(real, "chung-lu").sample(size=size, seed=1)
    assert model.sample_plan(None, size, 1).edge_chunks > 1
    assert_simple(sample)
    assert correlations(sample) == pytest.approx(correlations(real), abs=0.03)
    assert stats.ks_distance(stats.degrees(sample), stats.degrees(plain)) < 0.03
    assert np.mean(stats.components(sample) == 0) > 0.95


def test_a_missing_value_is_a_category_of_its_own():
    real = planted()
    real = replace(real, node_attributes=real.node_attributes.select(pl.col("a").replace(1, None)))
    sample = ga.fit(real, "agm-fcl").sample(seed=1)
    assert stats.mixing_matrix(sample, "a") == pytest.approx(stats.mixing_matrix(real, "a"), abs=0.015)
    assert sample.nodes["a"].null_count() == pytest.approx(real.nodes["a"].null_count(), rel=0.1)


@dataclass(frozen=True)
class Reach:
    steps: int


@dataclass(eq=False)
class Ring(Proposer[Reach]):
    about = About(name="ring", summary="Neighbours around a ring")

    steps: int = ga.models.setting(40, "How far an edge reaches", minimum=1)

    def learn(self, network, seed) -> Reach:
        return Reach(self.steps)

    def proposals(self, parameters, size, seed):
        def propose(current, count, random):
            source = random.integers(size, size=count)
            return Proposals(source, (source + random.integers(1, parameters.steps + 1, count)) % size)

        return propose


def test_a_users_own_proposer_is_wrapped_saved_and_loaded(tmp_path, monkeypatch):
    real = planted()
    model = AGM(Ring()).fit(real)
    sample = model.sample(seed=1)
    assert (model.name, sample.num_edges) == ("agm-ring", real.num_edges)
    assert correlations(sample) == pytest.approx(correlations(real), abs=0.03)
    assert stats.transitivity(sample) > 5 * stats.transitivity(real)

    model.save(tmp_path / "ring.model")
    with pytest.raises(ga.GraphalikeError, match="register"):
        ga.load(tmp_path / "ring.model")
    monkeypatch.setattr(registry, "_makers", dict(registry._makers))
    monkeypatch.setattr(registry, "families", families := dict(registry.families))
    monkeypatch.setattr("graphalike.models.storage.plain_data.families", families)
    ga.models.register(Ring)
    assert ga.load(tmp_path / "ring.model").sample(seed=1).edges.equals(sample.edges)


def test_a_proposer_that_runs_dry_ends_and_says_so(caplog):
    sample = AGM(Ring(steps=1)).fit(office(False)).sample(seed=1)
    assert_simple(sample)
    assert sample.num_edges <= sample.num_nodes
    assert "ran dry" in caplog.text


def test_mistakes_are_named():
    real = office(False)
    with pytest.raises(ga.GraphalikeError, match="needs a node attribute"):
        AGM(TCL()).fit(ga.Network(real.source, real.target, real.num_nodes))
    with pytest.raises(ga.GraphalikeError, match="wraps an edge proposer"):
        AGM(ga.models.SBM())
    with pytest.raises(ga.GraphalikeError, match="Did you mean 'team'"):
        AGM(attributes=["teams"]).fit(real)
