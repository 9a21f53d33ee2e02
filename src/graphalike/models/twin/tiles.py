"""Other sizes: several wirings of the blueprint, or a thinned or thickened one, joined into one graph."""

from dataclasses import dataclass

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.casting import cast
from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.wiring import Wiring
from graphalike.runtime.arrays import Bools, Ints
from graphalike.runtime.feedback import note
from graphalike.runtime.memory import require_memory
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Seed

LEAST_LOOSE_SHARE = 0.02
FEWEST_LOOSE_PAIRS = 3
BYTES_PER_NODE_AND_PAIR = 400
NOTABLE_SHORTFALL = 0.02


@dataclass(frozen=True)
class Tiling:
    pairs: Pairs
    role: Ints
    """For each node, the blueprint's node that it is modelled on."""
    tile: Ints


def wire_tiles(blueprint: Blueprint, size: int, effort: float, seed: Seed) -> Tiling:
    """Every tile but the last has the blueprint's size. The last takes what is left, up to twice that."""
    needed = size * (1 + blueprint.degrees.mean() / 2) * BYTES_PER_NODE_AND_PAIR
    require_memory(needed, f"Wiring {size:,} nodes", "Set fewer tiles.")
    count = max(size // blueprint.num_nodes, 1)
    last = cast(blueprint, size - (count - 1) * blueprint.num_nodes, seed.child("roles").generator())
    roles = [np.arange(blueprint.num_nodes)] * (count - 1) + [last]

    def wire_tile(tile: int) -> Pairs:
        return blueprint.for_nodes(roles[tile]).wired(effort, seed.child("tile", tile))

    tiles = list(map_in_order(wire_tile, range(count)))
    source = np.concatenate([pairs.source + k * blueprint.num_nodes for k, pairs in enumerate(tiles)])
    target = np.concatenate([pairs.target + k * blueprint.num_nodes for k, pairs in enumerate(tiles)])
    pairs = Pairs(source, target, np.concatenate([pairs.one_way for pairs in tiles]), size)
    tiling = Tiling(pairs, np.concatenate(roles), np.repeat(np.arange(count), [len(each) for each in roles]))
    wanted = blueprint.degrees[tiling.role].sum() // 2
    if len(pairs) < (1 - NOTABLE_SHORTFALL) * wanted:
        note(f"Only {len(pairs) / wanted:.0%} of the edges wanted found a place among {size:,} nodes.")
    return _joined(tiling, blueprint, seed.child("join").generator()) if count > 1 else tiling


def loose_pairs(
    tiling: Tiling, blueprint: Blueprint, random: np.random.Generator, held: Bools | None = None
) -> Bools:
    """The pairs that can move to another tile at least cost: those of the largest component that
    are in no triangle, leave their community and are not `held`; and the next best if those are few."""
    pairs, role = tiling.pairs, tiling.role
    community = blueprint.community[role]
    cost = 2.0 * Wiring.embeddedness_of(pairs) + (community[pairs.source] == community[pairs.target])
    cost += (0 if held is None else held) + random.random(len(pairs))
    in_largest = (blueprint.component == 0) & blueprint.connected[0] & ~blueprint.in_small_piece
    eligible = in_largest[role[pairs.source]]
    if not eligible.any():
        return np.zeros(len(pairs), bool)
    ranked = np.sort(cost[eligible])
    wanted = min(max(int(LEAST_LOOSE_SHARE * len(ranked)), FEWEST_LOOSE_PAIRS), len(ranked))
    loose: Bools = eligible & (cost <= max(ranked[wanted - 1], 1))
    return loose


def _joined(tiling: Tiling, blueprint: Blueprint, random: np.random.Generator) -> Tiling:
    """Loose pairs trade one end among the nodes that play that end's role in the different tiles.

    Degrees and all mixing stay as they are. The end with the later role moves, and only where the
    other end has no second neighbour in that role, so no pair can come to repeat.
    """
    pairs, role = tiling.pairs, tiling.role
    source_moves = role[pairs.source] > role[pairs.target]
    moving, staying = (
        np.where(source_moves, pairs.source, pairs.target),
        np.where(source_moves, pairs.target, pairs.source),
    )
    _, which, repeats = np.unique(
        staying.astype(np.int64) * len(role) + role[moving], return_inverse=True, return_counts=True
    )
    loose = loose_pairs(tiling, blueprint, random) & (repeats[which] == 1) & (role[moving] != role[staying])
    traded = np.flatnonzero(loose)
    kind = (role[moving] * 4 + pairs.one_way * (1 + source_moves))[traded]
    takers, givers = (traded[np.lexsort((random.random(len(traded)), kind))] for _ in range(2))
    moving[takers] = moving[givers]
    source, target = np.where(source_moves, moving, staying), np.where(source_moves, staying, moving)
    return Tiling(Pairs(source, target, pairs.one_way, pairs.num_nodes), role, tiling.tile)
