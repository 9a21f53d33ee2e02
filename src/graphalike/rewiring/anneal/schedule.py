"""From degrees to a graph: stub matching, then rounds of swaps at a falling temperature."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TypeVar

import numpy as np

from graphalike.rewiring.anneal.energy import energy_of
from graphalike.rewiring.anneal.proposals import BlockIndex
from graphalike.rewiring.anneal.reconnect import reconnect
from graphalike.rewiring.anneal.rounds import run_round, work_by_block
from graphalike.rewiring.anneal.sweep import State
from graphalike.rewiring.constraints import Constraints
from graphalike.rewiring.head_start import HeadStart
from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.stub_matching import match_stubs
from graphalike.rewiring.targets.four_cycles import UNCOUNTED, CycleGaps, FourCycles
from graphalike.rewiring.targets.target import Context, Controller, Target
from graphalike.rewiring.targets.triangles import TriangleGaps, Triangles
from graphalike.rewiring.tuning import AFTER_A_HEAD_START, TUNING, Tuning
from graphalike.rewiring.wiring import Wiring
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import require
from graphalike.runtime.feedback import progress
from graphalike.sampling import Seed

Kind = TypeVar("Kind", bound=Target)


def wire(
    degrees: Ints,
    constraints: Constraints,
    targets: Sequence[Target],
    seed: Seed,
    effort: float = 1,
    difficulty: float = 1,
    head_start: HeadStart | None = None,
    *,
    tuning: Tuning | None = None,
) -> Pairs:
    """A simple graph with these stubs at each node, which obeys the constraints and nears the targets.

    Stubs that no simple graph seems to have room for are left out, so check the number of pairs.
    `effort` multiplies all tries. `difficulty` multiplies those of large graphs, which get fewest a pair.
    """
    partition, components, bounds = constraints.settled(degrees)
    require(all(target.covers(len(degrees)) for target in targets), "a target must cover every node")
    pairs = match_stubs(
        degrees,
        partition,
        components.component,
        bounds,
        seed.child("stub matching"),
        head_start and head_start.match,
    )
    if len(pairs) < 2:
        return pairs
    wiring, tuning = Wiring.of(pairs), tuning or (TUNING if head_start is None else AFTER_A_HEAD_START)
    each = effort * tuning.tries_each(len(pairs), difficulty)
    tuning, tries = tuning.eased(each), each * len(pairs) / tuning.rounds
    context = Context(pairs, wiring, degrees.sum(axis=1), seed.child("tries").generator(), tuning)
    terms = [each for each in targets if not isinstance(each, Triangles | FourCycles)]
    energy, controllers = energy_of(terms, context)
    blocks = BlockIndex.of(partition.block, wiring, constraints.keeps_links)
    state = State(wiring, blocks, bounds, energy, np.zeros((0, 2)), UNCOUNTED)
    parts = _parts(state, context) if all(each.is_local for each in targets) else (1, False)
    schedule = _Schedule(context, controllers, tries, *parts, seed)
    state = schedule.cooled(state, _only(targets, Triangles), _only(targets, FourCycles))
    schedule.repair(state)
    reconnect(state, components, context.random)
    return state.wiring.pairs()


@dataclass(frozen=True)
class _Schedule:
    context: Context
    controllers: list[Controller]
    tries: float
    """In a round."""
    parts: int
    needs_whole_rounds: bool
    seed: Seed

    def cooled(self, state: State, for_triangles: Triangles | None, for_cycles: FourCycles | None) -> State:
        """Tries go to nodes that are off their goals, and less than in proportion to hubs. They dwindle
        once they stop paying, and come back if steering makes them pay again."""
        tuning, triangles, pace = self.context.tuning, None, 1.0
        cycles = for_cycles and CycleGaps(for_cycles, self.context)
        (whole_every, whole_share), (per_miss, most_for_misses) = tuning.whole_rounds, tuning.miss_attention
        (slowest, good_yield), by_degree = tuning.pace, state.wiring.degrees**tuning.degree_power
        with progress("Wiring", tuning.rounds) as advance:
            for turn in range(tuning.rounds):
                if for_triangles and turn == tuning.first_round_with_triangles:
                    triangles = TriangleGaps(for_triangles.goal, self.context)
                    state = state._replace(triangles=triangles.gaps)
                if cycles:
                    state = state._replace(cycles=cycles.before(turn))
                attention = by_degree * (1 + tuning.pressed_attention * self._pressed(turn, repairing=False))
                if triangles:
                    attention *= 1 + np.minimum(per_miss * triangles.misses(), most_for_misses)
                    triangles.steer(turn)
                whole = self.needs_whole_rounds and (turn + 1) % whole_every == 0
                tries = self.tries * pace * (whole_share if whole else 1)
                temperature = tuning.first_temperature * (1 - turn / (tuning.rounds - 1))
                shares, seed = self._shared_out(tries, attention), self.seed.child("round", turn)
                fall = run_round(state, shares, temperature, seed, 1 if whole else self.parts)
                pace = min(max(fall / tries / good_yield, slowest), 1)
                advance(1)
        return state

    def repair(self, state: State) -> None:
        """Short and cold rounds, for nodes that miss a goal that others need."""
        tuning = self.context.tuning
        for turn in range(tuning.repair_rounds):
            failing = state.wiring.degrees * self._pressed(turn, repairing=True) > 0
            if not failing.any():
                break
            shares = self._shared_out(self.tries * tuning.repair_share, failing * 1.0)
            run_round(
                state,
                shares,
                0.0,
                self.seed.child("repair", turn),
                1 if self.needs_whole_rounds else self.parts,
            )

    def _pressed(self, turn: int, repairing: bool) -> Floats:
        asked = (controller(turn, repairing) for controller in self.controllers)
        return reduce(np.maximum, asked, np.zeros(len(self.context.degrees)))

    def _shared_out(self, tries: float, attention: Floats) -> Ints:
        luck = self.context.random.random(len(attention))
        return np.asarray(attention * (tries / attention.sum()) + luck, np.int64)


def _only(targets: Sequence[Target], kind: type[Kind]) -> Kind | None:
    found = [each for each in targets if isinstance(each, kind)]
    require(len(found) < 2, "there can be only one target for triangles, and one for four-cycles")
    return found[0] if found else None


def _parts(state: State, context: Context) -> tuple[int, bool]:
    """Into how many a round is split, and whether some rounds must be whole for all blocks to meet."""
    tuning, pairs, block = context.tuning, context.pairs, state.blocks.of_node
    hollow = state.wiring.degrees @ state.blocks.hollow[block]  # their pairs would mostly run between parts
    if len(pairs) < tuning.fewest_pairs_to_split or hollow >= len(pairs):
        return 1, False
    work = np.sort(work_by_block(state, state.wiring.degrees**tuning.degree_power))[::-1]
    (most, pairs_in_each, most_crossing), parts = tuning.further_parts, 2
    if np.mean(block[pairs.source] != block[pairs.target]) <= most_crossing:
        parts = 2 * max(int(min(most, len(pairs) / pairs_in_each, work.sum() / work[0])) // 2, 1)
    return parts, tuning.always_whole_rounds or bool(work[:2].sum() > work.sum() * 2 / 3)
