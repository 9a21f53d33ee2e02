"""What `twin` keeps of a log beside its merged graph: distributions and rates, but no timeline."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from graphalike.columns.quantiles import as_floats
from graphalike.models.twin.events.columns import EventColumns
from graphalike.models.twin.events.counts import Counts, Habits
from graphalike.models.twin.events.timing.learning import calibrated, observed, untriggered
from graphalike.models.twin.events.timing.timing import Timing
from graphalike.network import EventStream, Kind, Network
from graphalike.runtime.errors import require
from graphalike.sampling import Seed


@dataclass(frozen=True)
class EventParameters:
    events: int
    habits: list[str]
    """The node columns that hold `Habits`."""
    counts: Counts
    timing: Timing
    columns: EventColumns

    def __post_init__(self) -> None:
        require(len(self.habits) in (3, 4), "each habit needs its column")

    def habits_of(self, graph: Network) -> Habits:
        found = [as_floats(graph.node_attributes[name]) for name in self.habits]
        return Habits(*found, *[np.zeros(graph.num_nodes)] * (4 - len(found)))

    def summary(self) -> dict[str, Any]:
        return {"events": self.events}


def learn_events(
    log: EventStream, merged: Network, leaf: int, replace_rare: bool, seed: Seed
) -> tuple[EventParameters, Network]:
    """Also gives the merged graph with its nodes' habits as further columns."""
    real, clock, window = observed(log)
    habits, timing = Habits.of(real), untriggered(real, clock, window, leaf)
    mark = "*" * max((len(name) for name in merged.node_kinds if name.endswith("*")), default=0)
    names = [f"{name} in the log{mark}*" for name in Habits._fields][: 3 + log.directed]
    parameters = EventParameters(
        log.num_events,
        names,
        Counts.learn(real.traffic, merged, habits, leaf),
        calibrated(timing, real, real.traffic, real.node_lives, leaf, seed.child("triggers")),
        EventColumns.learn(log, leaf, replace_rare, seed.child("columns")),
    )
    return parameters, replace(
        merged,
        node_attributes=pl.DataFrame([*merged.node_attributes, *map(pl.Series, names, habits)]),
        node_kinds={**merged.node_kinds, **dict.fromkeys(names, Kind.NUMBER)},
    )
