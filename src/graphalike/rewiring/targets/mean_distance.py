"""The mean length of shortest paths. They lengthen when far nodes link more to each other."""

from dataclasses import dataclass

import numpy as np

from graphalike.rewiring.pairs import STUB_TYPES
from graphalike.rewiring.targets.correlation import Correlation, ProductTerm
from graphalike.rewiring.targets.target import GAP, WEIGHT, Context, Controller
from graphalike.rewiring.tuning import TUNING
from graphalike.runtime.arrays import Ints
from graphalike.stats.adjacency import Adjacency
from graphalike.stats.structure.breadth_first import WORD, search


@dataclass(frozen=True)
class MeanDistance(Correlation):
    """A correlation of farness, whose goal is steered until paths from the `measured` nodes take `hops`."""

    hops: float
    measured: Ints

    def controller(self, term: ProductTerm, index: int, context: Context) -> Controller | None:
        nodes, gaps, wiring = self.measured, term.totals[index], context.wiring
        nodes, count = nodes[np.argsort(self.value[nodes], kind="stable")], min(WORD, len(nodes))
        graph = Adjacency(wiring.start[::STUB_TYPES].astype(np.int64), wiring.neighbour)

        def steer(turn: int, repairing: bool) -> bool:
            if turn >= TUNING.first_round_steering_distance and turn % 4 == 1 and not repairing:
                spread = (np.arange(count) + context.random.random(count)) * len(nodes) / count
                _, farness, sources = search(graph, nodes[spread.astype(np.int64)])
                shortfall = 1 - farness.sum() / max(sources.sum() - count, 1) / self.hops
                widest = TUNING.strongest_pull / gaps[WEIGHT]
                gaps[GAP] = np.clip(gaps[GAP] - shortfall * len(wiring.mate) / 2, -widest, widest)
            return False

        return steer if self.hops > 0 and count > 1 else None
