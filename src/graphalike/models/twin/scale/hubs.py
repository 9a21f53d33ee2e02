"""Hubs that grow with the scale.

The node of rank r among n stands for the slice from r/n to (r+1)/n of the degrees' tail. Its copies pool
their edges, and each takes what a Pareto tail has in its own part of that slice. So s copies of the largest
hub have one of s**index times its degree, and the sum of the degrees stays as it is.
"""

from dataclasses import dataclass, replace

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.graph_rules import acyclic_order
from graphalike.models.twin.scale.forest import Grafts, root_first
from graphalike.models.twin.scale.replicas import Replicas, in_largest
from graphalike.models.twin.scale.tuning import HUBS
from graphalike.rewiring import IN, MUTUAL, OUT
from graphalike.runtime.arrays import Bools, Floats, Ints, runs_of
from graphalike.sampling.covering import Dealer
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.common_neighbours import common_neighbours


def tail_index(degrees: Ints) -> float:
    """The power of the number of nodes by which the largest degree grows: Hill's estimate (1975)."""
    top = np.log(np.sort(degrees[degrees > 0])[::-1])
    count = int(np.sqrt(len(top)))
    return min(float(top[:count].mean() - top[count]), HUBS.largest_index) if len(top) > 1 else 0.0


@dataclass(frozen=True)
class Pool:
    """For each pair, the end that may pass to another copy of its hub. The other stays, so none repeats."""

    at_source: Bools
    stub_type: Ints
    rank: Ints
    index: Floats
    """0 where no end may pass."""
    place: Floats
    """From 0 to 1 among the hub's pairs. Those in fewest triangles come last, and are given up first."""

    @classmethod
    def of(cls, replicas: Replicas, blueprint: Blueprint, ranks: Ints, random: np.random.Generator) -> "Pool":
        """`ranks` go by node and type of stub. In a forest a parent passes on a child with all below it."""
        pairs = replicas.pairs
        ends, types = np.array([pairs.source, pairs.target]), np.outer([OUT, IN], pairs.one_way)
        standing = _root_first(replicas, blueprint)[ends] if blueprint.rules.forest else ranks[ends, types]
        at_source = standing[0] < standing[1]
        hub, stub_type = np.where(at_source, *ends), np.where(at_source, *types)
        rank, stubs = ranks[hub, stub_type], blueprint.inside + blueprint.outside
        leaving, arriving = (tail_index(stubs[:, MUTUAL] + stubs[:, way]) for way in (OUT, IN))
        index = np.array([min(leaving, arriving), leaving, arriving])[stub_type]
        index *= (rank < HUBS.count) & in_largest(blueprint)[replicas.role[hub]]

        pooled, place = np.flatnonzero(index), np.zeros(len(pairs))
        triangles = common_neighbours(adjacency(pairs.network()), pairs.source[pooled], pairs.target[pooled])
        owner = hub.astype(np.int64) * stubs.shape[1] + stub_type
        pooled = pooled[np.lexsort((random.random(len(pooled)), triangles, owner[pooled]))]
        turn = np.arange(len(pooled)) - np.searchsorted(owner[pooled], owner[pooled])
        place[pooled] = 1 - (turn + 0.5) / pairs.stubs().ravel()[owner[pooled]]
        return cls(at_source, stub_type, rank, index, place)

    def dealt(self, pair: Ints, copy: Ints, copies: Ints | int) -> Ints:
        """The copy of the hub that gets each of these pairs from `copy`: that one, or an earlier one."""
        copies, dealt = np.broadcast_to(copies, pair.shape), copy.copy()

        def gained(rows: Ints, count: Ints) -> Floats:
            """By the first `count` copies, in degrees of the hub. It rises, then falls back to 0."""
            rank, power = self.rank[pair[rows]], 1 - self.index[pair[rows]]
            start, end, reached = ((rank + part) ** power for part in (0, 1, count / copies[rows]))
            total: Floats = copies[rows] * (reached - start) / (end - start) - count
            return total

        rows = np.flatnonzero(self.index[pair])
        wanted = gained(rows, copy[rows]) - (1 - self.place[pair[rows]])
        given = wanted > gained(rows, copy[rows] + 1)
        rows, wanted = rows[given], wanted[given]
        low, high = np.zeros_like(rows), copy[rows]
        for _ in range(int(high.max(initial=0)).bit_length()):
            middle = (low + high) // 2
            enough = gained(rows, middle + 1) > wanted
            low, high = np.where(enough, low, np.minimum(middle + 1, high)), np.where(enough, middle, high)
        dealt[rows] = high
        return dealt


def with_hubs_grown(replicas: Replicas, blueprint: Blueprint, random: np.random.Generator) -> Replicas:
    """The nodes of one role are the copies of a hub."""
    pairs, role = replicas.pairs, replicas.role
    pool = Pool.of(replicas, blueprint, _ranks(blueprint.inside + blueprint.outside)[role], random)
    hub, other = np.where(pool.at_source, [pairs.source, pairs.target], [pairs.target, pairs.source])
    line = np.array([np.lexsort((each, role)) for each in _precedence(replicas, blueprint)])
    first, copies = runs_of(role[hub], np.sort(role))
    copy = np.argsort(line)[pool.stub_type, hub] - first
    taker = line[pool.stub_type, first + pool.dealt(np.arange(len(pairs)), copy, copies)].astype(hub.dtype)

    # Once replicas are joined, a node may have two copies of a hub for neighbours.
    keys = replace(pairs, source=taker, target=other).keys()
    new = np.flatnonzero(~np.isin(keys, pairs.keys()))
    new = new[np.unique(keys[new], return_index=True)[1]]
    hub[new] = taker[new]
    source, target = np.where(pool.at_source, [hub, other], [other, hub])
    return replace(replicas, pairs=replace(pairs, source=source, target=target))


def dealer(
    replicas: Replicas, blueprint: Blueprint, pair: Ints, copies: int, random: np.random.Generator
) -> Dealer:
    """For a covering graph. `pair` has the pair behind each of its base's edges, reverse arcs last."""
    pool = Pool.of(replicas, blueprint, _ranks(replicas.pairs.stubs()), random)
    at_source = pool.at_source[pair] ^ (np.arange(len(pair)) >= len(replicas.pairs))

    def deal(edge: Ints, source: Ints, target: Ints) -> tuple[Ints, Ints]:
        moves = at_source[edge]
        dealt = pool.dealt(pair[edge], np.where(moves, source, target), copies)
        return np.where(moves, dealt, source), np.where(moves, target, dealt)

    return deal


def _ranks(stubs: Ints) -> Ints:
    return np.argsort(np.argsort(-stubs, axis=0, kind="stable"), axis=0)


def _root_first(replicas: Replicas, blueprint: Blueprint) -> Ints:
    return root_first(Grafts(replicas.pairs, replicas.role, blueprint), in_largest(blueprint))


def _precedence(replicas: Replicas, blueprint: Blueprint) -> list[Ints]:
    """By type of stub, an order of nodes in which a pair can pass to an earlier one and close no cycle."""
    if blueprint.rules.forest:
        return [_root_first(replicas, blueprint)] * 3
    if blueprint.rules.order is not None and (order := acyclic_order(replicas.pairs)) is not None:
        return [order, -order, order]
    return [replicas.replica] * 3
