"""Find triggers by trial. They cannot be measured, since chance alone brings many bursts close."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.models.twin.events.timing.timing import Timing
from graphalike.models.twin.events.timing.traffic import Lives, Observed, Traffic
from graphalike.models.twin.events.timing.triggers import SENDS, Triggers
from graphalike.models.twin.tuning import EVENTS
from graphalike.network import EventStream
from graphalike.runtime.arrays import Floats
from graphalike.runtime.feedback import progress
from graphalike.sampling import Seed
from graphalike.stats.events.motifs import share_sent_to_many, temporal_motifs, temporal_triangles

FEW = 20
"""Added to each count, so that small ones steer little."""
FULL_STEPS = 4


class _Figures(NamedTuple):
    """Logarithms, for each event."""

    triangles: float
    within_pairs: float
    across_pairs: float
    to_many: float

    @classmethod
    def of(cls, events: Observed) -> "_Figures":
        order, traffic, window = np.argsort(events.place, kind="stable"), events.traffic, events.window
        ends, place = traffic.ends(events.pair[order], events.is_forward[order]), events.place[order]
        log = EventStream(*ends, pl.Series(place), traffic.pairs.num_nodes, directed=traffic.directed)
        to_many = share_sent_to_many(log) if traffic.directed else 0
        # Where a window is one step, the events of a step must count as following one another.
        log = replace(
            log, time=pl.Series((place + np.linspace(0, 0.25, len(place)) * (window == 1)) / (window - 0.5))
        )
        counts = np.array([temporal_triangles(log, 1), *temporal_motifs(log, 1).values()], np.float64)
        triangles, within, across = np.split(counts, [1, 2 + traffic.directed])
        logs = (np.log((each + FEW) / len(place)).mean() for each in (triangles, within.sum(), across))
        return cls(*map(float, logs), float(np.log(to_many + 0.01)))


def calibrated(
    timing: Timing, real: Observed, traffic: Traffic, rough: Lives, leaf: int, seed: Seed
) -> Timing:
    """The timing under which the events of this `traffic` follow one another as the real ones do.

    Each trial moves every setting against the miss in its own figure, by less and less (Robbins and Monro 1951).
    """
    fewest, most, events = EVENTS.trials
    trials, goals, at_once = min(max(events // len(real.pair), fewest), most), _Figures.of(real), 1.0
    seen, states = timing.triggers.followers(real)
    with progress("Timing events", trials) as advance:
        for turn in range(trials):
            pair, is_forward, place = timing.draw(traffic, rough, timing.clock.lap(), seed.child(turn))
            order, step = np.lexsort((place, pair)), min(1, FULL_STEPS / (turn + 1))
            trial = replace(
                real, traffic=traffic, pair=pair, is_forward=is_forward[order], place=place[order]
            )
            short = _Figures(*(step * np.clip(np.subtract(goals, _Figures.of(trial)), -1, 1)).tolist())
            goal = seen / np.maximum(states, 1)
            # Only the start of a burst can be set off, so those make up for what comes at once inside bursts.
            sending = goal[:, :, SENDS, SENDS]
            np.maximum(sending, np.minimum(at_once * sending[..., :1], 1), out=sending)
            triggers = replace(
                timing.triggers,
                chances=_chances(timing.triggers, trial, goal, step * (states >= leaf), leaf),
                meeting=min(timing.triggers.meeting * float(np.exp(short.triangles)), 1.0),
                engrossing=_within(timing.triggers.engrossing + short.across_pairs / 2, 0, 1),
            )
            bursts = replace(timing.bursts, spread=_within(timing.bursts.spread + short.within_pairs, 0.5, 3))
            clock = timing.clock.corrected(real.place, place, step / 2)
            timing = replace(timing, triggers=triggers, bursts=bursts, clock=clock)
            at_once = _within(at_once + short.to_many, 1, 3)
            advance(1)
    return timing


def _chances(triggers: Triggers, trial: Observed, goal: Floats, step: Floats, leaf: int) -> Floats:
    seen, states = triggers.followers(trial)
    chances = triggers.chances + step * (goal - (seen + leaf * triggers.chances) / (states + leaf))
    chances = np.maximum.accumulate(np.maximum(chances, 0), axis=-1)
    bounded: Floats = chances / np.maximum(chances[..., -1:].sum(axis=-2, keepdims=True), 1)
    return bounded


def _within(value: float, least: float, most: float) -> float:
    return float(min(max(value, least), most))
