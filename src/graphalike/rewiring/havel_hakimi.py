"""Build a simple graph with given degrees whenever there is one."""

import numpy as np

from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Seed


def realise_degrees(out_degree: Ints, in_degree: Ints, directed: bool, seed: Seed) -> tuple[Ints, Ints]:
    """Edges that give these degrees whenever a simple graph can; otherwise some degrees fall short."""
    order = seed.generator().permutation(len(out_degree)).astype(np.int32)
    leaving = out_degree[order].astype(np.int64)
    arriving = in_degree[order].astype(np.int64) if directed else leaving
    source, target = _link_to_neediest(leaving, arriving, directed)
    return order[source], order[target]


@inner
def _push(heap: Ints, keys: Ints, size: int, node: int, key: int) -> None:
    at = size
    while at > 0 and keys[(at - 1) // 2] < key:
        heap[at], keys[at] = heap[(at - 1) // 2], keys[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at], keys[at] = node, key


@inner
def _pop(heap: Ints, keys: Ints, size: int) -> None:
    node, key, at = heap[size - 1], keys[size - 1], 0
    while 2 * at + 1 < size - 1:
        child = 2 * at + 1
        if child + 1 < size - 1 and keys[child + 1] > keys[child]:
            child += 1
        if keys[child] <= key:
            break
        heap[at], keys[at] = heap[child], keys[child]
        at = child
    heap[at], keys[at] = node, key


@kernel
def _link_to_neediest(leaving: Ints, arriving: Ints, directed: bool) -> tuple[Ints, Ints]:
    """Each node in turn links to those with most arrivals left, ties going to most departures left
    (Havel 1955 and Hakimi 1962; directed, Kleitman and Wang 1973). Outdated heap entries are skipped."""
    nodes, most = len(leaving), leaving.sum()
    source, target = np.empty(most, np.int32), np.empty(most, np.int32)
    heap, keys = np.empty(2 * nodes, np.int64), np.empty(2 * nodes, np.int64)
    size = edges = 0
    for node in range(nodes):
        _push(heap, keys, size, node, arriving[node] << 32 | leaving[node])
        size += 1
    for node in range(nodes):
        first, wanted = edges, leaving[node]
        if wanted == 0:
            continue
        leaving[node] = 0
        while edges - first < wanted and size > 0 and keys[0] >> 32 > 0:
            other, key = heap[0], keys[0]
            _pop(heap, keys, size)
            size -= 1
            if other != node and key == arriving[other] << 32 | leaving[other]:
                source[edges], target[edges] = node, other
                edges += 1
        for other in target[first:edges]:
            arriving[other] -= 1
            _push(heap, keys, size, other, arriving[other] << 32 | leaving[other])
            size += 1
        if directed:
            _push(heap, keys, size, node, arriving[node] << 32)
            size += 1
    return source[:edges], target[:edges]
