"""Group sizes, groups a node, and edges inside groups."""

from collections.abc import Iterator

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Number
from graphalike.evaluate.measures.measure import Measure
from graphalike.network import Network
from graphalike.runtime.arrays import Ints
from graphalike.stats.groups.subgraphs import groups_of, subgraphs
from graphalike.stats.numbers import correlation, ranks


def found_in(network: Network) -> bool:
    return network.groups is not None and len(network.groups.node) > 0


def measures(real: Network) -> Iterator[Measure]:
    yield Measure(
        "group_size",
        "Group size",
        "The number of members of each group.",
        lambda network: (sizes := subgraphs(network).nodes)[sizes > 0],
        Distribution("members", of="groups"),
    )
    yield Measure(
        "groups_per_node",
        "Groups a node",
        "The number of groups that each node belongs to.",
        _groups_per_node,
        Distribution("groups"),
    )
    yield Measure(
        "edges_in_group",
        "Edges inside groups",
        "The number of edges among the members of each group.",
        lambda network: (found := subgraphs(network)).edges[found.nodes > 0],
        Distribution("edges inside", of="groups"),
    )
    yield Measure(
        "groups_by_degree",
        "Groups and degree",
        "The rank correlation of a node's number of groups with its number of neighbours.",
        lambda network: correlation(ranks(_groups_per_node(network)), ranks(stats.degrees(network))),
        Number(),
    )


def _groups_per_node(network: Network) -> Ints:
    return np.bincount(groups_of(network).node, minlength=network.num_nodes)
