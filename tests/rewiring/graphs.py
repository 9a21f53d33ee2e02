"""Graphs and targets for the engine's tests, made without any model."""

from functools import cache

import networkx as nx
import numpy as np

from graphalike.rewiring import Correlation, MixingMatrix, NeighbourCount, Pairs

NODES = 600
BLOCK = np.arange(NODES) // 100
LABEL = np.arange(NODES) // 7 % 4


@cache
def clustered(directed=False):
    """Nodes of uneven degree, mostly linked to those with near numbers. Directed, a third are mutual."""
    random = np.random.default_rng(0)
    one = np.repeat(np.arange(NODES), random.geometric(0.25, NODES))
    near = random.random(len(one)) < 0.85
    other = (
        one + np.where(near, random.integers(1, 12, len(one)), random.integers(1, NODES, len(one)))
    ) % NODES
    source, target = np.unique(np.sort([one, other], axis=0), axis=1).astype(np.int32)
    return Pairs(target, source, directed & (random.random(len(source)) < 2 / 3), NODES)


def targets_of(pairs):
    return [
        NeighbourCount.alike("homophily", pairs, LABEL, 0.5),
        MixingMatrix.of("mixing", pairs, LABEL, 1.0),
        Correlation.of("assortativity", pairs, pairs.degrees(), 1.0),
    ]


def as_networkx(pairs):
    graph = nx.empty_graph(pairs.num_nodes)
    graph.add_edges_from(zip(pairs.source.tolist(), pairs.target.tolist(), strict=True))
    return graph


def triangles_of(pairs):
    return np.array(list(nx.triangles(as_networkx(pairs)).values()))


def assert_simple(pairs):
    assert len(set(pairs.keys())) == len(pairs)
    assert (pairs.source != pairs.target).all()


def cycles_at_nodes(pairs):
    links = np.zeros((pairs.num_nodes, pairs.num_nodes))
    links[pairs.source, pairs.target] = links[pairs.target, pairs.source] = 1
    paths = links @ links
    np.fill_diagonal(paths, 0)
    return (paths * (paths - 1) / 2).sum(axis=1).astype(np.int64)
