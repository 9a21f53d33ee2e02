"""Drawn times need not allow every arc its way in time. Once wired, nodes trade them until they do."""

from dataclasses import replace

import numpy as np

from graphalike.models.twin.attributes.node_columns import NodeColumns
from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.scale.tuning import RULES
from graphalike.models.twin.tuning import ROWS
from graphalike.rewiring import Components, Constraints, Pairs
from graphalike.rewiring.stub_matching import match_stubs
from graphalike.runtime.arrays import Ints
from graphalike.sampling import Seed


def against_the_flow(columns: NodeColumns, pairs: Pairs) -> tuple[int, float]:
    """The way that fewer one-way pairs point, 1 for forward in time and -1 for back, and their share."""
    if (arrival := columns.arrival()) is None or not pairs.one_way.any():
        return 0, 0.0
    arcs = _dated(pairs, arrival[0], len(arrival[1]) - 1)
    ways = np.sign(arrival[0][arcs.target] - arrival[0][arcs.source])
    way = -1 if ways.sum() > 0 else 1
    return way, np.count_nonzero(ways == way) / max(len(arcs), 1)


def ordered_in_time(
    blueprint: Blueprint, columns: NodeColumns, flow: tuple[int, float], seed: Seed
) -> Blueprint:
    """Where arcs follow time, an acyclic blueprint takes the order of the drawn times, which its own would
    contradict. Its own is mixed in until a trial matching finds room for as many arcs."""
    own, arrival, (way, share) = blueprint.rules.order, columns.arrival(), flow
    if own is None or arrival is None or share > RULES.most_against_time:
        return blueprint
    stubs, components = (
        blueprint.inside + blueprint.outside,
        Components(blueprint.component, blueprint.connected),
    )

    def room(order: Ints) -> int:
        partition, _, bounds = Constraints(None, components, order).settled(stubs)
        return len(match_stubs(stubs, partition, blueprint.component, bounds, seed))

    own, period = np.argsort(np.argsort(own, kind="stable")), arrival[0]
    dated, in_time = np.flatnonzero(period != len(arrival[1]) - 1), own.copy()
    in_time[dated[np.lexsort((own[dated], way * period[dated]))]] = np.sort(own[dated])
    needed = room(own) * (1 - RULES.arcs_lost_to_time)
    for weight in RULES.weights_of_own_order:
        order = np.argsort(np.lexsort((own, in_time + weight * own)))
        if room(order) >= needed:
            return replace(blueprint, rules=replace(blueprint.rules, order=order))
    return blueprint


def in_order(
    period: Ints, missing: int, pairs: Pairs, flow: tuple[int, float], random: np.random.Generator
) -> Ints:
    """The periods, swapped across arcs against the flow until those are as few as they really are."""
    (way, share), arcs, best, fewest = flow, _dated(pairs, period, missing), period, len(pairs) + 1
    for _ in range(ROWS.rounds_of_ordering):
        wrong = np.flatnonzero(way * (period[arcs.target] - period[arcs.source]) > 0)
        if len(wrong) < fewest:
            best, fewest = period, len(wrong)
        wrong = random.permutation(wrong)[: max(len(wrong) - round(share * len(arcs)), 0)]
        if len(wrong) == 0:
            break
        ends, turn = np.array([arcs.source[wrong], arcs.target[wrong]]), np.arange(len(wrong))
        last = np.zeros(len(period), np.int64)
        np.maximum.at(last, ends.ravel(), np.tile(turn, 2))
        ends, period = ends[:, (last[ends] == turn).all(axis=0)], period.copy()  # a node swaps once a round
        period[ends] = period[ends[::-1]]
    return best


def _dated(pairs: Pairs, period: Ints, missing: int) -> Pairs:
    return pairs.where(pairs.one_way & (period[pairs.source] != missing) & (period[pairs.target] != missing))
