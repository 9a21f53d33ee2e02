"""Hand one edge type to the rewiring engine, and add what a simple graph lacks: repeats and self-loops."""

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.typed.mending import with_every_node_linked
from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.scales import Scales
from graphalike.models.twin.typed.stage import Ends, Stage
from graphalike.models.twin.typed.stubs import apart, scaled_links, scaled_stubs
from graphalike.models.twin.typed.ties import Ties
from graphalike.rewiring.tuning import BETWEEN_BLOCKS
from graphalike.runtime.arrays import Ints, sums_by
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
        constraints = rewiring.Constraints(
            rewiring.Partition(block[nodes], np.minimum(relation.inside[roles], stubs)[nodes], links),
            rewiring.Components(region[nodes], np.zeros(region.max() + 1, bool)),
            None if order is None else order[nodes],
        )
        targets = [each.for_nodes(nodes) for each in ties.targets(stage, name, stubs.sum() // 2)]
        pairs = rewiring.wire(
            stubs[nodes],
            constraints,
            _of_every_kind(targets, len(nodes)),
            seed,
            effort,
            tuning=BETWEEN_BLOCKS,
        )
        pairs = pairs.renumbered(nodes)
        source, target = (pairs.source, pairs.target) if relation.is_symmetric else pairs.arcs()
    loops = np.repeat(np.arange(len(roles)), relation.loops[roles])
    copies = 1 + _repeats(relation, roles, source, target, growth, random)
    ends = Ends(*(np.append(np.repeat(each, copies), loops) for each in (source, target)))
    ends = with_every_node_linked(ends, relation, offset, region, order, random)
    return Ends(ends.source, ends.target - offset)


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
