"""How many edges fall inside each group, ignoring direction."""

import numpy as np

from graphalike.network import Memberships
from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import kernel
from graphalike.stats.adjacency import Adjacency


def edges_inside(graph: Adjacency, groups: Memberships) -> Ints:
    """Costs the sum of the members' degrees, and no memory beyond the memberships."""
    members = groups.node[np.argsort(groups.group)].astype(np.int64)
    first = np.append(0, np.cumsum(np.bincount(groups.group, minlength=len(groups.names))))
    ends = np.zeros(len(groups.names), np.int64)
    _count_ends(*graph, first, members, np.full(graph.num_nodes, -1), ends)
    return ends // 2


@kernel
def _count_ends(start: Ints, neighbours: Ints, first: Ints, members: Ints, latest: Ints, ends: Ints) -> None:
    for group in range(len(ends)):
        for member in range(first[group], first[group + 1]):
            latest[members[member]] = group
        for member in range(first[group], first[group + 1]):
            for at in range(start[members[member]], start[members[member] + 1]):
                ends[group] += latest[neighbours[at]] == group
