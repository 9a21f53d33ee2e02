"""What `twin` keeps of a log beside its merged graph: distributions and rates, but no timeline."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import polars as pl

from graphalike.columns.quantiles import as_floats
from graphalike.models.twin.events.columns import EventColumns
from graphalike.models.twin.events.counts import Counts, Habits
from graphalike.models.twin.events.timing.calibration import calibrated
from graphalike.models.twin.events.timing.timing import Timing
from graphalike.models.twin.events.timing.traffic import Observed
from graphalike.network import EventStream, Kind, Network
from graphalike.network.times import DAY
from graphalike.rewiring import Pairs
from graphalike.runtime.errors import require
from graphalike.sampling import Seed

Graph = TypeVar("Graph")


@dataclass(frozen=True)
class EventParameters:
    events: int
    habits: list[str]
    """The node columns that hold `Habits`. An undirected log lacks the last."""
    counts: Counts
    timing: Timing
    columns: EventColumns

    def __post_init__(self) -> None:
        require(len(Habits._fields) - len(self.habits) in (0, 1), "each habit needs its column")

    def habits_of(self, graph: Network) -> Habits:
        found = [as_floats(graph.node_attributes[name]) for name in self.habits]
        return Habits(*[*found, np.zeros(graph.num_nodes)][: len(Habits._fields)])

    def findings(self) -> dict[str, Any]:
        clock = self.timing.clock
        rhythm = "none" if len(clock.rhythm) == 1 else "daily" if clock.cycle == DAY else "weekly"
        return {
            "events": self.events,
            "period_in_seconds": round(clock.length * clock.seconds_a_step, 6),
            "rhythm": rhythm,
            "event_attributes": {name: str(kind) for name, kind in self.columns.kinds.items()},
            "event_rules": [rule.sentence() for rule in self.columns.rules],
        }


def learn_events(
    log: EventStream,
    merged: Network,
    learn_graph: Callable[[Network], tuple[Graph, Network]],
    leaf: int,
    replace_rare: bool,
    seed: Seed,
) -> tuple[Graph, EventParameters]:
    """`learn_graph` gives the parameters of a graph and a sample of it, on which the timing is tried."""
    real, columns = Observed.of(log), EventColumns.learn(log, leaf, replace_rare, seed.child("columns"))
    habits, mark = (
        Habits.of(real),
        "*" * (1 + max((name.count("*") for name in merged.node_kinds), default=0)),
    )
    names = [f"{name} in the log{mark}" for name in Habits._fields[: None if log.directed else -1]]
    with_habits = replace(
        merged,
        node_attributes=pl.DataFrame([*merged.node_attributes, *map(pl.Series, names, habits)]),
        node_kinds={**merged.node_kinds, **dict.fromkeys(names, Kind.NUMBER)},
    )
    graph, trial = learn_graph(with_habits)
    counts, timing = (
        Counts.learn(real.traffic, merged, habits, leaf),
        Timing.learn(real, leaf, seed.child("timing")),
    )
    events = EventParameters(log.num_events, names, counts, timing, columns)
    drawn = events.habits_of(trial)
    traffic = counts.draw(Pairs.of(trial), trial, drawn, seed.child("counts").generator())
    return graph, replace(
        events, timing=calibrated(timing, real, traffic, drawn.lives, leaf, seed.child("trials"))
    )
