"""How many shortest paths pass through each node (Brandes 2001), ignoring direction."""

import numpy as np
from numpy.typing import NDArray

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import require_some
from graphalike.runtime.jit import kernel
from graphalike.runtime.threads import map_in_order
from graphalike.stats.adjacency import Adjacency, adjacency
from graphalike.stats.structure.hops import spread_sources

STEPS_PER_NODE = 16  # a node costs a search about as much as this many entries of a list
STEPS_PER_PART = 8_000_000  # bounds the wait for Ctrl-C
UNSEEN = 2**31 - 1
MOST_PATHS = 1e280  # a large grid has more shortest paths than a float can count


def betweenness(network: Network, sources: int = 1024) -> Floats:
    """For each node, the pairs of other nodes whose shortest paths pass through it, counted in shares.

    Exact if at most `sources` nodes have an edge. Otherwise it is scaled up from that many nodes,
    spread evenly from the most remote to the most central. No randomness is involved.
    """
    require_some(sources=sources)
    graph = adjacency(network)
    chosen = spread_sources(graph, sources)
    return paths_through(graph, chosen) * (np.count_nonzero(graph.degrees) / max(2 * len(chosen), 1))


def search_steps(graph: Adjacency) -> int:
    """The cost of one source."""
    return len(graph.neighbours) + STEPS_PER_NODE * graph.num_nodes


def paths_through(graph: Adjacency, sources: Ints) -> Floats:
    """For each node, the shortest paths from these sources that pass through it."""
    size, each = graph.num_nodes, 1 + STEPS_PER_PART // max(search_steps(graph), 1)

    def of_part(first: int) -> Floats:
        part, through = sources[first : first + each].astype(np.int64), np.zeros(size)
        depth, queue = np.full(size, UNSEEN, np.int32), np.empty(size, np.uint32)
        onward, ends = np.empty(len(graph.neighbours) // 2 + 1, np.uint32), np.zeros(size + 1, np.int64)
        _accumulate(*graph, part, depth, queue, onward, ends, np.empty(size), through)
        return through

    return sum(map_in_order(of_part, range(0, len(sources), each)), np.zeros(size))


@kernel
def _accumulate(
    start: Ints,
    neighbours: Ints,
    sources: Ints,
    depth: Ints,
    queue: NDArray[np.uint32],
    onward: NDArray[np.uint32],
    ends: Ints,
    paths: Floats,
    through: Floats,
) -> None:
    """`onward` lists the edges that lead away from the source, so that the way back reads no others.

    On the way back, a node's `paths` gives way to what each path into it carries.
    """
    for source in sources:
        queue[0], depth[source], paths[source] = source, 0, 1.0
        head, tail, found = 0, 1, 0
        while head < tail:
            node = queue[head]
            level, mine = depth[node], min(paths[node], MOST_PATHS)
            for at in range(np.uint64(start[node]), np.uint64(start[node + 1])):
                other = np.uint32(neighbours[at])
                onward[np.uint64(found)] = other
                found += depth[other] > level  # no branch, since none could be predicted
            for at in range(np.uint64(ends[head]), np.uint64(found)):
                other = onward[at]
                if depth[other] == UNSEEN:
                    queue[tail], depth[other], paths[other] = other, level + 1, 0.0
                    tail += 1
                paths[other] += mine
            head += 1
            ends[head] = found
        for turn in range(tail - 1, 0, -1):
            node, carried = queue[turn], 0.0
            for at in range(np.uint64(ends[turn]), np.uint64(ends[turn + 1])):
                carried += paths[onward[at]]
            carried *= min(paths[node], MOST_PATHS)
            through[node] += carried
            paths[node], depth[node] = (1 + carried) / paths[node], UNSEEN
        depth[source] = UNSEEN
