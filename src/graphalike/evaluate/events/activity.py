"""How many events there are, and when."""

from collections.abc import Iterator
from functools import partial
from operator import attrgetter

import numpy as np

from graphalike import stats
from graphalike.evaluate.events.forms import Activity, Hours
from graphalike.evaluate.events.view import View
from graphalike.evaluate.measures.forms import Number, Shares
from graphalike.evaluate.measures.measure import Measure
from graphalike.network.times import DAY, HOUR, WEEK
from graphalike.runtime.arrays import Floats
from graphalike.runtime.wording import counted

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
THURSDAY = 3  # the day of time 0
COARSEST_STEP = 6 * HOUR


def measures(real: View) -> Iterator[Measure]:
    yield Measure(
        "event_rate",
        "Events per node",
        "The number of events for each node, over the length of the real period.",
        lambda view: view.whole.num_events / view.whole.num_nodes / view.span,
        Number(relative=True),
    )
    yield Measure(
        "activity",
        "Activity over time",
        "How the events are spread over the period.",
        attrgetter("seconds"),
        Activity(
            real.moment(0) if real.is_dated else "the first event",
            start=real.seconds[0],
            length=real.length,
            step=real.step,
        ),
    )
    if real.length >= WEEK - DAY and real.step <= COARSEST_STEP:
        days = WEEKDAYS if real.is_dated else [f"day {day}" for day in range(1, 8)]
        zone = getattr(real.log.time.dtype, "time_zone", "UTC" if real.is_dated else None)
        clock = f", in {zone}" if zone else ""
        explanation = f"The share of events in each hour of the week{clock}: the darker, the busier."
        yield Measure("week", "The week", explanation, partial(_week, real.is_dated), Hours(days))
    elif real.length >= WEEK - DAY and real.step < WEEK and real.is_dated:
        explanation = "The share of events on each day of the week."
        yield Measure("week", "The week", explanation, lambda v: _week(True, v).sum(axis=1), Shares(WEEKDAYS))
    if _self_share(real):
        explanation = "The share of events from a node to itself. Measures of pairs and nodes leave them out."
        yield Measure("self_events", "Self-events", explanation, _self_share, Number())


def remark(real: View) -> str:
    strays = (
        f"The measures of timing leave out {counted(real.strays, 'real event')} far from all others in time."
    )
    plain = "Times are plain numbers, taken as seconds."
    return " ".join([strays] * bool(real.strays) + [plain] * (not real.is_dated))


def _week(is_dated: bool, view: View) -> Floats:
    """Counted in bursts, since their number sets how far two logs differ by chance.

    A sample's later periods count too, if they are whole ones.
    """
    starts = np.ones(len(view.pairs.rows) + 1, bool)
    starts[1:][view.pairs.continues] = view.pairs.gaps > HOUR
    sizes = np.diff(np.flatnonzero(starts))
    burst = np.average(sizes, weights=sizes) if len(sizes) else 1
    hours = stats.weekly_activity(view.log if view.span % 1 else view.whole) / burst
    return hours if is_dated else np.roll(hours, -THURSDAY, axis=0)


def _self_share(view: View) -> float:
    return float(np.mean(view.log.source == view.log.target))
