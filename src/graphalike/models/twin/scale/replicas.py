"""Wire each replica of the blueprint, and join them into one graph."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.graph_rules import acyclic_order
from graphalike.models.twin.scale.forest import as_forest
from graphalike.models.twin.tuning import SCALE
from graphalike.rewiring import FourCycles, Pairs
from graphalike.rewiring.targets.four_cycles import count_cycles_on_pairs
from graphalike.runtime.arrays import Bools, Floats, Ints
from graphalike.runtime.feedback import inform
from graphalike.runtime.memory import require_memory
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Seed
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.common_neighbours import common_neighbours

LEAST_LOOSE_SHARE, FEWEST_LOOSE_PAIRS = SCALE.fewest_loose
BYTES_PER_NODE_AND_PAIR = 400

Peers = Callable[[Bools], Ints]
"""Given the nodes that have loose pairs, a number for each, which those alike enough to trade them share."""


@dataclass(frozen=True)
class Replicas:
    pairs: Pairs
    role: Ints
    """For each node, the blueprint's node that it is modelled on."""
    replica: Ints
    shift: Ints | None = None
    """On a map, how many copies further on lies each pair's target."""


def size_to_wire(blueprint: Blueprint, size: int, tiles: int) -> int:
    copies = -(-size // (blueprint.num_nodes * tiles))
    if copies > 1:
        inform(f"Linking {copies:,} copies of what is wired. Set more tiles for more variety.")
    size = -(-size // copies)
    needed = size * (1 + blueprint.degrees.mean() / 2) * BYTES_PER_NODE_AND_PAIR
    require_memory(needed, f"Wiring {size:,} nodes", "Set fewer tiles.")
    return size


def wire_replicas(
    blueprint: Blueprint, roles: list[Ints], wired: Callable[[int], Pairs], peers: Peers, seed: Seed
) -> Replicas:
    """`wired` wires one replica."""
    count, size = len(roles), sum(map(len, roles))
    each = list(map_in_order(wired, range(count)))
    source = np.concatenate([pairs.source + k * blueprint.num_nodes for k, pairs in enumerate(each)])
    target = np.concatenate([pairs.target + k * blueprint.num_nodes for k, pairs in enumerate(each)])
    pairs = Pairs(source, target, np.concatenate([pairs.one_way for pairs in each]), size)
    replicas = Replicas(pairs, np.concatenate(roles), np.repeat(np.arange(count), list(map(len, roles))))
    random = seed.child("join").generator()
    if blueprint.rules.forest:
        return replace(replicas, pairs=as_forest(pairs, roles, blueprint, in_largest(blueprint), random))
    return _joined(replicas, blueprint, peers, random) if count > 1 else replicas


def in_largest(blueprint: Blueprint) -> Bools:
    """The roles whose replicas and copies are joined into one component."""
    largest: Bools = (blueprint.component == 0) & blueprint.connected[0] & ~blueprint.in_small_piece
    return largest


def loose_pairs(replicas: Replicas, blueprint: Blueprint, luck: Floats, held: Bools | bool = False) -> Bools:
    """The pairs that can move to another replica at least cost: those of the largest component that
    are in no short cycle, leave their community and are not `held`; and the next best if those are few.
    `luck`, from 0 to 1, settles ties."""
    pairs, role = replicas.pairs, replicas.role
    community = blueprint.community[role]
    triangles = common_neighbours(adjacency(pairs.network()), pairs.source, pairs.target)
    cost = 2 * triangles + (community[pairs.source] == community[pairs.target])
    cost = cost + held + luck
    if any(isinstance(target, FourCycles) for target in blueprint.targets):
        cost += np.minimum(count_cycles_on_pairs(pairs), 2)
    eligible = in_largest(blueprint)[role[pairs.source]]
    if not eligible.any():
        return np.zeros(len(pairs), bool)
    ranked = np.sort(cost[eligible])
    wanted = min(max(int(LEAST_LOOSE_SHARE * len(ranked)), FEWEST_LOOSE_PAIRS), len(ranked))
    loose: Bools = eligible & (cost <= max(ranked[wanted - 1], 1))
    return loose


def _joined(replicas: Replicas, blueprint: Blueprint, peers: Peers, random: np.random.Generator) -> Replicas:
    """Loose pairs trade one end among that end's peers in the different replicas.

    Degrees and all mixing stay as they are. The end with the later peers moves, and only where the
    other end has no second neighbour among them, so no pair can come to repeat.
    """
    pairs, role = replicas.pairs, replicas.role
    # By role, so that where few pairs are loose, each replica has some to trade with the others'.
    luck = random.random(blueprint.num_nodes)[np.maximum(role[pairs.source], role[pairs.target])]
    loose = loose_pairs(replicas, blueprint, luck)
    peer = peers(pairs.where(loose).degrees() > 0)
    source_moves = peer[pairs.source] > peer[pairs.target]
    moving, staying = np.where(source_moves, [pairs.source, pairs.target], [pairs.target, pairs.source])
    _, which, repeats = np.unique(
        staying.astype(np.int64) * len(peer) + peer[moving], return_inverse=True, return_counts=True
    )
    loose &= (repeats[which] == 1) & (peer[moving] != peer[staying])
    traded = np.flatnonzero(loose)
    kind = (peer[moving] * 8 + pairs.one_way * (1 + source_moves))[traded]
    if blueprint.rules.side is not None:
        kind += 4 * blueprint.rules.side[role[moving[traded]]]
    if blueprint.rules.order is not None and (order := acyclic_order(pairs)) is not None:
        free = _past_one_rank(pairs.where(traded), order, kind)
        traded, kind = traded[free], kind[free]
    takers, givers = (traded[np.lexsort((random.random(len(traded)), kind))] for _ in range(2))
    moving[takers] = moving[givers]
    source, target = np.where(source_moves, [moving, staying], [staying, moving])
    return replace(replicas, pairs=replace(pairs, source=source, target=target))


def _past_one_rank(arcs: Pairs, order: Ints, kind: Ints) -> Bools:
    """For each kind, the arcs that fall past the rank which most of them do. They can trade ends freely."""
    high, low = (kind * len(order) + order[end] for end in (arcs.source, arcs.target))
    passing = np.searchsorted(np.sort(low), low, "right") - np.searchsorted(np.sort(high), low, "right")
    best = np.lexsort((-passing, kind))
    rank = low[best[np.searchsorted(kind[best], kind)]]
    past: Bools = (low <= rank) & (rank < high)
    return past
