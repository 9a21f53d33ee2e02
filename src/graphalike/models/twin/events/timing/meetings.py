"""Groups that meet: many pairs among a few nodes, all at about one time."""

from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.triggers import Starts, Triggers
from graphalike.models.twin.events.timing.waiting import (
    EARLIEST,
    ROOM,
    Growing,
    Waiting,
    begin,
    finish,
    first_from,
    join,
    may_join,
)
from graphalike.models.twin.tuning import EVENTS
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Ints, stable_order
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import below, uniform

MOST_ASKED, MOST_MEMBERS, BRIEF = EVENTS.meetings
NEIGHBOUR, FIRST, END = range(3)
MEETING, LINKS, LAST = range(3)
INSIDE = -1


class _Invitations(NamedTuple):
    start: Ints
    entries: Ints
    """By node from `start`, for each of its pairs: the neighbour, the first burst and the bursts' end."""
    guests: Ints
    """By node: the root that last asked it, its pairs that could take part, and their last offer."""
    asked: Ints
    offers: Ints
    """A burst, and the guest's previous offer."""


def hold_meetings(
    triggers: Triggers,
    pairs: Pairs,
    bursts: Ints,
    starts: Starts,
    waiting: Waiting,
    growing: Growing,
    roots: Ints,
    stream: Stream,
) -> None:
    """The first of the `roots` try to start one. The more do, the larger meetings grow."""
    chance, spread = triggers.meeting, EVENTS.length_of_a_meeting * triggers.lags[-1]
    ends, last = np.append(pairs.source, pairs.target), np.cumsum(bursts)
    order = stable_order(ends)
    entries = np.column_stack([np.roll(ends, len(pairs)), np.tile(last - bursts, 2), np.tile(last, 2)])[order]
    start, most = np.append(0, np.cumsum(pairs.degrees())), MOST_ASKED * MOST_MEMBERS
    lists = np.full((pairs.num_nodes, 3), -1), np.empty(most, np.int64), np.empty((most, 2), np.int64)
    trying = roots[: round(chance * len(roots))]
    _hold(
        chance**0.25, spread, trying, _Invitations(start, entries, *lists), starts, waiting, growing, stream
    )


@inner
def _ask_around(
    node: int,
    asked: int,
    offers: int,
    lists: _Invitations,
    waiting: Waiting,
    growing: Growing,
    stream: Stream,
) -> tuple[int, int]:
    """Note each of a member's pairs that has a burst to spare. Returns the guests and offers so far."""
    degree, guests = lists.start[node + 1] - lists.start[node], lists.guests
    first = below(stream, degree)
    for turn in range(min(degree, MOST_ASKED)):
        entry = lists.entries[lists.start[node] + (first + turn) % degree]
        other, earliest = entry[NEIGHBOUR], growing.bounds[EARLIEST]
        burst = first_from(waiting.due.latest, entry[FIRST], entry[END], earliest)
        if burst == entry[END] or not may_join(burst, waiting, growing):
            continue
        if (waiting.sizes[burst] - 2) * BRIEF > growing.counts[ROOM]:
            continue
        if guests[other, MEETING] != growing.bursts[0]:
            guests[other, MEETING], guests[other, LINKS], guests[other, LAST] = growing.bursts[0], 0, -1
            lists.asked[asked], asked = other, asked + 1
        if guests[other, LINKS] != INSIDE:
            lists.offers[offers, 0], lists.offers[offers, 1] = burst, guests[other, LAST]
            guests[other, LINKS], guests[other, LAST], offers = guests[other, LINKS] + 1, offers, offers + 1
    return asked, offers


@kernel
def _hold(
    growth: float,
    spread: float,
    roots: Ints,
    lists: _Invitations,
    starts: Starts,
    waiting: Waiting,
    growing: Growing,
    stream: Stream,
) -> None:
    """The next to come is always the one with most pairs to the members. One who has but one stays away."""
    guests = lists.guests
    for root in roots:
        if growing.cascade[root] >= 0:
            continue
        begin(root, waiting, growing)
        asked, offers, members = 0, 0, 2
        for node in starts.ends[root]:
            guests[node, MEETING], guests[node, LINKS] = root, INSIDE
        for node in starts.ends[root]:
            asked, offers = _ask_around(node, asked, offers, lists, waiting, growing, stream)
        while (
            members < MOST_MEMBERS and growing.counts[ROOM] > 0 and (members == 2 or uniform(stream) < growth)
        ):
            best = starts.ends[root, 0]
            for guest in lists.asked[:asked]:
                best = guest if guests[guest, LINKS] > guests[best, LINKS] else best
            if guests[best, LINKS] < 2:
                break
            offer, guests[best, LINKS], members = guests[best, LAST], INSIDE, members + 1
            while offer >= 0:  # each offer names an earlier one
                join(lists.offers[offer, 0], int(uniform(stream) * spread), waiting, growing)
                offer = lists.offers[offer, 1]
            asked, offers = _ask_around(best, asked, offers, lists, waiting, growing, stream)
        if members > 2:
            finish(growing)
        else:
            growing.cascade[root] = -1
