"""The running totals that the annealer keeps, against counting again; and how near the targets come."""

import networkx as nx
import numpy as np
import pytest

from graphalike.rewiring import Components, Constraints, MeanDistance, Partition, Triangles, Wiring, wire
from graphalike.rewiring.anneal.energy import energy_of
from graphalike.rewiring.anneal.proposals import BlockIndex
from graphalike.rewiring.anneal.rounds import run_round
from graphalike.rewiring.anneal.sweep import State
from graphalike.rewiring.constraints import UNBOUNDED
from graphalike.rewiring.targets.four_cycles import UNCOUNTED, CycleGaps, FourCycles, count_cycles
from graphalike.rewiring.targets.target import GAP, Context
from graphalike.rewiring.targets.triangles import TriangleGaps
from graphalike.rewiring.tuning import TUNING
from graphalike.runtime.threads import thread_limit
from graphalike.sampling import Seed
from tests.rewiring.graphs import (
    BLOCK,
    NODES,
    as_networkx,
    assert_simple,
    clustered,
    targets_of,
    triangles_of,
)


def energy_at(pairs, real):
    return energy_of(targets_of(real), Context(pairs, Wiring.of(pairs), pairs.degrees(), None))[0]


def annealed(real):
    wiring, tries = Wiring.of(real), 4 * real.degrees()
    context = Context(real, wiring, real.degrees(), None)
    blocks, energy = BlockIndex.of(BLOCK, wiring), energy_at(real, real)
    state, cycles = (
        State(wiring, blocks, UNBOUNDED, energy, np.zeros((0, 2)), UNCOUNTED),
        CycleGaps(FourCycles("cycles", count_cycles(wiring)[1]), context),
    )
    run_round(state, tries, 0.5, Seed(1))
    state = state._replace(triangles=TriangleGaps(triangles_of(real), context).gaps)
    for turn, parts in enumerate([1, 2, 1, 3]):
        state = state._replace(cycles=cycles.before(TUNING.cycle_checks[0]))
        run_round(state, tries, 0.5, Seed(2, (turn,)), parts)
    return state


@pytest.mark.parametrize("directed", [False, True])
def test_swaps_keep_their_invariants_and_their_books(directed):
    real = clustered(directed)
    state = annealed(real)
    pairs = state.wiring.pairs()

    assert np.isin(pairs.keys(), real.keys()).mean() < 0.7
    assert_simple(pairs)
    assert np.array_equal(pairs.stubs(), real.stubs())
    assert np.array_equal(Partition.of(pairs, BLOCK).links, Partition.of(real, BLOCK).links)
    assert np.array_equal(state.wiring.triangles(), triangles_of(pairs))
    assert np.array_equal(state.triangles[:, GAP], triangles_of(pairs) - triangles_of(real))
    counts, *sums = energy_at(pairs, real)
    assert np.array_equal(state.energy[0].packed, counts.packed)
    for kept, afresh in zip(state.energy[1:], sums, strict=True):
        assert kept.totals == pytest.approx(afresh.totals, abs=1e-6)


def test_parts_give_the_same_wiring_on_one_thread_or_two():
    wirings = []
    for threads in (1, 2):
        with thread_limit(threads):
            wirings.append(annealed(clustered()).wiring.neighbour)
    assert np.array_equal(*wirings)


@pytest.mark.parametrize("directed", [False, True])
def test_every_kind_of_target_is_approached(directed):
    real = clustered(directed)
    counts, mixing, correlation = targets = targets_of(real)
    aims = [*targets, Triangles("triangles", triangles_of(real))]
    free, aimed = (wire(real.stubs(), Constraints(), each, Seed(1), effort=0.5) for each in ([], aims))

    def misses(pairs):
        return np.array(
            [
                np.abs(counts.counts(pairs) - counts.goal).sum(),
                np.abs(mixing.counts(pairs) - mixing.counts(real)).sum(),
                np.abs(triangles_of(pairs) - triangles_of(real)).sum(),
            ]
        )

    assert (misses(aimed) < misses(free) / 3).all()
    assert correlation.reached(aimed) == pytest.approx(correlation.goal, abs=0.01)


def test_the_mean_distance_is_steered_either_way():
    degrees, nodes = clustered().stubs(), np.arange(NODES)
    whole = Constraints(components=Components(np.zeros(NODES, int), np.ones(1, bool)))

    def reached(hops):
        target = MeanDistance("distance", nodes * 1.0, 0.6, 1.0, hops, nodes)
        return nx.average_shortest_path_length(as_networkx(wire(degrees, whole, [target], Seed(1), 0.2)))

    unsteered = reached(0)
    assert reached(0.95 * unsteered) < unsteered
    assert reached(1.06 * unsteered) == pytest.approx(1.06 * unsteered, rel=0.03)
