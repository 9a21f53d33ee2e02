"""A first graph with given degrees, and the swaps that make it a uniform draw."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.models import Seed
from graphalike.rewiring.havel_hakimi import realise_degrees
from graphalike.rewiring.shuffle import shuffle
from tests.models.networks import simple
from tests.theory import assert_equally_likely, assert_simple, pairs_of


@pytest.mark.parametrize("directed", [False, True])
def test_any_graphs_degrees_are_realised(directed):
    random = np.random.default_rng(0)
    for trial in range(150):
        size = random.integers(2, 12)
        real = simple(*(size * random.random((2, random.integers(1, 150))) ** 2).astype(int), size, directed)
        wanted = stats.degrees(real, "out"), stats.degrees(real, "in")
        built = ga.Network(*realise_degrees(*wanted, directed, Seed(trial)), size, directed=directed)
        assert_simple(built)
        assert np.array_equal([stats.degrees(built, "out"), stats.degrees(built, "in")], wanted)


@pytest.mark.parametrize(
    ("out_degree", "in_degree"),
    [([3, 2, 2, 2, 2, 1], None), ([2, 1, 1, 1], [1, 1, 1, 2]), ([1, 1, 1], [1, 1, 1])],
    ids=["undirected", "directed", "a cycle that no swap reverses"],
)
def test_shuffling_is_uniform_over_the_graphs_with_its_degrees(out_degree, in_degree):
    directed, size = in_degree is not None, len(out_degree)
    wanted = np.array([out_degree, in_degree or out_degree])

    def has_the_degrees(edges):
        degrees = np.array([np.bincount(end, minlength=size) for end in zip(*edges, strict=True)])
        return np.array_equal(degrees, wanted) if directed else np.array_equal(degrees.sum(0), wanted[0])

    pairs = [(a, b) for a in range(size) for b in range(size) if a < b or (directed and a > b)]
    possible = set(filter(has_the_degrees, combinations(pairs, sum(out_degree) // (1 if directed else 2))))
    seen = Counter()
    for seed in map(Seed, range(1500)):
        source, target = realise_degrees(*wanted, directed, seed.child("start"))
        shuffle(source, target, directed, 20, seed)
        seen[tuple(sorted(pairs_of(source, target, directed)))] += 1
    assert set(seen) == possible
    assert_equally_likely(seen.values())
