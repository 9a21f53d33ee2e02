"""Each node's triangles. They guide the proposals too, so the sweep counts them itself, with no term."""

from dataclasses import dataclass

import numpy as np

from graphalike.rewiring.targets.target import GAP, WEIGHT, Context, Target
from graphalike.runtime.arrays import Floats, Ints, sums_by


@dataclass(frozen=True)
class Triangles(Target):
    goal: Ints

    by_node, is_local = ("goal",), True


class TriangleGaps:
    """Counts the triangles of a wiring, and steers their goals by the degrees that were asked for."""

    def __init__(self, goal: Ints, context: Context) -> None:
        wiring, degrees, self._tuning = context.wiring, context.degrees, context.tuning
        wiring.count_embeddedness()
        found = wiring.degrees.astype(np.int64)
        in_a_clique = (2 * goal == found * (found - 1)) & (found > 1)  # many nodes, one exact value
        weights = self._tuning.triangle_weight / (goal + 1) ** np.where(
            in_a_clique, self._tuning.clique_power, 1
        )
        self.gaps, self._goal = np.column_stack([wiring.triangles() - goal, weights]), goal
        self.gaps[in_a_clique & (self.gaps[:, GAP] == 0), WEIGHT] *= self._tuning.whole_clique_weight
        self._shift, self._bin = np.zeros(len(goal)), np.log2(np.maximum(degrees, 1)).astype(np.int64)
        self._per_triangle = 1 / np.maximum(degrees * (degrees - 1.0), 1)
        self._wanted = np.maximum(sums_by(self._bin, goal * self._per_triangle), 1e-12)

    def misses(self) -> Floats:
        misses: Floats = np.abs(self.gaps[:, GAP]) / (self._goal + 1)
        return misses

    def steer(self, turn: int) -> None:
        """Shift the goals in each doubling of degree, towards the right mean clustering there."""
        if turn < self._tuning.first_round_steering_clustering:
            return
        surplus = sums_by(self._bin, (self.gaps[:, GAP] + self._shift) * self._per_triangle) / self._wanted
        gain, largest = self._tuning.clustering_steering
        step = -gain * np.clip(surplus, -largest, largest)[self._bin] * self._goal
        self._shift += step
        self.gaps[:, GAP] -= step
