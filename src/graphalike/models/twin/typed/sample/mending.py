"""Rules of structure that the engine only comes near: an edge at every node, and keys that must differ."""

import numpy as np

from graphalike.models.twin.typed.keys import spread
from graphalike.models.twin.typed.parameters import EdgeParameters
from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.sample.stubs import too_few_parents
from graphalike.models.twin.typed.stage import Ends, Stage
from graphalike.runtime.arrays import Bools, Ints, distinct_rows, donors, earlier_equals

ROUNDS = 200


def with_every_node_linked(
    ends: Ends, relation: Relation, offset: int, region: Ints, order: Ints | None, random: np.random.Generator
) -> Ends:
    """A node whose stubs found no partner gets an edge to any that the rules allow.

    Targets count from `offset`.
    """
    nodes, both = np.arange(len(region)), list(ends)
    sides = nodes[: offset or None], nodes[offset:]

    def degrees(end: int) -> Ints:
        return np.bincount(np.concatenate(both) if relation.is_symmetric else both[end], minlength=len(nodes))

    for end in (end for end in range(2) if relation.at_least_one[end]):
        for _ in range(ROUNDS):
            lacking, others = sides[end][degrees(end)[sides[end]] == 0], sides[1 - end]
            others = others[degrees(1 - end)[others] == 0] if relation.at_most_one[1 - end] else others
            if len(lacking) == 0 or len(others) == 0:
                break
            partner = others[donors(region[others], region[lacking], random)]
            new = (lacking, partner) if end == 0 else (partner, lacking)
            fits = (partner != lacking) if order is None else order[new[0]] > order[new[1]]
            if relation.at_most_one[1 - end]:
                fits &= earlier_equals(partner) == 0
            if relation.is_symmetric:
                fits &= ~np.isin(partner, lacking) | (np.cumsum(fits) == 1) & (earlier_equals(partner) == 0)
            both = [np.append(old, added[fits]) for old, added in zip(both, new, strict=True)]
        if relation.loops.any():
            lacking = np.flatnonzero(
                (degrees(end) == 0) & ~((degrees(1 - end) > 0) & relation.at_most_one[1 - end])
            )
            both = [np.append(old, lacking) for old in both]
    return Ends(*both)


def with_keys_apart(stage: Stage, name: str, own: EdgeParameters, random: np.random.Generator) -> Ends:
    """Children trade parents until no two agree in this key and those that it is unique with, and none has
    the parent that a differing key gives it. They first try those whose parent is of the same block."""
    relation, (child, parent) = stage.relations[name], stage.edges[name]
    rest = [[stage.parents(key)[child] for key in keys] for keys in own.unique_with]
    taken, roles = [stage.parents(key)[child] for key in own.differs_from], stage.roles[relation.target]

    def faults(parent: Ints) -> Bools:
        found = np.zeros(len(child), bool)
        for others in rest:
            _, counts, which = distinct_rows([parent, *(other + 1 for other in others)])
            found |= (counts[which] > 1) & (np.min(others, axis=0) >= 0)
        for other in taken:
            found |= parent == other
        return found

    def misplaced(rows: Ints, parents: Ints) -> Bools:
        if relation.order is None:
            return np.asarray((child[rows] == parents) & relation.within_a_type)
        misplaced: Bools = relation.order[roles[child[rows]]] <= relation.order[roles[parents]]
        return misplaced

    for turn in range(ROUNDS):
        if len(one := np.flatnonzero(before := faults(parent))) == 0:
            return Ends(child, parent)
        one = random.permutation(one)[: -(-len(one) // 2)]
        block = stage.blocks[relation.target][roles[parent]] * (own.is_scoped or turn < ROUNDS // 20)
        other = donors(block, block[one], random)
        alone = (earlier_equals(np.append(one, other)) == 0)[len(one) :]
        alone &= ~misplaced(one, parent[other]) & ~misplaced(other, parent[one])
        one, other, tried = one[alone], other[alone], parent.copy()
        tried[one], tried[other] = parent[other], parent[one]
        after = faults(tried)
        worse = after[one] * 1 + after[other] > 1 + before[other]
        tried[one[worse]], tried[other[worse]] = parent[one[worse]], parent[other[worse]]
        parent = tried
    if not (own.is_scoped or relation.within_a_type or relation.at_most_one[1]):
        for others in rest:  # the degrees leave no way out, so they give
            parent = spread(parent, distinct_rows([other + 1 for other in others])[2], keeps_top=True)
    if own.unique_with and (parent.max() >= len(roles) or faults(parent).any()):
        raise too_few_parents(relation)
    return Ends(child, parent)
