"""Degree, clustering and distance at once. It is shown but not scored: each part has its own measure."""

from collections.abc import Iterator

from graphalike.evaluate.measures.measure import Form, Measure
from graphalike.network import Network
from graphalike.runtime.arrays import Floats
from graphalike.stats.distributions.joint_ks import SOURCES, node_points, widest_gap

MOST_EDGES_THOROUGH = 3_000_000
FEW_SOURCES = 128


class NodePoints(Form[Floats]):
    figure_name = "mean hops"

    def distance(self, real: Floats, synthetic: Floats) -> float:
        return widest_gap(real, synthetic)

    def figure(self, value: Floats) -> float:
        return float(value[:, 2].mean())


def measures(real: Network) -> Iterator[Measure]:
    sources = SOURCES if real.num_edges <= MOST_EDGES_THOROUGH else FEW_SOURCES
    yield Measure(
        "ks_3d",
        "Degree, clustering and distance",
        "Whether nodes have the same combinations of degree, clustering and mean distance to the others.",
        lambda network: node_points(network, sources),
        NodePoints(),
        scored=False,
        size_bound=True,
        estimate=lambda network: f"distances to {sources} nodes" * (network.num_nodes > sources),
    )
