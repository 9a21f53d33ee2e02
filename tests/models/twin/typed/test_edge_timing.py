"""An edge type with times and repeated pairs is timed as a log."""

from functools import cache

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.models.typed_rules import typed_rules
from graphalike.network import EdgeType, NodeType, TypedNetwork
from graphalike.stats import ks_distance
from tests.logs import DAY, MONDAY

USERS, SHOPS, PAIRS, BURSTS = 150, 60, 400, 900


def datetimes(seconds):
    return pl.from_epoch(pl.Series(seconds)).dt.replace_time_zone("UTC").dt.convert_time_zone("Europe/Berlin")


@cache
def visits():
    """In bursts, after the user joined. Each has an end, and a few have no time at all."""
    random = np.random.default_rng(0)
    joined = MONDAY + random.integers(60 * DAY, size=USERS)
    user, shop = random.integers([[USERS], [SHOPS]], size=(2, PAIRS))[:, random.integers(PAIRS, size=BURSTS)]
    start, sizes = random.integers(joined[user], MONDAY + 90 * DAY), random.geometric(0.25, BURSTS)
    waited = np.cumsum(random.integers(20, 300, sizes.sum()))
    time = np.repeat(start - waited[np.cumsum(sizes) - sizes], sizes) + waited
    rows = pl.DataFrame(
        {"start": datetimes(time), "end": datetimes(time + random.integers(1, 60, len(time)))}
    )
    rows = rows.select(pl.when(pl.Series(random.random(len(time)) > 0.02)).then(pl.all()).name.keep())
    once = np.unique([user, shop], axis=1)
    liked = pl.DataFrame({"on": datetimes(joined[once[0]] + random.integers(DAY, size=once.shape[1]))})
    return TypedNetwork(
        {
            "User": NodeType(USERS, attributes=pl.DataFrame({"joined": datetimes(joined)})),
            "Shop": NodeType(SHOPS),
        },
        {
            "visits": EdgeType(
                "User", "Shop", np.repeat(user, sizes), np.repeat(shop, sizes), attributes=rows
            ),
            "likes": EdgeType("User", "Shop", *once, attributes=liked),
        },
    )


@cache
def model():
    return ga.fit(visits())


def gaps(network):
    rows = network.edges["visits"].drop_nulls("start").sort("start")
    return (
        rows.select(pl.col("start").dt.epoch("s").diff().over("source", "target"))
        .drop_nulls()["start"]
        .to_numpy()
    )


def test_only_a_type_whose_pairs_repeat_is_a_log():
    assert model().summary()["learned"]["timed_as_logs"] == ["visits.start"]


@pytest.mark.parametrize("settings", [{"scale": 0.5}, {}, {"scale": 6, "tiles": 2}], ids=str)
def test_bursts_are_kept_and_no_rule_is_broken(settings):
    real, fake = visits(), model().sample(seed=1, **settings)
    rows, rules = fake.edges["visits"], typed_rules(real)
    assert "Along visits, visits.start is never before User.joined" in [rule.sentence() for rule in rules]
    assert [rule.sentence() for rule in rules if rule.breaches(fake)] == []
    assert rows.schema["start"] == real.edges["visits"].schema["start"]
    assert rows["start"].is_null().mean() == pytest.approx(0.02, abs=0.012)
    assert (rows["end"] - rows["start"]).dt.total_seconds().is_between(0, 60).mean() > 0.99
    assert ks_distance(gaps(real), gaps(fake)) < 0.1


def test_a_stored_model_gives_the_same_times(tmp_path):
    model().save(tmp_path / "visits.model")
    again = ga.load(tmp_path / "visits.model").sample(seed=1)
    assert again.edges["visits"].equals(model().sample(seed=1).edges["visits"])
