"""Sample a log: laps of the real period one after another, each on every copy of the wired graph."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from threading import Lock
from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.models.twin.events.parameters import EventParameters
from graphalike.models.twin.events.timing.traffic import Traffic
from graphalike.models.twin.tuning import EVENTS
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints, evenly, stable_order
from graphalike.runtime.jit import kernel
from graphalike.runtime.memory import require_memory
from graphalike.sampling import Edges, Plan, Seed
from graphalike.sampling.covering import Covering
from graphalike.sampling.plan import EDGES_PER_CHUNK, EventPlan, NodeAttributes
from graphalike.sampling.typed_plan import rows_at

BYTES_PER_EVENT = 300
LAPS_KEPT = 2
DELAYS, DRIFT = 2**16, EVENTS.drift


class Drawn(NamedTuple):
    """One lap's events on the wired graph, in time order."""

    edge: Ints
    place: Ints
    time: pl.Series
    rows: pl.DataFrame
    bounds: tuple[int, int]
    delay: float
    """The most steps by which a copy moves an event."""


def plan_events(
    parameters: EventParameters,
    covering: Covering,
    pairs: Pairs,
    size: int,
    rows: NodeAttributes,
    span: float,
    seed: Seed,
) -> Plan:
    """`pairs` are those of the covering's base, and `rows` its nodes', habits included."""
    graph, clock = covering.base, parameters.timing.clock
    clock.require_room(span * clock.length)
    events = parameters.counts.mean * len(pairs)
    require_memory(events * BYTES_PER_EVENT, f"Timing {events:,.0f} events", "Set fewer tiles.")
    traffic = parameters.counts.draw(
        pairs, graph, parameters.habits_of(graph), seed.child("counts").generator()
    )
    laps = Laps(parameters, covering, traffic, size, span, seed)
    if span < 1:
        covering = replace(covering, unused=np.bincount(laps.lap(0).edge, minlength=graph.num_edges) == 0)

    def own_rows(nodes: Ints, random: np.random.Generator) -> pl.DataFrame:
        return pl.DataFrame([each for each in rows(nodes, random) if each.name not in parameters.habits])

    plan = covering.plan(size, own_rows if len(graph.node_kinds) > len(parameters.habits) else None)
    expected = float(traffic.count.sum()) * covering.copies * span
    chunks = math.ceil(span) * laps.chunks_a_lap
    drawn = EventPlan(expected=expected, chunks=chunks, draw=laps.chunk, kinds=parameters.columns.kinds)
    return replace(plan, events=drawn, asked_edges=0 if span < 1 else None, provenance={"span": span})


@dataclass(frozen=True)
class Laps:
    parameters: EventParameters
    covering: Covering
    traffic: Traffic
    size: int
    span: float
    seed: Seed
    _kept: dict[int, tuple[Lock, list[Drawn]]] = field(default_factory=dict)
    _lock: Lock = field(default_factory=Lock)

    @cached_property
    def chunks_a_lap(self) -> int:
        events = int(self.traffic.count.sum())
        return min(events, -(-events * self.covering.copies // EDGES_PER_CHUNK))

    def lap(self, number: int) -> Drawn:
        """Drawn once for the chunks that share it, while other threads draw other laps."""
        with self._lock:
            lock, held = self._kept.setdefault(number, (Lock(), []))
            if len(self._kept) > LAPS_KEPT:
                del self._kept[next(iter(self._kept))]
        with lock:
            if not held:
                held.append(self._draw(number))
        return held[0]

    def chunk(self, chunk: int) -> Edges:
        number, part = divmod(chunk, self.chunks_a_lap)
        lap, copies = self.lap(number), self.covering.copies
        first, last = (len(lap.edge) * each // self.chunks_a_lap for each in (part, part + 1))
        if copies == 1 or first == last:
            row, copy, time = np.arange(first, last), np.zeros(last - first, np.int64), lap.time[first:last]
            rows = rows_at(lap.rows, row)
        else:
            row, copy, place = copies_between(lap, first, last, copies, self._delays)
            time, random = (
                self.parameters.timing.clock.times(place),
                self.seed.child("copies", chunk).generator(),
            )
            drawn = rows_at(lap.rows, row), lap.time.gather(row)
            rows = self.parameters.columns.varied(*drawn, time, random, copy)
        return self.covering.copied(lap.edge[row], copy, pl.DataFrame([time, *rows]), self.size)

    @cached_property
    def _delays(self) -> Floats:
        return self.seed.child("delays").generator().uniform(-1, 1, DELAYS)

    def _draw(self, number: int) -> Drawn:
        timing, graph, pairs = self.parameters.timing, self.covering.base, self.traffic.pairs
        part, length = min(self.span - number, 1), timing.clock.length
        lap, seed = (
            timing.clock.lap(number * length, max(1, round(part * length))),
            self.seed.child("lap", number),
        )
        lives = self.parameters.habits_of(graph).lives
        pair, is_forward, place = timing.draw(self.traffic, lives, lap, seed, part)
        order, back = stable_order(place), len(pairs) + np.cumsum(~pairs.one_way) - 1
        edge, place = np.where(is_forward, pair, back[pair])[order], place[order]
        time = timing.clock.times(place)
        rows = self.parameters.columns.draw(
            graph.source[edge], graph.target[edge], time, seed.child("columns"), self.seed.child("pairs")
        )
        gaps = evenly(np.diff(place), 10_000)
        delay = float(np.median(gaps)) if len(gaps) else 0.0
        return Drawn(edge, place, time, rows, (int(lap.places[0]), int(lap.places[-1]) - 1), delay)


def copies_between(lap: Drawn, first: int, last: int, copies: int, delays: Floats) -> tuple[Ints, Ints, Ints]:
    """The row, copy and place of each event that falls between these rows of the lap, in time order.

    Each copy runs a little ahead or behind, by a delay that drifts. It is 0 if most steps have events.
    """
    place, reach = lap.place, math.ceil(lap.delay)
    low = int(place[first]) if first else lap.bounds[0]
    high = int(place[last]) if last < len(place) else lap.bounds[1]
    near = np.searchsorted(place, [low - reach, high + reach + 1]) if reach else (first, last)
    found = np.empty((3, (near[1] - near[0]) * copies), np.int64)
    limits = np.array([near[0], near[1], low, first, high, last, *lap.bounds])
    found = found[:, : _delayed(place, limits, copies, lap.delay, delays, found)]
    order = stable_order(found[2])
    return found[0][order], found[1][order], found[2][order]


@kernel
def _delayed(place: Ints, limits: Ints, copies: int, delay: float, delays: Floats, found: Ints) -> int:
    """Keeps the events from (`low`, `first`) up to (`high`, `last`), by place and then row."""
    start, end, low, first, high, last, earliest, latest = limits
    count, stride = 0, DRIFT * max(delay, 1.0)
    for row in range(start, end):
        knot, part = int((place[row] - earliest) / stride), (place[row] - earliest) / stride % 1
        for copy in range(copies):
            at = copy * 40_503 + knot
            lead = (1 - part) * delays[at % DELAYS] + part * delays[(at + 1) % DELAYS]
            moved = min(max(place[row] + round(delay * lead), earliest), latest)
            if (moved > low or (moved == low and row >= first)) and (
                moved < high or (moved == high and row < last)
            ):
                found[0, count], found[1, count], found[2, count] = row, copy, moved
                count += 1
    return count
