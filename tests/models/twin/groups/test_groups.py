import networkx as nx
import numpy as np
import pytest

from graphalike.models.twin.groups.member_swaps import inside_groups, settle_members
from graphalike.rewiring.pairs import Pairs
from graphalike.sampling import Seed
from tests.models.twin.networks import office, sampled
from tests.rewiring.graphs import as_networkx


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


def test_groups_keep_their_sizes_and_edges_under_fresh_names():
    real, sample = office(), sampled()
    assert sorted(np.bincount(sample.groups.group)) == sorted(np.bincount(real.groups.group))
    assert not set(sample.memberships["group"]) & set(real.memberships["group"])

    def edges_inside(network):
        members = network.memberships
        at_source = network.edges.join(members, left_on="source", right_on="id")
        return at_source.join(members, left_on=["target", "group"], right_on=["id", "group"]).height

    assert edges_inside(sample) == pytest.approx(edges_inside(real), rel=0.2)
