"""Random graphs that obey a rule of the whole graph, and the checks of those rules."""

from dataclasses import replace

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import graphalike as ga
from graphalike import stats
from graphalike.stats.structure.connectivity import two_colouring

EFFORT, NODES = 0.02, 150


def network(source, target, nodes, directed=True):
    return ga.Network(*np.unique([source, target], axis=1), nodes, directed=directed)


def earlier(nodes, random):
    return (nodes * random.random(len(nodes)) ** 2).astype(int)


def acyclic(nodes, random):
    source = np.repeat(np.arange(1, nodes), random.integers(1, 6, nodes - 1))
    return network(source, earlier(source, random), nodes)


def history(nodes):
    random, later = np.random.default_rng(0), np.arange(1, nodes)
    merges = later[10::5]
    return network(
        np.r_[later, merges], np.r_[later - 1, merges - random.integers(2, 10, len(merges))], nodes
    )


def tree(random, forward=1.0, backward=None, directed=True):
    """Arcs lead from parent to child with one chance, and back with another; by default, otherwise."""
    child = np.arange(1, NODES)
    parent, down = earlier(child, random), random.random(NODES - 1) < forward
    up = ~down if backward is None else random.random(NODES - 1) < backward
    return network(np.r_[parent[down], child[up]], np.r_[child[down], parent[up]], NODES, directed)


def forest(random, directed):
    """One large tree, and many small ones of like size."""
    child = np.flatnonzero((np.arange(NODES) > 0) & ((np.arange(NODES) < 60) | (np.arange(NODES) % 6 > 0)))
    root = np.where(child < 60, 0, child // 6 * 6)
    return network(root + earlier(child - root, random), child, NODES, directed)


def two_sided(random, directed=True, few=40):
    one, other = earlier(np.full(400, few), random), random.integers(few, NODES, 400)
    way = random.integers(3, size=400) * directed
    return network(
        np.r_[one[way != 1], other[way > 0]], np.r_[other[way != 1], one[way > 0]], NODES, directed
    )


def named(real):
    side = two_colouring(real)
    return replace(real, node_attributes=pl.DataFrame({"kind": np.where(side, "shop", "buyer")}))


def timed(real):
    return replace(real, node_attributes=pl.DataFrame({"time": 1990 + np.arange(NODES) // 5}))


def one_way_between_sides(random):
    real = two_sided(random, directed=False)
    rank = random.permutation(NODES)
    turned = rank[real.source] < rank[real.target]
    return network(*np.where(turned, [real.target, real.source], [real.source, real.target]), NODES)


SHAPES = {
    "acyclic": (lambda random: acyclic(NODES, random), ["acyclic"]),
    "timed": (lambda random: timed(acyclic(NODES, random)), ["acyclic"]),
    "tree": (lambda random: tree(random, directed=False), ["tree"]),
    "out-tree": (tree, ["rooted tree", "acyclic"]),
    "in-tree": (lambda random: tree(random, 0), ["rooted tree", "acyclic"]),
    "polytree": (lambda random: tree(random, 0.5), ["tree", "acyclic"]),
    "mutual tree": (lambda random: tree(random, 1, 1), ["tree"]),
    "two-sided tree": (lambda random: named(tree(random, directed=False)), ["tree", "two-sided"]),
    "two-sided out-tree": (lambda random: named(tree(random)), ["rooted tree", "acyclic", "two-sided"]),
    "forest": (lambda random: forest(random, False), ["forest"]),
    "out-forest": (lambda random: forest(random, True), ["rooted forest", "acyclic"]),
    "two-sided": (lambda random: named(two_sided(random)), ["two-sided"]),
    "two-sided, unnamed": (two_sided, ["two-sided"]),
    "two-sided and acyclic": (one_way_between_sides, ["acyclic", "two-sided"]),
    "two-mode": (lambda random: named(two_sided(random, False, few=12)), ["two-sided"]),
}


def shaped(shape, seed=0):
    random = np.random.default_rng(seed)
    real = SHAPES[shape][0](random)
    team = pl.Series("team", random.choice(["red", "green", "blue"], NODES))
    return replace(
        real,
        node_attributes=pl.DataFrame([team, *real.node_attributes]),
        node_kinds={},
        edge_attributes=pl.DataFrame({"weight": random.random(real.num_edges)}),
    )


def holds(shape, sample):
    rules, nodes, ends = (
        " ".join(SHAPES[shape][1]),
        sample.num_nodes,
        np.array([sample.source, sample.target]),
    )
    pairs = np.unique(ends.min(axis=0) * np.int64(nodes) + ends.max(axis=0))
    assert (ends[0] != ends[1]).all()
    assert len(np.unique(ends[0] * np.int64(nodes) + ends[1]) if sample.directed else pairs) == ends.shape[1]
    assert sample.edge_attributes["weight"].count() == sample.num_edges
    pieces = stats.components(sample).max() + 1
    if "tree" in rules or "forest" in rules:
        assert len(pairs) == nodes - pieces
        assert (pieces == 1) == ("tree" in rules)
    if "rooted" in rules:
        assert stats.degrees(sample, "out" if shape == "in-tree" else "in").max() == 1
    if shape == "mutual tree":
        assert sample.num_edges == 2 * len(pairs)
    if "acyclic" in rules:
        arcs = coo_array((np.ones(sample.num_edges), tuple(ends)), (nodes, nodes))
        assert connected_components(arcs, connection="strong")[0] == nodes
    if "two-sided" in rules:
        assert two_colouring(sample) is not None
    if "kind" in sample.node_kinds:
        kind = sample.node_attributes["kind"].to_numpy()
        assert (kind[sample.source] != kind[sample.target]).all()
