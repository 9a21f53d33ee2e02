"""The databases that other tests start from are what they claim to be."""

import sqlite3
from contextlib import closing

import pytest

from examples.shop import shop
from tests.typed_schemas import SCHEMAS, outline, problems, quoted


def ask(path, query):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchall()


@pytest.mark.parametrize("name", SCHEMAS)
def test_each_is_small_and_obeys_its_constraints(name, tmp_path):
    path = SCHEMAS[name](tmp_path / "real.sqlite")
    with closing(sqlite3.connect(path)) as database:
        tables = outline(database)
    assert 50 <= sum(ask(path, f"SELECT count(*) FROM {quoted(table)}")[0][0] for table in tables) <= 600
    orphans = ["12 keys of 'post' are not in 'author'", "3 keys of 'tagged' are not in 'tag'"]
    assert problems(path, path) == (orphans if name == "orphans" else [])


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("DROP TABLE item", "'item' is missing"),
        ("CREATE TABLE more (a)", "'more' is extra"),
        ("ALTER TABLE item DROP COLUMN opens", "has the columns"),
        ("CREATE UNIQUE INDEX more ON item (id, cost)", "has the unique keys"),
        ("DELETE FROM maker WHERE id = 1", "are not in 'maker'"),
        ("PRAGMA ignore_check_constraints = ON; UPDATE item SET stars = 9 WHERE id = 1", "CHECK"),
    ],
)
def test_damage_is_found(damage, words, tmp_path):
    real, sample = (SCHEMAS["checks_and_types"](tmp_path / name) for name in ("real", "sample"))
    with closing(sqlite3.connect(sample)) as database:
        database.executescript(damage)
    (problem,) = problems(real, sample)
    assert words in problem


def test_the_shop_has_rules_and_tastes(tmp_path):
    path, again = shop(tmp_path / "shop.sqlite"), shop(tmp_path / "again.sqlite")
    assert path.read_bytes() == again.read_bytes()
    assert problems(path, path) == []
    joined = """FROM order_lines l JOIN orders o ON o.id = order_id JOIN products p ON p.id = product_id
        JOIN customers c ON c.id = customer_id"""
    assert ask(path, f"SELECT min(placed >= signed_up), min(l.price = p.price) {joined}") == [(1, 1)]
    books = dict(ask(path, f"SELECT region, avg(category_id = 1) {joined} GROUP BY 1"))
    assert books["north"] > 2 * books["south"]
