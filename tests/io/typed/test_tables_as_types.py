"""A database's tables and keys as node types and edge types, and the kinds of their columns."""

import sqlite3
from contextlib import closing
from datetime import date

import polars as pl
import pytest

import graphalike as ga
from tests.shared_data import shared

SCHEMA = """
CREATE TABLE shop (code TEXT PRIMARY KEY, tag INT UNIQUE, boss INT REFERENCES staff);
CREATE TABLE staff (id INTEGER PRIMARY KEY, shop TEXT REFERENCES shop, lead INT REFERENCES staff);
CREATE TABLE sale (shop TEXT REFERENCES shop, no INT, PRIMARY KEY (shop, no));
CREATE TABLE refund (shop TEXT, no INT, why TEXT CHECK (why IN ('broken', 'late', 'other')),
    FOREIGN KEY (shop, no) REFERENCES sale);
CREATE TABLE visit (id INTEGER PRIMARY KEY, who TEXT REFERENCES staff, tag INT REFERENCES shop (tag),
    hours REAL);
CREATE TABLE wish (who INT REFERENCES staff, shop TEXT REFERENCES shop);
CREATE TABLE "staff.shop" (who INT REFERENCES staff);
INSERT INTO shop VALUES ('007', 70, 2), ('7', 80, NULL);
INSERT INTO staff VALUES (1, '7', NULL), (2, '007', 1), (3, 'gone', 1);
INSERT INTO sale VALUES ('007', 1), ('007', 2), ('7', 1), ('7', 2);
INSERT INTO refund VALUES ('7', 1, 'late'), ('7', NULL, 'broken'), (NULL, NULL, 'other');
INSERT INTO visit VALUES (1, '3', 80, 1.5), (2, '3', 80, 2.5), (3, '1', 70, 4);
INSERT INTO wish VALUES (1, '7'), (2, NULL);
"""


def database(tmp_path, script=SCHEMA):
    with closing(sqlite3.connect(tmp_path / "real.sqlite")) as connection:
        connection.executescript(script)
    return tmp_path / "real.sqlite"


def links(network):
    return {
        name: list(zip(edges.source.tolist(), edges.target.tolist(), strict=True))
        for name, edges in network.edge_types.items()
    }


def identifiers(network):
    types = {**network.node_types, **network.edge_types}
    return {
        f"{name}.{c}"
        for name, each in types.items()
        for c, kind in each.kinds.items()
        if kind == "identifier"
    }


def test_every_sort_of_key_becomes_edges(tmp_path, caplog):
    network = ga.read(database(tmp_path))
    assert links(network) == {
        "shop.boss": [(0, 1)],
        "staff.shop_2": [(0, 1), (1, 0)],
        "staff.lead": [(1, 0), (2, 0)],
        "sale.shop": [(0, 0), (1, 0), (2, 1), (3, 1)],
        "refund.shop+no": [(0, 2)],
        "visit": [(2, 1), (2, 1), (0, 0)],
        "wish.who": [(0, 0), (1, 1)],
        "wish.shop": [(0, 1)],
        "staff.shop.who": [],
    }
    assert (network.node_types["staff"].count, network.node_types["staff.shop"].count) == (3, 0)
    assert (network.node_types["shop"].ids.to_list(), network.node_types["sale"].ids) == (["007", "7"], None)
    assert identifiers(network) == {"shop.code", "shop.tag", "staff.id", "visit.id"}
    assert "staff.shop has 1 orphan key" in caplog.text
    assert "refund.shop+no is partly NULL in 1 row" in caplog.text


@pytest.mark.parametrize("format", ["csv", "parquet", "neo4j", "tables", "parquet-tables"])
def test_a_folder_that_we_wrote_keeps_the_schema_without_a_guess(tmp_path, caplog, format):
    real = ga.read(database(tmp_path))
    real.write(tmp_path / "out", format=format)
    back = ga.read(tmp_path / "out")
    assert (back.schema, links(back), identifiers(back)) == (real.schema, links(real), identifiers(real))
    assert all(back.nodes[name].equals(table) for name, table in real.nodes.items())
    assert "Guessed" not in caplog.text


@pytest.mark.parametrize(
    ("rest", "is_join"),
    [
        ("", True),
        (", c, d, e, f, g", False),
        (", c, d, e, f, g, UNIQUE (a, b)", True),
        (", PRIMARY KEY (a)", False),
    ],
)
def test_a_table_with_two_keys_holds_links_or_things(tmp_path, rest, is_join):
    script = (
        f"CREATE TABLE p (id INTEGER PRIMARY KEY); CREATE TABLE t (a REFERENCES p, b REFERENCES p{rest});"
    )
    assert ("t" in ga.read(database(tmp_path, script)).edge_types) == is_join


def test_options_overrule_what_a_database_declares(tmp_path):
    network = ga.read(
        database(tmp_path),
        tables="staff,wish,shop",
        keys={"staff.lead": None, "staff.shop": None, "wish.who": "staff.id"},
        kinds={"shop.tag": "number"},
    )
    assert set(network.edge_types) == {"shop.boss", "wish.who", "wish.shop"}
    assert network.node_types["shop"].kinds["tag"] == "number"
    with pytest.raises(ga.GraphalikeError, match="is a foreign key, so it has no kind"):
        ga.read(tmp_path / "real.sqlite", kinds={"staff.lead": "number"})
    with pytest.raises(ga.GraphalikeError, match="--attributes does not apply to a database"):
        ga.read(tmp_path / "real.sqlite", attributes="tag")


def test_keys_are_guessed_where_a_database_declares_none(tmp_path, caplog):
    script = """CREATE TABLE teams (id INT); CREATE TABLE players (team_id INT);
        INSERT INTO teams VALUES (4), (5); INSERT INTO players VALUES (5), (5);"""
    network = ga.read(database(tmp_path, script))
    assert links(network) == {"players.team_id": [(0, 1), (1, 1)]}
    assert (network.schema.table("teams").primary_key, network.schema.table("teams").unique) == ([], [["id"]])
    assert "declares no foreign keys" in caplog.text


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("LastName", ["Aa", "Aa", "Bb"] * 9, "identifier"),
        ("address_line2", ["Flat 1"] * 9, "identifier"),
        ("zip", [90210, 10001] * 9, "identifier"),
        ("reach", ["+47 555 01 234"] * 9, "identifier"),
        ("sales_rep", ["Aa Bb", "Cc Dd"] * 9, "identifier"),
        ("employer", ["Acme", "Initech"], "identifier"),
        ("credits", [f"x{n}" for n in range(60)] + ["none"] * 900, "identifier"),
        ("what", ["it broke on the way to the house"] * 9, "identifier"),
        ("buyer_id", [f"C{n}" for n in range(20)] * 9, "identifier"),
        ("blob", [b"a"] * 9, "identifier"),
        ("email_status", ["sent", "bounced"] * 9, "category"),
        ("country_name", ["Peru", "Chad"] * 9, "category"),
        ("State", [f"S{n}" for n in range(25)] + ["S1"] * 5, "category"),
        ("Title", ["Clerk", "Clerk", "Chief", "Cook"], "category"),
        ("has_phone", [0, 1] * 9, "category"),
        ("price", [0.99, 1.99] * 9, "category"),
        ("fee", [float(n) for n in range(9)] * 9, "number"),
        ("bonus", [1200, 3400, 5100], "number"),
        ("id", [date(2024, 1, 1), date(2024, 1, 2)], "time"),
    ],
)
def test_kinds(name, values, kind):
    assert ga.read({"t": pl.DataFrame({name: values})}).node_types["t"].kinds == {name: kind}


def test_a_column_that_repeats_an_identifier_is_one():
    tables = {
        "people": pl.DataFrame({"street": ["1 Elm Way", "2 Oak Way"]}),
        "parcels": pl.DataFrame({"destination": ["1 Elm Way", "2 Oak Way"] * 9}),
    }
    assert "parcels.destination" in identifiers(ga.read(tables, keys="people.street=none"))
    assert not identifiers(ga.read(tables, keys="people.street=none", kinds={"street": "category"}))


def test_chinook():
    network = ga.read(shared("data/typed/chinook.sqlite"))
    assert [table.name for table in network.schema.tables if table.is_join] == [
        "InvoiceLine",
        "PlaylistTrack",
    ]
    texts = {
        f"{name}.{c.name}" for name, table in network.nodes.items() for c in table if c.dtype == pl.String
    }
    assert texts - identifiers(network) == {
        *("Customer.State", "Customer.Country", "Invoice.BillingState", "Invoice.BillingCountry"),
        *("Employee.Title", "Employee.City", "Employee.State", "Employee.Country"),
    }
