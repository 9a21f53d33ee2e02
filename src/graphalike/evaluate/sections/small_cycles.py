"""Four-cycles and the triangles on edges. Both are by edge, so that networks of any size compare."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import relative_gap
from graphalike.evaluate.measures.measure import Form, Measure
from graphalike.network import Network
from graphalike.stats.adjacency import adjacency, once_per_network
from graphalike.stats.structure.on_edges import OnEdges, on_edges

ABOUT_NONE = 0.02
FEW_CYCLES = 50  # 3 against 6 in a whole network is no failure to keep them


@dataclass(frozen=True)
class FourCycles(Form[OnEdges]):
    one_cycle: float
    """What a single cycle adds to the real value."""

    @property
    def floor(self) -> float:
        return max(ABOUT_NONE, FEW_CYCLES * self.one_cycle)

    def keep(self, taken: OnEdges) -> OnEdges | None:
        return taken if np.isfinite(taken.four_cycles) else None

    def distance(self, real: OnEdges, synthetic: OnEdges) -> float:
        return relative_gap(real.four_cycles, synthetic.four_cycles, self.floor)

    def chance(self, real: OnEdges, synthetic: OnEdges) -> float:
        """The mean gap between two Poisson counts, or two standard errors of the estimates."""
        counts = np.sqrt(2 / np.pi * (real.four_cycles + synthetic.four_cycles) * self.one_cycle)
        gap = max(counts, 2 * np.hypot(real.error, synthetic.error))
        return float(gap / max(real.four_cycles, synthetic.four_cycles, self.floor))

    def figure(self, value: OnEdges) -> float:
        return float(value.four_cycles)


def measures(real: Network) -> Iterator[Measure]:
    yield Measure(
        "four_cycles",
        "Four-cycles on an edge",
        "How many closed paths of four edges the mean edge lies on. They mark small dense pockets.",
        _found,
        FourCycles(one_cycle=8 / max(len(adjacency(real).neighbours), 1)),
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
