"""Four-cycles as a target: the annealer's books against counting again, and how near the count comes."""

import numpy as np
import pytest

from graphalike.rewiring import Constraints, Correlation, CycleTotal, FourCycles, Wiring, stub_counts, wire
from graphalike.rewiring.anneal.proposals import BlockIndex
from graphalike.rewiring.anneal.rounds import run_round
from graphalike.rewiring.anneal.sweep import State
from graphalike.rewiring.constraints import UNBOUNDED
from graphalike.rewiring.targets.four_cycles import FEW, CycleGaps, count_cycles, count_cycles_on_pairs
from graphalike.rewiring.targets.target import GAP, Context
from graphalike.rewiring.tuning import TUNING
from graphalike.sampling import Seed
from tests.rewiring.graphs import BLOCK, assert_simple, clustered, cycles_at_nodes


def test_the_count_at_each_node():
    assert np.array_equal(count_cycles(Wiring.of(clustered(True)))[1], cycles_at_nodes(clustered(True)))


def test_the_count_on_each_pair():
    pairs = clustered(True)
    ends, on_pairs = np.append(pairs.source, pairs.target), np.tile(count_cycles_on_pairs(pairs), 2)
    assert np.array_equal(np.bincount(ends, on_pairs), 2 * cycles_at_nodes(pairs))


def test_swaps_keep_the_sum_exactly():
    real = clustered(directed=True)
    wiring, goal = Wiring.of(real), cycles_at_nodes(real) // 2
    cycles = CycleGaps(FourCycles("cycles", goal), Context(real, wiring, real.degrees(), None)).before(
        TUNING.cycle_checks[0]
    )
    state = State(wiring, BlockIndex.of(BLOCK, wiring), UNBOUNDED, (), np.zeros((0, 2)), cycles)
    run_round(state, 10 * real.degrees(), 0.5, Seed(1))
    found = cycles_at_nodes(wiring.pairs()).sum()
    assert found < 0.8 * cycles_at_nodes(real).sum() + FEW
    assert cycles.totals[0, GAP] == pytest.approx((found - goal.sum()) / 4)


@pytest.mark.parametrize("share", [1.0, 0.03])
def test_the_count_is_reached_from_below_and_from_above(share):
    real = clustered()
    goal = np.round(cycles_at_nodes(real) * share).astype(np.int64)
    free, aimed = (
        wire(real.stubs(), Constraints(), each, Seed(1), effort=0.3)
        for each in ([], [FourCycles("cycles", goal)])
    )
    assert_simple(aimed)
    assert abs(np.log(cycles_at_nodes(free).sum() / goal.sum())) > 0.5
    assert cycles_at_nodes(aimed).sum() == pytest.approx(goal.sum(), rel=0.05, abs=4 * 5)


@pytest.mark.parametrize("share", [0.85, 1.3])
def test_a_correlation_steers_the_sum_either_way(share):
    degrees = np.minimum(6 * (1 + np.random.default_rng(0).pareto(2, 800)), 100).astype(int)
    density = Correlation("cycles", degrees * 1.0, 0.2, 1.0)
    unsteered = wire(stub_counts(degrees), Constraints(), [density], Seed(1), effort=0.1)
    goal = np.round(cycles_at_nodes(unsteered) * share).astype(np.int64)
    target = CycleTotal(**vars(density), cycles=goal)
    steered = wire(stub_counts(degrees), Constraints(), [target], Seed(2), effort=0.1)
    assert cycles_at_nodes(steered).sum() == pytest.approx(goal.sum(), rel=0.08)
