"""Propose swaps of a-b and c-d for a-d and c-b, for one node a.

A closing swap takes d two or three steps from a, and gives up edges that are in few triangles. Any other
takes d from b's block or near it. Each step needs a value from far away in memory, so proposals are
made a batch at a time and step by step: the waits then overlap.
"""

from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import STUB_TYPES
from graphalike.rewiring.tuning import TUNING
from graphalike.rewiring.wiring import Wiring, degree_of, random_stub, type_of
from graphalike.runtime.arrays import Bools, Index, Ints
from graphalike.runtime.jit import inner
from graphalike.runtime.prefetch import prefetch
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import below, uniform

BATCH = 16
MOST_DRAWS = TUNING.most_draws
STRANGER = 2**20

AB, DC, D, DRAWS = FIELDS = range(4)


class BlockIndex(NamedTuple):
    of_node: Ints
    first_stub: Ints
    hollow: Bools
    """Those with hardly a pair inside, such as one side of a bipartite graph."""
    open: Bools
    """Those whose nodes this sweep may rewire. It reads the neighbours of no others."""
    keeps_links: bool

    @classmethod
    def of(cls, block: Ints, wiring: Wiring, keeps_links: bool = True) -> "BlockIndex":
        first_stub = wiring.start[np.searchsorted(block, np.arange(block[-1] + 2)) * STUB_TYPES]
        inside = np.append(0, np.cumsum(block[wiring.neighbour] == block[wiring.neighbour[wiring.mate]]))
        hollow = np.diff(inside[first_stub]) < TUNING.hollow_share * np.diff(first_stub)
        return cls(block.astype(np.int32), first_stub, hollow, np.ones(len(hollow), bool), keeps_links)


@inner
def propose(
    wiring: Wiring,
    blocks: BlockIndex,
    a: Index,
    shares: tuple[float, float],
    count: int,
    batch: Ints,
    stream: Stream,
) -> int:
    """Fill rows of `batch` with a's stub AB, node D and its stub DC. `shares` are those of swaps that would
    close a four-cycle, and that would close either that or a triangle. Returns how many came of `count`."""
    neighbour, block, made = wiring.neighbour, blocks.of_node, 0
    for _ in range(count):
        ab = random_stub(wiring, a, stream)
        b, draw = np.uint32(neighbour[ab]), uniform(stream)
        closing = draw < shares[1]
        if draw < shares[0] and blocks.open[block[b]]:
            b = np.uint32(neighbour[random_stub(wiring, b, stream)])
        low = wiring.start[b * STUB_TYPES] if closing else blocks.first_stub[block[b]]
        high = wiring.start[(b + 1) * STUB_TYPES] if closing else blocks.first_stub[block[b] + 1]
        way = low + below(stream, high - low)
        way = wiring.mate[way] if not closing and blocks.hollow[block[b]] else way
        prefetch(neighbour, way)
        batch[made, AB], batch[made, D] = ab, way
        batch[made, DRAWS] = closing * (1 + below(stream, MOST_DRAWS))
        made += blocks.open[block[b]]

    for k in range(made):
        batch[k, D] = d = neighbour[batch[k, D]]
        prefetch(wiring.start, d * STUB_TYPES)
    for k in range(made):
        prefetch(neighbour, wiring.start[batch[k, D] * STUB_TYPES])
        prefetch(wiring.embeddedness, wiring.start[batch[k, D] * STUB_TYPES])

    kept = 0
    for k in range(made):
        ab, d, draws = batch[k, AB], batch[k, D], batch[k, DRAWS]
        if draws:
            first = np.int64(wiring.start[a * STUB_TYPES])
            ab = _loose_stub(
                wiring, block, first, np.int64(degree_of(wiring, a)), np.int64(block[d]), draws, stream
            )
        facing = d * STUB_TYPES + (STUB_TYPES - type_of(wiring, a, ab)) % STUB_TYPES
        choices = wiring.start[facing + 1] - wiring.start[facing]
        if d == a or choices == 0 or not blocks.open[block[d]]:
            continue
        needed = -1 if block[neighbour[ab]] == block[d] else block[a]
        dc = _loose_stub(wiring, block, np.int64(wiring.start[facing]), choices, needed, draws, stream)
        batch[kept, AB], batch[kept, DC], batch[kept, D] = ab, dc, d
        kept += 1
    return kept


@inner
def keeps_blocks(blocks: BlockIndex, a: Index, b: Index, c: Index, d: Index) -> bool:
    """Whether the swap stays within the open blocks and, if it must, keeps the pairs between any two."""
    of_a, of_b, of_c, of_d = blocks.of_node[a], blocks.of_node[b], blocks.of_node[c], blocks.of_node[d]
    linked_as_before = (of_a == of_c) | (of_b == of_d) | (not blocks.keeps_links)
    return bool((b != c) & linked_as_before & blocks.open[of_b] & blocks.open[of_c])


@inner
def _loose_stub(
    wiring: Wiring, block: Ints, first: Index, count: Index, wanted: Index, draws: Index, stream: Stream
) -> Index:
    """Of a few random stubs, the one in fewest triangles, preferring those into the `wanted` block."""
    if draws <= 1:
        return np.int64(first + below(stream, count))
    best, least = np.int64(first), 2 * STRANGER
    for _ in range(draws):
        stub = np.uint32(first + below(stream, count))
        score = wiring.embeddedness[stub]
        if wanted >= 0:
            score += STRANGER * (block[np.uint32(wiring.neighbour[stub])] != wanted)
        best, least = (np.int64(stub), score) if score < least else (best, least)
    return best
