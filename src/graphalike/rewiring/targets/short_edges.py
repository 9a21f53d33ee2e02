"""Short edges between nodes that have places, and so long paths."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.targets.mean_distance import measured_hops
from graphalike.rewiring.targets.target import GAP, WEIGHT, Context, Controller, Swap, Target, gap_cost
from graphalike.runtime.arrays import Floats, Ints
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

    term, by_node, is_local = LengthTerm, ("points",), True

    def squares(self, pairs: Pairs) -> Floats:
        squares: Floats = ((self.points[pairs.source] - self.points[pairs.target]) ** 2).sum(axis=1)
        return squares

    def controller(self, term: LengthTerm, index: int, context: Context) -> Controller | None:
        (first, interval, gain, steepest), gaps = context.tuning.length_steering, term.totals[0]

        def steer(turn: int, repairing: bool) -> bool:
            if turn >= first and (turn - first) % interval == 0 and not repairing:
                total, hops = (
                    self.squares(context.wiring.pairs()).sum(),
                    measured_hops(self.measured, context),
                )
                gaps[GAP] += total * (1 - np.clip((hops / self.hops) ** gain, 0.5, 2))
                gaps[GAP] = np.clip(gaps[GAP], -total / 2, steepest / 2 / gaps[WEIGHT])
            return False

        return steer


@inner
def _change(points: Floats, swap: Swap) -> float:
    total = 0.0
    for k in range(points.shape[1]):
        total -= 2 * (points[swap.a, k] - points[swap.c, k]) * (points[swap.d, k] - points[swap.b, k])
    return total
