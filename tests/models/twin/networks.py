from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import polars as pl

import graphalike as ga
from examples.company import company
from graphalike import stats
from graphalike.network import Memberships


@cache
def office(directed=False, people=600):
    """The example company, with clubs of neighbours. Directed, a third of the pairs are mutual."""
    real, random = company(people, seed=3), np.random.default_rng(3)
    founders = random.choice(people, 40, replace=False)
    joined = np.isin(real.source, founders) & (random.random(real.num_edges) < 0.8)
    node, founder = np.unique(
        [np.append(real.target[joined], founders), np.append(real.source[joined], founders)], axis=1
    )
    clubs = Memberships(
        node, np.unique(founder, return_inverse=True)[1], pl.Series([f"club {k}" for k in range(40)])
    )
    if not directed:
        return replace(real, groups=clubs)
    back = np.flatnonzero(random.random(real.num_edges) < 1 / 3)
    weight = real.edge_attributes["weight"].to_numpy()
    return replace(
        real,
        source=np.append(real.source, real.target[back]),
        target=np.append(real.target, real.source[back]),
        directed=True,
        edge_attributes=pl.DataFrame(
            {"weight": np.append(weight, weight[back] + random.integers(0, 6, len(back)))}
        ),
        groups=clubs,
    )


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


@cache
def papers():
    """Authors and their papers. A team tends to write again, with a few changes."""
    random, graph, teams = np.random.default_rng(0), nx.Graph(), [[0, 1]]
    for paper in range(400):
        former = teams[random.integers(len(teams))]
        kept = random.permutation(former)[: random.integers(1, 4)].tolist()
        teams.append(kept + [10 * paper + 2 + k for k in range(random.integers(0, 4))])
        graph.add_edges_from((-1 - paper, author) for author in teams[-1])
    return graph


@cache
def coauthors():
    return ga.Network.from_networkx(nx.bipartite.projected_graph(papers(), [n for n in papers() if n >= 0]))


@cache
def roads():
    """A grid of 30 by 30 that lacks a quarter of its edges, and has a few diagonals."""
    random, graph = np.random.default_rng(0), nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))
    graph.remove_edges_from([edge for edge in graph.edges if random.random() < 0.25])
    graph.add_edges_from(
        (node, node + 31) for node in range(869) if node % 30 < 29 and random.random() < 0.04
    )
    return ga.Network.from_networkx(graph)
