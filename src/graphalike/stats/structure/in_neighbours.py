"""Clustering among the nodes that point to a node (Shah, Kumar and Sundaram 2019).

An arc between two nodes counts for each node that both point to. Each arc is handled at its end of
higher out-degree and scans the other end's list, so the work is at most m^1.5.
"""

from dataclasses import dataclass

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.jit import kernel
from graphalike.stats.adjacency import Adjacency, once_per_network
from graphalike.stats.attributes.mixing import both_ways


def in_clustering(network: Network) -> Floats:
    """For each node with k in-neighbours, the arcs among them over k(k - 1); NaN if k is under 2.

    Without direction this is local clustering.
    """
    return in_neighbourhoods(network).clustering.copy()


def weighted_relative_error(real: Network, synthetic: Network) -> float:
    """How far mean `in_clustering` at each in-degree is from the real one, as a share of the real one.

    In-degrees weigh as their share of the real nodes with two in-neighbours or more. One at which the
    real clustering is 0 is skipped, and one that `synthetic` lacks has clustering 0 there.
    """
    return in_neighbourhoods(real).relative_error(in_neighbourhoods(synthetic).by_degree()[1])


@dataclass(frozen=True)
class InNeighbourhoods:
    degree: Ints
    clustering: Floats

    @classmethod
    def of(cls, source: Ints, target: Ints, num_nodes: int) -> "InNeighbourhoods":
        degree, arcs = np.bincount(target, minlength=num_nodes), np.zeros(num_nodes, np.int64)
        onward = lists_by(source, target, num_nodes)
        out_degree = onward.degrees
        leads = out_degree[source] >= out_degree[target]
        partners = lists_by(np.where(leads, source, target), np.where(leads, target, source), num_nodes)
        _count_arcs(onward, partners, np.zeros(num_nodes, np.uint8), arcs)
        return cls(degree, arcs / np.where(degree > 1, degree * (degree - 1), np.nan))

    def by_degree(self) -> tuple[Ints, Floats]:
        """For each in-degree, the nodes whose clustering is defined, and its mean or 0."""
        defined = self.degree > 1
        nodes = np.bincount(self.degree[defined])
        return nodes, sums_by(self.degree[defined], self.clustering[defined]) / np.maximum(nodes, 1)

    def relative_error(self, means: Floats) -> float:
        """The weighted relative error of another graph's mean clustering at each in-degree."""
        nodes, ours = self.by_degree()
        theirs = np.pad(means, (0, len(ours)))[: len(ours)]
        some = ours > 0
        return float((nodes[some] * np.abs(ours - theirs)[some] / ours[some]).sum() / max(nodes.sum(), 1))


@once_per_network
def in_neighbourhoods(network: Network) -> InNeighbourhoods:
    return InNeighbourhoods.of(*both_ways(network), network.num_nodes)


def lists_by(keys: Ints, values: Ints, count: int) -> Adjacency:
    """For each key below `count`, its values in the order given."""
    start = np.append(0, np.cumsum(np.bincount(keys, minlength=count)))
    listed = np.empty(len(values), np.int32)
    _deal(np.ascontiguousarray(keys, np.int32), np.ascontiguousarray(values, np.int32), start.copy(), listed)
    return Adjacency(start, listed)


@kernel
def _deal(keys: Ints, values: Ints, free: Ints, listed: Ints) -> None:
    for at in range(len(keys)):
        listed[free[keys[at]]] = values[at]
        free[keys[at]] += 1


@kernel
def _count_arcs(onward: Adjacency, partners: Adjacency, marked: Ints, arcs: Ints) -> None:
    for node in range(len(arcs)):
        for at in range(onward.start[node], onward.start[node + 1]):
            marked[onward.neighbours[at]] = 1
        for turn in range(partners.start[node], partners.start[node + 1]):
            partner = partners.neighbours[turn]
            for at in range(onward.start[partner], onward.start[partner + 1]):
                shared = np.uint32(onward.neighbours[np.uint64(at)])  # unsigned: no test for a negative index
                arcs[shared] += marked[shared]
        for at in range(onward.start[node], onward.start[node + 1]):
            marked[onward.neighbours[at]] = 0
