"""Short edges between nodes that have places, and so long paths."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.targets.mean_distance import measured_hops
from graphalike.rewiring.targets.target import GAP, WEIGHT, Context, Controller, Swap, Target, gap_cost
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.jit import inner


class LengthTerm(NamedTuple):
    points: Floats
    totals: Floats

    @classmethod
    def of(cls, targets: list["ShortEdges"], context: Context) -> "LengthTerm":
        (target,) = targets
        squares = target.squares(context.pairs)
        gap = squares.sum() - np.median(squares) * len(squares) * context.tuning.first_length
        return cls(np.ascontiguousarray(target.points, np.float64), np.array([[gap, 1 / len(squares)]]))

    @inner
    def cost(self, swap: Swap, total: float) -> float:
        return total + gap_cost(self.totals, 0, _change(self.points, swap))

    @inner
    def record(self, swap: Swap) -> None:
        self.totals[0, GAP] += _change(self.points, swap)


@dataclass(frozen=True)
class ShortEdges(Target):
    """The sum of the pairs' squared lengths. Its goal is steered until paths from the `measured` nodes take
    `hops`: the shorter the edges, the longer the paths. A typical edge should have a length of about 1."""

    points: Floats
    hops: float
    measured: Ints

    # Not local: a stray edge shrinks by walking across blocks, and would stop at every closed one.
    term, by_node = LengthTerm, ("points",)

    def squares(self, pairs: Pairs) -> Floats:
        squares: Floats = ((self.points[pairs.source] - self.points[pairs.target]) ** 2).sum(axis=1)
        return squares

    def controller(self, term: LengthTerm, index: int, context: Context) -> Controller | None:
        (first, interval, gain, steepest), gaps = context.tuning.length_steering, term.totals[0]
        longest, attention = context.tuning.stray_edges

        def steer(turn: int, repairing: bool) -> Floats | bool:
            if repairing:
                return False
            pairs = context.wiring.pairs()
            squares = self.squares(pairs)
            if turn >= first and (turn - first) % interval == 0:
                factor = np.clip((measured_hops(self.measured, context) / self.hops) ** gain, 0.5, 2)
                wanted = gaps[GAP] + squares.sum() * (1 - factor)
                gaps[GAP] = np.clip(wanted, -squares.sum() / 2, steepest / 2 / gaps[WEIGHT])
            stray = np.maximum(np.sqrt(squares) - longest, 0) * attention
            return sums_by(np.append(pairs.source, pairs.target), np.tile(stray, 2), pairs.num_nodes)

        return steer


@inner
def _change(points: Floats, swap: Swap) -> float:
    total = 0.0
    for k in range(points.shape[1]):
        total -= 2 * (points[swap.a, k] - points[swap.c, k]) * (points[swap.d, k] - points[swap.b, k])
    return total
