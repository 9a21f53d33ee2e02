"""Bursts that set off others: a message passed on, one to many at once, a group that meets.

A trigger makes no event. It brings a burst that was due anyway to just after the one that set it off, so
counts stay as they are. The bursts that one start draws in are a cascade, which moves as a whole.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.lifetimes import Due
from graphalike.models.twin.tuning import EVENTS
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import require
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import uniform

RUNS, ROLES, LAGS = 7, 2, 9
CANDIDATES, MEMBERS, LONGEST = EVENTS.cascades


class Starts(NamedTuple):
    """Bursts by their first event. A node's role in one is 0 if it sends, and 1 if it receives."""

    ends: Ints
    """By burst and role."""
    pair: Ints
    node_class: Ints
    roles: int
    """1 without direction."""


class Cascades(NamedTuple):
    """By burst."""

    cascade: Ints
    lag: Ints
    """The steps after its cascade began."""
    share: Floats
    """By cascade."""


@dataclass(frozen=True)
class Triggers:
    chances: Floats
    """That a burst at a node sets off another there: by the node's class, the doubling of the run of bursts
    so far, the node's role in the one and in the next, and the lag, over which they add up."""
    closing: float
    """That a node which joins a cascade sets off its pair with another member."""
    lags: Ints
    """The steps at which the classes of lag meet. The last is the window."""
    classes: Floats
    """The bursts of a node from which each class but the first starts."""

    def __post_init__(self) -> None:
        shape = (len(self.classes) + 1, RUNS, ROLES, ROLES, LAGS)
        require(self.chances.shape == shape and self.lags.shape == (LAGS + 1,), "triggers need their table")

    def starts(self, source: Ints, target: Ints, pair: Ints, nodes: int, directed: bool) -> Starts:
        ends = np.column_stack([source, target]).astype(np.int64)
        node_class = np.searchsorted(self.classes, np.bincount(ends.ravel(), minlength=nodes), "right")
        return Starts(ends, pair, node_class, 1 + directed)

    def followers(self, starts: Starts, place: Ints) -> tuple[Floats, Floats]:
        """How often a burst is followed in each way, added up as `chances` are, and how many could be."""
        order, seen = np.argsort(place, kind="stable"), np.zeros(self.chances.shape)
        states, last = np.zeros(seen.shape[:3]), np.full((len(starts.node_class), 3), -1)
        _count_followers(starts, place, order, self.lags, last, seen, states)
        return np.cumsum(seen, axis=-1), states[..., None, None]

    def cascades(self, pairs: Pairs, starts: Starts, due: Due, stream: Stream) -> Cascades:
        """Bursts are listed pair by pair, and in each by time."""
        order, count = np.argsort(due.share), len(due.share)
        slot = starts.ends * starts.roles + np.arange(starts.roles)
        sizes = np.bincount(slot.ravel(), minlength=pairs.num_nodes * starts.roles)
        keys, pair_ends = pairs.keys(), np.cumsum(np.bincount(starts.pair))
        by_key = np.argsort(keys)
        waiting = _Waiting(
            np.empty(2 * count, np.int64),
            np.cumsum(sizes),
            np.cumsum(sizes),
            keys[by_key],
            np.searchsorted(keys[by_key], np.arange(pairs.num_nodes + 1, dtype=np.int64) << 32),
            np.append(0, pair_ends[:-1])[by_key],
            pair_ends[by_key],
        )
        _line_up(order, slot, waiting)
        found = Cascades(np.full(count, -1), np.zeros(count, np.int64), np.empty(count))
        table, work = (self.chances, self.closing, self.lags), np.zeros(count + MEMBERS, np.int64)
        visits = np.full((pairs.num_nodes, 2), -1)
        made = _sweep(*table, starts, due, order, waiting, found, work, visits, stream)
        return found._replace(share=found.share[:made])


class _Waiting(NamedTuple):
    """The bursts in no cascade yet, by time: for each node and role, and for each pair by its key."""

    bursts: Ints
    head: Ints
    end: Ints
    keys: Ints
    first_key: Ints
    pair_head: Ints
    pair_end: Ints


@inner
def _doubling(run: int) -> int:
    doubling = 0
    while run > 1 and doubling < RUNS - 1:
        run, doubling = run >> 1, doubling + 1
    return doubling


@kernel
def _count_followers(
    starts: Starts, place: Ints, order: Ints, lags: Ints, last: Ints, seen: Floats, states: Floats
) -> None:
    """`last` has for each node its latest burst, its role in that, and the length of the run."""
    for burst in order:
        for end in range(2):
            node, role, run = starts.ends[burst, end], end % starts.roles, 1
            before, own = last[node, 0], starts.node_class[node]
            if before >= 0 and place[burst] - place[before] < lags[LAGS]:
                lag = 0
                while place[burst] - place[before] >= lags[lag + 1]:
                    lag += 1
                seen[own, _doubling(last[node, 2]), last[node, 1], role, lag] += 1
                run += last[node, 2]
            states[own, _doubling(run), role] += 1
            last[node, 0], last[node, 1], last[node, 2] = burst, role, run


@kernel
def _line_up(order: Ints, slot: Ints, waiting: _Waiting) -> None:
    for turn in range(len(order) - 1, -1, -1):
        for end in range(2):
            waiting.head[slot[order[turn], end]] -= 1
            waiting.bursts[waiting.head[slot[order[turn], end]]] = order[turn]


@inner
def _next_at(slot: int, waiting: _Waiting, cascade: Ints, due: Due, low: float, high: float) -> int:
    """The node's next waiting burst that may move between those shares, or -1."""
    while waiting.head[slot] < waiting.end[slot] and cascade[waiting.bursts[waiting.head[slot]]] >= 0:
        waiting.head[slot] += 1
    for at in range(waiting.head[slot], min(waiting.head[slot] + CANDIDATES, waiting.end[slot])):
        burst: int = waiting.bursts[at]
        if cascade[burst] < 0 and due.earliest[burst] < high and due.latest[burst] > low:
            return burst
    return -1


@inner
def _next_between(
    one: int, other: int, waiting: _Waiting, cascade: Ints, due: Due, low: float, high: float
) -> int:
    """Likewise for the pair of these nodes, if there is one."""
    key = min(one, other) << 32 | max(one, other)
    at, above = waiting.first_key[key >> 32], waiting.first_key[(key >> 32) + 1]
    while above - at > 1:
        middle = (at + above) >> 1
        at, above = (middle, above) if waiting.keys[middle] <= key else (at, middle)
    if at == above or waiting.keys[at] != key:
        return -1
    while waiting.pair_head[at] < waiting.pair_end[at] and cascade[waiting.pair_head[at]] >= 0:
        waiting.pair_head[at] += 1
    burst: int = waiting.pair_head[at]
    return (
        burst
        if burst < waiting.pair_end[at] and due.earliest[burst] < high and due.latest[burst] > low
        else -1
    )


@kernel
def _sweep(
    chances: Floats,
    closing: float,
    lags: Ints,
    starts: Starts,
    due: Due,
    order: Ints,
    waiting: _Waiting,
    found: Cascades,
    work: Ints,
    visits: Ints,
    stream: Stream,
) -> int:
    """In the order that they are due, each burst that is still free starts a cascade. Returns how many do.

    `work` holds the cascade's latest members and then its bursts; `visits` each node's last cascade and run.
    """
    cascade, lag, made = found.cascade, found.lag, 0
    for root in order:
        if cascade[root] >= 0:
            continue
        cascade[root], work[MEMBERS] = made, root
        low, high, total, done, queued, members = (
            due.earliest[root],
            due.latest[root],
            0.0,
            MEMBERS,
            MEMBERS + 1,
            0,
        )
        while done < queued:
            burst, done = work[done], done + 1
            total += due.share[burst]
            for end in range(2):
                node = starts.ends[burst, end]
                is_new = visits[node, 0] != made
                visits[node, 0], visits[node, 1] = made, 1 if is_new else visits[node, 1] + 1
                for turn in range(-1, min(members, MEMBERS) if is_new and closing > 0 else 0):
                    later, wait = -1, 0
                    if turn >= 0:
                        if uniform(stream) < closing:
                            later = _next_between(node, work[turn], waiting, cascade, due, low, high)
                    elif lag[burst] < LONGEST * lags[LAGS]:
                        own, run, role = (
                            starts.node_class[node],
                            _doubling(visits[node, 1]),
                            end % starts.roles,
                        )
                        chance, then, kind = uniform(stream), 0, 0
                        if chance >= chances[own, run, role, 0, LAGS - 1]:
                            chance, then = chance - chances[own, run, role, 0, LAGS - 1], 1
                        if then < starts.roles and chance < chances[own, run, role, then, LAGS - 1]:
                            while chance >= chances[own, run, role, then, kind]:
                                kind += 1
                            wait = lags[kind] + int(uniform(stream) * (lags[kind + 1] - lags[kind]))
                            later = _next_at(node * starts.roles + then, waiting, cascade, due, low, high)
                    if later >= 0:
                        cascade[later], lag[later], work[queued] = made, lag[burst] + wait, later
                        low, high, queued = (
                            max(low, due.earliest[later]),
                            min(high, due.latest[later]),
                            queued + 1,
                        )
                if is_new:
                    work[members % MEMBERS], members = node, members + 1
        found.share[made] = min(max(total / (queued - MEMBERS), low), high)
        made += 1
    return made
