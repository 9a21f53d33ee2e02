"""Communities and modularity, ignoring direction and weights.

The search is the Leiden algorithm (Traag, Waltman and van Eck 2019) with a greedy refinement. It
runs on one thread, so a seed gives the same answer everywhere, and every community is connected.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from graphalike.network import Network
from graphalike.runtime.arrays import Ints, numbered_by_size
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.jit import inner, kernel
from graphalike.runtime.prefetch import prefetch
from graphalike.stats.adjacency import Adjacency, adjacency

ROUNDS = 2
MOST_VISITS_PER_NODE = 32
MOST_LEVELS = 64
AHEAD = 4


class _Level(NamedTuple):
    links: Any
    volume: Ints
    cost: float


def communities(network: Network, *, seed: int = 0, resolution: float = 1.0) -> Ints:
    """Each node's community, in a partition of high modularity. 0 is the largest.

    A higher `resolution` gives smaller communities. An isolated node is a community of its own.
    """
    if not 0 < resolution < np.inf:
        raise GraphalikeError(f"resolution must be a positive number, not {resolution}.")
    return leiden(adjacency(network), np.random.default_rng(seed), resolution)


def modularity(network: Network, labels: ArrayLike, *, resolution: float = 1.0) -> float:
    """The share of edges inside the parts that `labels` gives, less that expected from degrees alone.

    NaN without edges.
    """
    if np.shape(labels) != (network.num_nodes,):
        raise GraphalikeError(f"labels must hold one value for each of the {network.num_nodes:,} nodes.")
    graph = adjacency(network)
    if len(graph.neighbours) == 0:
        return np.nan
    part = np.unique(np.asarray(labels), return_inverse=True)[1].astype(np.int32)
    inside = (np.repeat(part, graph.degrees) == part[graph.neighbours]).mean()
    shares = np.bincount(part, graph.degrees) / len(graph.neighbours)
    return float(inside - resolution * (shares**2).sum())


def leiden(graph: Adjacency, rng: np.random.Generator, resolution: float = 1.0, rounds: int = ROUNDS) -> Ints:
    label: Ints = np.arange(graph.num_nodes, dtype=np.int32)
    for _ in range(rounds if len(graph.neighbours) else 0):
        label = _improve(graph, label, rng, resolution / len(graph.neighbours))
    return numbered_by_size(label)


def _improve(graph: Adjacency, label: Ints, rng: np.random.Generator, cost: float) -> Ints:
    """Move nodes, merge them into well-knit pieces, and repeat on the graph of pieces."""
    links = (graph.start, graph.neighbours, np.ones(len(graph.neighbours), np.int32))
    volume = graph.degrees
    piece_of: Ints = np.arange(graph.num_nodes, dtype=np.int32)
    for _ in range(MOST_LEVELS):
        size = len(volume)
        order = rng.permutation(size).astype(np.int32)
        tally = (np.zeros(size, np.int32), np.empty(size + 1, np.int32))
        total = _volumes(label, volume, size)
        _move(_Level(links, volume, cost), order.copy(), np.ones(size, np.bool_), label, total, tally)
        piece: Ints = np.arange(size, dtype=np.int32)
        _refine(_Level(links, volume, cost), order, label, piece, volume.copy(), tally)
        piece, count = _compact(piece)
        if count == size:
            break
        links, volume = _merged(links, piece, count, tally), _volumes(piece, volume, count)
        merged_label = np.empty(count, np.int32)
        merged_label[piece] = label
        label, piece_of = _compact(merged_label)[0], piece[piece_of]
    return piece_of


def _volumes(label: Ints, volume: Ints, count: int) -> Ints:
    return np.bincount(label, volume, count).astype(np.int64)


def _compact(label: Ints) -> tuple[Ints, int]:
    number = np.cumsum(np.bincount(label) > 0, dtype=np.int32) - 1
    return number[label], int(number[-1]) + 1


def _in_order_of(piece: Ints) -> Ints:
    """A stable argsort, several times as fast as NumPy's."""
    return np.sort(piece.astype(np.int64) << 32 | np.arange(len(piece))).astype(np.int32)


def _merged(links: Any, piece: Ints, count: int, tally: Any) -> tuple[Ints, Ints, Ints]:
    start, neighbours, weight = np.zeros(count + 1, np.int64), *map(np.empty_like, links[1:])
    _merge(links, piece, _in_order_of(piece), tally, start, neighbours, weight)
    return start, neighbours[: start[-1]], weight[: start[-1]]


@inner
def _add_links(links: Any, node: Any, label: Ints, tally: Any, met: Any) -> Any:
    """Add the node's weight to each label into the tally, which lists the `met` labels so far."""
    start, neighbours, weight = links
    weight_to, listed = tally
    for at in range(np.uint64(start[node]), np.uint64(start[node + 1])):
        theirs = np.uint32(label[np.uint32(neighbours[at])])  # unsigned: no test for a negative index
        listed[np.uint64(met)] = theirs
        met += weight_to[theirs] == 0
        weight_to[theirs] += weight[at]
    return met


@inner
def _look_ahead(links: Any, order: Ints, turn: Any) -> None:
    start, neighbours, weight = links
    prefetch(start, order[(turn + 2 * AHEAD) % len(order)])
    soon = start[order[(turn + AHEAD) % len(order)]]
    prefetch(neighbours, soon)
    prefetch(weight, soon)
    prefetch(neighbours, soon + 16)
    prefetch(weight, soon + 16)


@kernel
def _move(level: _Level, queue: Ints, queued: Any, label: Ints, total: Ints, tally: Any) -> None:
    """Move each queued node to its best community, and queue the neighbours that it leaves behind."""
    (links, volume, cost), (weight_to, listed) = level, tally
    start, neighbours, _ = links
    size = len(queue)
    head, tail = 0, size
    while head < tail and head < MOST_VISITS_PER_NODE * size:
        node = np.int64(queue[head % size])
        head += 1
        _look_ahead(links, queue, np.int64(head))
        queued[node] = False
        met = _add_links(links, node, label, tally, np.int64(0))
        best = home = label[node]
        total[home] -= volume[node]
        price = cost * volume[node]
        best_gain = weight_to[home] - price * total[home]
        for at in range(met):
            theirs = listed[at]
            gain = weight_to[theirs] - price * total[theirs]
            weight_to[theirs] = 0
            if gain > best_gain:
                best, best_gain = theirs, gain
        total[best] += volume[node]
        if best != home:
            label[node] = best
            for at in range(start[node], start[node + 1]):
                other = neighbours[at]
                if not queued[other] and label[other] != best:
                    queued[other] = True
                    queue[tail % size] = other
                    tail += 1


@kernel
def _refine(level: _Level, order: Ints, label: Ints, piece: Ints, total: Ints, tally: Any) -> None:
    """Let each node that is still alone join the best neighbouring piece of its own community."""
    (links, volume, cost), (weight_to, listed) = level, tally
    for turn in range(len(order)):
        node = np.int64(order[turn])
        _look_ahead(links, order, turn)
        if total[node] != volume[node]:
            continue
        best, best_gain = node, 0.0
        for at in range(_add_links(links, node, piece, tally, np.int64(0))):
            theirs = listed[at]
            gain = weight_to[theirs] - cost * volume[node] * total[theirs]
            weight_to[theirs] = 0
            if gain > best_gain and label[theirs] == label[node]:
                best, best_gain = theirs, gain
        piece[node] = best
        total[node] -= volume[node]
        total[best] += volume[node]


@kernel
def _merge(links: Any, piece: Ints, by_piece: Ints, tally: Any, start: Ints, ends: Ints, sums: Ints) -> None:
    weight_to, listed = tally
    turn = size = 0
    for current in range(len(start) - 1):
        met = np.int64(0)
        while turn < len(piece) and piece[by_piece[turn]] == current:
            _look_ahead(links, by_piece, np.int64(turn))
            met = _add_links(links, np.int64(by_piece[turn]), piece, tally, met)
            turn += 1
        for at in range(met):
            theirs = listed[at]
            if theirs != current:
                ends[size], sums[size] = theirs, weight_to[theirs]
                size += 1
            weight_to[theirs] = 0
        start[current + 1] = size
