"""Assortativity around each node (Peel, Delvenne and Lambiotte 2018), over two hops."""

import numpy as np

from graphalike.network import Network, category_codes
from graphalike.runtime.arrays import Bools, Floats, Ints, evenly, sums_by
from graphalike.runtime.errors import require_some
from graphalike.runtime.jit import kernel
from graphalike.stats.adjacency import Adjacency, adjacency
from graphalike.stats.attributes.mixing import both_ways, node_column


def local_assortativity(network: Network, column: str, sources: int = 4096) -> Floats:
    """For each node, the assortativity of a category among the nodes within two hops, itself included.

    Each of those that has an outgoing edge weighs the same (Shah, Kumar and Sundaram 2019). Their mean
    share of edges to alike nodes is set against the share that chance gives in the whole network.
    At most `sources` nodes are measured, spread evenly over the degrees; all others are NaN.
    """
    require_some(sources=sources)
    codes, nodes = category_codes(node_column(network, column))[0], network.num_nodes
    (source, target), graph = both_ways(network), adjacency(network)
    values = np.full(nodes, np.nan)
    if len(source) == 0:
        return values
    leaving, entering = (
        np.bincount(codes[end], minlength=codes.max() + 1) / len(end) for end in (source, target)
    )
    by_chance = leaving @ entering
    if by_chance >= 1:
        return values
    out_degree = np.bincount(source, minlength=nodes)
    share_alike = sums_by(source, codes[source] == codes[target], nodes) / np.maximum(out_degree, 1)
    by_degree = np.lexsort((share_alike, graph.degrees))
    chosen = evenly(by_degree[graph.degrees[by_degree] > 0], sources)
    _two_hop_means(graph, share_alike, out_degree > 0, chosen, np.full(nodes, -1, np.int32), values)
    local: Floats = (values - by_chance) / (1 - by_chance)
    return local


@kernel
def _two_hop_means(
    graph: Adjacency, values: Floats, counted: Bools, nodes: Ints, seen_from: Ints, means: Floats
) -> None:
    for node in nodes:
        total, count = 0.0, 0
        for turn in range(graph.start[node] - 1, graph.start[node + 1]):
            middle = node if turn < graph.start[node] else graph.neighbours[turn]
            for at in range(graph.start[middle], graph.start[middle + 1]):
                near = np.uint32(graph.neighbours[np.uint64(at)])  # unsigned: no test for a negative index
                new = seen_from[near] != node
                seen_from[near] = node
                total += new * values[near]
                count += new & counted[near]
        means[node] = total / count
