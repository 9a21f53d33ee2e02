"""From degrees to a graph: stub matching, then rounds of swaps at a falling temperature."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

import numpy as np

from graphalike.rewiring.anneal.energy import energy_of
from graphalike.rewiring.anneal.proposals import Blocks
from graphalike.rewiring.anneal.reconnect import reconnect
from graphalike.rewiring.anneal.rounds import run_in_halves, run_whole
from graphalike.rewiring.anneal.sweep import State
from graphalike.rewiring.constraints import Constraints
from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.stub_matching import match_stubs
from graphalike.rewiring.targets.target import Context, Controller, Target
from graphalike.rewiring.targets.triangles import TriangleGaps, Triangles
from graphalike.rewiring.wiring import Wiring
from graphalike.runtime.arrays import Bools, Floats, Ints
from graphalike.runtime.errors import require
from graphalike.runtime.feedback import progress
from graphalike.sampling import Seed

ROUNDS = 48
FIRST_ROUND_WITH_TRIANGLES = 6  # before it, rounds are cheap and put labels and cores roughly in place
FIRST_STEERED_ROUND = 19
FIRST_TEMPERATURE = 0.2
FEWEST_PAIRS_TO_SPLIT = 20_000
WHOLE_ROUND_EVERY = 6  # only these can move a pair that runs between the two halves
WHOLE_ROUND_SHARE = 0.5  # so that one takes about as long as a round on two threads

FEWEST_TRIES, TRIES_PER_PAIR, MOST_TRIES_PER_PAIR = 3_000_000, 62, 1000

MOST_REPAIR_ROUNDS = 24
REPAIR_SHARE = 1 / 16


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
    """
    partition, components, order = constraints.settled(degrees)
    require(all(target.covers(len(degrees)) for target in targets), "a target must cover every node")
    pairs = match_stubs(degrees, partition, components.component, order, seed.child("stub matching"))
    if len(pairs) < 2:
        return pairs
    context = Context(pairs, Wiring.of(pairs), degrees.sum(axis=1), seed.child("tries").generator())
    energy, controllers = energy_of([each for each in targets if not isinstance(each, Triangles)], context)
    state = State(context.wiring, Blocks.of(partition.block, context.wiring), order, energy, np.zeros((0, 2)))
    per_pair = min(np.hypot(FEWEST_TRIES / len(pairs), TRIES_PER_PAIR * difficulty), MOST_TRIES_PER_PAIR)
    tries = effort * per_pair * len(pairs) / ROUNDS
    state = _cool(state, targets, controllers, context, tries, seed)
    _repair(state, controllers, tries, context.random, seed)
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
    splits = len(context.pairs) >= FEWEST_PAIRS_TO_SPLIT and all(target.is_local for target in targets)
    by_degree = state.wiring.degrees**0.75
    with progress("Wiring", ROUNDS) as advance:
        for turn in range(ROUNDS):
            if goals and turn == FIRST_ROUND_WITH_TRIANGLES:
                triangles = TriangleGaps(goals[0], state.wiring, context.degrees)
                state = state._replace(triangles=triangles.gaps)
            attention = by_degree * (1 + 3 * _pressed(controllers, turn, repairing=False))
            if triangles:
                attention *= 1 + np.minimum(16 * triangles.misses(), 4)
            if triangles and turn >= FIRST_STEERED_ROUND:
                triangles.steer()
            halves = splits and (turn + 1) % WHOLE_ROUND_EVERY != 0
            share = 1 if halves or not splits else WHOLE_ROUND_SHARE
            run = run_in_halves if halves else run_whole
            temperature = FIRST_TEMPERATURE * (1 - turn / (ROUNDS - 1))
            run(
                state,
                _shared_out(tries * share, attention, context.random),
                temperature,
                seed.child("round", turn),
            )
            advance(1)
    return state


def _repair(
    state: State, controllers: list[Controller], tries: float, random: np.random.Generator, seed: Seed
) -> None:
    """Short, cold rounds for the nodes that still miss a goal on which others depend."""
    for turn in range(MOST_REPAIR_ROUNDS):
        failing = (state.wiring.degrees > 0) & _pressed(controllers, turn, repairing=True)
        if not failing.any():
            break
        run_whole(
            state, _shared_out(tries * REPAIR_SHARE, failing * 1.0, random), 0.0, seed.child("repair", turn)
        )


def _pressed(controllers: list[Controller], turn: int, repairing: bool) -> Bools | bool:
    return reduce(or_, [controller(turn, repairing) for controller in controllers], False)


def _shared_out(tries: float, attention: Floats, random: np.random.Generator) -> Ints:
    return np.asarray(attention * (tries / attention.sum()) + random.random(len(attention)), np.int64)
