"""Hand one edge type to the rewiring engine, and add what a simple graph lacks: repeats and self-loops."""

import math

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.parameters import EdgeParameters, TypedParameters
from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.sample.mending import with_every_node_linked
from graphalike.models.twin.typed.sample.scales import Scales
from graphalike.models.twin.typed.sample.starts import by_links, sorted_out
from graphalike.models.twin.typed.sample.stubs import regions, scaled_blocks, scaled_stubs
from graphalike.models.twin.typed.stage import Ends, Stage
from graphalike.rewiring.head_start import HeadStart
from graphalike.rewiring.tuning import BETWEEN_BLOCKS
from graphalike.runtime.arrays import Ints, sums_by
from graphalike.runtime.feedback import muted
from graphalike.sampling import Seed
from graphalike.sampling.apportion import apportion

ROUNDS_OF_FITTING = 30


def wired(
    stage: Stage, name: str, parameters: TypedParameters, scales: Scales, effort: float, seed: Seed
) -> Ends:
    own, relation, random = parameters.edges[name], stage.relations[name], seed.generator()
    if relation.count == 0:
        return Ends(*np.zeros((2, 0), np.int64))
    roles, offset, growth = stage.joint_roles(name), stage.offset(name), scales.growth(relation)
    stubs = scaled_stubs(relation, roles, offset, growth, _most_children(stage, name, parameters), random)
    block, links, replicas = scaled_blocks(relation, roles, scales, own.is_scoped, random)
    region = regions(block, links) if own.is_scoped else np.zeros(len(block), np.int64)
    order = None if relation.order is None else relation.order[roles]

    source = target = np.zeros(0, np.int64)
    if len(nodes := np.flatnonzero(stubs.any(axis=1))):
        nodes = nodes[np.argsort(block[nodes], kind="stable")]
        constraints = rewiring.Constraints(
            rewiring.Partition(block[nodes], np.minimum(relation.inside[roles], stubs)[nodes], links),
            rewiring.Components(region[nodes], np.zeros(region.max() + 1, bool)),
            None if order is None else order[nodes],
            keeps_links=own.is_scoped or relation.is_key,
        )
        targets = [each.for_nodes(nodes) for each in own.ties.targets(stage, name, stubs.sum() // 2)]
        pairs = _annealed(own, stubs[nodes], constraints, targets, replicas, effort, seed).renumbered(nodes)
        source, target = (pairs.source, pairs.target) if relation.is_symmetric else pairs.arcs()
    loops = relation.loops[roles]
    if loops.any() and not any(relation.at_most_one):
        loops = apportion(loops, round(relation.loops.sum() * growth), random)
    loops = np.repeat(np.arange(len(roles)), loops)
    times = 1 + _repeats(relation, roles, source, target, growth, random)
    ends = Ends(*(np.append(np.repeat(each, times), loops) for each in (source, target)))
    ends = with_every_node_linked(ends, relation, offset, region, order, random)
    return Ends(ends.source, ends.target - offset)


def _most_children(stage: Stage, name: str, parameters: TypedParameters) -> float:
    """Of one parent, where this key and some others must tell them apart."""
    sets = [[last, *rest] for last, edges in parameters.edges.items() for rest in edges.unique_with]
    choices = {key: stage.count(relation.target) for key, relation in stage.relations.items()}
    return min(
        (math.prod(choices[key] for key in keys if key != name) for keys in sets if name in keys),
        default=math.inf,
    )


def _annealed(
    own: EdgeParameters,
    stubs: Ints,
    constraints: rewiring.Constraints,
    targets: list[rewiring.Target],
    replicas: int,
    effort: float,
    seed: Seed,
) -> rewiring.Pairs:
    partition = constraints.settled(stubs)[0]
    start: HeadStart | None = None
    if own.relation.is_key:
        start = children, parent = sorted_out(partition, stubs, targets, seed.child("start").generator())
        has_no_choice = np.diff(partition.block[stubs[:, rewiring.IN] > 0]).all()
        if has_no_choice or not targets:
            return rewiring.Pairs(children, parent[children, 0], np.ones(len(children), bool), len(stubs))
    elif not own.relation.within_a_type:
        start = by_links(partition, replicas, own.is_scoped)
    reads = sum(each.reads(stubs) for each in targets if isinstance(each, rewiring.Closing))
    effort /= max(1, min(reads / TYPED.dear_closing[0], stubs.sum() / TYPED.dear_closing[1]))
    targets = _of_every_kind(targets, len(stubs))
    with muted():
        return rewiring.wire(
            stubs, constraints, targets, seed, effort, head_start=start, tuning=BETWEEN_BLOCKS
        )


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
