"""Learn the timing of a real log. Triggers are found by trial, since chance alone brings many bursts close."""

from dataclasses import replace

import numpy as np

from graphalike.models.twin.events.timing.bursts import Bursts
from graphalike.models.twin.events.timing.by_size import class_starts
from graphalike.models.twin.events.timing.clock import Clock
from graphalike.models.twin.events.timing.lifetimes import Lifetimes
from graphalike.models.twin.events.timing.timing import Timing
from graphalike.models.twin.events.timing.traffic import Lives, Observed, Traffic, at_nodes
from graphalike.models.twin.events.timing.triggers import LAGS, ROLES, RUNS, Triggers
from graphalike.models.twin.tuning import EVENTS
from graphalike.network import EventStream
from graphalike.network.times import seconds_of, window_of
from graphalike.runtime.arrays import Floats
from graphalike.sampling import Seed
from graphalike.stats.events.motifs import temporal_triangles


def observed(log: EventStream) -> tuple[Observed, Clock, int]:
    """For a log without self-events or stray times. Also gives the window, in steps."""
    clock = Clock.learn(log.time)
    traffic, pair, is_forward = Traffic.of(log.source, log.target, log.num_nodes, log.directed)
    order, window = np.argsort(pair, kind="stable"), window_of(seconds_of(log.time)) / clock.seconds_a_step
    place, pause = clock.places(log.time)[order], max(1, round(window * EVENTS.pause))
    real = Observed(traffic, pair[order], is_forward[order], place, clock.lap().shares_at(place), pause)
    return real, clock, max(1, round(window))


def untriggered(real: Observed, clock: Clock, window: int, leaf: int) -> Timing:
    of_node = at_nodes(real.traffic.pairs, real.bursts)
    classes = class_starts(of_node[of_node > 0], leaf, 4.0 ** np.arange(1, 16))
    lags = np.append(0, np.ceil(window / 2.5 ** np.arange(LAGS - 1, -1, -1))).astype(np.int64)
    lags[1] = 1
    none = Triggers(np.zeros((len(classes) + 1, RUNS, ROLES, ROLES, LAGS)), 0.0, lags, classes)
    return Timing(clock, Bursts.learn(real, leaf), Lifetimes.learn(real, leaf), none)


def calibrated(
    timing: Timing, real: Observed, traffic: Traffic, rough: Lives, leaf: int, seed: Seed
) -> Timing:
    """With triggers under which this `traffic` has bursts follow one another as the real ones do."""
    lap, triggers = timing.clock.lap(), timing.triggers
    seen, states = _followers(triggers, real)
    goal, triangles = seen / np.maximum(states, 1), _triangles(real, timing)
    for turn in range(EVENTS.trials):
        drawn = timing.draw(traffic, rough, lap, seed.child(turn))
        order = np.lexsort((drawn.place, drawn.pair))
        trial = Observed(traffic, *(each[order] for each in drawn), real.share[:0], real.pause)
        got, had = _followers(triggers, trial)
        pace = min(1, 4 / (turn + 1))
        change = pace * (goal - (got + leaf * triggers.chances) / (had + leaf)) * (states >= leaf)
        chances = np.maximum.accumulate(np.maximum(triggers.chances + change, 0), axis=-1)
        chances /= np.maximum(chances[..., -1:].sum(axis=-2, keepdims=True), 1)
        now = _triangles(trial, timing)
        closing = np.clip(
            triggers.closing + 0.3 * pace * np.clip(np.log((triangles + 20) / (now + 20)), -1, 1), 0, 1
        )
        if DEBUG:
            print(
                turn,
                round(float(closing), 2),
                now,
                triangles,
                (np.abs(change) * states).sum() / states.sum() / LAGS / pace,
                (chances[..., -1:] * states).sum() / states.sum(),
            )
        triggers = replace(triggers, chances=chances, closing=float(closing))
        timing = replace(timing, triggers=triggers)
    return timing


DEBUG = False


def _followers(triggers: Triggers, events: Observed) -> tuple[Floats, Floats]:
    traffic, pair = events.traffic, events.pair[events.starts]
    ends = traffic.ends(pair, events.is_forward[events.starts])
    starts = triggers.starts(*ends, pair, traffic.pairs.num_nodes, traffic.directed)
    return triggers.followers(starts, events.place[events.starts])


def _triangles(events: Observed, timing: Timing) -> int:
    order = np.argsort(events.place)
    ends = events.traffic.ends(events.pair[order], events.is_forward[order])
    return temporal_triangles(
        EventStream(*ends, timing.clock.times(events.place[order]), events.traffic.pairs.num_nodes)
    )
