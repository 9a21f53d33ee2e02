"""Split each node type into blocks of nodes that stand near each other, over all edge types together."""

import heapq
import math

import numpy as np
from threadpoolctl import threadpool_limits

from graphalike.models.twin.tuning import TYPED
from graphalike.network import TypedNetwork
from graphalike.runtime.arrays import Floats, Ints


def find_blocks(
    network: TypedNetwork, wanted: set[str], leaf: int, random: np.random.Generator
) -> dict[str, Ints]:
    """Blocks with near numbers are alike. Each has at least `leaf` nodes, unless its type has fewer, or is so
    much smaller than a type it links with that each node stands for many."""
    with threadpool_limits(1):  # so that no sum depends on the threads
        positions = _positions(network, random) if wanted else {}
        found = {name: np.zeros(nodes.count, np.int64) for name, nodes in network.node_types.items()}
        for name in wanted:
            degrees = np.sum([side.degrees for side in network.sides if side.here == name], axis=0)
            count = min(TYPED.blocks * np.sqrt(degrees.sum()), TYPED.most_blocks)
            far = max(network.node_types[side.there].count for side in network.sides if side.here == name)
            fewest = min(leaf, math.ceil(leaf * TYPED.hubs_from * len(degrees) / far))
            found[name] = _halved(positions[name], degrees + 0.01, int(count), fewest)
    return found


def _positions(network: TypedNetwork, random: np.random.Generator) -> dict[str, Floats]:
    """Random vectors, smoothed along the edges and kept apart: the slowest modes of a walk that takes each
    of a node's edge types equally often."""
    from scipy.sparse import csr_array

    ends = np.cumsum([nodes.count for nodes in network.node_types.values()])
    first, total = dict(zip(network.node_types, np.append(0, ends), strict=False)), int(ends[-1])
    rows = np.concatenate([side.node + first[side.here] for side in network.sides])
    columns = np.concatenate([side.other + first[side.there] for side in network.sides])
    shares = np.concatenate([side.degrees[side.node] ** -TYPED.walk_power for side in network.sides])
    mass = np.bincount(rows, shares, total)
    walk = csr_array(((shares / mass[rows]).astype(np.float32), (rows, columns)), shape=(total, total))
    weight = (mass / mass.sum()).astype(np.float32)
    vectors = random.standard_normal((total, TYPED.axes), np.float32)
    for step in range(1, TYPED.steps + 1):
        vectors = walk @ vectors + TYPED.laziness * vectors
        if step % TYPED.steps_apart == 0:
            vectors -= weight @ vectors
            spread, turn = np.linalg.eigh(((vectors.T * weight) @ vectors).astype(np.float64))
            scales = np.maximum(spread, 1e-6 * spread[-1] + 1e-30) ** -0.5
            vectors = vectors @ (turn * scales).astype(np.float32)
    for _ in range(TYPED.last_steps):
        vectors = walk @ vectors + TYPED.laziness * vectors
    vectors *= (mass > 0)[:, None] / (np.linalg.norm(vectors, axis=1, keepdims=True) + np.float32(1e-20))
    return dict(zip(network.node_types, np.split(vectors, ends[:-1]), strict=True))


def _halved(points: Floats, weight: Floats, count: int, leaf: int) -> Ints:
    """Cut the most scattered block in two across its main axis, until there are `count`."""
    order, begins = np.arange(len(points)), np.zeros(len(points), np.int64)
    waiting = [(0.0, 0, len(points))] if len(points) >= 2 * leaf else []
    for _ in range(count - 1):
        if not waiting:
            break
        _, low, high = heapq.heappop(waiting)
        nodes = order[low:high]
        own, mass = points[nodes], weight[nodes].astype(np.float32)
        own = own - mass @ own / mass.sum()
        along = own @ np.linalg.eigh((own.T * mass) @ own)[1][:, -1]
        turn = np.argsort(along, kind="stable")
        moment, before = (
            np.cumsum(each[turn], dtype=np.float64)[leaf - 1 : -leaf] for each in (mass * along, mass)
        )
        cut = leaf + int(np.argmax(moment**2 / (before * np.maximum(mass.sum() - before, 1e-9))))
        order[low:high], begins[low + cut] = nodes[turn], 1
        for start, part in ((low, turn[:cut]), (low + cut, turn[cut:])):
            if len(part) >= 2 * leaf:
                centred = own[part] - mass[part] @ own[part] / mass[part].sum()
                heapq.heappush(
                    waiting, (-float(mass[part] @ (centred**2).sum(axis=1)), start, start + len(part))
                )
    block = np.empty(len(points), np.int64)
    block[order] = np.cumsum(begins)
    return block
