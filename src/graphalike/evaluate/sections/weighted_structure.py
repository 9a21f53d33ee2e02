"""The measures of weighted structure that Davis, Liu and Miller (2013) use."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Tails
from graphalike.evaluate.measures.forms import Curve, curve_gap
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Network
from graphalike.report.charts import Axis, Points
from graphalike.runtime.arrays import Floats
from graphalike.stats.adjacency import once_per_network
from graphalike.stats.structure.spectrum import MOST_NODES_DENSE
from graphalike.stats.weights.strength import decomposition
from graphalike.stats.weights.triads import Pattern, triads

SINGULAR_VALUES = 20
TOLERANCE = 0.01
ABOUT_ZERO = 1e-6  # of the largest entry of a vector
TRIADS: dict[Pattern, tuple[str, str]] = {
    "cycle": ("Cycle triads", "The total weight of the cycles of three arcs through each node."),
    "middleman": ("Middleman triads", "The total weight of the triads in which a node passes an arc on."),
    "in": ("Inward triads", "The total weight of the triads in which both of a node's arcs come in."),
    "out": ("Outward triads", "The total weight of the triads in which both of a node's arcs go out."),
}


def measures(real: Network) -> Iterator[Measure]:
    if real.directed:
        yield from _strengths()
    yield from _spectral()
    yield from _clustering(real.directed)
    yield from _participation(real.directed)


def _strengths() -> Iterator[Measure]:
    for mode, way in (("in", "come in to"), ("out", "go out of")):
        yield Measure(
            f"{mode}_strength",
            f"{mode.capitalize()}-strength",
            f"The total weight of the edges that {way} each node.",
            partial(stats.strengths, mode=mode),  # type: ignore[arg-type]
            Tails(f"{mode}-strength"),
        )


def _spectral() -> Iterator[Measure]:
    def estimate(network: Network) -> str:
        return f"to within {TOLERANCE:.0%}" * (network.num_nodes > MOST_NODES_DENSE)

    yield Measure(
        "singular_values",
        "Singular values",
        "The strength of the heaviest parts of the network.",
        lambda network: Points(np.arange(1.0, len(values := _decomposition(network)[0]) + 1), values),
        Curve(Axis("rank"), Axis("singular value", zero=True), _relative_gap),
        scored=False,
        size_bound=True,
        estimate=estimate,
    )
    yield Measure(
        "singular_vector",
        "First singular vector",
        "How much each node takes part in the heaviest part of the network.",
        lambda network: (vector := _decomposition(network)[1]) * (vector > ABOUT_ZERO * vector.max()),
        Tails("entry of the vector"),
        scored=False,
        size_bound=True,
    )


def _relative_gap(real: Points, synthetic: Points) -> float:
    """In units of the largest value, since a sum of huge ones overflows."""
    largest = max(real.y[0], synthetic.y[0]) or 1
    return curve_gap(*(Points(curve.x, curve.y / largest) for curve in (real, synthetic)))


def _clustering(directed: bool) -> Iterator[Measure]:
    kinds: list[tuple[Pattern, str, str, str]] = [
        ("all", "weighted_clustering", "Weighted clustering", "edges"),
        ("in", "weighted_in_clustering", "Weighted in-clustering", "incoming edges"),
        ("out", "weighted_out_clustering", "Weighted out-clustering", "outgoing edges"),
    ]
    for pattern, key, title, edges in kinds if directed else kinds[:1]:
        explanation = (
            f"The mean weight of the triangles on each pair of a node's {edges}; 0 for an open pair."
        )
        take = partial(clustering_in_weight_units, pattern=pattern)
        yield Measure(key, title, explanation, take, Tails(title.lower()), scored=False)


def _participation(directed: bool) -> Iterator[Measure]:
    undirected: dict[Pattern, tuple[str, str]] = {
        "all": ("Triad participation", "The total weight of each node's triangles.")
    }
    for pattern, (title, explanation) in (TRIADS if directed else undirected).items():
        take = partial(stats.triad_participation, pattern=pattern)
        key = f"{pattern}_triads" if directed else "triads"
        yield Measure(key, title, explanation, take, Tails("weight of triads"), scored=False)


def clustering_in_weight_units(network: Network, pattern: Pattern) -> Floats:
    """Relative to its own largest weight, each network would be measured in a different unit."""
    return stats.weighted_clustering(network, pattern) * triads(network).largest_weight


@once_per_network
def _decomposition(network: Network) -> tuple[Floats, Floats]:
    return decomposition(network, SINGULAR_VALUES, TOLERANCE)
