"""The first wiring of an edge type, from which annealing starts."""

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.tuning import TYPED
from graphalike.rewiring import IN, OUT
from graphalike.runtime.arrays import Bools, Floats, Ints, distinct_rows, earlier_equals
from graphalike.runtime.jit import kernel

RUNS_WEIGHED = 64


def sorted_out(
    partition: rewiring.Partition, stubs: Ints, targets: list[rewiring.Target], random: np.random.Generator
) -> rewiring.NearestFirst:
    """A parent for each child, such that siblings share their other parents where the real ones mostly do,
    and elsewhere do not. Swaps scatter a family at once, but take many tries to gather one."""
    children, parents = (np.flatnonzero(stubs[:, each]) for each in (OUT, IN))
    others = sorted(
        (each for each in targets if isinstance(each, rewiring.Siblings)), key=lambda each: each.goal
    )
    children = children[random.permutation(len(children))]
    labels = [each.label[children] for each in others]
    gathered = sum(each.goal < TYPED.scattered_from * len(children) for each in others)
    keys = [partition.block[children], *labels]
    if gathered < len(others):
        keys.insert(1 + gathered, earlier_equals(distinct_rows(keys)[2]))
    group, order = distinct_rows(keys[: 1 + gathered])[2], np.lexsort(keys[::-1])
    parents = parents[
        np.lexsort((random.random(len(parents)), -stubs[parents, IN], partition.block[parents]))
    ]
    sizes, chosen = stubs[parents, IN].astype(np.int64), np.empty(len(children), np.int64)
    cuts = np.append(0, np.cumsum(sizes))[np.flatnonzero(np.diff(partition.block[parents], prepend=-1))]
    begins = np.union1d(cuts, np.flatnonzero(np.diff(group[order], prepend=-1))).astype(np.int64)
    _pack(sizes, begins, np.append(begins[1:], len(children)), np.append(cuts, len(children)), chosen)
    nearest = np.full((len(stubs), 1), -1)
    nearest[children[order], 0] = parents[chosen]
    return rewiring.NearestFirst(children, nearest)


@kernel
def _pack(sizes: Ints, begins: Ints, ends: Ints, cuts: Ints, chosen: Ints) -> None:
    """Between two cuts, each parent in turn takes its children from the run that fits it best, or else from
    the longest. The runs that are not used up stay together at the end of those before the next cut."""
    first = last = cut = 0
    for parent in range(len(sizes)):
        wanted = sizes[parent]
        while wanted > 0:
            if first == last:
                cut += 1
                while last < len(begins) and begins[last] < cuts[cut]:
                    last += 1
            best, least = first, 2 * len(chosen)
            for run in range(first, min(last, first + RUNS_WEIGHED)):
                spare = ends[run] - begins[run] - wanted
                misfit = spare if spare >= 0 else len(chosen) - spare
                best, least = (run, misfit) if misfit < least else (best, least)
            taken = min(wanted, ends[best] - begins[best])
            for place in range(begins[best], begins[best] + taken):
                chosen[place] = parent
            begins[best], wanted = begins[best] + taken, wanted - taken
            if begins[best] == ends[best]:
                begins[best], ends[best], first = begins[first], ends[first], first + 1


def by_links(partition: rewiring.Partition, replicas: int, is_scoped: bool) -> rewiring.ByLinks:
    block, replica = np.divmod(
        np.arange(max(partition.block.max(), partition.links[:, 1:3].max()) + 1), replicas
    )
    sizes = [size for size in TYPED.blocks_merged if size == 1 or not is_scoped]
    return rewiring.ByLinks(partition, [block // size * replicas + replica for size in sizes])


def in_turn(family: Ints, rank: Ints, random: np.random.Generator) -> Ints:
    return np.lexsort((random.random(len(family)), rank, family))


def hierarchy(family: Ints, turns: Ints, stubs: Ints, may_join: Bools, random: np.random.Generator) -> Ints:
    """Each node's parent, an earlier one of its family, or -1. Degrees follow the stubs where they can."""
    found, room = np.full(len(turns), -1), stubs[turns, IN].astype(np.int64)
    wants = stubs[turns, OUT] > 0, may_join[turns]
    _grow(
        np.diff(family[turns], prepend=-2) != 0,
        wants,
        room,
        random.random(len(turns)),
        np.empty(room.sum(), np.int64),
        found,
    )
    parent = np.empty_like(found)
    parent[turns] = np.where(found < 0, -1, turns[found])
    return parent


@kernel
def _grow(
    is_first: Bools, wants: tuple[Bools, Bools], room: Ints, luck: Floats, pool: Ints, parent: Ints
) -> None:
    """The first of a family can have no parent. If it wanted one, a later node joins in its place."""
    (must, may), size, owed = wants, 0, 0
    for node in range(len(parent)):
        if is_first[node]:
            size, owed = 0, owed + must[node]
        elif must[node] or (owed > 0 and may[node]):
            owed, parent[node] = owed - (not must[node]), node - 1
            if size:
                at, size = int(luck[node] * size), size - 1
                parent[node], pool[at] = pool[at], pool[size]
        for _ in range(room[node]):
            pool[size], size = node, size + 1
