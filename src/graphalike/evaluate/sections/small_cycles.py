"""Four-cycles and the triangles on edges. Both are by edge, so that networks of any size compare."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Number
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Network
from graphalike.stats.adjacency import adjacency, once_per_network
from graphalike.stats.structure.on_edges import OnEdges, on_edges

ABOUT_NONE = 0.02
FEW_CYCLES = 50  # 3 against 6 in a whole network is no failure to keep them


@dataclass(frozen=True, kw_only=True)
class CyclesByEdge(Number):
    one_cycle: float
    """What a single cycle adds to the real value."""

    def chance(self, real: float, synthetic: float) -> float:
        """The mean gap between two Poisson counts."""
        gap = np.sqrt(2 / np.pi * (real + synthetic) * self.one_cycle)
        return float(gap / max(real, synthetic, self.floor))


def measures(real: Network) -> Iterator[Measure]:
    one_cycle = 8 / max(len(adjacency(real).neighbours), 1)
    yield Measure(
        "four_cycles",
        "Four-cycles on an edge",
        "How many closed paths of four edges the mean edge lies on. They mark small dense pockets.",
        lambda network: _found(network).four_cycles,
        CyclesByEdge(relative=True, floor=max(ABOUT_NONE, FEW_CYCLES * one_cycle), one_cycle=one_cycle),
        in_error=False,
        estimate=lambda network: _estimate(network, _found(network).paths, "paths"),
    )
    yield Measure(
        "triangles_on_edges",
        "Triangles on edges",
        "For each edge, the neighbours that its ends have in common.",
        lambda network: _found(network).triangles,
        Distribution("triangles", of="edges"),
        in_error=False,
        estimate=lambda network: _estimate(network, len(_found(network).triangles), "edges"),
    )


@once_per_network
def _found(network: Network) -> OnEdges:
    return on_edges(adjacency(network), np.random.default_rng(0))


def _estimate(network: Network, count: int, what: str) -> str:
    return f"from {count:,} random {what}" if _found(network).paths else ""
