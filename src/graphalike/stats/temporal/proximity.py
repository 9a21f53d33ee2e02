"""How near each other a newcomer's connections were before it came (Shah, Kumar and Sundaram 2019).

Each pair is searched from both ends at once, which in a small world touches little of the graph.
"""

from typing import Literal

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints, evenly
from graphalike.runtime.errors import require_some, unknown
from graphalike.runtime.jit import inner, kernel
from graphalike.stats.adjacency import Adjacency, adjacency_of
from graphalike.stats.temporal.growth import history

Null = Literal["uniform", "configuration"]

MOST_CONNECTIONS = 12
NODES_PER_CALL = 64  # bounds the wait for Ctrl-C


def proximity(network: Network, null: Null | None = None, *, sources: int = 2048, seed: int = 0) -> Floats:
    """For each node, the mean hops between two of the earlier nodes it links to, just before it arrived.

    Paths ignore direction, and pairs that had none are left out. At most `sources` nodes are measured,
    spread evenly over time, each on at most 12 of its connections; all others are NaN.

    With `null`, edges are first redrawn from `seed`: each to a "uniform" earlier node, or by the
    "configuration" model, which shuffles the targets and so keeps in- and out-degrees.
    """
    require_some(sources=sources)
    past = history(network)
    source, target, count = past.source, past.target, len(past.nodes)
    if not network.directed:
        source, target = np.maximum(source, target), np.minimum(source, target)
    if null is not None:
        target = _redrawn(source, target, null, np.random.default_rng(seed))
    backward = source > target
    graph = adjacency_of(source, target, count)
    connections = adjacency_of(source[backward], target[backward], count)
    earlier = np.bincount(connections.owners[connections.neighbours < connections.owners], minlength=count)
    chosen = evenly(np.flatnonzero(earlier > 1), sources)

    means = np.empty(len(chosen))
    side, queues = np.zeros(count, np.int8), np.empty((2, count), np.int32)
    for first in range(0, len(chosen), NODES_PER_CALL):
        part = slice(first, first + NODES_PER_CALL)
        _mean_hops(graph, connections, earlier, chosen[part], side, queues, means[part])
    values = np.full(network.num_nodes, np.nan)
    values[past.nodes[chosen]] = means
    return values


def _redrawn(source: Ints, target: Ints, null: str, random: np.random.Generator) -> Ints:
    if null == "uniform":
        return (random.random(len(source)) * source).astype(target.dtype)
    if null == "configuration":
        return random.permutation(target)
    raise unknown("null model", null, ("uniform", "configuration"))


@kernel
def _mean_hops(
    graph: Adjacency,
    connections: Adjacency,
    earlier: Ints,
    nodes: Ints,
    side: Ints,
    queues: Ints,
    means: Floats,
) -> None:
    for turn in range(len(nodes)):
        node = nodes[turn]
        first, count = connections.start[node], earlier[node]
        used, total, pairs = min(count, MOST_CONNECTIONS), 0, 0
        for i in range(used):
            for j in range(i):
                one = connections.neighbours[first + (2 * i + 1) * count // (2 * used)]
                other = connections.neighbours[first + (2 * j + 1) * count // (2 * used)]
                hops = _hops_before(graph, node, one, other, side, queues)
                total += hops
                pairs += hops > 0
        means[turn] = total / pairs


@inner
def _hops_before(graph: Adjacency, limit: int, one: int, other: int, side: Ints, queues: Ints) -> int:
    """The shortest path through nodes below `limit`, or 0. The end with the smaller frontier advances."""
    queues[0, 0], queues[1, 0], side[one], side[other] = one, other, 1, 2
    end, head, tail, far_head, far_tail = 0, 0, 1, 0, 1
    hops, met = 0, False
    while head < tail and not met:
        if tail - head > far_tail - far_head:
            end, head, tail, far_head, far_tail = 1 - end, far_head, far_tail, head, tail
        hops += 1
        level_end = tail
        while head < level_end and not met:
            node = queues[end, head]
            head += 1
            for at in range(graph.start[node], graph.start[node + 1]):
                reached = graph.neighbours[at]
                met = reached < limit and side[reached] == 2 - end
                if reached >= limit or met:
                    break
                if not side[reached]:
                    side[reached] = 1 + end
                    queues[end, tail] = reached
                    tail += 1
    for at in range(tail):
        side[queues[end, at]] = 0
    for at in range(far_tail):
        side[queues[1 - end, at]] = 0
    return hops if met else 0
