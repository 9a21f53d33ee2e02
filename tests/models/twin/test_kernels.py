"""The running totals that twin's kernels keep, against counting again from scratch."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike.models.twin.attributes.node_columns import NodeColumns
from graphalike.models.twin.fit.copying import random_rewiring
from graphalike.models.twin.fit.roles import measure_blueprint
from graphalike.models.twin.groups.member_swaps import inside_groups, settle_members
from graphalike.models.twin.properties.survey import Detail
from graphalike.rewiring import Correlation, MixingMatrix, NeighbourCount, Partition
from graphalike.rewiring.pairs import Pairs
from graphalike.sampling import Seed
from tests.models.twin.networks import office
from tests.rewiring.graphs import as_networkx, assert_simple


def blueprint_of(network):
    columns = NodeColumns.learn(network, list(network.node_kinds))
    return measure_blueprint(network, columns, None, Detail(1.0), Seed(0))


@pytest.mark.parametrize("directed", [False, True])
def test_a_wired_blueprint_is_simple_and_has_the_degrees_and_links(directed):
    blueprint, _ = blueprint_of(office(directed))
    pairs = blueprint.wired(0.01, Seed(1))
    assert_simple(pairs)
    assert np.abs(pairs.stubs() - blueprint.inside - blueprint.outside).sum() <= 0.002 * len(pairs)
    crossing = Partition.of(pairs, blueprint.community).links[:, 3].sum()
    assert crossing == pytest.approx(blueprint.links[:, 3].sum(), rel=0.1)


def test_the_real_network_meets_every_target_of_its_blueprint():
    real = office(directed=True)
    blueprint, order = blueprint_of(real)
    pairs = Pairs.of(real).renumbered(np.argsort(order))
    assert {type(target) for target in blueprint.targets} == {NeighbourCount, MixingMatrix, Correlation}
    for target in blueprint.targets:
        if isinstance(target, NeighbourCount):
            excess = target.counts(pairs) - target.goal
            assert not (np.where(excess > 0, target.weight_over, target.weight_under) * excess).any()
        elif isinstance(target, MixingMatrix):
            assert target.counts(pairs) == pytest.approx(target.shares * len(pairs), abs=1e-6)
        else:
            assert target.reached(pairs) == pytest.approx(target.goal, abs=1e-10)


def test_edges_and_triangles_in_groups_are_counted_and_reached():
    real = office()
    pairs, nodes, groups = Pairs.of(real), real.num_nodes, real.groups
    members = Pairs(
        nodes + groups.group, groups.node, np.ones(len(groups.node), bool), nodes + len(groups.names)
    )
    inside = [
        as_networkx(pairs).subgraph(groups.node[groups.group == g].tolist()) for g in range(len(groups.names))
    ]
    goals = np.array([[each.number_of_edges(), sum(nx.triangles(each).values()) // 3] for each in inside])
    assert np.array_equal(inside_groups(pairs, members), goals)

    number, joined = np.arange(members.num_nodes), np.unique(groups.node)
    number[joined] = np.random.default_rng(0).permutation(joined)
    scattered = members.renumbered(number)
    settled = settle_members(pairs, scattered, goals, 0.3, Seed(1))
    assert np.array_equal(settled.stubs(), scattered.stubs())
    assert len(set(settled.keys())) == len(settled)
    misses = [np.abs(inside_groups(pairs, each) - goals)[:, 0].sum() for each in (scattered, settled)]
    assert misses[1] < misses[0] / 3


def test_chance_brings_back_what_the_densities_say():
    """In separate random blocks of density one half, a rewiring brings back about half."""
    random = np.random.default_rng(0)
    block = np.array(list(combinations(range(40), 2)))
    edges = np.concatenate([40 * k + block[random.random(len(block)) < 0.5] for k in range(8)])
    real = ga.Network(*edges.T, 320)
    back = np.isin(Pairs.of(real).keys(), random_rewiring(real, Seed(1)).keys())
    assert back.mean() == pytest.approx(0.52, abs=0.03)
