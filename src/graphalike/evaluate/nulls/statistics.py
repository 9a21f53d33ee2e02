"""The statistics that a test knows by name."""

from collections.abc import Callable
from typing import Any

import numpy as np

from graphalike import stats
from graphalike.evaluate.nulls.result import TIE_WITHIN
from graphalike.evaluate.sections.communities import found_communities
from graphalike.network import EventStream, Network
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.stats.events.motifs import MOTIFS
from graphalike.stats.structure.hops import mean_distance

Statistic = Callable[[Any], Any]

STATISTICS: dict[str, Statistic] = {
    "triangles": lambda network: stats.triangles(network).sum() // 3,
    "clustering": lambda network: stats.local_clustering(network).mean(),
    "transitivity": stats.transitivity,
    "reciprocity": stats.reciprocity,
    "degree_assortativity": stats.degree_assortativity,
    "largest_degree": lambda network: stats.degrees(network).max(),
    "largest_core": lambda network: stats.core_numbers(network).max(),
    "giant": lambda network: np.mean(stats.components(network) == 0),
    "path_length": mean_distance,
    "modularity": lambda network: stats.modularity(network, found_communities(network)),
    "spectral_radius": lambda network: stats.top_eigenvalues(network, 1, tolerance=TIE_WITHIN)[0],
}
OF_EVENTS: dict[str, Statistic] = {
    "burstiness": lambda log: stats.event_timelines(log).burstiness,
    "node_burstiness": lambda log: stats.event_timelines(log, "node").burstiness,
    "memory": lambda log: stats.event_timelines(log).memory,
    "node_memory": lambda log: stats.event_timelines(log, "node").memory,
    "lifetime": lambda log: stats.event_timelines(log).lifetimes.mean(),
    "sent_to_many": stats.share_sent_to_many,
    "reach": lambda log: stats.temporal_reach(log).mean(),
    "outbreak": lambda log: stats.outbreak_curve(log).mean(),
}
IN_A_WINDOW = ("temporal_triangles", *MOTIFS, "shared_node")


def named_statistic(name: str, real: Network | EventStream) -> Statistic:
    """A statistic of a network is taken on an event stream's graph of pairs."""
    family = name.partition(":")[0]
    is_temporal = name in OF_EVENTS or family in IN_A_WINDOW
    if isinstance(real, Network):
        if is_temporal:
            raise GraphalikeError(f"{family} measures the timing of events. Read the data with --events.")
        return _of_a_network(name, real, [])
    if is_temporal:
        return OF_EVENTS.get(name) or _in_a_window(name, real)
    measure = _of_a_network(name, real.merged(), [*OF_EVENTS, *IN_A_WINDOW])
    return lambda log: measure(log.merged())


def _of_a_network(name: str, real: Network, others: list[str]) -> Statistic:
    if name == "reciprocity" and not real.directed:
        raise GraphalikeError("Reciprocity needs a directed network. If this one is, give --directed.")
    if name in STATISTICS:
        return STATISTICS[name]
    family, _, column = name.partition(":")
    if family != "assortativity" or not column:
        raise unknown("statistic", name, [*others, *STATISTICS, "assortativity:COLUMN"])
    if column not in real.node_kinds:
        raise unknown("node attribute", column, real.node_kinds)
    return lambda network: stats.assortativity(network, column) if column in network.node_kinds else np.nan


def _in_a_window(name: str, real: EventStream) -> Statistic:
    family, colon, seconds = name.partition(":")
    try:
        window = float(seconds) if colon else None
    except ValueError:
        raise GraphalikeError(f"A window is in seconds, as in {family}:600, not {seconds!r}.") from None
    if family == "temporal_triangles":
        return lambda log: stats.temporal_triangles(log, window)
    if family not in (motifs := stats.temporal_motifs(real, window)):
        remedy = "" if real.directed else " If this one is directed, give --directed."
        raise GraphalikeError(
            f"The motifs of {'a ' if real.directed else 'an un'}directed log are {', '.join(motifs)}.{remedy}"
        )
    return lambda log: stats.temporal_motifs(log, window)[family]
