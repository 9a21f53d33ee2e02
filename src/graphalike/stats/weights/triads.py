"""Weighted, directed triangles, by the part that each node plays in them (Fagiolo 2007).

Three arcs on three nodes form a "cycle", or else run from the node they go "out" of, both directly
and through a "middleman", to the node they come "in" to. A triangle with links both ways holds up
to eight such triads. An undirected edge counts as an arc each way.
"""

from typing import Literal, NamedTuple

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import unknown
from graphalike.runtime.jit import inner, kernel
from graphalike.stats.adjacency import Adjacency, adjacency, once_per_network
from graphalike.stats.structure.degree import degrees
from graphalike.stats.weights.strength import relative_weights

Pattern = Literal["all", "cycle", "middleman", "in", "out"]

PATTERNS = ("cycle", "middleman", "in", "out")
CYCLE, MIDDLEMAN, IN, OUT = range(4)
WEIGHT, ROOT, PRESENT = range(3)
LINKS_PER_CALL = 1_000_000  # bounds the wait for Ctrl-C


class Triads(NamedTuple):
    """For each node and pattern, sums over its triads, with weights relative to `largest_weight`."""

    totals: Floats
    geometric_means: Floats
    largest_weight: float


def weighted_clustering(network: Network, pattern: Pattern = "all") -> Floats:
    """Fagiolo's clustering of each node: the geometric mean of the three weights, averaged over the
    triads of this pattern that the node's edges allow. Weights are relative to the largest."""
    found = _of_pattern(triads(network).geometric_means, pattern)
    coming, going = (degrees(network, mode).astype(np.float64) for mode in ("in", "out"))
    both_ways = coming + going - degrees(network)
    through = coming * going - both_ways
    possible = np.column_stack([through, through, coming * (coming - 1), going * (going - 1)])
    return found / np.maximum(_of_pattern(possible, pattern), 1)


def triad_participation(network: Network, pattern: Pattern = "all") -> Floats:
    """For each node, the total weight of the triads in which it plays this part (Davis, Liu and Miller
    2013). Without direction it is the total weight of the node's triangles, whatever the pattern."""
    found = triads(network)
    totals = _of_pattern(found.totals, pattern)
    with np.errstate(over="ignore"):
        return (totals if network.directed else found.totals[:, CYCLE] / 2) * found.largest_weight


@once_per_network
def triads(network: Network) -> Triads:
    weights, largest = relative_weights(network)
    start, higher, arcs = _links_to_higher_degree(network, weights)
    totals, means = np.zeros((2, network.num_nodes, len(PATTERNS)))
    link_to = np.full(network.num_nodes, -1)
    firsts = np.unique(np.searchsorted(start, np.arange(0, len(higher), LINKS_PER_CALL)))
    for first, last in zip(firsts, np.append(firsts, network.num_nodes)[1:], strict=True):
        _add_triangles(Adjacency(start, higher), arcs, first, last, link_to, totals, means)
    return Triads(totals, means, largest)


def _of_pattern(table: Floats, pattern: Pattern) -> Floats:
    if pattern != "all" and pattern not in PATTERNS:
        raise unknown("pattern", pattern, ("all", *PATTERNS))
    return np.asarray(table.sum(axis=1)) if pattern == "all" else table[:, PATTERNS.index(pattern)]


def _links_to_higher_degree(network: Network, weights: Floats) -> tuple[Ints, Ints, Floats]:
    """Each linked pair once, at its end of lower degree, with its arcs upward and downward."""
    degree, source, target = adjacency(network).degrees, network.source, network.target
    downward = degree[source] + (source > target) > degree[target]
    low, high = np.where(downward, target, source), np.where(downward, source, target)
    links, link = np.unique(low.astype(np.int64) << 32 | high, return_inverse=True)
    arcs = np.zeros((len(links), 2, 3))
    described = np.column_stack([weights, np.cbrt(weights), np.ones(len(weights))])
    arcs[link, downward.astype(np.int64)] = described
    if not network.directed:
        arcs[link, 1 - downward] = described
    start = np.searchsorted(links, np.arange(network.num_nodes + 1, dtype=np.int64) << 32)
    return start, links.astype(np.int32), arcs


@inner
def _add_corner(
    arcs: Floats,
    node: int,
    one: tuple[int, int],
    other: tuple[int, int],
    far: int,
    totals: Floats,
    means: Floats,
) -> None:
    """`one` and `other` each name a link of `node` and the side of it that leads away; side 0 of the
    link `far` runs from the first neighbour to the second."""
    for back in range(2):
        for other_back in range(2):
            first, second = arcs[one[0], one[1] ^ back], arcs[other[0], other[1] ^ other_back]
            if first[PRESENT] * second[PRESENT] == 0:
                continue
            for side in range(2):
                third = arcs[far, side]
                alike, through = (IN if back else OUT), (CYCLE if side == back else MIDDLEMAN)
                pattern = alike if back == other_back else through
                totals[node, pattern] += third[PRESENT] * (first[WEIGHT] + second[WEIGHT] + third[WEIGHT])
                means[node, pattern] += first[ROOT] * second[ROOT] * third[ROOT]


@kernel
def _add_triangles(
    upward: Adjacency, arcs: Floats, first: int, last: int, link_to: Ints, totals: Floats, means: Floats
) -> None:
    start, higher = upward
    for a in range(first, last):
        for ab in range(start[a], start[a + 1]):
            link_to[higher[ab]] = ab
        for ab in range(start[a], start[a + 1]):
            b = int(higher[ab])
            for bc in range(start[b], start[b + 1]):
                c = int(higher[bc])
                ac = link_to[c]
                if ac >= start[a]:  # marks left by earlier nodes are smaller
                    _add_corner(arcs, a, (ab, 0), (ac, 0), bc, totals, means)
                    _add_corner(arcs, b, (ab, 1), (bc, 0), ac, totals, means)
                    _add_corner(arcs, c, (ac, 1), (bc, 1), ab, totals, means)
