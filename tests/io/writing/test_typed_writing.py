"""Typed networks as typed folders, plain tables, Neo4j files and databases."""

import json
import shlex
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import polars as pl
import pytest

import graphalike as ga
from graphalike.network import NodeType, TypedNetwork
from tests.io.writing.test_neo4j import load
from tests.io.writing.typed_networks import content, market
from tests.io.writing.writers import chain
from tests.run.folders import files
from tests.typed_schemas import SCHEMAS, problems, quoted


def rows_of(path):
    with closing(sqlite3.connect(path)) as database:
        names = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {name: database.execute(f"SELECT * FROM {quoted(name)}").fetchall() for (name,) in names}


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_a_typed_folder_reads_back_the_same(tmp_path, format):
    market().write(tmp_path / "out", format=format)
    assert content(ga.read(tmp_path / "out")) == content(market())
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert len({name.casefold() for name in files(tmp_path / "out")}) == 8


def test_csv_renames_what_clashes_and_guards_formulas(tmp_path, notes):
    market().write(tmp_path)
    people = pl.read_csv(tmp_path / "nodes/Person.csv")
    assert people.columns == ["id", "id_", "age", "motto"]
    assert set(people["motto"]) == {"'=SUM(A1)", "'+A1", "two\nlines"}
    assert pl.read_csv(tmp_path / "edges/bought.csv").columns == ["source", "target", "source_", "day"]
    assert "apostrophe" in notes.text
    assert "--format tables" not in notes.text


@pytest.mark.parametrize("format", ["csv", "tables", "neo4j"])
def test_text_files_spell_bytes_durations_and_lists(tmp_path, format):
    odd = pl.DataFrame({"b": [b"\0\xff", None], "d": [timedelta(1, 5), None], "l": [[1, 2], None]})
    nodes = NodeType(2, attributes=odd, kinds=dict.fromkeys(odd.columns, "identifier"))
    TypedNetwork({"A": nodes}, {}).write(tmp_path, format=format)
    rows = pl.read_csv(next(tmp_path.rglob("A.csv")), infer_schema=False).rows()
    assert [row[1:4] for row in rows] == [("00ff", "P1DT5S", "[1, 2]"), (None, None, None)]


@pytest.mark.parametrize("name", sorted(SCHEMAS.keys() - {"orphans"}))
def test_a_database_is_written_back_row_for_row(tmp_path, name):
    real = SCHEMAS[name](tmp_path / "real.sqlite")
    ga.read(real).write(copy := tmp_path / "copy.sqlite")
    written = rows_of(copy)
    for table, rows in rows_of(real).items():
        assert sorted(written[table], key=repr) == sorted(rows, key=repr), table


def test_a_row_that_needs_a_parent_gets_one_with_a_note(tmp_path, notes):
    real = SCHEMAS["orphans"](tmp_path / "real.sqlite")
    ga.read(real).write(tmp_path / "out", format="tables")
    posts = pl.read_csv(tmp_path / "out/post.csv")
    assert posts["author_id"].is_between(1, 40).sum() == 150
    assert posts["editor_id"].null_count() == 5
    assert "post.author_id cannot be NULL, so 7 rows" in notes.text


def test_a_column_that_only_its_own_key_refers_to_gets_one_value(tmp_path):
    with closing(sqlite3.connect(real := tmp_path / "real.sqlite")) as database:
        database.executescript(
            """CREATE TABLE staff (firm INTEGER NOT NULL, id INTEGER NOT NULL, boss INTEGER,
                PRIMARY KEY (firm, id), FOREIGN KEY (firm, boss) REFERENCES staff (firm, id));
            INSERT INTO staff VALUES (1, 1, NULL), (1, 2, 1), (1, 3, 2);"""
        )
    ga.read(real).write(tmp_path / "copy.sqlite")
    assert rows_of(tmp_path / "copy.sqlite")["staff"] == rows_of(real)["staff"]


@pytest.mark.parametrize("format", ["tables", "parquet-tables"])
def test_a_folder_of_tables_has_the_sources_columns_and_keys(tmp_path, format, notes):
    real = ga.read(source := SCHEMAS["tenants"](tmp_path / "real.sqlite"))
    real.write(tmp_path / "typed")
    real.write(out := tmp_path / "out", format=format)
    assert notes.text.count("use --format tables") == 1
    tasks = pl.read_csv(out / "task.csv") if format == "tables" else pl.read_parquet(out / "task.parquet")
    assert sorted(tasks.rows()) == sorted(rows_of(source)["task"])
    assert json.loads((out / "graph.json").read_text())["layout"] == "tables"
    assert ga.read(out).schema == real.schema
    assert content(ga.read(out)) == content(real)


def test_a_network_without_a_schema_gets_a_natural_one(tmp_path):
    (network := market()).write(path := tmp_path / "out.sqlite")
    tables = rows_of(path)
    assert tables["Person"] == [
        (*row, k // 2 if k else None) for k, row in enumerate(network.nodes["Person"].rows())
    ]
    assert [row[:3] for row in tables["bought"]] == [row[:3] for row in network.edges["bought"].rows()]
    assert tables["person_"] == network.edges["person"].rows()
    assert problems(path, path) == []


def test_cypher_finds_the_real_labels(tmp_path, notes):
    ladybug = pytest.importorskip("ladybug")
    full = market()
    network = TypedNetwork(
        {"Person": full.node_types["Person"], "Item": full.node_types["../Item;s"]},
        {"bought": replace(full.edge_types["bought"], target_type="Item")},
    )
    network.write(tmp_path, format="neo4j")
    database = ladybug.Database(":memory:", buffer_pool_size=2**27, max_db_size=2**30, max_num_threads=1)
    connection = ladybug.Connection(database)
    command = shlex.split(next(line for line in notes.text.splitlines() if "neo4j-admin" in line))
    for flag in (flag for flag in command if flag.endswith(".csv")):
        load(connection, tmp_path / flag.partition("=")[2])
    found = connection.execute("MATCH (p:Person)-[:bought]->(i:Item {id: 'c'}) RETURN sum(p.age)").get_next()
    buyers = network.edges["bought"].filter(target="c")["source"]
    assert found == [network.nodes["Person"]["age"].gather(buyers).sum()]
    assert "--multiline-fields=true" in command


def test_a_neo4j_label_is_kept_whatever_it_holds(tmp_path, notes):
    market().write(tmp_path, format="neo4j")
    assert (tmp_path / "nodes/item_s.csv").read_text().startswith("id:ID(item_s),:LABEL\na,../Item;s\n")
    assert (tmp_path / "edges/bought.csv").read_text().startswith(":START_ID(Person),:END_ID(item_s),")
    assert "--array-delimiter" in notes.text


@pytest.mark.parametrize(
    ("network", "name", "format", "message"),
    [
        (market, "out.graphml", None, "cannot hold a typed network"),
        (market, "out.csv", None, "several tables"),
        (market, "out.sqlite", "duckdb", "ends in"),
        (market, "out/", "sqlite", "is a folder"),
        (market, "out", "postgresql", "Give a URL"),
        (lambda: chain(5), "out.sqlite", "sqlite", "for typed networks"),
        (lambda: chain(5), "out", "tables", "for typed networks"),
    ],
)
def test_a_target_that_does_not_suit_is_refused(tmp_path, network, name, format, message):
    with pytest.raises(ga.GraphalikeError, match=message):
        network().write(f"{tmp_path}/{name}", format=format)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("format", "name"), [("csv", "nodes/mine.csv"), ("tables", "Person.csv")])
def test_a_foreign_table_is_never_replaced(tmp_path, file, format, name):
    mine = file("mine", name)
    with pytest.raises(ga.GraphalikeError, match="did not write it"):
        market().write(tmp_path, format=format, overwrite=True)
    assert mine.read_text() == "mine"
