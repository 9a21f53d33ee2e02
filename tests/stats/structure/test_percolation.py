import networkx as nx
import numpy as np
import pytest

import graphalike as ga
from graphalike.runtime.threads import thread_limit
from tests.evaluate.networks import from_graph
from tests.stats.networks import GRAPHS


def largest_share(graph, chance, random):
    kept = nx.empty_graph(len(graph))
    kept.add_edges_from(edge for edge in graph.edges if random.random() < chance)
    return max(map(len, nx.connected_components(kept))) / len(graph)


@pytest.mark.parametrize("name", GRAPHS)
def test_it_agrees_with_dropping_edges_one_by_one(name):
    graph, random, chances, rounds = GRAPHS[name](), np.random.default_rng(1), [0.6, 0, 1, 0.15], 150
    ours = ga.stats.outbreak_sizes(from_graph(graph), chances, rounds=rounds)
    graph = graph.to_undirected()
    theirs = np.array([[largest_share(graph, chance, random) for chance in chances] for _ in range(rounds)])
    error = np.sqrt((ours.var(axis=0) + theirs.var(axis=0)) / rounds)
    assert (np.abs(ours.mean(axis=0) - theirs.mean(axis=0)) <= 4 * error + 1e-12).all()


def test_the_seed_decides_and_threads_do_not():
    network = from_graph(GRAPHS["clustered"]())

    def sizes(seed, threads):
        with thread_limit(threads):
            return ga.stats.outbreak_sizes(network, [0.1, 0.3], rounds=1000, seed=seed)

    assert sizes(1, 1).shape == (1000, 2)
    assert np.array_equal(sizes(1, 1), sizes(1, 3))
    assert not np.array_equal(sizes(1, 1), sizes(2, 1))


@pytest.mark.parametrize("chances", [[1.5], [-0.1], [np.nan], 0.5])
def test_what_is_no_list_of_chances_is_refused(chances):
    with pytest.raises(ga.GraphalikeError, match="from 0 to 1"):
        ga.stats.outbreak_sizes(from_graph(nx.path_graph(3)), chances)
