"""Core numbers, from two conditions on each node's neighbours.

A node of core k has at least k neighbours of core k or more, and at most k that outlast it when the
network is peeled in layers (Hébert-Dufresne, Grochow and Allard 2016). Together they fix every core.
"""

from dataclasses import replace

import numpy as np

from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.properties.survey import Survey
from graphalike.models.twin.tuning import FIT
from graphalike.rewiring import Firmness, NeighbourCount
from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import kernel
from graphalike.stats import core_numbers
from graphalike.stats.adjacency import Adjacency, adjacency

SUPPORT, LIMIT = "core support", "core limit"


def targets(survey: Survey) -> list[StoredTarget]:
    core, top = core_numbers(survey.graph), np.full(survey.pairs.num_nodes, np.iinfo(np.int32).max)
    support = NeighbourCount(SUPPORT, core, core, top, core, 1.0, 0.0, Firmness.STRICT)
    depth = np.zeros(len(core), np.int64)
    _peel(adjacency(survey.graph), core, support.counts(survey.pairs), depth, np.empty_like(depth))
    free = (core < FIT.first_inner_core) & survey.detail.blurs_roles
    layer = np.unique(np.where(free, 0, core * len(core) + depth), return_inverse=True)[1]
    limit = NeighbourCount(LIMIT, layer, layer, top, core, 0.0, 1.0, Firmness.STRICT)
    return [
        replace(support, goal=np.where(free, 0, core)),
        replace(limit, goal=np.where(free, survey.degrees, core)),
    ]


@kernel
def _peel(graph: Adjacency, core: Ints, left: Ints, depth: Ints, queue: Ints) -> None:
    """The round in which each node leaves its shell, given its neighbours in that shell and above."""
    head = tail = 0
    for node in range(len(core)):
        if left[node] <= core[node]:
            queue[tail] = node
            tail += 1
    while head < tail:
        node = queue[head]
        head += 1
        for other in graph.neighbours[graph.start[node] : graph.start[node + 1]]:
            if core[other] == core[node]:
                left[other] -= 1
                if left[other] == core[other]:
                    depth[other], queue[tail] = depth[node] + 1, other
                    tail += 1
