"""The first wiring of an edge type between two node types, from which annealing starts."""

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.tuning import TYPED
from graphalike.rewiring import IN, OUT
from graphalike.runtime.arrays import Ints, distinct_rows, earlier_equals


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
    parents = parents[np.lexsort((random.random(len(parents)), partition.block[parents]))]
    nearest = np.full((len(stubs), 1), -1)
    nearest[children[np.lexsort(keys[::-1])], 0] = np.repeat(parents, stubs[parents, IN])
    return rewiring.NearestFirst(children, nearest)


def by_links(partition: rewiring.Partition, replicas: int, is_scoped: bool) -> rewiring.ByLinks:
    block, replica = np.divmod(
        np.arange(max(partition.block.max(), partition.links[:, 1:3].max()) + 1), replicas
    )
    sizes = [size for size in TYPED.blocks_merged if size == 1 or not is_scoped]
    return rewiring.ByLinks(partition, [block // size * replicas + replica for size in sizes])
