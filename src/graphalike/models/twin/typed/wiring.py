"""Hand one edge type to the rewiring engine, and add what a simple graph lacks: repeats and self-loops."""

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.mending import with_every_node_linked
from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.scales import Scales
from graphalike.models.twin.typed.stage import Ends, Stage
from graphalike.models.twin.typed.stubs import apart, scaled_links, scaled_stubs
from graphalike.models.twin.typed.ties import Ties
from graphalike.rewiring import IN, OUT
from graphalike.rewiring.tuning import BETWEEN_BLOCKS
from graphalike.runtime.arrays import Ints, distinct_rows, earlier_equals, sums_by
from graphalike.sampling import Seed
from graphalike.sampling.apportion import apportion

ROUNDS_OF_FITTING = 30


def wired(
    stage: Stage, name: str, ties: Ties, scales: Scales, is_tied: bool, effort: float, seed: Seed
) -> Ends:
    """A tied edge type stays between the blocks that it links: see `tied`."""
    relation, random = stage.relations[name], seed.generator()
    roles, offset, growth = stage.joint_roles(name), stage.offset(name), scales.growth(relation)
    stubs = scaled_stubs(relation, roles, offset, growth, random)
    replicas = scales.replicas(relation.source), scales.replicas(relation.target)
    replica = np.concatenate(
        [scales.replica_of(relation.source)[:offset], scales.replica_of(relation.target)]
    )
    block, links = (
        relation.block[roles] * max(replicas) + replica,
        scaled_links(relation, replicas, is_tied, random),
    )
    region = apart(block, links).component if is_tied else np.zeros(len(block), np.int64)
    order = None if relation.order is None else relation.order[roles]

    source = target = np.zeros(0, np.int64)
    if len(nodes := np.flatnonzero(stubs.any(axis=1))):
        nodes = nodes[np.argsort(block[nodes], kind="stable")]
        partition = rewiring.Partition(block[nodes], np.minimum(relation.inside[roles], stubs)[nodes], links)
        components = rewiring.Components(region[nodes], np.zeros(region.max() + 1, bool))
        constraints = rewiring.Constraints(
            partition,
            components,
            None if order is None else order[nodes],
            keeps_links=TYPED.keep or is_tied or relation.is_key,
        )
        targets = [each.for_nodes(nodes) for each in ties.targets(stage, name, stubs.sum() // 2)]
        start = _sorted_out(partition, stubs[nodes], targets, random) if relation.is_key else None
        if start and (not targets or np.all(np.diff(partition.block[stubs[nodes, IN] > 0]))):
            pairs = rewiring.Pairs(
                start.turns, start.nearest[start.turns, 0], np.ones(len(start.turns), bool), len(nodes)
            )
        else:
            head_start = start or (
                None if relation.within_a_type else _by_links(partition, max(replicas), is_tied)
            )
            targets = _of_every_kind(targets, len(nodes))
            pairs = rewiring.wire(
                stubs[nodes], constraints, targets, seed, effort, head_start=head_start, tuning=BETWEEN_BLOCKS
            )
        pairs = pairs.renumbered(nodes)
        source, target = (pairs.source, pairs.target) if relation.is_symmetric else pairs.arcs()
    loops = np.repeat(np.arange(len(roles)), relation.loops[roles])
    copies = 1 + _repeats(relation, roles, source, target, growth, random)
    ends = Ends(*(np.append(np.repeat(each, copies), loops) for each in (source, target)))
    ends = with_every_node_linked(ends, relation, offset, region, order, random)
    return Ends(ends.source, ends.target - offset)


def _sorted_out(
    partition: rewiring.Partition, stubs: Ints, targets: list[rewiring.Target], random: np.random.Generator
) -> rewiring.NearestFirst:
    """A parent for each child, such that siblings share their other parents where the real ones mostly do, and
    elsewhere do not. Swaps scatter a family at once, but take many tries to gather one."""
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


def _by_links(partition: rewiring.Partition, replicas: int, is_tied: bool) -> rewiring.ByLinks:
    block, replica = np.divmod(
        np.arange(max(partition.block.max(), partition.links[:, 1:3].max()) + 1), replicas
    )
    sizes = [size for size in TYPED.blocks_merged if size == 1 or not is_tied]
    return rewiring.ByLinks(partition, [block // size * replicas + replica for size in sizes])


def _of_every_kind(targets: list[rewiring.Target], nodes: int) -> list[rewiring.Target]:
    """The annealer is compiled for each set of kinds, so idle targets make it always the same set."""
    from scipy.sparse import csr_array

    none, empty = np.zeros(nodes, np.int64), csr_array((1, 1), dtype=np.int32)
    idle: list[rewiring.Target] = [
        rewiring.Closing("", none, empty, empty, 0.0, 1.0, 0.0),
        rewiring.Correlation("", none * 1.0, 0.0, 0.0),
        rewiring.MixingMatrix("", none, np.zeros((2, 1, 1), np.int64), np.ones(1), 0.0),
        rewiring.Siblings("", none, True, False, 0.0, 0.0),
    ]
    kinds = {getattr(each, "term", None) for each in targets}
    return targets + [each for each in idle if each.term not in kinds]


def _repeats(
    relation: Relation, roles: Ints, source: Ints, target: Ints, growth: float, random: np.random.Generator
) -> Ints:
    """Further edges on each pair, in about the numbers that its two ends have, by proportional fitting."""
    due = relation.repeats[roles].astype(np.float64)
    if not due.any() or len(source) == 0:
        return np.zeros(len(source), np.int64)
    ends = np.stack([2 * source, 2 * target + (not relation.is_symmetric)]).astype(np.int64)
    due = np.column_stack([due.sum(axis=1), 0 * due[:, 1]]).ravel() if relation.is_symmetric else due.ravel()
    weights = random.exponential(size=len(source)) ** 2
    for _ in range(ROUNDS_OF_FITTING):
        reached = sums_by(ends.ravel(), np.tile(weights, 2), len(due))
        weights *= np.sqrt(np.prod(((due + 1e-3) / (reached + 1e-12))[ends], axis=0))
    by_source, repeats = np.argsort(source, kind="stable"), np.empty(len(source), np.int64)
    repeats[by_source] = apportion(weights[by_source], round(relation.repeats[:, 0].sum() * growth), random)
    return repeats
