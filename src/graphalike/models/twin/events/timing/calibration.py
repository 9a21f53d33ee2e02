"""Find triggers by trial. They cannot be measured, since chance alone brings many bursts close."""

import math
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


class _Settings(NamedTuple):
    """Or the logarithms of the figures that they steer, in the same order."""

    meeting: float
    """Triangles within a window. It is itself a logarithm."""
    spread: float
    """Events that follow one another within a pair."""
    engrossing: float
    """Those that do so across pairs."""
    at_once: float
    """The share sent to many. Only a burst's start can be set off, so starts make up for the other events."""
    pacing: float
    """The nodes' mean lifetime."""


LEAST, MOST = _Settings(-12, 0.5, -1, 1, 0), _Settings(0, 3, 1, 3, 2.5)
GAINS = _Settings(1, 1, 0.5, 1, -8)


def calibrated(
    timing: Timing, real: Observed, traffic: Traffic, rough: Lives, leaf: int, seed: Seed
) -> Timing:
    """The timing under which the events of this `traffic` follow one another as the real ones do.

    Each trial moves every setting against the miss in its figure, by less and less (Robbins and Monro 1951).
    """
    (fewest, most, events), goals, (seen, states) = (
        EVENTS.trials,
        _figures(real),
        timing.triggers.followers(real),
    )
    trials, triangles = (
        min(max(events // len(real.pair), fewest), most),
        np.exp(goals[0]) * len(real.pair) - FEW,
    )
    settings = _Settings(min(math.log(max(triangles / len(real.starts), 1e-4)), 0), 1, 0, 1, 1)
    with progress("Timing events", trials) as advance:
        for turn in range(trials):
            timing = _with(timing, settings)
            pair, is_forward, place = timing.draw(traffic, rough, timing.clock.lap(), seed.child(turn))
            order, step = np.lexsort((place, pair)), min(1, FULL_STEPS / (turn + 1))
            trial = replace(
                real, traffic=traffic, pair=pair, is_forward=is_forward[order], place=place[order]
            )
            goal = seen / np.maximum(states, 1)
            sending = goal[:, :, SENDS, SENDS]
            np.maximum(sending, np.minimum(settings.at_once * sending[..., :1], 1), out=sending)
            triggers = _nearer(timing.triggers, trial, goal, step * (states >= leaf), leaf)
            timing = replace(
                timing, triggers=triggers, clock=timing.clock.corrected(real.place, place, step / 2)
            )
            change = step * np.clip(goals - _figures(trial), -1, 1) * GAINS
            settings = _Settings(*np.clip(np.add(settings, change), LEAST, MOST).tolist())
            advance(1)
    return _with(timing, settings)


def _with(timing: Timing, settings: _Settings) -> Timing:
    return replace(
        timing,
        triggers=replace(timing.triggers, meeting=math.exp(settings.meeting), engrossing=settings.engrossing),
        bursts=replace(timing.bursts, spread=settings.spread),
        pairs=replace(timing.pairs, pacing=settings.pacing),
    )


def _figures(events: Observed) -> Floats:
    """In the order of `_Settings`. Counts are for each event."""
    order, traffic, window = np.argsort(events.place, kind="stable"), events.traffic, events.window
    ends, place = traffic.ends(events.pair[order], events.is_forward[order]), events.place[order]
    log = EventStream(*ends, pl.Series(place), traffic.pairs.num_nodes, directed=traffic.directed)
    shares = share_sent_to_many(log) if traffic.directed else 0, events.node_lives.length.mean()
    # Where a window is one step, the events of a step must count as following one another.
    apart = np.linspace(0, 0.25, len(place)) * (window == 1)
    log = replace(log, time=pl.Series((place + apart) / (window - 0.5)))
    counts = np.array([temporal_triangles(log, 1), *temporal_motifs(log, 1).values()], np.float64)
    triangles, within, across = np.split(counts, [1, 2 + traffic.directed])
    logs = [np.log((each + FEW) / len(place)).mean() for each in (triangles, within.sum(), across)]
    return np.append(logs, np.log(np.add(shares, 0.01)))


def _nearer(triggers: Triggers, trial: Observed, goal: Floats, step: Floats, leaf: int) -> Triggers:
    seen, states = triggers.followers(trial)
    chances = triggers.chances + step * (goal - (seen + leaf * triggers.chances) / (states + leaf))
    chances = np.maximum.accumulate(np.maximum(chances, 0), axis=-1)
    return replace(triggers, chances=chances / np.maximum(chances[..., -1:].sum(axis=-2, keepdims=True), 1))
