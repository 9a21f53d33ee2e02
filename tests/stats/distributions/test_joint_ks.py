import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike.stats.distributions.joint_ks import mean_hops, widest_gap
from tests.evaluate.networks import from_graph


def exact_mean_hops(graph):
    lengths = dict(nx.all_pairs_shortest_path_length(graph))
    return [sum(lengths[v].values()) / max(len(lengths[v]) - 1, 1) for v in range(len(graph))]


def test_mean_hops_agree_with_networkx_in_every_component():
    graph = nx.disjoint_union(nx.gnm_random_graph(200, 180, seed=1), nx.path_graph(70))
    assert mean_hops(from_graph(graph)) == pytest.approx(exact_mean_hops(graph))


def test_mean_hops_are_close_in_a_large_component():
    graph = nx.barabasi_albert_graph(700, 2, seed=1)
    assert mean_hops(from_graph(graph)) == pytest.approx(exact_mean_hops(graph), rel=0.03)


@pytest.mark.parametrize(("decimals", "within"), [(1, 1e-12), (9, 0.02)])
def test_the_gap_is_the_widest_over_all_corners(decimals, within):
    random = np.random.default_rng(1)
    first, second = random.normal(size=(140, 3)).round(decimals), random.normal(size=(120, 3)).round(decimals)
    axes = [np.unique(values) for values in np.vstack([first, second]).T]

    def distribution(points):
        x, y, z = ((points[:, [k]] <= axes[k]) * np.float32(1) for k in range(3))
        return np.einsum("px,py,pz->xyz", x, y, z, optimize=True).astype(float) / len(points)

    wanted = np.abs(distribution(first) - distribution(second)).max()
    assert widest_gap(first, second) == pytest.approx(wanted, abs=within)


def test_it_sees_what_the_margins_hide():
    together, apart = np.array([[0, 0, 0], [1, 1, 0]]), np.array([[0, 1, 0], [1, 0, 0]])
    assert widest_gap(together, apart) == 0.5


def test_a_relabelled_copy_is_at_zero_and_another_shape_is_not():
    real = from_graph(nx.powerlaw_cluster_graph(300, 3, 0.6, seed=1))
    order = np.random.default_rng(1).permutation(300)
    assert ga.stats.ks_distance_3d(real, ga.Network(order[real.source], order[real.target], 300)) == 0
    assert ga.stats.ks_distance_3d(real, from_graph(nx.cycle_graph(300))) == 1
