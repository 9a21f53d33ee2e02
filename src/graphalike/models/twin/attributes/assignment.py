"""Assign rows of scores to edges, trading them until sums over groups of edges meet their goals."""

from typing import NamedTuple

import numpy as np

from graphalike.models.twin.tuning import ATTRIBUTES
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.feedback import progress
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below, uniform

TRADES_PER_EDGE, FEWEST_TRADES, ROUNDS = ATTRIBUTES.trades
TRADES_PER_CALL = 2**21
WEIGHT_OF_A_FLOOR = ATTRIBUTES.floor_weight


class Goals(NamedTuple):
    cells: Ints
    """For each edge, the sums that it adds to."""
    sums: Floats
    """By cell and score, as are `weights`."""
    weights: Floats
    reverse: Ints
    """Each edge's reverse arc, or -1."""
    reciprocal: Floats
    """For each score, the correlation wanted between an arc and its reverse."""
    floored: int
    floor: Floats
    """For each edge, a value below which the score `floored` should not fall."""


class _Assignment(NamedTuple):
    row_of: Ints
    edge_of: Ints
    gaps: Floats
    mutual: Floats
    """By score: the gap in the sum of squared differences within mutual pairs, and its weight."""


def assign(scores: Floats, goals: Goals, first_guess: Floats, effort: float, seed: Seed) -> Ints:
    """The row for each edge. The first assignment ranks the first score by `first_guess`, roughly."""
    random, stream, edges = seed.generator(), seed.child("trades").stream(), len(scores)
    by_score = np.lexsort((random.random(edges), scores[:, 0]))
    scores = scores[by_score]
    edge_of = np.argsort(first_guess + random.standard_normal(edges), kind="stable")
    row_of = np.argsort(edge_of)
    gaps = sums_in_cells(goals.cells, scores[row_of], len(goals.sums)) - goals.sums
    state = _Assignment(row_of, edge_of, gaps, np.zeros((scores.shape[1], 2)))
    trades = int(effort * max(TRADES_PER_EDGE * edges, FEWEST_TRADES) / ROUNDS) + 1
    with progress("Assigning edge values", ROUNDS) as advance:
        for _ in range(ROUNDS):
            _aim_at_reciprocity(scores[row_of], goals, state.mutual)
            for done in range(0, trades, TRADES_PER_CALL):
                _trade(scores, goals, state, min(TRADES_PER_CALL, trades - done), stream)
            advance(1)
    return by_score[row_of]


def sums_in_cells(cells: Ints, scores: Floats, count: int) -> Floats:
    """By cell and score, the sum over the edges in that cell."""
    sums = np.empty((count, scores.shape[1]))
    for k, score in enumerate(scores.T):
        sums[:, k] = sums_by(cells.ravel(), np.repeat(score, cells.shape[1]), count)
    return sums


def _aim_at_reciprocity(scores: Floats, goals: Goals, mutual: Floats) -> None:
    """Two arcs with variance v and correlation r differ by 2v(1 - r) in mean square."""
    first = np.flatnonzero(goals.reverse > np.arange(len(scores)))
    if len(first):
        here, there = scores[first], scores[goals.reverse[first]]
        variance = np.concatenate([here, there]).var(axis=0)
        mutual[:, 0] = ((here - there) ** 2).sum(axis=0) - 2 * variance * (1 - goals.reciprocal) * len(first)
        mutual[:, 1] = 1 / (np.maximum(variance, 1e-6) ** 2 * np.sqrt(len(first)))


@inner
def _give(scores: Floats, goals: Goals, state: _Assignment, edge: int, row: int) -> float:
    """Give the edge this row, and return the change in energy."""
    old, reverse, cost = state.row_of[edge], goals.reverse[edge], 0.0
    for k in range(scores.shape[1]):
        change = scores[row, k] - scores[old, k]
        for cell in goals.cells[edge]:
            cost += goals.weights[cell, k] * change * (2 * state.gaps[cell, k] + change)
            state.gaps[cell, k] += change
        if reverse >= 0:
            apart = change * (scores[row, k] + scores[old, k] - 2 * scores[state.row_of[reverse], k])
            cost += state.mutual[k, 1] * apart * (2 * state.mutual[k, 0] + apart)
            state.mutual[k, 0] += apart
    before, after = scores[old, goals.floored], scores[row, goals.floored]
    cost += WEIGHT_OF_A_FLOOR * (max(goals.floor[edge] - after, 0.0) - max(goals.floor[edge] - before, 0.0))
    state.row_of[edge], state.edge_of[row] = row, edge
    return cost


@kernel
def _trade(scores: Floats, goals: Goals, state: _Assignment, trades: int, stream: Stream) -> None:
    """Rows are sorted, so half the trades are between rows at a random scale of closeness."""
    rows = len(scores)
    for _ in range(trades):
        one = below(stream, rows)
        other = below(stream, rows) if uniform(stream) < 0.5 else (one + int(rows ** uniform(stream))) % rows
        differ = False
        for k in range(scores.shape[1]):
            differ |= scores[one, k] != scores[other, k]
        if not differ:
            continue
        first, second = state.edge_of[one], state.edge_of[other]
        for undoing in (False, True):
            cost = _give(scores, goals, state, first, one if undoing else other)
            cost += _give(scores, goals, state, second, other if undoing else one)
            if cost <= 0:
                break
