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

FIRST_ROUND, INTERVAL = TUNING.distance_steering


@dataclass(frozen=True)
class MeanDistance(Correlation):
    """A correlation of farness, whose goal is steered until paths from the `measured` nodes take `hops`."""

    hops: float = 0
    measured: Ints | None = None

    def controller(self, term: ProductTerm, index: int, context: Context) -> Controller | None:
        gaps, wiring = term.totals[index], context.wiring
        nodes = np.arange(wiring.num_nodes) if self.measured is None else self.measured
        nodes, count = nodes[np.argsort(self.value[nodes], kind="stable")], min(WORD, len(nodes))
        graph = Adjacency(wiring.start[::STUB_TYPES].astype(np.int64), wiring.neighbour)

        def steer(turn: int, repairing: bool) -> bool:
            if turn >= FIRST_ROUND and (turn - FIRST_ROUND) % INTERVAL == 0 and not repairing:
                spread = (np.arange(count) + context.random.random(count)) * len(nodes) / count
                _, farness, sources = search(graph, nodes[spread.astype(np.int64)])
                shortfall = 1 - farness.sum() / max(sources.sum() - count, 1) / self.hops
                widest = TUNING.strongest_pull / gaps[WEIGHT]
                gaps[GAP] = np.clip(gaps[GAP] - shortfall * len(wiring.mate) / 2, -widest, widest)
            return False

        return steer if self.hops > 0 and count > 1 else None
