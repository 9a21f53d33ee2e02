"""Whatever it learned from or was told, a model gives a simple graph of the size asked for."""

import numpy as np
import pytest
from hypothesis import assume, given, reject
from hypothesis import strategies as st

import graphalike as ga
from graphalike.models.settings import Stage, types_of
from tests.models.networks import furnished
from tests.privacy.noise_source import seeded_noise
from tests.properties.strategies import graphs, seeded
from tests.theory import assert_simple

SHORT_SEARCH = {"simulations": 8, "iterations": 2, "epsilon": 1}
SIZES = st.integers(2, 12) | st.integers(13, 300)
SEEDS = st.integers(0, 2**32)
SLOW = {"bter": 3, "graphlet": 3}  # examples; each takes a second to tune its clustering
GENERATORS = [name for name in ga.models.names() if ga.models.create(name).generates]


def assert_simple_and_of_size(network, size):
    assert network.num_nodes == network.nodes.height == size
    assert_simple(network)
    if network.groups is not None:
        assert not network.memberships.is_duplicated().any()
        assert network.memberships["id"].is_between(0, size - 1).all()


def stated_settings(model):
    """The mean degree, direction, and any of the settings that are a share or a probability."""
    rules, types = model.rules(), types_of(type(model))
    common = {"degree": st.floats(1, 12), "directed": st.booleans()}
    shares = {
        key: st.sampled_from([0.0, 1.0]) | st.floats(0, 1)
        for key, rule in rules.items()
        if Stage.GENERATE in rule.stage
        and (rule.minimum, rule.maximum) == (0, 1)
        and types[key] in (float, float | None)
    }
    return st.fixed_dictionaries({key: common[key] for key in common if key in rules}, optional=shares)


@pytest.mark.parametrize("name", ga.models.names())
def test_a_sample(name):
    blank = ga.models.create(name)
    brief = {key: value for key, value in SHORT_SEARCH.items() if key in blank.settings()}

    @seeded(SLOW.get(name, 5))
    @given(graphs(most_nodes=16, most_edges=60), st.lists(SIZES, min_size=3, max_size=3), SEEDS)
    def check(graph, sizes, seed):
        pairs, *shape = graph
        real = furnished(*np.array(pairs).T, *shape)
        assume(not blank.unmet_need(real))
        with seeded_noise(seed):
            model = ga.fit(real, name, seed=seed, **brief)
        for size in sizes:
            assert_simple_and_of_size(model.sample(size=size, seed=seed), size)

    check()


@pytest.mark.parametrize("name", GENERATORS)
def test_a_generated_network(name):
    @seeded(SLOW.get(name, 15))
    @given(stated_settings(ga.models.create(name)), SIZES, SEEDS)
    def check(settings, size, seed):
        try:
            network = ga.generate(name, size=size, seed=seed, **settings)
        except ga.GraphalikeError:  # such as a degree that this size cannot have
            reject()
        assert_simple_and_of_size(network, size)

    check()
