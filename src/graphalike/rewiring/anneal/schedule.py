"""From degrees to a graph: stub matching, then rounds of swaps at a falling temperature."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

import numpy as np

from graphalike.rewiring.anneal.energy import energy_of
from graphalike.rewiring.anneal.proposals import BlockIndex
from graphalike.rewiring.anneal.reconnect import reconnect
from graphalike.rewiring.anneal.rounds import run_in_halves, run_whole
from graphalike.rewiring.anneal.sweep import State
from graphalike.rewiring.constraints import Constraints
from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.stub_matching import match_stubs
from graphalike.rewiring.targets.target import Context, Controller, Target
from graphalike.rewiring.targets.triangles import TriangleGaps, Triangles
from graphalike.rewiring.tuning import TUNING
from graphalike.rewiring.wiring import Wiring
from graphalike.runtime.arrays import Bools, Floats, Ints
from graphalike.runtime.errors import require
from graphalike.runtime.feedback import progress
from graphalike.sampling import Seed


def wire(
    degrees: Ints,
    constraints: Constraints,
    targets: Sequence[Target],
    seed: Seed,
    effort: float = 1,
    difficulty: float = 1,
) -> Pairs:
    """A simple graph with these stubs at each node, which obeys the constraints and nears the targets.

    Stubs that no simple graph seems to have room for are left out, so check the number of pairs.
    `effort` multiplies all tries. `difficulty` multiplies those of large graphs, which get fewest a pair.
    """
    partition, components, bounds = constraints.settled(degrees)
    require(all(target.covers(len(degrees)) for target in targets), "a target must cover every node")
    pairs = match_stubs(degrees, partition, components.component, bounds, seed.child("stub matching"))
    if len(pairs) < 2:
        return pairs
    wiring = Wiring.of(pairs)
    context = Context(pairs, wiring, degrees.sum(axis=1), seed.child("tries").generator())
    energy, controllers = energy_of([each for each in targets if not isinstance(each, Triangles)], context)
    state = State(wiring, BlockIndex.of(partition.block, wiring), bounds, energy, np.zeros((0, 2)))
    tries = np.hypot(TUNING.fewest_tries / len(pairs), TUNING.tries_per_pair * difficulty)
    tries = effort * min(tries, TUNING.most_tries_per_pair) * len(pairs) / TUNING.rounds
    state = _cool(state, targets, controllers, context, tries, seed)
    for turn in range(TUNING.repair_rounds):  # short and cold, for nodes that miss a goal that others need
        failing = (state.wiring.degrees > 0) & _pressed(controllers, turn, repairing=True)
        if not failing.any():
            break
        shares = _shared_out(tries * TUNING.repair_share, failing * 1.0, context.random)
        run_whole(state, shares, 0.0, seed.child("repair", turn))
    reconnect(state, components, context.random)
    return state.wiring.pairs()


def _cool(
    state: State,
    targets: Sequence[Target],
    controllers: list[Controller],
    context: Context,
    tries: float,
    seed: Seed,
) -> State:
    """Tries go to nodes that are off their goals, and less than in proportion to hubs."""
    goals, triangles = [each.goal for each in targets if isinstance(each, Triangles)], None
    require(len(goals) < 2, "there can be only one target for triangles")
    count, hollow = len(context.pairs), state.blocks.hollow[state.blocks.of_node]
    splits = count >= TUNING.fewest_pairs_to_split and all(each.is_local for each in targets)
    splits &= bool(state.wiring.degrees @ hollow < count)  # or most pairs would run between the halves
    (whole_every, whole_share), (per_miss, most_for_misses) = TUNING.whole_rounds, TUNING.miss_attention
    by_degree = state.wiring.degrees**TUNING.degree_power
    with progress("Wiring", TUNING.rounds) as advance:
        for turn in range(TUNING.rounds):
            if goals and turn == TUNING.first_round_with_triangles:
                triangles = TriangleGaps(goals[0], state.wiring, context.degrees)
                state = state._replace(triangles=triangles.gaps)
            pressed = _pressed(controllers, turn, repairing=False)
            attention = by_degree * (1 + TUNING.pressed_attention * pressed)
            if triangles:
                attention *= 1 + np.minimum(per_miss * triangles.misses(), most_for_misses)
            if triangles and turn >= TUNING.first_round_steering_clustering:
                triangles.steer()
            halves = splits and (turn + 1) % whole_every != 0
            share = whole_share if splits and not halves else 1
            shares = _shared_out(tries * share, attention, context.random)
            temperature = TUNING.first_temperature * (1 - turn / (TUNING.rounds - 1))
            (run_in_halves if halves else run_whole)(state, shares, temperature, seed.child("round", turn))
            advance(1)
    return state


def _pressed(controllers: list[Controller], turn: int, repairing: bool) -> Bools | bool:
    return reduce(or_, [controller(turn, repairing) for controller in controllers], False)


def _shared_out(tries: float, attention: Floats, random: np.random.Generator) -> Ints:
    return np.asarray(attention * (tries / attention.sum()) + random.random(len(attention)), np.int64)
