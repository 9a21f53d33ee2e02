"""Wire a spatial network on a fresh map. No real coordinate is known or needed."""

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.space import Space
from graphalike.models.twin.start.likeness import Likeness, smooth_key
from graphalike.models.twin.tuning import MAP
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints
from graphalike.sampling import Seed


def wired_on_a_map(
    blueprint: Blueprint, space: Space, effort: float, seed: Seed, closed: bool = False
) -> tuple[Pairs, Ints]:
    """The pairs, and for each the faces of a `closed` box that it crosses: -1, 0 or 1 along each axis.

    Nodes take their places community by community, so that like nodes are near each other.
    """
    random, count = seed.generator(), blueprint.num_nodes
    order = _in_turn(blueprint, random)
    sides, degrees = space.sides(count), blueprint.degrees
    points = _spread_points(sides, count, random)
    component, stubs = blueprint.component[order], (blueprint.inside + blueprint.outside)[order]
    cell_size = int(MAP.nodes_in_a_cell * degrees.mean()) + 2

    cell = np.arange(count) // cell_size
    block = np.cumsum((np.diff(cell, prepend=0) != 0) | (np.diff(component, prepend=0) != 0))
    partition = rewiring.Partition(block, stubs, np.zeros((0, 4), np.int64))
    rules = blueprint.rules.for_nodes(order)
    components = rewiring.Components(component, blueprint.connected)
    constraints = rewiring.Constraints(partition, components, rules.order, rules.side, keeps_links=False)

    largest = np.flatnonzero(component == 0)
    hops = space.hops(len(largest), closed).mean()
    places = _on_rings(points, sides) if closed else points
    targets = [
        rewiring.Triangles("triangles", blueprint.triangles[order]),
        rewiring.ShortEdges(
            "short edges", places * MAP.edges_in_a_cell / cell_size ** (1 / space.dimension), hops, largest
        ),
        *(target.for_nodes(order) for target in blueprint.targets),
    ]
    start = _nearest_first(points, sides, closed, cell_size)
    pairs = rewiring.wire(stubs, constraints, targets, seed, effort, MAP.difficulty, start)
    crossed = np.round((points[pairs.source] - points[pairs.target]) / sides).astype(np.int64) * closed
    return pairs.renumbered(order.astype(np.int32)), crossed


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


def _nearest_first(points: Floats, sides: Floats, closed: bool, count: int) -> rewiring.NearestFirst:
    from scipy.spatial import KDTree

    _, nearest = KDTree(points, boxsize=sides if closed else None).query(points, min(count, len(points)))
    return rewiring.NearestFirst(np.argsort(points.sum(axis=1)), nearest)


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
