"""Trade members between groups until each holds its goal of edges and triangles. No size changes.

Memberships are a wiring of their own, in which groups are numbered after the nodes.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.models.twin.tuning import MEMBERSHIP
from graphalike.network import Memberships
from graphalike.rewiring.pairs import STUB_TYPES, Pairs
from graphalike.rewiring.wiring import Wiring, degree_of, mark_neighbours, random_stub, stubs_of, swap_stubs
from graphalike.runtime.arrays import Floats, Index, Ints
from graphalike.runtime.feedback import progress
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below
from graphalike.stats.groups.subgraphs import subgraphs

STEPS_PER_MEMBERSHIP, MOST_STEPS_PER_MEMBERSHIP, FEWEST_STEPS = MEMBERSHIP.steps
STEPS_PER_TRY = MEMBERSHIP.steps_per_try
EDGES, TRIANGLES = range(2)
OURS, THEIRS, FRIEND = 1, 2, 4


class _Aim(NamedTuple):
    gaps: Floats
    """By group, its EDGES and TRIANGLES less their goals."""
    weights: Floats


class _Trade(NamedTuple):
    ours: Index
    theirs: Index
    joining: Index
    leaving: Index
    our_edges: int


class _Scratch(NamedTuple):
    marks: Ints
    friends: Ints
    steps: Ints
    """List entries read so far. Work is budgeted in these, since a try's cost varies a thousandfold."""


def inside_groups(pairs: Pairs, memberships: Pairs) -> Ints:
    """By group, its edges and its triangles."""
    names = pl.Series(np.arange(memberships.num_nodes - pairs.num_nodes))
    groups = Memberships(memberships.target, memberships.source - pairs.num_nodes, names)
    return np.column_stack(subgraphs(replace(pairs.network(), groups=groups))[1:3])


def settle_members(pairs: Pairs, memberships: Pairs, goals: Ints, effort: float, seed: Seed) -> Pairs:
    graph, members = Wiring.of(pairs), Wiring.of(memberships)
    gaps = (inside_groups(pairs, memberships) - goals).astype(np.float64)
    sizes = members.degrees[graph.num_nodes :]
    worth = np.array([1, MEMBERSHIP.triangle_weight])
    weights = worth / (goals + 1)
    fewest = min(FEWEST_STEPS, MOST_STEPS_PER_MEMBERSHIP * len(memberships))
    steps = effort * max(STEPS_PER_MEMBERSHIP * len(memberships), fewest) / MEMBERSHIP.rounds
    nodes, stream = graph.num_nodes, seed.stream()
    scratch = _Scratch(np.zeros(nodes, np.int8), np.empty(nodes + 1, np.int32), np.zeros(1, np.int64))
    with progress("Filling groups", MEMBERSHIP.rounds) as advance:
        for _ in range(MEMBERSHIP.rounds):
            off = np.minimum(4 * np.abs(gaps) / (goals + 1), 1) @ worth * (sizes > 1)
            if not off.any():
                break
            budgets = steps * off * sizes / (off @ sizes)
            _trade(graph, members, _Aim(gaps, weights), budgets, scratch, stream)
            advance(1)
    return members.pairs()


@inner
def _friends_among(graph: Wiring, scratch: _Scratch, node: Index, bit: int) -> int:
    """List the node's neighbours that have this mark, and count them."""
    found = 0
    for stub in stubs_of(graph, node):
        other = np.uint32(graph.neighbour[stub])
        scratch.friends[np.uint64(found)] = other
        found += (scratch.marks[other] & bit) != 0
    scratch.steps[0] += degree_of(graph, node)
    return found


@inner
def _edges_among_friends(graph: Wiring, scratch: _Scratch, count: int) -> int:
    """Each edge is found once, and the longest list is never read."""
    friends, marks, edges = scratch.friends, scratch.marks, 0
    if count < 2:
        return 0
    busiest = friends[0]
    for at in range(count):
        marks[friends[at]] |= FRIEND
        busiest = friends[at] if degree_of(graph, friends[at]) > degree_of(graph, busiest) else busiest
    for at in range(count):
        if friends[at] != busiest:
            marks[friends[at]] &= ~FRIEND
            for stub in stubs_of(graph, friends[at]):
                edges += marks[np.uint32(graph.neighbour[stub])] >= FRIEND
            scratch.steps[0] += degree_of(graph, friends[at])
    marks[busiest] &= ~FRIEND
    return edges


@inner
def _gain(graph: Wiring, scratch: _Scratch, joining: Index, leaving: Index, bit: int, triangles: bool) -> int:
    """The edges, or the triangles, that the marked group gains by this trade."""
    gain = 0
    scratch.marks[leaving] -= bit
    for node, sign in ((joining, 1), (leaving, -1)):
        friends = _friends_among(graph, scratch, node, bit)
        gain += sign * (_edges_among_friends(graph, scratch, friends) if triangles else friends)
    scratch.marks[leaving] += bit
    return gain


@inner
def _cost(aim: _Aim, group: Index, k: int, change: int) -> float:
    return float(aim.weights[group, k] * change * (2 * aim.gaps[group, k] + change))


@inner
def _candidate(graph: Wiring, members: Wiring, aim: _Aim, group: Index, stream: Stream) -> Index:
    """A group short of edges looks among its members' neighbours."""
    host = members.neighbour[random_stub(members, len(graph.start) // STUB_TYPES + group, stream)]
    if aim.gaps[group, EDGES] <= 0 and degree_of(graph, host) > 0:
        return np.int64(graph.neighbour[random_stub(graph, host, stream)])
    return below(stream, len(graph.start) // STUB_TYPES)


@inner
def _record_if_allowed(graph: Wiring, scratch: _Scratch, aim: _Aim, trade: _Trade, allowance: float) -> bool:
    """With both groups marked, count the rest of the change. Triangles cost most, so they come last."""
    ours, theirs, joining, leaving, our_edges = trade
    their_edges = _gain(graph, scratch, leaving, joining, THEIRS, False)
    allowance -= _cost(aim, theirs, EDGES, their_edges)
    if allowance < -min(aim.weights[ours, TRIANGLES] * aim.gaps[ours, TRIANGLES] ** 2, 1.0):
        return False
    our_triangles = _gain(graph, scratch, joining, leaving, OURS, True)
    their_triangles = _gain(graph, scratch, leaving, joining, THEIRS, True)
    cost = _cost(aim, ours, TRIANGLES, our_triangles) + _cost(aim, theirs, TRIANGLES, their_triangles)
    if allowance < cost:
        return False
    aim.gaps[ours, EDGES] += our_edges
    aim.gaps[ours, TRIANGLES] += our_triangles
    aim.gaps[theirs, EDGES] += their_edges
    aim.gaps[theirs, TRIANGLES] += their_triangles
    return True


@kernel
def _trade(
    graph: Wiring, members: Wiring, aim: _Aim, budgets: Floats, scratch: _Scratch, stream: Stream
) -> None:
    marks, nodes = scratch.marks, len(scratch.marks)
    for ours in range(len(budgets)):
        if budgets[ours] == 0:
            continue
        until = scratch.steps[0] + budgets[ours]
        mark_neighbours(members, nodes + ours, marks, OURS)
        while scratch.steps[0] < until and (aim.gaps[ours, EDGES] != 0 or aim.gaps[ours, TRIANGLES] != 0):
            scratch.steps[0] += STEPS_PER_TRY
            seat = random_stub(members, nodes + ours, stream)
            joining = _candidate(graph, members, aim, ours, stream)
            if marks[joining] or degree_of(members, joining) == 0:
                continue
            leaving, their_stub = np.int64(members.neighbour[seat]), random_stub(members, joining, stream)
            our_edges = _gain(graph, scratch, joining, leaving, OURS, False)
            allowance = -_cost(aim, ours, EDGES, our_edges)
            if our_edges * aim.gaps[ours, EDGES] > 0 and allowance < 0:
                continue
            theirs = members.neighbour[their_stub] - nodes
            scratch.steps[0] += 2 * degree_of(members, nodes + theirs)
            mark_neighbours(members, nodes + theirs, marks, THEIRS)
            trade = _Trade(ours, theirs, joining, leaving, our_edges)
            made = not marks[leaving] & THEIRS and _record_if_allowed(graph, scratch, aim, trade, allowance)
            mark_neighbours(members, nodes + theirs, marks, -THEIRS)
            if made:
                swap_stubs(members, seat, members.mate[their_stub])
                marks[leaving], marks[joining] = 0, OURS
        mark_neighbours(members, nodes + ours, marks, -OURS)
