"""What a sample keeps of a made-up log, and that it adds nothing which the log lacks."""

import json
import re
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.models.storage.plain_data import to_data
from graphalike.models.twin.events.counts import Habits
from graphalike.models.twin.events.timing.traffic import Observed
from graphalike.stats import ks_distance
from graphalike.stats.events.motifs import share_sent_to_many, temporal_motifs, temporal_triangles
from graphalike.stats.events.timelines import event_timelines
from graphalike.stats.events.week import weekly_activity
from tests.logs import DAY, MONDAY, conversations, log_of
from tests.shared_data import shared

TEAMS, TEAM = 25, 6


def in_teams(episode, count, directed=True):
    """`episode` gives rows among a team's members, who come in a random order, with times from 0."""
    random = np.random.default_rng(0)
    rows = [
        (source, target, MONDAY + start + wait)
        for team, start in random.integers([TEAMS, 120 * DAY], size=(count, 2))
        for source, target, wait in episode(TEAM * team + random.permutation(TEAM), random)
    ]
    return log_of(rows, directed=directed)


def soon(random):
    return random.integers(10, 600)


LOGS = {
    "conversations": lambda: conversations(0),
    "chance": lambda: in_teams(lambda who, _: [(who[0], who[1], 0)], 4000),
    "replies": lambda: in_teams(lambda who, r: [(who[0], who[1], 0), (who[1], who[0], soon(r))], 2000),
    "forwarding": lambda: in_teams(lambda who, r: [(who[0], who[1], 0), (who[1], who[2], soon(r))], 2000),
    "to many": lambda: in_teams(lambda who, _: [(who[0], other, 0) for other in who[1:4]], 1300),
    "meetings": lambda: in_teams(
        lambda who, r: [(*two, soon(r)) for two in combinations(who[:4], 2)], 700, False
    ),
}


@cache
def fitted(name):
    real = LOGS[name]()
    return real, ga.fit(real)


@cache
def both(name, **settings):
    real, model = fitted(name)
    return real, model.sample(seed=1, **settings)


def week_distance(*logs):
    one, other = (weekly_activity(log) / log.num_events for log in logs)
    return np.abs(one - other).sum() / 2


def marks(log):
    """For each event."""
    found = temporal_motifs(log) | {"triangles": temporal_triangles(log)}
    return {name: count / log.num_events for name, count in found.items()} | {"many": share_sent_to_many(log)}


@pytest.mark.parametrize("by", ["pair", "node"])
@pytest.mark.parametrize("name", ["conversations", "chance"])
def test_counts_and_gaps_are_kept(name, by):
    real, fake = (event_timelines(log, by) for log in both(name))
    assert fake.counts.sum() == pytest.approx(real.counts.sum(), rel=0.02)
    assert ks_distance(real.counts, fake.counts) < 0.1
    assert ks_distance(real.gaps, fake.gaps) < 0.04
    assert fake.burstiness == pytest.approx(real.burstiness, abs=0.05)


@pytest.mark.parametrize("by", ["pair", "node"])
def test_lifetimes_are_kept(by):
    real, model = fitted("conversations")
    logs = [real, *(model.sample(seed=seed) for seed in range(1, 7))]  # one sample has only 150 nodes
    lifetimes, *drawn = (event_timelines(log, by).lifetimes for log in logs)
    assert np.mean([ks_distance(lifetimes, each) for each in drawn]) < 0.15


@pytest.mark.parametrize(
    ("name", "mark"),
    [("replies", "reply"), ("forwarding", "passed_on"), ("to many", "many"), ("meetings", "triangles")],
)
def test_what_is_planted_is_kept_and_nothing_else_appears(name, mark):
    real, fake = map(marks, both(name))
    assert real[mark] > 0.4
    assert fake[mark] == pytest.approx(real[mark], rel=0.3)
    assert {each: fake[each] for each in real if real[each] < 0.03 and fake[each] > real[mark] / 4} == {}


def test_a_log_of_pure_chance_gets_no_structure():
    real, fake = both("chance")
    assert marks(fake) == pytest.approx(marks(real), abs=0.015)


@pytest.mark.parametrize(
    "settings", [{}, {"span": 0.5}, {"span": 3}, {"scale": 3}, {"scale": 6, "tiles": 2}], ids=str
)
def test_more_time_or_nodes_give_more_events_of_the_same_rhythm_and_gaps(settings):
    real, fake = both("conversations", **settings)
    span, scale = settings.get("span", 1), settings.get("scale", 1)
    assert fake.num_events == pytest.approx(real.num_events * span * scale, rel=0.05)
    assert (fake.time[-1] - fake.time[0]) / span == pytest.approx(real.time[-1] - real.time[0], rel=0.12)
    assert week_distance(real, fake) < 0.15
    assert weekly_activity(fake)[:5, 9:18].sum() > 0.97 * fake.num_events
    assert ks_distance(*(event_timelines(log).gaps for log in (real, fake))) < 0.06


def long_timelines(log):
    found = event_timelines(log)
    lines = np.split(found.gaps, np.cumsum(found.counts - 1)[:-1])
    return [tuple(line) for line in lines if len(set(line)) >= 4]


def test_no_timeline_is_real_or_repeats_in_a_later_lap():
    real, fake = both("conversations")
    assert len(long_timelines(fake)) > 200
    assert not set(long_timelines(real)) & set(long_timelines(fake))
    longer = both("conversations", span=3)[1]
    gaps = np.diff(longer.time.to_numpy())
    assert np.mean(gaps[: fake.num_events - 1] == gaps[fake.num_events : 2 * fake.num_events - 1]) < 0.1


@pytest.mark.parametrize("rows", ["fresh", "real"])
def test_no_real_time_is_in_the_model(rows):
    real = both("replies")[0]
    real = replace(
        real, time=real.time * 1000 + pl.Series(np.arange(real.num_events) * 997 // real.num_events + 1)
    )
    arrays = []
    text = json.dumps(to_data(ga.fit(real, rows=rows), arrays))
    stored = np.concatenate([np.array(re.findall(r"\d+\.?\d*", text), float), *map(np.ravel, arrays)])
    habits = Habits.of(Observed.of(real))
    for secret in (real.time.to_numpy(), habits.middle, habits.lifetime):
        assert not np.isin(secret, stored).any()


def test_a_real_log_of_contacts_keeps_its_gaps_rhythm_and_meetings():
    real = ga.read(shared("data/events/workplace"), events=True)
    fake = ga.fit(real).sample(seed=1)
    assert ks_distance(*(event_timelines(log).gaps for log in (real, fake))) < 0.05
    assert week_distance(real, fake) < 0.15
    assert temporal_triangles(fake) == pytest.approx(temporal_triangles(real), rel=0.5)
    assert set(fake.time % 20) == set(real.time % 20)
