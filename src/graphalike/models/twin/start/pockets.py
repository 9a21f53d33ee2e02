"""Fresh pockets: like nodes of one community, grouped anew for each wiring. No real group is stored."""

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.start.cliques import planted_cliques
from graphalike.models.twin.start.likeness import Likeness
from graphalike.models.twin.tuning import START
from graphalike.rewiring import Pockets
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.sampling import Seed


def fresh_pockets(blueprint: Blueprint, seed: Seed) -> Pockets:
    """Cliques first, where the network is a union of them. Pockets then supply what those left wanting."""
    likeness = Likeness.of(blueprint, seed.generator())
    if blueprint.mates is None:
        return _dense_pockets(blueprint, likeness, blueprint.inside, blueprint.triangles)
    cliques, triangles = planted_cliques(blueprint, blueprint.mates, likeness, seed.child("cliques"))
    room = np.maximum(blueprint.inside - cliques.by_node(blueprint.num_nodes), 0)
    return Pockets.joined(cliques, _dense_pockets(blueprint, likeness, room, triangles))


def _dense_pockets(blueprint: Blueprint, likeness: Likeness, room: Ints, triangles: Ints) -> Pockets:
    degrees, free = blueprint.degrees, room.sum(axis=1)
    clustering = 2 * blueprint.triangles / np.maximum(degrees * (degrees - 1), 1)
    density = np.maximum(np.sqrt(clustering), START.least_density)
    cycles = likeness.four_cycles * (triangles + 1) / (blueprint.triangles + 1)
    triangles, cycles = np.maximum([triangles, cycles] - _by_chance(blueprint), 0)
    stubs = np.minimum(np.round(_stubs_for(triangles, cycles, density)), np.minimum(free, likeness.core))

    band = np.round(START.bands * np.log2(stubs + 1))
    nodes = np.lexsort((likeness.place, band, likeness.label, blueprint.community))
    joins = (stubs >= 2) & ~blueprint.in_small_piece  # a small piece has no room to mend a wrong start
    nodes = nodes[joins[nodes]]
    pocket = np.cumsum(1 / (stubs / density + 1)[nodes]).astype(np.int64) + blueprint.community[nodes]
    by_type = np.round(room[nodes] * (stubs[nodes] / free[nodes])[:, None]).astype(np.int64)
    return Pockets(nodes, pocket, by_type)


def _by_chance(blueprint: Blueprint) -> Floats:
    """The triangles and the four-cycles that each node would have in a community wired at random."""
    inside, community = blueprint.inside.sum(axis=1), blueprint.community
    stubs = np.maximum(sums_by(community, inside), 1)[community]
    onward = sums_by(community, inside * (inside - 1.0))[community] / stubs
    return np.array([inside * (inside - 1.0) / 2 * onward**steps / stubs for steps in (2, 3)])


def _stubs_for(triangles: Floats, cycles: Floats, density: Floats) -> Floats:
    """With k stubs in a pocket of density p, a node is in about k²p/2 triangles and k³p/2 four-cycles."""
    for_cycles = np.cbrt(2 * cycles * START.share_of_cycles / density)
    stubs: Floats = np.maximum(np.sqrt(2 * triangles / density) + 0.5, for_cycles)
    return stubs
