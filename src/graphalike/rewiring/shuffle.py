"""Swaps at random, for null models. They keep the degrees and favour no graph over another."""

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.runtime.arrays import Index, Ints, runs_of
from graphalike.runtime.feedback import progress
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.pair_set import add_pair, has_pair, pair_key, pair_set, remove_pair
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below, uniform

SWAPS_PER_CALL = 2**22  # a kernel ignores Ctrl-C until it returns
FEWEST_SWAPS = 200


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
    first, count = runs_of(block[ends[places]], block[ends[places]])
    linked, stream = pair_set(len(pairs)), seed.stream()
    _add_pairs(linked, pairs.source, pairs.target, False)
    for _ in range(passes):
        _swap_ends(ends, places, first, count, linked, stream)
    return Pairs(ends[::2], ends[1::2], pairs.one_way, pairs.num_nodes)


@kernel
def _add_pairs(linked: Ints, source: Ints, target: Ints, directed: bool) -> None:
    for edge in range(len(source)):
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
def _swap_ends(ends: Ints, places: Ints, first: Ints, count: Ints, linked: Ints, stream: Stream) -> None:
    """Each end tries to change places with another of its block. Places 2k and 2k + 1 are a pair."""
    for turn in range(len(places)):
        one, other = places[turn], places[first[turn] + below(stream, count[turn])]
        if _swapped(linked, ends[one], ends[one ^ 1], ends[other], ends[other ^ 1], False):
            ends[one], ends[other] = ends[other], ends[one]
