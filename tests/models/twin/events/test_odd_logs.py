"""Any log gives a valid sample or a clear error, and a damaged model is refused."""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import graphalike as ga
from graphalike.models.twin.events import sampling
from graphalike.models.twin.events.sampling import DELAYS, DRIFT, Drawn, copies_between
from graphalike.network import Memberships
from graphalike.network.events import distinct_pairs
from graphalike.network.times import are_stray, seconds_of
from tests.logs import DAY, MONDAY, log_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RANDOM = np.random.default_rng(0)
ONE, STEP = RANDOM.integers([[20], [3]], size=(2, 300))
OTHER, SECONDS = (ONE + STEP + 1) % 20, np.sort(RANDOM.integers(200 * DAY, size=300))


def at(time, source=ONE, target=OTHER, nodes=20, directed=True, **options):
    return ga.EventStream(source, target, pl.Series(time), nodes, directed=directed, **options)


LOGS = {
    "one event": log_of([(0, 1, MONDAY)], directed=True),
    "one pair": at(MONDAY + SECONDS, ONE % 2, 1 - ONE % 2, 2),
    "one time": at([MONDAY] * 300),
    "a star in fractions": at(SECONDS / 200 / DAY - 0.5, 0 * ONE, ONE + 1, 21, directed=False),
    "no pair twice": at(SECONDS - 365 * DAY, np.arange(300) // 3, 100 + np.arange(300) % 40, 140),
    "a stray and a loop": at(np.append(0, MONDAY + SECONDS[1:]), target=np.append(OTHER[:-1], ONE[-1])),
    "people": at(
        pl.Series((MONDAY + SECONDS) // DAY)
        .cast(pl.Date)
        .cast(pl.Datetime("ns"))
        .dt.replace_time_zone("CET"),
        nodes=30,
        node_attributes=pl.DataFrame({"team": list("ab") * 15}),
        event_attributes=pl.DataFrame({"amount": RANDOM.lognormal(size=300).round(2)}),
        groups=Memberships(np.arange(20), np.arange(20) // 5, pl.Series(list("wxyz"))),
    ),
}


@cache
def fitted(name):
    return ga.fit(LOGS[name])


def assert_valid(fake, real, span=1):
    """That it is in time order is checked by `EventStream` itself."""
    assert (fake.time.dtype, fake.directed) == (real.time.dtype, real.directed)
    assert (fake.nodes.columns, fake.events.columns) == (real.nodes.columns, real.events.columns)
    assert (fake.source != fake.target).all()
    pairs = (
        distinct_pairs(each.source, each.target, directed=real.directed) for each in (fake, fake.merged())
    )
    assert np.array_equal(*pairs)
    usual, seconds = seconds_of(real.time)[~are_stray(seconds_of(real.time))], seconds_of(fake.time)
    period = np.ptp(usual) or 1
    assert usual[0] - 0.01 * period <= seconds[0] <= seconds[-1] <= usual[0] + 1.02 * span * period


@pytest.mark.parametrize("name", LOGS)
def test_an_odd_log_gives_a_valid_one_also_from_a_file(name, tmp_path):
    real, model = LOGS[name], fitted(name)
    model.save(tmp_path / "log.model")
    fake = ga.load(tmp_path / "log.model").sample(seed=1)
    assert_valid(fake, real)
    assert_frame_equal(fake.events, model.sample(seed=1).events)
    assert fake.num_events == pytest.approx(real.num_events, rel=0.1)
    for span in (0.01, 2.5):
        assert_valid(model.sample(seed=1, scale=3, tiles=1, span=span), real, span)


@pytest.mark.parametrize(
    "settings",
    [{"scale": 0.5}, {"scale": 30, "span": 2.5}, {"scale": 6, "tiles": 2, "hubs": "grow", "span": 0.5}],
    ids=str,
)
def test_at_any_size_a_sample_keeps_to_local_midnights(settings):
    real, span = LOGS["people"], settings.get("span", 1)
    fake = fitted("people").sample(seed=1, **settings)
    assert_valid(fake, real, span)
    assert fake.num_events == pytest.approx(real.num_events * settings["scale"] * span, rel=0.25)
    assert set(fake.time.dt.hour()) == {0}
    assert fake.groups is not None


def test_homophily_can_be_set():
    fake = fitted("people").sample(seed=1, scale=4, homophily={"team": 0.4})
    team, merged = fake.node_attributes["team"].to_numpy(), fake.merged()
    assert_valid(fake, LOGS["people"])
    assert np.mean(team[merged.source] == team[merged.target]) == pytest.approx(0.7, abs=0.05)


def test_many_chunks_give_the_same_log_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(sampling, "EDGES_PER_CHUNK", 500)
    one, many = (
        fitted("people").sample(seed=1, scale=12, tiles=2, span=3.5, threads=each) for each in (1, 4)
    )
    assert_valid(one, LOGS["people"], 3.5)
    assert_frame_equal(one.events, many.events)


def test_a_log_of_loops_and_a_span_without_a_log_are_refused():
    with pytest.raises(ga.GraphalikeError, match="No event joins two nodes"):
        ga.fit(log_of([(0, 0, 1), (1, 1, 2)]))
    with pytest.raises(ga.GraphalikeError, match="span is for a log"):
        ga.fit(LOGS["one pair"].merged()).sample(span=2)


@pytest.mark.parametrize(
    ("path", "damage"),
    [
        ("counts.effects", lambda effects: effects + np.inf),
        ("counts.of_pairs.knots", lambda knots: knots * 1e300),
        ("counts.of_pairs.starts", lambda _: np.arange(200.0)),
        ("timing.clock.tick", lambda _: 0.0),
        ("timing.clock.cell", lambda _: 0),
        ("timing.clock.rhythm", lambda rhythm: rhythm[:0]),
        ("timing.clock.trend", lambda trend: trend + 1),
        ("timing.bursts.window", lambda _: 10**30),
        ("timing.bursts.replies", lambda replies: replies[1:]),
        ("timing.bursts.gaps.shares", lambda shares: shares + np.inf),
        ("timing.pauses.least", lambda _: np.nan),
        ("timing.triggers.chances", lambda chances: chances[..., 1:]),
        ("timing.triggers.classes", lambda classes: np.append(classes, 1e9)),
        ("timing.triggers.lags", lambda lags: lags[::-1]),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_damaged_parameters_never_reach_a_kernel(path, damage):
    def damaged(record, name, *rest):
        part = getattr(record, name)
        return replace(record, **{name: damaged(part, *rest) if rest else damage(part)})

    with pytest.raises(ValueError, match=r"\w"):
        damaged(fitted("people").parameters_.events, *path.split("."))


@pytest.mark.parametrize("delay", [0.0, 0.5, 3.0, 40.0])
@pytest.mark.parametrize("chunks", [1, 7, 200])
def test_chunks_of_copies_together_are_every_copy_in_time_order(delay, chunks):
    random = np.random.default_rng(0)
    place, delays = np.sort(random.integers(1000, 1300, 200)), random.uniform(-1, 1, DELAYS)
    lap, cuts = Drawn(None, place, None, None, (1000, 1299), delay), np.arange(chunks + 1) * 200 // chunks
    parts = [copies_between(lap, first, last, 4, delays) for first, last in itertools.pairwise(cuts)]
    row, copy, moved = np.concatenate(parts, axis=1)
    assert np.array_equal([row, copy, moved], copies_between(lap, 0, 200, 4, delays))
    assert sorted(row * 4 + copy) == list(range(800))
    assert 1000 <= moved[0] <= moved[-1] <= 1299
    assert (np.diff(moved) >= 0).all()
    lead = (moved - place[row])[np.lexsort((row, copy))].reshape(4, -1)
    assert np.abs(lead).max() <= round(delay)
    inside = (place[:-1] >= 1000 + delay) & (place[1:] <= 1299 - delay)
    assert (np.abs(np.diff(lead)) <= 1 + 2 * np.diff(place) / DRIFT)[:, inside].all()
    assert len(np.unique(lead, axis=0)) == (4 if delay > 1 else 1)
