import json
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import polars as pl
import pytest

from graphalike import GraphalikeError
from graphalike.models.storage.plain_data import from_data, to_data
from graphalike.models.twin.events.columns import EventColumns
from graphalike.network import EventStream, Kind
from graphalike.sampling import Seed
from graphalike.stats import ks_distance

EVENTS, PAIRS = 6000, 600
RANDOM = np.random.default_rng(0)
PAIR = np.minimum(RANDOM.exponential(PAIRS / 4, EVENTS).astype(int), PAIRS - 1)
BACK = RANDOM.random(EVENTS) < 0.3
SOURCE, TARGET = np.where(BACK, PAIR + PAIRS, PAIR), np.where(BACK, PAIR, PAIR + PAIRS)
SECONDS = pl.Series("time", 1_700_000_000 + np.sort(RANDOM.integers(30 * 86_400, size=EVENTS)))
TIME = pl.from_epoch(SECONDS).dt.replace_time_zone("UTC").dt.convert_time_zone("Europe/Paris")


def log_of(time=TIME, source=SOURCE, target=TARGET, kinds=(), **columns):
    table = pl.DataFrame(columns)
    return EventStream(
        source, target, time, 2 * PAIRS, directed=True, event_attributes=table, event_kinds=dict(kinds)
    )


def stored(log, replace_rare=False):
    """As a model file gives it back."""
    arrays = []
    data = json.dumps(to_data(EventColumns.learn(log, 15, replace_rare, Seed(1)), arrays))
    return from_data(json.loads(data), EventColumns, arrays), data


def sample_of(log, time=None):
    return stored(log)[0].draw(log.source, log.target, log.time if time is None else time, Seed(2))


def memory(column, pair=PAIR):
    table = pl.DataFrame({"pair": pair, "rank": column.rank()})
    now, before = pl.col("rank"), pl.col("rank").shift().over("pair")
    return table.select(alike=pl.corr(now, before), repeats=(now == before).mean()).row(0)


def amounts(loading, repeats=0.0):
    random = np.random.default_rng(1)
    level = loading**0.5 * random.normal(size=PAIRS)[PAIR] + (1 - loading) ** 0.5 * random.normal(size=EVENTS)
    fresh = pl.Series(np.round(1000 * np.exp(level), 2)).scatter(
        np.flatnonzero(random.random(EVENTS) < repeats), None
    )
    table = pl.DataFrame({"pair": PAIR, "amount": fresh})
    return table.select(pl.col("amount").forward_fill().backward_fill().over("pair").fill_null(9.5))["amount"]


@pytest.mark.parametrize(("loading", "repeats"), [(0, 0), (0.6, 0), (0.3, 0.4), (0, 0.9)])
def test_an_amount_keeps_its_distribution_and_its_memory(loading, repeats):
    real = amounts(loading, repeats)
    drawn = sample_of(log_of(amount=real))["amount"]
    assert ks_distance(real, drawn) < 0.025
    assert memory(drawn) == pytest.approx(memory(real), abs=0.03)


def test_the_memory_holds_on_pairs_of_other_counts():
    real, pair = amounts(0.6, 0.1), np.where(RANDOM.random(EVENTS) < 0.1, 0, PAIR // 2)
    drawn = stored(log_of(amount=real))[0].draw(pair, pair + PAIRS, TIME, Seed(2))["amount"]
    assert ks_distance(real, drawn) < 0.025
    assert memory(drawn, pair) == pytest.approx(memory(real), abs=0.03)


def test_a_pair_keeps_its_level_from_one_part_of_a_log_to_the_next():
    real = amounts(0.6)
    columns, once = stored(log_of(amount=real))[0], np.unique(PAIR, return_index=True)[1]
    one, other = (
        columns.draw(SOURCE[:count], TARGET[:count], TIME[:count], Seed(count), Seed(2))["amount"]
        for count in (EVENTS, EVENTS // 2)
    )
    once = once[once < EVENTS // 2]
    assert memory(pl.concat([one[once], other[once]]), np.tile(once, 2))[0] == pytest.approx(0.58, abs=0.1)


def test_a_kind_stays_with_its_pair_and_keeps_its_amounts_and_rules():
    random = np.random.default_rng(2)
    code = np.where(
        random.random(EVENTS) < 0.7, random.integers(3, size=PAIRS)[PAIR], random.integers(3, size=EVENTS)
    )
    kind, amount = (
        np.array(["card", "fee", "wire"])[code],
        5 * random.integers(1, 99, EVENTS) * np.array([10, 1, 200])[code],
    )
    log = log_of(amount=amount, kind=kind, abroad=code == 2)
    real, drawn = log.event_attributes, sample_of(log)
    assert drawn.schema == real.schema
    assert memory(drawn["kind"])[1] == pytest.approx(memory(real["kind"])[1], abs=0.03)
    ours, theirs = (
        t.group_by("kind").agg(pl.len(), pl.col("amount").median()).sort("kind") for t in (real, drawn)
    )
    assert theirs["len"].to_list() == pytest.approx(ours["len"].to_list(), rel=0.05)
    assert theirs["amount"].to_list() == pytest.approx(ours["amount"].to_list(), rel=0.25)
    assert (drawn["abroad"] == (drawn["kind"] == "wire")).all()
    assert (drawn["amount"] % 5 == 0).all()


def test_busy_pairs_keep_their_own_amounts():
    busy = np.bincount(PAIR)[PAIR] > 20
    real = amounts(0) * np.where(busy, 100, 1)
    drawn = sample_of(log_of(amount=real))["amount"]
    for rows in (busy, ~busy):
        assert drawn.filter(rows).median() == pytest.approx(real.filter(rows).median(), rel=0.25)


@pytest.mark.parametrize("employers", [1, 100])
def test_a_salary_paid_many_times_reaches_neither_the_model_nor_the_sample(employers):
    pair = np.where(np.arange(EVENTS) % 3 == 0, 0, PAIR % 100)
    salaries = np.round(np.random.default_rng(3).uniform(2000, 9000, 100), 2)
    log = log_of(
        source=PAIRS + pair % employers, target=pair, amount=salaries[pair], kinds={"amount": Kind.NUMBER}
    )
    columns, text = stored(log)
    drawn = columns.draw(log.source, log.target, TIME, Seed(2))["amount"]
    assert str(salaries[0]) not in text
    assert np.isin(salaries, columns.chain.columns[0].levels.knots).sum() <= 2  # by chance
    assert drawn.is_in(salaries.tolist()).mean() < 0.01
    assert memory(drawn, pair)[1] > 0.97


def test_identifiers_are_left_out_and_one_pairs_category_is_rare(caplog):
    kind = np.where(np.arange(EVENTS) % 4 == 0, "alimony", np.where(BACK, "rent", "food"))
    pair = np.where(kind == "alimony", 0, PAIR)
    log = log_of(source=pair, target=pair + PAIRS, kind=kind, reference=[f"R{k}" for k in range(EVENTS)])
    columns, text = stored(log, replace_rare=True)
    assert list(columns.kinds) == ["kind"]
    assert "alimony" not in text
    assert "Left out 'reference'" in caplog.text


@pytest.mark.parametrize("time", [TIME, SECONDS], ids=["datetimes", "numbers"])
def test_further_times_follow_the_event_into_a_later_period(time):
    second = timedelta(seconds=1) if time.dtype.is_temporal() else 1
    wait = pl.Series(RANDOM.exponential(600, EVENTS).astype(int))
    end = time + pl.select(pl.lit(wait) * second).to_series()
    read = (end + second * 30).scatter(np.arange(0, EVENTS, 5), None)
    log, later = log_of(time, end=end, read_at=read), time + 400 * 86_400 * second
    columns = stored(log)[0]
    drawn = columns.draw(SOURCE, TARGET, time, Seed(2))
    for rows in (sample_of(log, later), columns.varied(drawn, time, later, np.random.default_rng(0))):
        assert rows.schema == log.event_attributes.schema
        assert (rows["end"] >= later).all()
        assert (rows["read_at"] > rows["end"]).all()
        assert ks_distance((rows["end"] - later).to_physical(), (end - time).to_physical()) < 0.05
        assert rows["read_at"].null_count() == pytest.approx(EVENTS / 5, rel=0.05)


def test_a_due_date_keeps_its_type_and_its_placeholder():
    never, time = date(9999, 12, 31), TIME.dt.replace_time_zone(None)
    due = (time.dt.date().to_physical() + RANDOM.integers(1, 30, EVENTS)).cast(pl.Date)
    drawn = sample_of(log_of(time, due=due.scatter(np.arange(0, EVENTS, 10), never)))["due"]
    assert (drawn == never).mean() == pytest.approx(0.1, abs=0.01)
    assert (drawn - time.dt.date()).filter(drawn != never).dt.total_days().is_between(1, 29).all()


def test_columns_that_restate_the_time_do_so_in_the_sample():
    def readings(time):
        return {"day": time.dt.date(), "hour": time.dt.hour(), "weekday": time.dt.strftime("%A")}

    later = TIME + timedelta(days=100, hours=5)
    assert sample_of(log_of(**readings(TIME)), later).equals(pl.DataFrame(readings(later)))


def test_copies_have_amounts_of_their_own_and_keep_their_repeats():
    columns = stored(log_of(amount=amounts(0.3, 0.4)))[0]
    drawn = columns.draw(SOURCE, TARGET, TIME, Seed(2))
    one, other = (
        columns.varied(drawn, TIME, TIME, np.random.default_rng(0), np.full(EVENTS, copy))["amount"]
        for copy in (1, 2)
    )
    assert (one == other).mean() < 0.3
    assert one.to_numpy() == pytest.approx(one.to_numpy().round(2), abs=1e-9)
    assert memory(one) == pytest.approx(memory(drawn["amount"]), abs=0.01)


@pytest.mark.parametrize("count", [1, 2, 7])
def test_a_few_events_are_enough(count):
    row = {"amount": 12.5, "kind": "a", "none": None, "end": datetime(2030, 1, 1)}
    columns = {name: [value] * count for name, value in row.items()}
    log = log_of(TIME[:count], SOURCE[:count], TARGET[:count], **columns)
    for size in (0, 50):
        drawn = stored(log)[0].draw(SOURCE[:size], TARGET[:size], TIME[:size], Seed(2))
        assert (drawn.height, drawn.schema) == (size, log.event_attributes.schema)


def test_a_log_without_columns_has_none_and_a_damaged_model_is_refused():
    assert sample_of(log_of()).width == 0
    with pytest.raises(GraphalikeError, match="do not fit together"):
        replace(stored(log_of(amount=amounts(0)))[0], kinds={"fee": Kind.NUMBER})


def test_a_unix_time_beside_a_datetime_agrees_with_it():
    later = TIME.dt.offset_by("1y")
    assert sample_of(log_of(stamp=SECONDS), later)["stamp"].equals(later.dt.epoch("s"))
