"""The mean length of shortest paths. They lengthen when far nodes link more to each other."""

from dataclasses import dataclass

import numpy as np

from graphalike.rewiring.targets.correlation import Correlation, ProductTerm
from graphalike.rewiring.targets.target import GAP, WEIGHT, Context, Controller
from graphalike.runtime.arrays import Ints
from graphalike.stats.structure.breadth_first import WORD, search


@dataclass(frozen=True)
class MeanDistance(Correlation):
    """A correlation of farness, whose goal is steered until paths from the `measured` nodes take `hops`."""

    hops: float = 0
    measured: Ints | None = None

    def controller(self, term: ProductTerm, index: int, context: Context) -> Controller | None:
        gaps, (first, interval) = term.totals[index], context.tuning.distance_steering
        nodes = np.arange(context.wiring.num_nodes) if self.measured is None else self.measured
        nodes = nodes[np.argsort(self.value[nodes], kind="stable")]

        def steer(turn: int, repairing: bool) -> bool:
            if turn >= first and (turn - first) % interval == 0 and not repairing:
                shortfall = 1 - measured_hops(nodes, context) / self.hops
                widest = context.tuning.strongest_pull / gaps[WEIGHT]
                gaps[GAP] = np.clip(gaps[GAP] - shortfall * len(context.pairs), -widest, widest)
            return False

        return steer if self.hops > 0 and len(nodes) > 1 else None


def measured_hops(nodes: Ints, context: Context) -> float:
    """The mean length of the paths from a few of these nodes, spread evenly over their order."""
    count = min(WORD, len(nodes))
    spread = (np.arange(count) + context.random.random(count)) * len(nodes) / count
    _, farness, sources = search(context.wiring.adjacency(), nodes[spread.astype(np.int64)])
    return float(farness.sum() / max(sources.sum() - count, 1))
