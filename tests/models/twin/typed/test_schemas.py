"""Awkward databases come out with their tables, keys and rules."""

import sqlite3
from contextlib import closing

import pytest

import graphalike as ga
from benchmarks.typed_queries import QUERIES, row_counts
from graphalike.models.typed_rules import typed_rules
from tests.shared_data import shared
from tests.typed_schemas import SCHEMAS, problems


def fitted(name, tmp_path):
    SCHEMAS[name](tmp_path / "real.sqlite")
    real = ga.read(tmp_path / "real.sqlite")
    ga.fit(real, effort=0.05).save(tmp_path / "fit.model")
    return real, ga.load(tmp_path / "fit.model")


@pytest.mark.parametrize("name", sorted(SCHEMAS.keys() - {"odd_names"}))
def test_keys_and_rules_hold(name, tmp_path):
    real, model = fitted(name, tmp_path)
    for scale in (1, 7) if name.startswith("tenants") else (0.4, 2.5, 7):
        fake = model.sample(scale=scale, seed=1)
        fake.write(out := tmp_path / f"{scale}.sqlite")
        assert problems(tmp_path / "real.sqlite", out) == []
        assert [rule.sentence() for rule in typed_rules(real) if rule.breaches(fake)] == []


def test_keys_that_share_a_column_need_whole_replicas(tmp_path, caplog):
    model = fitted("tenants", tmp_path)[1]
    with pytest.raises(ga.GraphalikeError, match="share a column"):
        model.sample(scale=0.5)
    assert model.sample(scale=1.8, seed=1).num_edges == model.sample(scale=2, seed=1).num_edges
    assert "the scale is 2" in caplog.text


def test_unique_keys_hold_at_uneven_scales_or_are_refused(tmp_path):
    model = fitted("three_parents", tmp_path)[1]
    model.sample(scale=3, seed=1, **{"scale.exam": 4}).write(tmp_path / "out.sqlite")
    assert problems(tmp_path / "real.sqlite", tmp_path / "out.sqlite") == []
    with pytest.raises(ga.GraphalikeError, match="too few parents"):
        model.sample(seed=1, **{"scale.exam": 20})


def test_chinook_answers_queries_alike_and_names_nobody(tmp_path):
    real = shared("data/typed/chinook.sqlite")
    fake = ga.fit(real).sample(seed=1)
    fake.write(out := tmp_path / "sample.sqlite")
    assert ga.compare(real, fake).to_dict()["broken_rules"] == []
    assert len(QUERIES) == 10
    assert row_counts(out) == pytest.approx(row_counts(real), rel=0.2)
    people = [
        (table, column) for table in ("Customer", "Employee") for column in ("FirstName", "LastName", "Email")
    ]
    with closing(sqlite3.connect(out)) as database:
        database.execute("ATTACH ? AS real", [f"{real}"])
        for table, column in [
            *people,
            ("Artist", "Name"),
            ("Track", "Composer"),
            ("Invoice", "BillingAddress"),
        ]:
            both = f"SELECT {column} FROM {table} WHERE {column} IN (SELECT {column} FROM real.{table})"
            assert database.execute(both).fetchall() == []
