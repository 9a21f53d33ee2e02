"""The measures by which Shah, Kumar and Sundaram (2019) judge growth models.

They are shown but not scored: each looks again at something that a scored measure covers.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Curve, Number
from graphalike.evaluate.measures.measure import Measure
from graphalike.evaluate.sections.attributes import measured_columns
from graphalike.network import Kind, Network
from graphalike.report.charts import Axis, Points
from graphalike.runtime.arrays import Floats
from graphalike.stats.structure.in_neighbours import in_neighbourhoods
from graphalike.stats.temporal.proximity import Null

SOURCES = 512
SNAPSHOTS = 8
SNAPSHOT_SOURCES = 64


def degree_measures(real: Network) -> Iterator[Measure]:
    if not real.directed:
        return
    for at, (key, title, word) in enumerate(
        [("mu", "centre", "mean"), ("sigma", "width", "standard deviation")]
    ):
        yield Measure(
            f"in_degree_{key}",
            f"Log-normal {title}",
            f"The {word} of the logarithm of in-degree, among nodes that have any.",
            partial(_lognormal, at),
            Number(relative=True, floor=1),
            scored=False,
        )


def clustering_measures(real: Network) -> Iterator[Measure]:
    if not real.directed:
        return
    yield Measure(
        "in_clustering",
        "In-neighbourhood clustering",
        "For each node, the share of possible edges among the nodes that point to it.",
        lambda network: stats.in_clustering(network) if network.directed else None,
        Distribution("in-neighbourhood clustering"),
        scored=False,
    )
    yield Measure(
        "weighted_relative_error",
        "Clustering by in-degree",
        "Mean in-neighbourhood clustering at each in-degree, compared by the weighted relative error.",
        lambda network: _clustering_by_in_degree(network) if network.directed else None,
        Curve(
            Axis("in-degree", log=True), Axis("mean clustering", zero=True), partial(_relative_error, real)
        ),
        scored=False,
    )


def attribute_measures(real: Network) -> Iterator[Measure]:
    for name in measured_columns(real):
        if real.node_kinds[name] == Kind.CATEGORY:
            yield Measure(
                "local_assortativity",
                "Local assortativity",
                "For each node, the assortativity within two hops of it.",
                partial(_local_assortativity, name),
                Distribution("local assortativity", plain=True),
                column=name,
                scored=False,
                estimate=_from_some_nodes,
            )


def time_measures(real: Network) -> Iterator[Measure]:
    yield Measure(
        "densification",
        "Densification",
        "The power of the number of nodes by which edges grew: above 1, degrees rise with time.",
        stats.densification_exponent,
        Number(relative=True),
        scored=False,
    )
    yield Measure(
        "diameter_over_time",
        "Diameter over time",
        "The hops within which 90% of connected pairs lay, as the network grew.",
        _diameters,
        Curve(Axis("nodes arrived", percent=True), Axis("effective diameter", zero=True)),
        scored=False,
        size_bound=True,
        estimate=lambda network: (
            f"paths from {SNAPSHOT_SOURCES} nodes" * (network.num_nodes > SNAPSHOT_SOURCES)
        ),
    )
    nulls: list[tuple[Null | None, str, str]] = [
        (None, "Proximity", "The hops between the nodes that a newcomer links to, just before it came."),
        ("uniform", "Proximity, links at random", "The same, had each linked to earlier nodes at random."),
        ("configuration", "Proximity, edges shuffled", "The same, with edges shuffled but degrees kept."),
    ]
    for null, title, explanation in nulls:
        yield Measure(
            f"proximity_{null}" if null else "proximity",
            title,
            explanation,
            partial(stats.proximity, null=null, sources=SOURCES),
            Distribution("mean hops", plain=True),
            scored=False,
            estimate=_from_some_nodes,
        )


def _lognormal(part: int, network: Network) -> float | None:
    return stats.in_degree_lognormal(network)[part] if network.directed else None


def _clustering_by_in_degree(network: Network) -> Points:
    nodes, mean = in_neighbourhoods(network).by_degree()
    return Points(np.flatnonzero(nodes).astype(np.float64), mean[nodes > 0])


def _relative_error(real: Network, ours: Points, theirs: Points) -> float:
    means = np.zeros(int(theirs.x[-1]) + 1)
    means[theirs.x.astype(np.int64)] = theirs.y
    return min(1.0, in_neighbourhoods(real).relative_error(means))


def _local_assortativity(name: str, network: Network) -> Floats | None:
    return stats.local_assortativity(network, name, SOURCES) if name in network.node_kinds else None


def _diameters(network: Network) -> Points:
    _, diameters = stats.effective_diameters(network, SNAPSHOTS, SNAPSHOT_SOURCES)
    return Points(np.arange(1, SNAPSHOTS + 1) / SNAPSHOTS, diameters)


def _from_some_nodes(network: Network) -> str:
    return f"at most {SOURCES} nodes" * (network.num_nodes > SOURCES)
