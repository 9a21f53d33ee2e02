"""A larger sample of a spatial network is a larger map: all replicas in one wiring, then copies of it."""

from dataclasses import replace

import numpy as np

from graphalike import stats
from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.space import Space
from graphalike.models.twin.start.maps import wired_on_a_map
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Bools, Ints, earlier_equals
from graphalike.sampling import Seed


def as_one_replica(blueprint: Blueprint, roles: list[Ints]) -> Ints:
    """In the order that `Blueprint.for_nodes` takes."""
    role = np.sort(np.concatenate(roles))
    return role[np.argsort(earlier_equals(role) * blueprint.in_small_piece[role], kind="stable")]


def wired_as_one_map(
    blueprint: Blueprint, space: Space, copies: int, effort: float, seed: Seed
) -> tuple[Pairs, Ints]:
    """The pairs of one copy, and how many copies further on lies the target of each."""
    if copies == 1:
        pairs, _ = wired_on_a_map(blueprint, space, effort, seed)
        return pairs, np.zeros(len(pairs), np.int64)
    tile, steps = _tiling(space, copies)
    pairs, crossed = wired_on_a_map(blueprint, tile, effort, seed, closed=True)
    large = blueprint.connected[blueprint.component] & ~blueprint.in_small_piece
    return pairs, _joining_all_copies(crossed @ steps, pairs, copies, large)


def _tiling(space: Space, copies: int) -> tuple[Space, Ints]:
    """One copy's box, and how many copies further on lies its neighbour along each axis.

    The whole map closes on itself. That shortens paths, so it is made longer and narrower, until they are as
    long as on an open one. A few copies lie in one row, and many in rows that each end one copy further on.
    """

    def miss(aspect: float) -> float:
        return float(abs(replace(space, aspect=aspect).hops(1, closed=True).mean() - space.hops(1).mean()))

    aspect, axes = (
        min(np.geomspace(space.aspect, 8 * space.aspect, 16).tolist(), key=miss),
        np.arange(space.dimension),
    )
    width = (copies / aspect) ** (1 / space.dimension)
    if width < 2:
        return replace(space, aspect=aspect / copies), (axes == 0).astype(np.int64)
    return replace(space, aspect=1.0), round(np.sqrt(width**2 - 1)) ** axes[::-1]


def _joining_all_copies(shift: Ints, pairs: Pairs, copies: int, large: Bools) -> Ints:
    """The copies of a `large` node's component are one piece if its cycles, by their shifts, reach them all.
    Where a narrow map's do not, a pair on a cycle is shifted by one more."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    nodes, piece, shift = pairs.num_nodes, stats.components(pairs.network()), shift.copy()
    roots = np.unique(piece, return_index=True)[1]
    ends = np.append(pairs.source, np.full(len(roots), nodes)), np.append(pairs.target, roots)
    graph = coo_array((np.ones(len(ends[0])), ends), shape=(nodes + 1, nodes + 1)).tocsr()
    parent = np.append(breadth_first_order(graph, nodes, directed=False)[1][:nodes], nodes)
    down, up, copy = (
        parent[pairs.target] == pairs.source,
        parent[pairs.source] == pairs.target,
        np.zeros(nodes + 1, np.int64),
    )
    copy[pairs.target[down]], copy[pairs.source[up]] = shift[down], -shift[up]
    for _ in range(nodes.bit_length()):  # the copy that the path from the root reaches, by doubling
        copy, parent = copy + copy[parent], parent[parent]

    closing, reach = np.flatnonzero(~down & ~up & large[pairs.source]), np.full(len(roots), copies)
    source, target = pairs.source[closing], pairs.target[closing]
    np.gcd.at(reach, piece[source], copy[source] + shift[closing] - copy[target])
    cut = closing[reach[piece[source]] > 1]
    shift[cut[np.unique(piece[pairs.source[cut]], return_index=True)[1]]] += 1
    return shift
