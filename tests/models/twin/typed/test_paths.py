"""Keys that other keys settle, and unique sets that copies must not break."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest

import graphalike as ga
from tests.typed_schemas import problems

SCHEMA = """
CREATE TABLE part (id INTEGER PRIMARY KEY);
CREATE TABLE maker (id INTEGER PRIMARY KEY, founded DATE NOT NULL);
CREATE TABLE offer (
    part INTEGER NOT NULL REFERENCES part, maker INTEGER NOT NULL REFERENCES maker,
    PRIMARY KEY (part, maker));
CREATE TABLE sale (
    id INTEGER PRIMARY KEY, part INTEGER NOT NULL REFERENCES part, maker INTEGER NOT NULL REFERENCES maker,
    FOREIGN KEY (part, maker) REFERENCES offer);
CREATE TABLE remark (
    id INTEGER PRIMARY KEY, sale INTEGER NOT NULL REFERENCES sale, about INTEGER NOT NULL REFERENCES part,
    answers INTEGER REFERENCES remark, made DATE NOT NULL);
"""
BATCHES = """
CREATE TABLE batch (id INTEGER PRIMARY KEY, started DATE NOT NULL UNIQUE, ended DATE NOT NULL);
CREATE TABLE job (id INTEGER PRIMARY KEY, batch INTEGER NOT NULL REFERENCES batch, done DATE NOT NULL);
"""
CUBE = """
CREATE TABLE a (id INTEGER PRIMARY KEY); CREATE TABLE b (id INTEGER PRIMARY KEY);
CREATE TABLE c (id INTEGER PRIMARY KEY);
CREATE TABLE cell (
    a NOT NULL REFERENCES a, b NOT NULL REFERENCES b, c NOT NULL REFERENCES c, UNIQUE (a, b, c));
"""


def day(number):
    return str(np.datetime64("2020-01-01") + number)


def fitted(path, schema, **tables):
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(schema)
        for name, rows in tables.items():
            database.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(rows[0]))})", rows)
    return ga.fit(path, effort=0.1)


def answer(path, query):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchone()


@pytest.mark.parametrize("scale", [0.6, 1, 12])
def test_two_ways_lead_to_one_parent(scale, tmp_path):
    random = np.random.default_rng(0)
    offers = sorted({(part, maker) for part in range(80) for maker in random.integers(40, size=3).tolist()})
    sales = [(k, *offers[at]) for k, at in enumerate(random.integers(len(offers), size=400))]
    remarks = []
    for sale, part, _ in sales[:150]:
        first, start = len(remarks), int(random.integers(300))
        for k in range(random.integers(1, 8)):
            answers = first + int(random.integers(k)) if k and random.random() < 0.7 else None
            remarks.append((first + k, sale, part, answers, day(start + 3 * k)))
    tables = {"part": [(k,) for k in range(80)], "maker": [(k, day(k)) for k in range(40)], "offer": offers}
    model = fitted(real := tmp_path / "real.sqlite", SCHEMA, **tables, sale=sales, remark=remarks)
    model.sample(scale=scale, seed=1).write(out := tmp_path / "out.sqlite")

    assert problems(real, out) == []
    assert answer(out, "SELECT min(about = part) FROM remark JOIN sale ON sale = sale.id") == (1,)
    replies = "FROM remark AS r JOIN remark AS p ON r.answers = p.id"
    assert answer(out, f"SELECT min(r.sale = p.sale), min(r.made >= p.made) {replies}") == (1, 1)
    count = f"SELECT count(*) {replies}"
    assert answer(out, count)[0] == pytest.approx(scale * answer(real, count)[0], rel=0.1)


def test_a_unique_date_keeps_its_rules_at_any_scale(tmp_path):
    batches = [(k, day(2 * k), day(2 * k + k % 5)) for k in range(60)]
    jobs = [(k, k % 60, day(2 * (k % 60) + k % 7)) for k in range(300)]
    model = fitted(real := tmp_path / "real.sqlite", BATCHES, batch=batches, job=jobs)
    model.sample(scale=10, seed=1).write(out := tmp_path / "out.sqlite")
    assert problems(real, out) == []
    query = (
        "SELECT count(*), min(ended >= started), min(done >= started) FROM job JOIN batch ON batch = batch.id"
    )
    assert answer(out, query) == (3000, 1, 1)


@pytest.mark.parametrize("settings", [{"scale": 12}, {"scale.cell": 12}])
def test_a_table_that_only_small_ones_tell_apart_still_grows(settings, tmp_path):
    cells = np.unique(np.random.default_rng(0).integers(25, size=(400, 3)), axis=0).tolist()
    parents = {name: [(k,) for k in range(25)] for name in "abc"}
    model = fitted(real := tmp_path / "real.sqlite", CUBE, **parents, cell=cells)
    model.sample(seed=1, **settings).write(out := tmp_path / "out.sqlite")
    assert problems(real, out) == []
    assert answer(out, "SELECT count(*) FROM cell") == (12 * len(cells),)
