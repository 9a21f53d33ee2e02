"""Each node's four-cycles, with or without chords.

`FourCycles` is weighed swap by swap, which reads the neighbours of neighbours. Where that is too dear,
`CycleTotal` reaches their sum through a correlation.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import STUB_TYPES, Pairs
from graphalike.rewiring.targets.correlation import Correlation, ProductTerm
from graphalike.rewiring.targets.target import GAP, Context, Controller, Target
from graphalike.rewiring.wiring import Wiring
from graphalike.runtime.arrays import Floats, Ints
from graphalike.stats.structure.cycles import four_cycles_at_entries

FEW = 4
"""Added to counts of cycles, so that a miss of one where there are none is not infinite."""


@dataclass(frozen=True)
class FourCycles(Target):
    """Like triangles they guide the proposals, so the sweep weighs them itself, with no term."""

    goal: Ints
    allows_more: bool = False
    """Whether a sum above the goal is left alone."""

    by_node, is_local = ("goal",), True


class Cycles(NamedTuple):
    """A swap corrects the sum, but only its own four nodes and two pairs. Each round counts anew."""

    gaps: Floats
    totals: Floats
    on_stub: Floats


UNCOUNTED = Cycles(np.zeros((0, 2)), np.zeros((0, 2)), np.zeros(0, np.float32))


def count_cycles(wiring: Wiring) -> tuple[Ints, Ints]:
    """Through each stub's pair, and through each node."""
    graph = wiring.adjacency()
    on_stub = four_cycles_at_entries(graph)
    on_stub += on_stub[wiring.mate]
    return on_stub, np.diff(np.append(0, np.cumsum(on_stub))[graph.start]) // 2


def count_cycles_on_pairs(pairs: Pairs) -> Ints:
    wiring, found = Wiring.of(pairs), np.empty(2 * len(pairs), np.int64)
    found[np.argsort(pairs.places(), kind="stable")] = count_cycles(wiring)[0]
    return found[: len(pairs)]


class CycleGaps:
    """Counts the four-cycles of a wiring, and scales all nodes' goals until the sum is right."""

    def __init__(self, target: FourCycles, context: Context) -> None:
        self._goal, self._allows_more, self._context = target.goal, target.allows_more, context
        self._scale, self._waiting = 1.0, True

    def before(self, turn: int) -> Cycles:
        """None are weighed if their sum is right in the first rounds, and too large to stray by chance."""
        tuning, wanted = self._context.tuning, self._goal.sum() / 4 + FEW
        first, interval, tolerance = tuning.cycle_checks
        if self._waiting and turn not in range(first, tuning.rounds // 2, interval):
            return UNCOUNTED
        on_stub, found = count_cycles(self._context.wiring)
        total = found.sum() / 4 + FEW
        is_right = abs(total / wanted - 1) + 2 / np.sqrt(wanted) < tolerance
        self._waiting &= bool(is_right or (self._allows_more and total > wanted))
        if self._waiting:
            return UNCOUNTED
        gain, largest = tuning.cycle_steering
        self._scale *= np.exp(gain * np.clip(np.log(wanted / total), -largest, largest))
        goal, (each, lone, in_all) = self._goal * self._scale, tuning.cycle_weights
        lone = max(lone, min(tuning.rare_cycles[0] * len(on_stub) / 2 / wanted, tuning.rare_cycles[1]))
        weights = each / (np.maximum(goal, found) + FEW) + lone * (goal > 0) / (self._goal + 1.0) ** 2
        totals = np.array([[total - wanted, in_all / wanted]])
        return Cycles(np.column_stack([found - goal, weights]), totals, on_stub.astype(np.float32))


@dataclass(frozen=True)
class CycleTotal(Correlation):
    """A correlation of four-cycles for each edge, whose goal is steered until the nodes have their `cycles`
    in sum. Those grow in number when the nodes that have many link more to each other."""

    cycles: Ints

    by_node = ("value", "cycles")

    def controller(self, term: ProductTerm, index: int, context: Context) -> Controller | None:
        (_, interval, tolerance), first = context.tuning.cycle_checks, context.tuning.rounds // 3
        count, gain, farthest = context.tuning.cycle_probes
        lowest = -max(self.goal, 0) / 4  # near 0 and below, a lower correlation makes more cycles
        moved = last = 0.0

        def steer(turn: int, repairing: bool) -> bool:
            nonlocal moved, last, gain
            if turn >= first and (turn - first) % interval == 0 and not repairing:
                surplus = self._surplus(count, context)
                surplus -= np.clip(surplus, -tolerance, tolerance)
                gain, last = gain / 2 if surplus * last < 0 else gain, surplus or last  # it overshot
                goal = np.clip(moved - gain * surplus, lowest, farthest)
                term.totals[index, GAP] -= (goal - moved) * len(context.pairs)
                moved = goal
            return False

        return steer if self.cycles.any() else None

    def _surplus(self, count: int, context: Context) -> float:
        """As a share of the goal, estimated at a few nodes drawn in proportion to their goals."""
        from scipy.sparse import csr_array

        wiring, reached = context.wiring, np.cumsum(self.cycles)
        spread = (np.arange(count) + context.random.random(count)) * reached[-1] / count
        nodes = np.searchsorted(reached[:-1], spread, "right")
        lists = np.ones(len(wiring.mate), np.float32), wiring.neighbour, wiring.start[::STUB_TYPES]
        links = csr_array(lists, shape=(wiring.num_nodes, wiring.num_nodes))
        paths, degrees = links[nodes] @ links, wiring.degrees[nodes].astype(np.float64)
        paths.data *= paths.data - 1
        found = (paths.sum(axis=1) - degrees * (degrees - 1)) / 2
        return float(np.mean(found / np.maximum(self.cycles[nodes], 1)) - 1)
