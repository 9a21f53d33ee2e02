"""A log as the measures see it: without stray times, and cut to the period that all the logs share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from graphalike import stats
from graphalike.network import EventStream
from graphalike.network.events import only_events
from graphalike.network.kinds import EPOCH
from graphalike.network.times import are_stray, seconds_of, window_of
from graphalike.runtime.arrays import Floats
from graphalike.runtime.errors import GraphalikeError
from graphalike.stats.events.timelines import Timelines


@dataclass(frozen=True, eq=False)
class View:
    log: EventStream
    whole: EventStream
    """Before the cut."""
    span: float
    """How many real periods the whole is meant to cover."""
    strays: int

    @cached_property
    def seconds(self) -> Floats:
        return seconds_of(self.log.time)

    @cached_property
    def pairs(self) -> Timelines:
        return stats.event_timelines(self.log, "pair")

    @cached_property
    def nodes(self) -> Timelines:
        return stats.event_timelines(self.log, "node")

    @cached_property
    def window(self) -> float:
        return window_of(self.seconds)

    @property
    def length(self) -> float:
        return float(self.seconds[-1] - self.seconds[0])

    @cached_property
    def step(self) -> float:
        """The least gap between two different times."""
        gaps = np.diff(self.seconds)
        return float(gaps[gaps > 0].min(initial=np.inf))

    @property
    def is_dated(self) -> bool:
        """Whether the times are dates, datetimes or Unix times."""
        return self.log.time.dtype.is_temporal() or bool(EPOCH[0] < self.seconds[0] < 2 * EPOCH[2])

    def moment(self, row: int) -> str:
        """An event's time, for a reader."""
        time = self.log.time[[row]]
        if time.dtype == pl.Date:
            return str(time.dt.to_string()[0])
        if time.dtype.is_temporal():
            zone = " %Z" if getattr(time.dtype, "time_zone", None) else ""
            return str(time.dt.to_string(f"%Y-%m-%d %H:%M{zone}")[0])
        if self.is_dated and self.seconds[row] < 2 * EPOCH[2]:
            return (
                f"{datetime.fromtimestamp(0, UTC) + timedelta(seconds=self.seconds[row]):%Y-%m-%d %H:%M} UTC"
            )
        return f"{self.seconds[row]:.12g}"


def views_of(real: EventStream, samples: Sequence[EventStream] = ()) -> list[View]:
    """The real one first. Logs that are meant to be longer than the shortest are cut where that would end."""
    if real.num_events == 0:
        raise GraphalikeError("The log has no events, so there is nothing to measure.")
    views = [
        _view(real, 1.0),
        *(_view(_in_zone_of(real, each), _span(each) / _span(real)) for each in samples),
    ]
    shortest = min(view.span for view in views)
    end = views[0].seconds[0] + shortest * views[0].length
    return [
        view if view.span == shortest else replace(view, log=only_events(view.log, view.seconds <= end))
        for view in views
    ]


def _view(log: EventStream, span: float) -> View:
    stray = are_stray(seconds_of(log.time))
    usual = only_events(log, ~stray)
    return View(usual, usual, span, int(stray.sum()))


def _span(log: EventStream) -> float:
    settings = log.provenance.get("settings")
    span: Any = log.provenance.get("span", settings.get("span") if isinstance(settings, Mapping) else None)
    return float(span) if isinstance(span, int | float) and 0 < span < np.inf else 1.0


def _in_zone_of(real: EventStream, sample: EventStream) -> EventStream:
    """A sample in another zone, as one read from text may be, has the same moments on other clocks."""
    ours, theirs = (getattr(log.time.dtype, "time_zone", None) for log in (real, sample))
    if ours and theirs and ours != theirs:
        return replace(sample, time=sample.time.dt.convert_time_zone(ours))
    return sample
