"""Very large samples: many copies of the wired graph, with its loose edges running between copies."""

from dataclasses import replace

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.scale.forest import Grafts, with_copies_joined
from graphalike.models.twin.scale.hubs import dealer
from graphalike.models.twin.scale.replicas import Replicas, in_largest, loose_pairs
from graphalike.models.twin.tuning import SCALE
from graphalike.network import Network
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Bools, Ints
from graphalike.sampling import Plan
from graphalike.sampling.covering import Covering
from graphalike.sampling.plan import NodeAttributes
from graphalike.stats.adjacency import adjacency_of
from graphalike.stats.structure.common_neighbours import common_neighbours


def least_linked_last(replicas: Replicas, blueprint: Blueprint) -> tuple[Replicas, Ints]:
    """Some copies lack the last node, to come to the exact size. Also gives each node's former number."""
    links = 2 * replicas.pairs.degrees()
    if blueprint.rules.is_rooted:  # a leaf rather than a root
        links -= replicas.pairs.stubs()[:, blueprint.rules.to_parent]
    order, least = np.arange(len(replicas.role), dtype=np.int32), int(links.argmin())
    order[[least, -1]] = order[[-1, least]]
    pairs, role, replica = replicas.pairs.renumbered(order), replicas.role[order], replicas.replica[order]
    return replace(replicas, pairs=pairs, role=role, replica=replica), order


def covering_of(
    size: int,
    base: Network,
    replicas: Replicas,
    blueprint: Blueprint,
    hubs_grow: bool,
    random: np.random.Generator,
) -> Covering:
    """`base` is the graph of `replicas`, with its columns and groups."""
    pairs, copies = replicas.pairs, -(-size // base.num_nodes)
    loose, stride, shift = _crossings(base, replicas, blueprint, copies, random)
    pair = np.append(np.arange(len(pairs)), np.flatnonzero(~pairs.one_way & base.directed))
    covering = Covering(base, copies, loose[pair], stride[pair], shift[pair], base.source < base.target, True)
    if copies > 1 and hubs_grow:
        return replace(covering, deal=dealer(replicas, blueprint, pair, copies, random))
    return covering


def copied_to(
    size: int,
    covering: Covering,
    rows: NodeAttributes,
    replicas: Replicas,
    blueprint: Blueprint,
    random: np.random.Generator,
) -> Plan:
    """`rows` draws for the copies of the base's nodes."""
    plan = covering.plan(size, rows if covering.base.node_kinds else None)
    if covering.copies > 1 and blueprint.rules.forest:
        grafts = Grafts(replicas.pairs, replicas.role, blueprint)
        return with_copies_joined(plan, covering.base, grafts, in_largest(blueprint), random)
    return plan


def _crossings(
    base: Network, replicas: Replicas, blueprint: Blueprint, copies: int, random: np.random.Generator
) -> tuple[Bools, Ints, Ints]:
    """The pairs that run between copies, and their permutations, which lead on from the lower node."""
    pairs = replicas.pairs
    if replicas.shift is not None:
        shift = replicas.shift * np.where(pairs.source < pairs.target, 1, -1)
        return shift != 0, np.ones_like(shift), shift % copies
    loose = np.zeros(len(pairs), bool)
    if copies > 1 and not blueprint.rules.forest:
        loose = loose_pairs(replicas, blueprint, random.random(len(pairs)), _share_a_group(pairs, base))
    return loose, *_permutations(copies, loose, random)


def _share_a_group(pairs: Pairs, base: Network) -> Bools | bool:
    if (groups := base.groups) is None:
        return False
    joined = adjacency_of(groups.node, base.num_nodes + groups.group, base.num_nodes + len(groups.names))
    return common_neighbours(joined, pairs.source, pairs.target) > 0


def _permutations(copies: int, loose: Bools, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Copy k goes to (k * stride + shift) mod copies. Small strides keep the product within 64 bits."""
    strides = np.arange(1, SCALE.largest_stride + 1)
    strides = strides[np.gcd(strides, copies) == 1]
    shift = random.integers(copies, size=len(loose))
    stride = random.choice(strides, len(loose))
    first = np.flatnonzero(loose)[:1]
    stride[first], shift[first] = 1, 1 % copies  # one pair runs through every copy in turn
    return stride, shift
