"""Wire a spatial network on a fresh map. No real coordinate is known or needed."""

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.space import Space
from graphalike.models.twin.start.likeness import Likeness, smooth_key
from graphalike.models.twin.tuning import MAP, SCALE
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints
from graphalike.sampling import Seed


def wired_on_a_map(
    blueprint: Blueprint, space: Space, effort: float, seed: Seed, closed: bool = False
) -> tuple[Pairs, Ints]:
    """The pairs, and for each the faces of a `closed` box that it crosses: -1, 0 or 1 along each axis.

    Each large component has a box of its own, and the rest share one. Nodes take their places community by
    community, so that like nodes are near each other.
    """
    random, order = seed.generator(), _in_turn(blueprint, seed.child("turns").generator())
    component, stubs = blueprint.component[order], (blueprint.inside + blueprint.outside)[order]
    cell_size = int(MAP.nodes_in_a_cell * blueprint.degrees.mean()) + 2
    alone = blueprint.connected[component] & (np.bincount(component)[component] > SCALE.largest_small_piece)
    box = np.where(alone | (component == 0), component, -1)
    points, sides, start = _laid_out(box, space, closed, cell_size, random)

    cell = np.arange(len(order)) // cell_size
    block = np.cumsum((np.diff(cell, prepend=0) != 0) | (np.diff(component, prepend=0) != 0))
    constraints = rewiring.Constraints(
        rewiring.Partition(block, stubs, np.zeros((0, 4), np.int64)),
        rewiring.Components(component, blueprint.connected),
        side=blueprint.rules.for_nodes(order).side,
        keeps_links=False,
    )
    largest, unit = np.flatnonzero(component == 0), cell_size ** (1 / space.dimension) / MAP.edges_in_a_cell
    places = (_on_rings(points, sides) if closed else points) / unit
    targets = [
        rewiring.Triangles("triangles", blueprint.triangles[order]),
        rewiring.ShortEdges("short edges", places, space.hops(len(largest), closed).mean(), largest),
        *(target.for_nodes(order) for target in blueprint.targets),
    ]
    pairs = rewiring.wire(stubs, constraints, targets, seed, effort, MAP.difficulty, start)
    crossed = np.round((points[pairs.source] - points[pairs.target]) / sides[pairs.source]).astype(np.int64)
    return pairs.renumbered(order.astype(np.int32)), crossed * (closed & (box[pairs.source] >= 0))[:, None]


def _laid_out(
    box: Ints, space: Space, closed: bool, choices: int, random: np.random.Generator
) -> tuple[Floats, Floats, rewiring.NearestFirst]:
    """Each node's point, the sides of its box, and the nodes nearest to it there."""
    from scipy.spatial import KDTree

    points, sides = np.empty((2, len(box), space.dimension))
    nearest, by_box = np.empty((len(box), choices), np.int64), np.argsort(box, kind="stable")
    for nodes in np.split(by_box, np.flatnonzero(np.diff(box[by_box])) + 1):
        sides[nodes] = own = space.sides(len(nodes))
        points[nodes] = _spread_points(own, len(nodes), random)
        _, found = KDTree(points[nodes], boxsize=own if closed else None).query(points[nodes], choices)
        nearest[nodes] = nodes.take(found, mode="clip")
    return points, sides, rewiring.NearestFirst(np.argsort(points.sum(axis=1)), nearest)


def _spread_points(sides: Floats, count: int, random: np.random.Generator) -> Floats:
    """Evenly over the box, by halving it again and again. Points with near numbers are near each other."""
    low, size = np.zeros((count, len(sides))), np.tile(sides, (count, 1))
    rank, among, every = np.arange(count), np.full(count, count), np.arange(count)
    for _ in range(count.bit_length()):
        axis, half = size.argmax(axis=1), among // 2
        upper, cut = rank >= half, size[every, axis] * half / among
        low[every, axis] += cut * upper
        size[every, axis] = np.where(upper, size[every, axis] - cut, cut)
        rank, among = rank - half * upper, np.where(upper, among - half, half)
    return low + size * (0.5 + MAP.jitter * (random.random(low.shape) - 0.5))


def _on_rings(points: Floats, sides: Floats) -> Floats:
    angle, radius = 2 * np.pi * points / sides, sides / (2 * np.pi)
    return np.hstack([radius * np.cos(angle), radius * np.sin(angle)])


def _in_turn(blueprint: Blueprint, random: np.random.Generator) -> Ints:
    """The order in which nodes take their places. Those that share a short cycle must be close, so they
    come in threes or fours. Two sides take turns."""
    key, cycles = smooth_key(blueprint, random), Likeness.of(blueprint, random).four_cycles
    order = np.lexsort((key, blueprint.community))
    size = np.where(blueprint.triangles > 0, 3, np.where(cycles > 0, 4, 1))
    for together in (3, 4):
        nodes = order[size[order] == together]
        key[nodes] = key[nodes[np.arange(len(nodes)) // together * together]]
    order = np.lexsort((key, blueprint.community))
    if (sides := blueprint.rules.sides(blueprint.inside + blueprint.outside)) is None:
        return order
    stubs, side = blueprint.degrees[order], sides[order]
    reached = np.where(side, np.cumsum(stubs * side), np.cumsum(stubs * ~side))
    return order[np.lexsort((reached, blueprint.component[order]))]
