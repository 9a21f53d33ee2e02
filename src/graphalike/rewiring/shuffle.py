"""Swaps at random, for null models. They keep the degrees and favour no graph over another."""

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.runtime.arrays import Index, Ints
from graphalike.runtime.feedback import progress
from graphalike.runtime.jit import inner, kernel
from graphalike.runtime.prefetch import prefetch
from graphalike.sampling.pair_set import add_pair, has_pair, pair_key, pair_set, prefetch_pair, remove_pair
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below, uniform

SWAPS_PER_CALL = 2**22  # a kernel ignores Ctrl-C until it returns
FEWEST_SWAPS = 200
AHEAD = 8  # steps, for prefetching


def shuffle(source: Ints, target: Ints, directed: bool, swaps_per_edge: int, seed: Seed) -> None:
    """Exchange the targets of random pairs of edges, in place, where the graph stays simple."""
    if len(source) < 2:
        return
    linked, stream = pair_set(len(source)), seed.stream()
    _add_pairs(linked, source, target, directed)
    total = max(swaps_per_edge * len(source), FEWEST_SWAPS)
    with progress("Swapping edges", total) as advance:
        for done in range(0, total, SWAPS_PER_CALL):
            _swap_edges(source, target, directed, linked, min(SWAPS_PER_CALL, total - done), stream)
            advance(SWAPS_PER_CALL)


def shuffled_within(pairs: Pairs, block: Ints, passes: int, seed: Seed) -> Pairs:
    """Also keeps the number of pairs between any two blocks. It ignores direction."""
    ends = np.column_stack([pairs.source, pairs.target]).ravel()
    places = np.argsort(block[ends], kind="stable")
    bounds = np.append(0, np.cumsum(np.bincount(block[ends])))
    linked, stream, others = pair_set(len(pairs)), seed.stream(), np.empty_like(places)
    _add_pairs(linked, pairs.source, pairs.target, False)
    for _ in range(passes):
        _swap_ends(ends, places, bounds, others, linked, stream)
    return Pairs(ends[::2], ends[1::2], pairs.one_way, pairs.num_nodes)


@kernel
def _add_pairs(linked: Ints, source: Ints, target: Ints, directed: bool) -> None:
    for edge in range(len(source)):
        soon = min(edge + AHEAD, len(source) - 1)
        prefetch_pair(linked, pair_key(source[soon], target[soon], directed))
        add_pair(linked, pair_key(source[edge], target[edge], directed))


@inner
def _swapped(linked: Ints, a: Index, b: Index, c: Index, d: Index, directed: bool) -> bool:
    """Turn a-b and c-d into a-d and c-b, if the graph stays simple."""
    first, second = pair_key(a, d, directed), pair_key(c, b, directed)
    if a == d or c == b or has_pair(linked, first) or has_pair(linked, second):
        return False
    remove_pair(linked, pair_key(a, b, directed))
    remove_pair(linked, pair_key(c, d, directed))
    add_pair(linked, first)
    add_pair(linked, second)
    return True


@kernel
def _swap_edges(source: Ints, target: Ints, directed: bool, linked: Ints, swaps: int, stream: Stream) -> None:
    for _ in range(swaps):
        one, other = below(stream, len(source)), below(stream, len(source))
        a, b, c, d = source[one], target[one], source[other], target[other]
        if not directed and uniform(stream) < 0.5:
            c, d = d, c
        if _swapped(linked, a, b, c, d, directed):
            target[one], source[other], target[other] = d, c, b


@kernel
def _swap_ends(ends: Ints, places: Ints, bounds: Ints, others: Ints, linked: Ints, stream: Stream) -> None:
    """Each end tries to change places with another of its block. Places 2k and 2k + 1 are a pair."""
    for block in range(len(bounds) - 1):
        for turn in range(bounds[block], bounds[block + 1]):
            others[turn] = places[bounds[block] + below(stream, bounds[block + 1] - bounds[block])]
    for turn in range(len(places)):
        soon, later = min(turn + AHEAD, len(places) - 1), min(turn + 2 * AHEAD, len(places) - 1)
        prefetch(ends, places[later])
        prefetch(ends, others[later])
        for end in (ends[places[soon]], ends[others[soon]]):
            prefetch_pair(linked, pair_key(end, ends[places[soon] ^ 1], False))
            prefetch_pair(linked, pair_key(end, ends[others[soon] ^ 1], False))
        one, other = places[turn], others[turn]
        if _swapped(linked, ends[one], ends[one ^ 1], ends[other], ends[other ^ 1], False):
            ends[one], ends[other] = ends[other], ends[one]
