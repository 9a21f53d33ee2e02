"""The sections on timing. Their measures take a `View`, and the real one sets the window and the clock."""

from collections.abc import Iterator
from functools import partial
from operator import attrgetter

import numpy as np

from graphalike import stats
from graphalike.evaluate.events import activity, columns
from graphalike.evaluate.events.forms import Durations, Rates, Reach
from graphalike.evaluate.events.view import View
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Curve, Number
from graphalike.evaluate.measures.measure import Measure, Section
from graphalike.report import words
from graphalike.report.charts import Axis, Points
from graphalike.runtime.arrays import Floats

FEW = 50
"""Counts of motifs below this are about none."""
PARTS, SOURCES, RUNS, CHANCE = 10, 256, 256, 0.5


def timelines(owner: str, real: View) -> Iterator[Measure]:
    def measure(key: str, title: str, why: str, part: str, form: Distribution | Number) -> Measure:
        take = attrgetter(f"{owner}s.{part}")
        return Measure(f"{owner}_{key}", title, why, take, form, scored=isinstance(form, Distribution))

    counts = Distribution("events", of=f"{owner}s")
    yield measure(
        "events",
        f"Events of a {owner}",
        f"The number of events of each {owner} that has any.",
        "counts",
        counts,
    )
    why = f"The time from an event to the {owner}'s next one."
    yield measure("gaps", f"Gaps of a {owner}", why, "gaps", Durations("gap", of="gaps"))
    why = f"The time from each {owner}'s first event to its last."
    yield measure(
        "lifetimes", f"Lifetime of a {owner}", why, "lifetimes", Durations("lifetime", of="lifetimes")
    )
    why = "How uneven the gaps are: -1 for a clock, 0 for chance, and towards 1 for bursts."
    yield measure("burstiness", f"Burstiness of {owner}s", why, "burstiness", Number())
    why = "The correlation of a gap with the next: positive if short gaps come in runs."
    yield measure("memory", f"Memory of {owner}s", why, "memory", Number())


def motifs(real: View) -> Iterator[Measure]:
    window, floor = words.duration(real.window), FEW / real.log.num_events
    who, at_once = (
        ("the sender", "Sent to many at once")
        if real.log.directed
        else ("either end", "With several at once")
    )

    def rates(view: View) -> dict[str, float]:
        counts = stats.temporal_motifs(view.log, real.window)
        return {name: count / view.log.num_events for name, count in counts.items()}

    yield Measure(
        "motifs",
        "Two-event motifs",
        f"How many events of each kind follow an event within {window}, and share a node with it.",
        rates,
        Rates(floor),
    )
    yield Measure(
        "window_triangles",
        "Triangles in a window",
        f"Three nodes that all meet in one window of {window}, for each event.",
        lambda view: stats.temporal_triangles(view.log, real.window) / view.log.num_events,
        Number(relative=True, floor=floor),
    )
    yield Measure(
        "sent_to_many",
        at_once,
        f"The share of events where {who} has another partner at the very same time.",
        lambda view: stats.share_sent_to_many(view.log),
        Number(),
    )


def reach(real: View) -> Iterator[Measure]:
    def reached(view: View) -> Floats:
        return (
            stats.temporal_reach(view.log, parts=PARTS, sources=SOURCES) * (view.log.num_nodes - 1)
        ).round()

    def outbreak(view: View) -> Points:
        curve = np.append(0, stats.outbreak_curve(view.log, chance=CHANCE, runs=RUNS))
        return Points(np.linspace(0, 1, len(curve)), curve)

    yield Measure(
        "reach",
        "Reach",
        "The nodes that a sender's news can get to in time order, within a tenth of the events.",
        reached,
        Reach("nodes reached", of="senders"),
        size_bound=True,
        estimate=lambda view: f"up to {SOURCES} senders in each tenth" * (view.log.num_nodes > SOURCES),
    )
    yield Measure(
        "outbreak_curve",
        "Outbreak over time",
        f"The nodes infected from one early case, if {CHANCE:.0%} of events pass it on and nobody recovers.",
        outbreak,
        Curve(
            Axis("of the period", percent=True),
            Axis("nodes infected", percent=True, zero=True),
            lambda ours, theirs: float(np.abs(ours.y - theirs.y).max()),
        ),
        size_bound=True,
        estimate=lambda view: f"the median of {RUNS} runs",
    )


def _has_events(view: View) -> bool:
    return view.log.num_events > 0


def _has_pairs(view: View) -> bool:
    return len(view.pairs.counts) > 0


EVENT_SECTIONS = [
    Section(
        "activity",
        "Activity",
        "How many events there are, and when: the long trend and the weekly rhythm.",
        [activity.measures],
        found_in=_has_events,
        remark=activity.remark,
    ),
    *(
        Section(
            f"{owner}_timelines",
            f"{owner.capitalize()} timelines",
            f"How often, how evenly and for how long {who}.",
            [partial(timelines, owner)],
            found_in=_has_pairs,
        )
        for owner, who in (
            ("pair", "two nodes are in touch, in either direction"),
            ("node", "a node is active"),
        )
    ),
    Section(
        "temporal_motifs",
        "Temporal motifs",
        "Whether one event sets off another: replies, forwarding and meetings.",
        [motifs],
        found_in=_has_pairs,
    ),
    Section(
        "reach",
        "Reach",
        "How far news or an infection travels, if it must follow the events in order.",
        [reach],
        found_in=_has_pairs,
    ),
    Section(
        "event_attributes",
        "Event columns",
        "The values in the other columns of the log.",
        [columns.measures],
        found_in=columns.found_in,
        remark=columns.remark,
    ),
]
