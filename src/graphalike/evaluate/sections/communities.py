"""Communities, and the eigenvalues that dense parts and hubs give rise to."""

from collections.abc import Iterator

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Curve, Number, on_grid
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Network
from graphalike.report.charts import Axis, Points
from graphalike.runtime.arrays import Floats, Ints
from graphalike.stats.adjacency import adjacency, once_per_network
from graphalike.stats.structure.community import ROUNDS, leiden
from graphalike.stats.structure.spectrum import MOST_NODES_DENSE

EIGENVALUES = 20
TOLERANCE = 0.01
MOST_EDGES_THOROUGH = 3_000_000


def measures(real: Network) -> Iterator[Measure]:
    yield Measure(
        "modularity",
        "Modularity",
        "The share of edges inside communities, beyond what degrees alone would give.",
        lambda network: stats.modularity(network, found_communities(network)),
        Number(),
        estimate=_search,
    )
    yield Measure(
        "inside_community",
        "Neighbours at home",
        "For each node, the share of its neighbours in its own community.",
        lambda network: share_alike(network, found_communities(network)),
        Distribution("share in own community"),
        scored=False,
        estimate=_search,
    )
    yield Measure(
        "spectrum",
        "Top eigenvalues",
        "The strength of the densest parts and biggest hubs, which governs how things spread.",
        _spectrum,
        Curve(Axis("rank"), Axis("eigenvalue", zero=True), _spectrum_gap),
        size_bound=True,
        estimate=lambda network: "by the Lanczos method" * (network.num_nodes > MOST_NODES_DENSE),
    )


@once_per_network
def found_communities(network: Network) -> Ints:
    rounds = ROUNDS if network.num_edges <= MOST_EDGES_THOROUGH else 1
    return leiden(adjacency(network), np.random.default_rng(0), rounds=rounds)


def share_alike(network: Network, label: Ints) -> Floats:
    """For each linked node, the share of its neighbours that have its label."""
    graph, label = adjacency(network), label.astype(np.int32)
    linked = np.flatnonzero(graph.degrees)
    alike = np.repeat(label, graph.degrees) == label[graph.neighbours]
    return np.add.reduceat(alike, graph.start[linked], dtype=np.int32) / graph.degrees[linked]


def _search(network: Network) -> str:
    return "by a Leiden search" + " of one round" * (network.num_edges > MOST_EDGES_THOROUGH)


def _spectrum(network: Network) -> Points:
    values = stats.top_eigenvalues(network, EIGENVALUES, tolerance=TOLERANCE)
    return Points(np.arange(1.0, len(values) + 1), values)


def _spectrum_gap(real: Points, synthetic: Points) -> float:
    theirs = np.nan_to_num(on_grid(synthetic, real.x))
    larger = max(np.linalg.norm(real.y), np.linalg.norm(theirs))
    return min(1.0, float(np.linalg.norm(real.y - theirs) / larger)) if larger else 0.0
