"""SQLite's loose types, its grammar, and the files beside a database."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import polars as pl
import pytest

from graphalike import GraphalikeError
from graphalike.io.databases import read_database
from graphalike.network.schema import Check, ForeignKey
from tests.io.databases.samples import SHOP, contents, copy, query


@pytest.fixture
def source(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in" / "a #1?%.sqlite"


def one_column(path, declared, values):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(f"CREATE TABLE t (c {declared})")
        connection.executemany("INSERT INTO t VALUES (?)", [(value,) for value in values])
    return path


def files(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize(
    ("declared", "values", "dtype", "noted"),
    [
        ("TEXT", ["2024-02-29", None], pl.Date, ""),
        ("DATETIME", ["2024-02-29"], pl.Date, ""),
        ("DATE", ["2024-02-29 00:00:00"], pl.Datetime, ""),
        ("TEXT", ["2024-02-29T10:11:12.120Z", None], pl.Datetime, ""),
        ("TIMESTAMP", ["2024-02-29 10:11", "0001-01-01 00:00"], pl.Datetime, ""),
        ("DATETIME", ["2024-02-29 10:11:12.000001+00:00"], pl.Datetime, ""),
        ("TIME", ["09:30", None], pl.Time, ""),
        ("TEXT", ["2023-02-29"], pl.String, ""),
        ("DATE", ["2024-01-01", "soon"], pl.String, "is declared DATE"),
        ("DATETIME", [1700000000], pl.Int64, "read as integer"),
        ("BOOLEAN", [0, 1, None], pl.Boolean, ""),
        ("BOOLEAN", [0, 2], pl.Int64, "is declared BOOLEAN"),
        ("INTEGER", [1, 2.5], pl.Float64, "is declared INTEGER"),
        ("INTEGER", [1, "n/a"], pl.String, "mixes"),
        ("DECIMAL(4,2)", [1, 2.25], pl.Decimal, ""),
        ("DECIMAL(4,2)", [1.005, 1000], pl.Float64, ""),
        ("VARCHAR(2)", ["long"], pl.String, "longer text"),
        ("UNSIGNED BIG INT", [2**63 - 1], pl.Int64, ""),
        ("", [b"\0", b""], pl.Binary, ""),
        ("JSON", ['{"a": 1}'], pl.String, ""),
    ],
)
def test_values_are_written_back_as_they_were_stored(
    declared, values, dtype, noted, source, tmp_path, caplog
):
    assert read_database(one_column(source, declared, values))[1]["t"]["c"].dtype == dtype
    assert noted in caplog.text if noted else not caplog.text
    copy(source, target := tmp_path / "out.db")
    for asked in ("SELECT c, typeof(c) FROM t", "PRAGMA table_info(t)"):
        assert query(target, asked) == query(source, asked)


@pytest.mark.parametrize(
    ("declared", "values", "written", "noted"),
    [
        ("REAL NOT NULL", [1.5, ""], [1.5, None], "loses its NOT NULL"),
        ("DATE", ["2024-01-01", ""], ["2024-01-01", None], "read as missing"),
        (
            "TEXT",
            ["2024-01-01 10:00:00.5", "2024-01-02"],
            ["2024-01-01 10:00:00.500", "2024-01-02 00:00:00.000"],
            "several ways",
        ),
        ("TEXT", ["2024-01-01T00:00:00-01:30"], ["2024-01-01T01:30:00+00:00"], "not in UTC"),
    ],
)
def test_no_value_changes_without_a_note(declared, values, written, noted, source, tmp_path, caplog):
    copy(one_column(source, declared, values), target := tmp_path / "out.db")
    assert query(target, "SELECT c FROM t") == [(value,) for value in written]
    assert noted in caplog.text


def test_names_that_polars_takes_for_patterns(source):
    query(source, 'CREATE TABLE t ("^a$" TEXT PRIMARY KEY, "*" INT, "" INT)')
    query(source, "INSERT INTO t VALUES ('b', 1, 2), ('a', 3, 4)")
    frame = read_database(source)[1]["t"]
    assert (frame.columns, frame.rows()) == (["^a$", "*", ""], [("a", 3, 4), ("b", 1, 2)])


def test_text_that_is_not_utf_8(source, caplog):
    query(source, "CREATE TABLE t (c TEXT); INSERT INTO t VALUES (CAST(x'61ff' AS TEXT))")
    assert contents(source) == {"t": [("a\ufffd",)]}
    assert "not UTF-8" in caplog.text


def test_the_grammar_of_create_table(source, tmp_path, caplog):
    query(
        source,
        """CREATE TABLE [Pa(rent] (`Co``de` TEXT COLLATE NOCASE, n INT, other ANY, -- CHECK (no),
            CONSTRAINT pk PRIMARY KEY (n DESC, `co``de`)) WITHOUT ROWID, STRICT;
        CREATE TABLE child (
            a INT CONSTRAINT "a > 0" CHECK (child.A > 0 /* ) */), 'b' DEFAULT plain CHECK (b != "x,y"),
            c CONSTRAINT needed NOT NULL ON CONFLICT IGNORE REFERENCES gone, d AS (a + 1),
            e REFERENCES "pa(rent" (OTHER),
            CONSTRAINT up FOREIGN KEY (A, B) REFERENCES "PA(RENT" ON UPDATE SET NULL
                DEFERRABLE INITIALLY DEFERRED
        );
        CREATE INDEX low ON child (lower(b));
        CREATE UNIQUE INDEX alike ON child (b COLLATE NOCASE);
        CREATE TRIGGER audit AFTER INSERT ON child BEGIN SELECT 1; END;
        CREATE VIRTUAL TABLE words USING fts5 (body)""",
    )
    schema = read_database(source)[0]
    parent, child = schema.tables
    assert (parent.primary_key, parent.options) == (["n", "Co`de"], ["STRICT", "WITHOUT ROWID"])
    assert child.checks == [Check("child.A > 0 /* ) */", "a > 0"), Check('b != "x,y"')]
    assert child.foreign_keys == [
        ForeignKey(["e"], "Pa(rent", ["other"]),
        ForeignKey(["a", "b"], "Pa(rent", ["n", "Co`de"], "", "up", "", "SET NULL", "DEFERRED"),
    ]
    assert "child.c refers to gone" in caplog.text
    assert "not declared unique" in caplog.text
    target = tmp_path / "out.db"
    assert copy(source, target)["left_out"] == [
        "the ON CONFLICT clauses of 'child'",
        "the expression index 'low'",
        "the trigger 'audit'",
        "the virtual table 'words'",
    ]
    new_parent, new_child = read_database(target)[0].tables
    assert (new_parent.columns, new_parent.indexes[0]) == (parent.columns, parent.indexes[0])
    assert (new_child.foreign_keys, new_child.indexes) == (child.foreign_keys, child.indexes)
    assert [check.expression for check in new_child.checks] == ['"a" > 0', "\"b\" != 'x,y'"]
    assert (new_child.column("b").default, new_child.column("d").generated) == ("'plain'", '"a" + 1')


def test_reading_touches_no_file_even_with_a_write_ahead_log(source, tmp_path):
    query(source, "PRAGMA journal_mode = WAL")
    before = files(query(source, "CREATE TABLE t (a INT); INSERT INTO t VALUES (1)").parent)
    assert contents(source) == {"t": [(1,)]}
    assert files(source.parent) == before
    crash = (
        "import os, sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.executescript(sys.argv[2]); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", crash, source, "INSERT INTO t VALUES (2)"], check=True)
    for count in (3, 2):
        assert len(before := files(source.parent)) == count
        assert contents(source) == {"t": [(1,), (2,)]}
        assert files(source.parent) == before
        source.with_name(f"{source.name}-shm").unlink(missing_ok=True)


def test_a_file_is_read_in_one_snapshot_beside_a_writer(source, monkeypatch):
    from graphalike.io.databases.sqlite import source as module

    rows_of = module.rows_of
    with closing(sqlite3.connect(source)) as writer:
        writer.executescript(f"PRAGMA journal_mode = WAL; {SHOP}")
        before = contents(source)

        def meanwhile(*arguments):
            writer.executescript("DELETE FROM sale")
            return rows_of(*arguments)

        monkeypatch.setattr(module, "rows_of", meanwhile)
        assert contents(source) == before != contents(source)


def test_a_file_is_the_same_on_every_run_and_has_its_companions(source, tmp_path):
    query(source, SHOP)
    for name in ("a", "b"):
        copy(source, tmp_path / name / "out.db", record={"seed": 1}, extras={"report.html": "<p>"})
    written = files(tmp_path / "a")
    assert written == files(tmp_path / "b")
    assert sorted(written) == ["out.db", "out.db.graph.json", "out.db.report.html"]
    assert json.loads(written["out.db.graph.json"])["seed"] == 1


def test_a_sample_that_is_open_or_edited_is_not_replaced(source, tmp_path):
    copy(query(source, SHOP), target := tmp_path / "out.db")
    (tmp_path / "out.db-wal").touch()
    with pytest.raises(GraphalikeError, match="is open"):
        copy(source, target, overwrite=True)
    (tmp_path / "out.db-wal").unlink()
    query(target, "DELETE FROM sale")
    with pytest.raises(GraphalikeError, match="not even --overwrite"):
        copy(source, target, overwrite=True)


def test_a_damaged_file_is_an_error(source):
    source.write_bytes(query(source, SHOP).read_bytes()[:5000])
    with pytest.raises(GraphalikeError, match=r"Cannot read .* malformed"):
        read_database(source)


def test_a_store_holds_a_database_too(source, tmp_path):
    copy(query(source, SHOP), url := f"memory://{tmp_path.name}/out.sqlite")
    assert contents(url) == contents(f"sqlite:///{shutil.copy(source, tmp_path / 'plain')}")


def test_only_the_other_databases_need_the_extra(source, tmp_path, monkeypatch):
    for module in ("duckdb", "psycopg"):
        monkeypatch.setitem(sys.modules, module, None)
    copy(query(source, SHOP), tmp_path / "out.sqlite")
    for target in (tmp_path / "out.duckdb", "postgresql://127.0.0.1/unused"):
        with pytest.raises(GraphalikeError, match=r"graphalike\[sql\]"):
            copy(source, target)
