"""What the engine's simple graphs lack: repeated pairs and self-loops."""

import numpy as np

from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.stage import Ends
from graphalike.runtime.arrays import Ints, sums_by
from graphalike.sampling.apportion import apportion

ROUNDS_OF_FITTING = 30


def with_repeats_and_loops(
    pairs: Ends, relation: Relation, roles: Ints, growth: float, random: np.random.Generator
) -> Ends:
    loops = relation.loops[roles]
    if loops.any() and not any(relation.at_most_one):
        loops = apportion(loops, round(relation.loops.sum() * growth), random)
    looping, times = (
        np.repeat(np.arange(len(roles)), loops),
        1 + _repeats(relation, roles, *pairs, growth, random),
    )
    return Ends(*(np.append(np.repeat(each, times), looping) for each in pairs))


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
