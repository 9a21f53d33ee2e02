"""What travels along the events in time order (Holme and Saramäki 2012). Equal times do not chain.

Each node holds one bit for each of 64 runs, so one pass over the events serves them all.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from graphalike.network import EventStream
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import GraphalikeError, require_some
from graphalike.runtime.jit import kernel
from graphalike.runtime.threads import map_in_order
from graphalike.stats.events.contacts import contacts

RUNS_A_PASS = 64
EARLY = 0.1


def temporal_reach(log: EventStream, *, parts: int = 1, sources: int = 256, seed: int = 0) -> Floats:
    """For some senders drawn at random, the share of the other nodes that a path of rising times reaches.

    The log is cut into `parts` with like numbers of events, and each part has up to `sources` of its own.
    """
    require_some(parts=parts, sources=sources)
    found = contacts(log)
    if not len(found.ticks):
        return np.zeros(0)
    cuts = np.searchsorted(found.ticks, found.ticks[np.arange(parts) * len(found.ticks) // parts])
    reached = []
    for first, last in pairwise(np.unique(np.append(cuts, len(found.ticks))).tolist()):
        random = np.random.default_rng([seed, first])
        senders = np.flatnonzero(np.bincount(_senders(log, first, last)))
        chosen = random.choice(senders, min(sources, len(senders)), replace=False)
        reached.append(_spread(log, chosen, [first, last], 1.0, seed)[0])
    return np.asarray((np.concatenate(reached) - 1) / (log.num_nodes - 1))


def outbreak_curve(
    log: EventStream, *, chance: float = 0.5, runs: int = 256, steps: int = 100, seed: int = 0
) -> Floats:
    """The median share of nodes infected in an SI outbreak, after each of `steps` parts of the period.

    An event passes the infection with this `chance`, and nobody recovers. Each run starts with one case:
    the sender of a random event among the first tenth.
    """
    require_some(runs=runs, steps=steps)
    if not 0 <= chance <= 1:
        raise GraphalikeError(f"chance must be from 0 to 1, not {chance}.")
    found = contacts(log)
    if not len(usual := found.usual):
        return np.zeros(steps)
    cases = np.random.default_rng(seed).choice(_senders(log, 0, 1 + int(EARLY * len(usual))), runs)
    borders = np.searchsorted(found.ticks, np.linspace(usual[0], usual[-1], steps + 1)[1:], "right")
    infected = _spread(log, cases, [0, *borders.tolist()], float(chance), seed)
    return np.asarray(np.median(infected, axis=1) / log.num_nodes)


def _senders(log: EventStream, first: int, last: int) -> Ints:
    found = contacts(log)
    ends = [found.source] if log.directed else [found.source, found.target]
    return np.concatenate([end[first:last] for end in ends])


def _spread(log: EventStream, starts: Ints, borders: list[int], chance: float, seed: int) -> Ints:
    """The nodes that have it at each border after the first, with a column for each start."""
    found = contacts(log)

    def of_pass(first: int) -> Ints:
        mine, random = starts[first : first + RUNS_A_PASS], np.random.default_rng([seed, first, 1])
        has, had = np.zeros((2, log.num_nodes), np.uint64)
        np.bitwise_or.at(has, mine, np.uint64(1) << np.arange(len(mine), dtype=np.uint64))
        changed, reached, rows = np.full(log.num_nodes, -np.inf), np.ones(len(mine), np.int64), []
        for part in (slice(*ends) for ends in pairwise(borders)):
            events = found.source[part], found.target[part], found.ticks[part]
            _pass_on(*events, 1 if log.directed else 2, chance, random, has, had, changed, reached)
            rows.append(reached.copy())
        return np.array(rows)

    return np.hstack(list(map_in_order(of_pass, range(0, len(starts), RUNS_A_PASS))))


@kernel
def _pass_on(
    source: Ints,
    target: Ints,
    ticks: Floats,
    ways: int,
    chance: float,
    random: np.random.Generator,
    has: Any,
    had: Any,
    changed: Floats,
    reached: Ints,
) -> None:
    """`had` is what a node held before the time at which it last `changed`."""
    for event in range(len(ticks)):
        for way in range(ways):
            giver, taker = (target[event], source[event]) if way else (source[event], target[event])
            news = (had[giver] if changed[giver] == ticks[event] else has[giver]) & ~has[taker]
            if not news:
                continue
            if changed[taker] != ticks[event]:
                had[taker], changed[taker] = has[taker], ticks[event]
            for run in range(len(reached)):
                bit = np.uint64(1) << np.uint64(run)
                if news & bit and (chance == 1 or random.random() < chance):
                    has[taker] |= bit
                    reached[run] += 1
