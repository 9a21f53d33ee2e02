"""Let bursts set off others at their ends.

A trigger makes no event. It brings a burst that was due anyway to just after the one that set it off, so
counts stay as they are. The bursts that one start draws in are a cascade, which moves as a whole.
"""

from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.triggers import LAGS, Starts, Triggers, doubling, heat_after
from graphalike.models.twin.events.timing.waiting import (
    AROUND,
    NUMBER,
    ROOM,
    SIZE,
    Growing,
    Waiting,
    begin,
    finish,
    first_from,
    join,
    may_join,
)
from graphalike.models.twin.tuning import EVENTS
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import uniform

CANDIDATES, LONGEST, MOST_TRIES = EVENTS.cascades
START, END, DOWN, UP, LOOKED = range(5)


class _Lines(NamedTuple):
    """The bursts by node and role, and then by the share at which they are due."""

    bursts: Ints
    shares: Floats
    marks: Ints
    """By node and role, in `bursts`: its start and end, and how far each way which cascade has looked."""
    visits: Ints
    """By node: its last cascade, and the lag of its last burst in that."""
    heat: Floats


def set_off(
    triggers: Triggers, starts: Starts, waiting: Waiting, growing: Growing, roots: Ints, stream: Stream
) -> None:
    """Each of the `roots` that is still free starts a cascade."""
    line, nodes = starts.ends * starts.roles + np.arange(starts.roles), len(starts.node_class)
    ends = np.cumsum(np.bincount(line.ravel(), minlength=nodes * starts.roles))
    marks, bursts = (
        np.column_stack([ends, ends, ends, ends, np.full(len(ends), -1)]),
        np.empty(line.size, np.int64),
    )
    _line_up(np.argsort(waiting.due.share), line, bursts, marks)
    lines = _Lines(bursts, waiting.due.share[bursts], marks, np.full((nodes, 2), -1), np.zeros(nodes))
    _sweep(
        triggers.chances, triggers.engrossing, triggers.lags, roots, starts, lines, waiting, growing, stream
    )


@kernel
def _line_up(order: Ints, line: Ints, bursts: Ints, marks: Ints) -> None:
    for turn in range(len(order) - 1, -1, -1):
        for end in range(2):
            marks[line[order[turn], end], START] -= 1
            bursts[marks[line[order[turn], end], START]] = order[turn]


@inner
def _draw_follower(chances: Floats, lags: Ints, stream: Stream) -> tuple[int, int]:
    """The node's role in the burst that is set off, and its lag, which is -1 for none."""
    chance, role, lag = uniform(stream), 0, 0
    if chance >= chances[0, LAGS - 1]:
        chance, role = chance - chances[0, LAGS - 1], 1
    if chance >= chances[role, LAGS - 1]:
        return 0, -1
    while chance >= chances[role, lag]:
        lag += 1
    return role, lags[lag] + int(uniform(stream) * (lags[lag + 1] - lags[lag]))


@inner
def _next_in(line: int, liking: int, lines: _Lines, waiting: Waiting, growing: Growing) -> int:
    """The nearest burst that may join, or -1. A `liking` of 1 takes the largest near one, -1 the least."""
    marks, shares, around = lines.marks[line], lines.shares, growing.bounds[AROUND]
    if marks[LOOKED] != growing.counts[NUMBER]:
        marks[UP] = first_from(shares, marks[START], marks[END], around)
        marks[DOWN], marks[LOOKED] = marks[UP], growing.counts[NUMBER]
    down, up, best = marks[DOWN], marks[UP], -1
    for _ in range(min(CANDIDATES, down - marks[START] + marks[END] - up)):
        rises = down == marks[START] or (up < marks[END] and shares[up] - around < around - shares[down - 1])
        down, up = down - (not rises), up + rises
        burst: int = lines.bursts[up - 1 if rises else down]
        if may_join(burst, waiting, growing):
            if liking == 0:
                return burst
            best = burst if best < 0 or liking * (waiting.sizes[burst] - waiting.sizes[best]) > 0 else best
        elif best < 0:  # bounds only narrow, so it never will
            marks[DOWN], marks[UP] = down, up
    return best


@kernel
def _sweep(
    chances: Floats,
    engrossing: float,
    lags: Ints,
    roots: Ints,
    starts: Starts,
    lines: _Lines,
    waiting: Waiting,
    growing: Growing,
    stream: Stream,
) -> None:
    counts, visits = growing.counts, lines.visits
    for root in roots:
        if growing.cascade[root] >= 0:
            continue
        begin(root, waiting, growing)
        done = 0
        while done < 2 * counts[SIZE] and counts[ROOM] > 0:
            burst, end, done = growing.bursts[done >> 1], done & 1, done + 1
            node, lag, size = starts.ends[burst, end], growing.lag[burst], waiting.sizes[burst]
            before = lines.heat[node] if visits[node, 0] == counts[NUMBER] else 0.0
            lines.heat[node] = heat_after(before, lag - visits[node, 1], lags[LAGS])
            visits[node, 0], visits[node, 1], role, wait = counts[NUMBER], lag, 0, -1
            own = chances[starts.node_class[node], doubling(lines.heat[node]), end % starts.roles]
            for _ in range(min(int(1 + max(engrossing, 0.0) * (size - 1) + uniform(stream)), MOST_TRIES)):
                if wait < 0:
                    role, wait = _draw_follower(own, lags, stream)
            if wait >= 0 and role < starts.roles and lag < LONGEST * lags[LAGS]:
                luck = uniform(stream)
                liking = 1 if luck < engrossing * (1 - 1 / size) else -1 if luck < -engrossing else 0
                later = _next_in(node * starts.roles + role, liking, lines, waiting, growing)
                if later >= 0:
                    join(later, lag + wait, waiting, growing)
        finish(growing)
