"""Hand one edge type to the rewiring engine."""

import math
from typing import NamedTuple

import numpy as np

from graphalike import rewiring
from graphalike.columns.levels import Categories
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.keys import Unique
from graphalike.models.twin.typed.parameters import EdgeParameters, TypedParameters
from graphalike.models.twin.typed.sample.mending import with_every_node_linked
from graphalike.models.twin.typed.sample.repeats import with_repeats_and_loops
from graphalike.models.twin.typed.sample.scales import Scales
from graphalike.models.twin.typed.sample.starts import by_links, hierarchy, in_turn, sorted_out
from graphalike.models.twin.typed.sample.stubs import regions, scaled_blocks, scaled_stubs
from graphalike.models.twin.typed.stage import Ends, Stage
from graphalike.models.typed_rules import SOURCE
from graphalike.rewiring.head_start import HeadStart
from graphalike.rewiring.tuning import BETWEEN_BLOCKS
from graphalike.runtime.arrays import Ints
from graphalike.runtime.feedback import muted
from graphalike.sampling import Seed


class _Problem(NamedTuple):
    """What the engine is to wire, for all nodes of both ends."""

    stubs: Ints
    partition: rewiring.Partition
    region: Ints
    order: Ints | None
    first_parents: Ints | None = None


def wired(
    stage: Stage, name: str, parameters: TypedParameters, scales: Scales, effort: float, seed: Seed
) -> Ends:
    own, relation, random = parameters.edges[name], stage.relations[name], seed.generator()
    if relation.count == 0:
        return Ends(*np.zeros((2, 0), np.int64))
    roles, offset, growth = stage.joint_roles(name), stage.offset(name), scales.growth(relation)
    if own.family:
        roles, turns = _roles_in_families(stage, name, family := stage.parents(own.family) + 1, random)
    stubs = scaled_stubs(relation, roles, offset, growth, _most_children(stage, name, parameters), random)
    if own.family:
        problem = _in_families(
            family, turns, hierarchy(family, turns, stubs, relation.loops[roles] == 0, random)
        )
    else:
        block, links = scaled_blocks(relation, roles, scales, own.is_scoped, random)
        region = regions(block, links) if own.is_scoped else np.zeros(len(block), np.int64)
        partition = rewiring.Partition(block, np.minimum(relation.inside[roles], stubs), links)
        problem = _Problem(
            stubs, partition, region, None if relation.order is None else relation.order[roles]
        )

    source = target = np.zeros(0, np.int64)
    if problem.stubs.any():
        targets = own.ties.targets(stage, name, problem.stubs.sum() // 2)
        pairs = _solved(problem, own, targets, scales, effort, seed)
        source, target = (pairs.source, pairs.target) if relation.is_symmetric else pairs.arcs()
    if own.path:
        reached = own.path.parents(stage.parents(own.path.first), stage.parents(own.path.then))[source]
        return Ends(source, np.where(reached < 0, target - offset, reached))
    for keys in parameters.unique_sets_with(name) if relation.is_key else ():
        # Children that outgrow all these parents would repeat their roles' combinations of them.
        room = max(scales.scale[stage.relations[key].target] for key in keys) / scales.scale[relation.source]
        surplus = np.flatnonzero(random.random(len(target)) > room)
        target[surplus] = random.permutation(target[surplus])
    ends = with_repeats_and_loops(Ends(source, target), relation, roles, growth, random)
    ends = with_every_node_linked(ends, relation, offset, problem.region, problem.order, random)
    return Ends(ends.source, ends.target - offset)


def _in_families(family: Ints, turns: Ints, parents: Ints) -> _Problem:
    stubs = rewiring.stub_counts(0, parents >= 0, np.bincount(parents[parents >= 0], minlength=len(parents)))
    partition = rewiring.Partition(family, stubs, np.zeros((0, 4), np.int64))
    return _Problem(stubs, partition, family, np.argsort(turns), parents)


def _roles_in_families(
    stage: Stage, name: str, family: Ints, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """Each node's role, and the nodes in turn. Where a column of times sets the turns, a family's roles are
    dealt out in its order."""
    relation, roles = stage.relations[name], stage.joint_roles(name).copy()
    assert relation.order is not None
    turns = by_role = in_turn(family, relation.order[roles], random)
    if rule := relation.dated_by:
        times = stage.rows[relation.source][rule.late.column].rank(
            "dense", descending=rule.late.end != SOURCE
        )
        turns = in_turn(family, times.fill_null(0).to_numpy(), random)
        roles[turns] = roles[by_role]
    return roles, turns


def _most_children(stage: Stage, name: str, parameters: TypedParameters) -> float:
    """Of one parent, where this key and others, or a category, must tell them apart."""
    choices = {key: stage.count(relation.target) for key, relation in stage.relations.items()}
    bounds = [
        math.prod(choices[key] for key in keys if key != name) for keys in parameters.unique_sets_with(name)
    ]
    table = parameters.nodes[stage.relations[name].source].table
    named = [each.column for each in table.apart if each.step is None and each.rest == Unique([name], [])]
    columns = [each for each in (table.drawn.columns if table.drawn else []) if isinstance(each, Categories)]
    bounds += [each.count for each in columns if each.name in named and not each.values.has_nulls()]
    return min(bounds, default=math.inf)


def _solved(
    problem: _Problem,
    own: EdgeParameters,
    targets: list[rewiring.Target],
    scales: Scales,
    effort: float,
    seed: Seed,
) -> rewiring.Pairs:
    """The engine gets the nodes that have stubs, in the order of their blocks."""
    (block, inside, links), relation = problem.partition, own.relation
    nodes = np.flatnonzero(problem.stubs.any(axis=1))
    nodes = nodes[np.argsort(block[nodes], kind="stable")]
    stubs, targets = problem.stubs[nodes], [each.for_nodes(nodes) for each in targets]
    constraints = rewiring.Constraints(
        partition := rewiring.Partition(block[nodes], inside[nodes], links),
        rewiring.Components(problem.region[nodes], np.zeros(problem.region.max() + 1, bool)),
        None if problem.order is None else problem.order[nodes],
        keeps_links=bool(own.is_scoped or relation.is_key or own.family),
    )
    start: HeadStart | None = None
    if problem.first_parents is not None:
        number = np.full(len(block) + 1, -1)
        number[nodes] = np.arange(len(nodes))
        start = rewiring.NearestFirst(np.arange(len(nodes)), number[problem.first_parents[nodes], None])
    elif relation.is_key:
        start = children, parent = sorted_out(partition, stubs, targets, seed.child("start").generator())
        if not targets or np.diff(partition.block[stubs[:, rewiring.IN] > 0]).all():  # no swap could help
            return rewiring.Pairs(
                nodes[children], nodes[parent[children, 0]], np.ones(len(children), bool), len(block)
            )
    elif not relation.within_a_type:
        start = by_links(partition, scales.replicas(relation.source, relation.target), own.is_scoped)
    reads = sum(each.reads(stubs) for each in targets if isinstance(each, rewiring.Closing))
    each_replica, tries = min(stubs.sum(), relation.stubs.sum()), BETWEEN_BLOCKS.tries_each
    effort *= tries(each_replica // 2, 1) / tries(stubs.sum() // 2, 1)  # as many for a pair as at scale 1
    effort /= max(1, min(reads / TYPED.dear_closing[0], each_replica / TYPED.dear_closing[1]))
    targets = _of_every_kind(targets, len(stubs))
    with muted():
        pairs = rewiring.wire(
            stubs, constraints, targets, seed, effort, head_start=start, tuning=BETWEEN_BLOCKS
        )
    return pairs.renumbered(nodes)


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
