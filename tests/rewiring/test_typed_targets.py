"""The targets and the head start that typed networks add, against slow and obvious counts."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array, eye_array

from graphalike import rewiring
from graphalike.models.twin.typed.sample.wiring import _of_every_kind
from graphalike.rewiring import ByLinks, Closing, Constraints, Pairs, Partition, Siblings, Wiring
from graphalike.rewiring.anneal.energy import energy_of
from graphalike.rewiring.anneal.proposals import BlockIndex
from graphalike.rewiring.anneal.rounds import run_round
from graphalike.rewiring.anneal.sweep import State
from graphalike.rewiring.constraints import UNBOUNDED
from graphalike.rewiring.stub_matching import match_stubs
from graphalike.rewiring.targets.four_cycles import UNCOUNTED
from graphalike.rewiring.targets.target import Context
from graphalike.sampling import Seed
from tests.rewiring.graphs import BLOCK, NODES, assert_simple, clustered

RANDOM = np.random.default_rng(0)
FEW, MANY = np.arange(NODES) * 4 // NODES, RANDOM.integers(60, size=NODES)
LEAVING, ARRIVING = (RANDOM.poisson(RANDOM.random((NODES, 1)) ** 3, (NODES, 40)) for _ in range(2))


def siblings(label, at_target=True, distinct=False):
    return Siblings("siblings", label, at_target, distinct, 0.0, 1.0)


def closing(leaving=LEAVING, arriving=ARRIVING):
    return Closing("closing", np.arange(NODES), csr_array(leaving), csr_array(arriving), 0.0, 100.0, 1.0)


def arcs(pairs):
    return list(zip(*pairs.arcs(), strict=True))


@pytest.mark.parametrize("at_target", [True, False])
def test_siblings_are_counted_as_by_hand(at_target):
    pairs, families = clustered(True), defaultdict(list)
    for source, target in arcs(pairs):
        families[target if at_target else source].append(MANY[source if at_target else target])
    assert siblings(MANY, at_target, True).of(pairs).goal == sum(len(set(each)) for each in families.values())

    alike = [
        (each.count(x) - 1) / (len(each) - 1) for each in families.values() if len(each) > 1 for x in each
    ]
    counts = np.array(list(Counter(x for each in families.values() for x in each).values()))
    chance = counts @ counts / counts.sum() ** 2
    assert siblings(MANY, at_target).of(pairs).goal == pytest.approx((np.mean(alike) - chance) / (1 - chance))


def test_closed_paths_are_counted_as_by_hand():
    pairs, other = clustered(True), RANDOM.random((NODES, NODES)) < 0.2
    assert closing().reached(pairs) == sum(LEAVING[u] @ ARRIVING[v] for u, v in arcs(pairs))
    assert closing(other * 1, eye_array(NODES)).reached(pairs) == sum(other[u, v] for u, v in arcs(pairs))


@pytest.mark.parametrize("directed", [False, True])
def test_swaps_keep_their_books(directed):
    real = clustered(directed)
    kinds = [(FEW, True, False), (MANY, False, False), (MANY, True, True), (FEW, False, True)]
    targets = _of_every_kind([*(siblings(*kind) for kind in kinds), closing()], NODES)

    def energy(pairs):
        return energy_of(targets, Context(pairs, Wiring.of(pairs), pairs.degrees(), None))[0]

    wiring = Wiring.of(real)
    state = State(wiring, BlockIndex.of(BLOCK, wiring), UNBOUNDED, energy(real), np.zeros((0, 2)), UNCOUNTED)
    run_round(state, 8 * real.degrees(), 1e12, Seed(1))
    assert np.isin(wiring.pairs().keys(), real.keys()).mean() < 0.6
    for kept, afresh in zip(state.energy, energy(wiring.pairs()), strict=True):
        assert kept.totals == pytest.approx(afresh.totals, abs=1e-3)


def test_their_goals_are_reached():
    real = clustered(True)
    paths = replace(closing(), goal=2 * closing().reached(real))
    alike = replace(siblings(MANY % 3), goal=0.3)
    pairs = rewiring.wire(real.stubs(), Constraints(), _of_every_kind([paths, alike], NODES), Seed(1), 0.1)
    assert paths.reached(pairs) == pytest.approx(paths.goal, rel=0.02)
    assert alike.of(pairs).goal == pytest.approx(0.3, abs=0.02)


def test_full_links_between_small_blocks_are_kept():
    """Two lists have all but the last 100 tracks, which three others share."""
    lists, tracks = np.array([(k, t) for k in range(5) for t in range(500) if (k < 2) == (t < 400)]).T
    extra = RANDOM.permutation(400)[:150]
    real = Pairs(
        np.append(lists, 0 * extra + 5), 6 + np.append(tracks, extra), np.ones(len(lists) + 150, bool), 506
    )
    block = np.append(np.arange(6), 6 + np.arange(500) // 100)
    partition, start = Partition.of(real, block), [np.arange(11)] * 3
    none = np.zeros(506, np.int64)
    pairs = match_stubs(real.stubs(), partition, none, UNBOUNDED, Seed(1), ByLinks(partition, start).match)
    assert_simple(pairs)
    assert np.array_equal(pairs.stubs(), real.stubs())
    assert np.array_equal(Partition.of(pairs, block).links, partition.links)
