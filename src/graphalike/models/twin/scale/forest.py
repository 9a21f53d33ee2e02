"""Keep a forest a forest: open any cycle, and join the pieces of one tree by single new pairs.

Replicas and copies of the largest tree hang from each other as in a heap, so its depth grows with the
logarithm of the scale.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from graphalike import stats
from graphalike.models.twin.blueprint import Blueprint
from graphalike.network import Network
from graphalike.rewiring import MUTUAL, OUT, Pairs
from graphalike.runtime.arrays import Bools, Ints, earlier_equals, index_type, runs_of
from graphalike.sampling import Edges, Plan
from graphalike.sampling.plan import EDGES_PER_CHUNK


@dataclass(frozen=True)
class Grafts:
    """Which new pairs the rules of a forest allow, among nodes with these roles."""

    pairs: Pairs
    role: Ints
    blueprint: Blueprint

    def roots(self) -> Bools:
        """The nodes that may get a parent."""
        rules = self.blueprint.rules
        roots: Bools = (self.pairs.stubs()[:, rules.to_parent] == 0) | (not rules.is_rooted)
        return roots

    def sides(self) -> Bools:
        sides = self.blueprint.rules.sides(self.blueprint.inside + self.blueprint.outside)
        return np.zeros(len(self.role), bool) if sides is None else sides[self.role]

    def between(self, parent: Ints, child: Ints) -> Pairs:
        rules, stubs = self.blueprint.rules, self.blueprint.inside + self.blueprint.outside
        turned = rules.to_parent == OUT if rules.is_rooted else stubs[self.role[parent], OUT] == 0
        source, target = np.where(turned, [child, parent], [parent, child]).astype(self.pairs.source.dtype)
        one_way = stubs[:, OUT].sum() * 2 > stubs[:, MUTUAL].sum()
        return Pairs(source, target, np.full(len(child), one_way), len(self.role))


def as_forest(
    wired: Pairs, roles: list[Ints], blueprint: Blueprint, largest: Bools, random: np.random.Generator
) -> Pairs:
    """`wired` has the replicas side by side. Those of the `largest` roles become one tree."""
    role, pairs = np.concatenate(roles), _without_cycles(wired, random)
    grafts, piece = Grafts(pairs, role, blueprint), stats.components(pairs.network())
    opened = np.bincount(piece, wired.degrees() - pairs.degrees()) > 0
    host = _hosts(piece, opened, roles, blueprint, largest, random)
    hung = np.flatnonzero(host != np.arange(len(host)))

    # Nodes that are short of their degree go first, at both ends.
    spare = blueprint.degrees[role] - pairs.degrees() + random.random(len(role))
    child = np.lexsort((spare, grafts.roots(), piece))[np.cumsum(np.bincount(piece)) - 1][hung]
    side = grafts.sides()
    seat, wanted = 2 * piece + side, 2 * host[hung] + ~side[child]
    wanted ^= ~np.isin(wanted, seat)
    by_seat, by_wish = np.lexsort((-spare, seat)), np.argsort(wanted, kind="stable")
    child, wanted = child[by_wish], wanted[by_wish]
    first, count = runs_of(wanted, seat[by_seat])
    new = grafts.between(by_seat[first + earlier_equals(wanted) % count], child)
    source, target = np.append(pairs.source, new.source), np.append(pairs.target, new.target)
    return Pairs(source, target, np.append(pairs.one_way, new.one_way), len(role))


def root_of_copies(grafts: Grafts, largest: Bools) -> int:
    """The node by which a copy hangs from another. Never the last, which some copies lack."""
    return int(np.argmax((grafts.roots() & largest[grafts.role])[:-1]))


def root_first(grafts: Grafts, largest: Bools) -> Ints:
    """For each node of the largest tree, a number above its parent's, as seen from `root_of_copies`."""
    pairs, root = grafts.pairs, root_of_copies(grafts, largest)
    reached = breadth_first_order(_matrix(pairs), root, directed=False, return_predecessors=False)
    turn = np.full(pairs.num_nodes, pairs.num_nodes)
    turn[reached] = np.arange(len(reached))
    return turn


def with_copies_joined(
    plan: Plan, base: Network, grafts: Grafts, largest: Bools, random: np.random.Generator
) -> Plan:
    """`plan` has unconnected copies of `base`. Each new edge takes the columns of one of the base's."""
    copies, root, side = -(-plan.num_nodes // base.num_nodes), root_of_copies(grafts, largest), grafts.sides()
    inside = np.flatnonzero(largest[grafts.role][:-1])
    if len(inside) == 0:
        return plan
    facing = inside[side[inside] != side[root]]
    parents, rows = random.permutation(facing if len(facing) else inside), random.permutation(base.num_edges)
    new = grafts.between(parents, np.full(len(parents), -1))
    both_ways, ids = base.directed and not new.one_way[0], index_type(plan.num_nodes)

    def edges(chunk: int) -> Edges:
        if chunk < plan.edge_chunks:
            return plan.edges(chunk)
        first = 1 + (chunk - plan.edge_chunks) * EDGES_PER_CHUNK
        copy = np.arange(first, min(first + EDGES_PER_CHUNK, copies))
        which, row = copy % len(parents), rows[copy % len(rows)]
        parent, child = parents[which] * copies + (copy - 1) // 2, root * copies + copy
        ends = np.where(new.source[which] < 0, [child, parent], [parent, child]).astype(ids)
        if both_ways:
            ends, row = np.hstack([ends, ends[::-1]]), np.tile(row, 2)
        table = base.edge_attributes
        return Edges(ends[0], ends[1], table[row] if table.width else table)

    return replace(
        plan,
        edges=edges,
        edge_chunks=plan.edge_chunks + -(-(copies - 1) // EDGES_PER_CHUNK),
        expected_edges=plan.expected_edges + (copies - 1) * (1 + both_ways),
    )


def _matrix(pairs: Pairs) -> coo_array:
    """Each pair weighs one more than its index."""
    ends = pairs.source.astype(np.int32), pairs.target.astype(np.int32)
    return coo_array((np.arange(1.0, len(pairs) + 1), ends), (pairs.num_nodes, pairs.num_nodes))


def _without_cycles(pairs: Pairs, random: np.random.Generator) -> Pairs:
    order = random.permutation(len(pairs))
    kept = minimum_spanning_tree(_matrix(pairs.where(order))).data
    return pairs.where(np.sort(order[kept.astype(np.int64) - 1]))


def _hosts(
    piece: Ints,
    opened: Bools,
    roles: list[Ints],
    blueprint: Blueprint,
    largest: Bools,
    random: np.random.Generator,
) -> Ints:
    """For each piece, the one that it is to hang from, or itself. Pieces are numbered by size.

    In a pool of small trees, only a piece that lost a pair to `_without_cycles` gets one back.
    """
    each, node = [blueprint.for_nodes(role) for role in roles], np.unique(piece, return_index=True)[1]
    before = np.cumsum([0, *(len(own.connected) for own in each[:-1])])
    tree = np.concatenate([own.component + first for first, own in zip(before, each, strict=True)])[node]
    connected = np.concatenate([own.connected for own in each])[tree]
    _, body, which = np.unique(tree, return_index=True, return_inverse=True)
    host = np.where(connected, body[which], np.arange(len(node)))

    whole = np.flatnonzero(~opened)[np.argsort(tree[~opened], kind="stable")]
    first, count = runs_of(tree, tree[whole])
    short = opened & ~connected & (count > 0)
    host[short] = whole[first[short] + random.integers(count[short])]

    heap = body[largest[np.concatenate(roles)[node[body]]]]
    host[heap[1:]] = heap[np.arange(len(heap))[:-1] // 2]
    return host
