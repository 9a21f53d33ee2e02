"""`fit`, `sample` and `mimic` on a database."""

from importlib import import_module
from pathlib import Path

import pytest

import graphalike as ga
from tests.command_line import run
from tests.io.databases.samples import query
from tests.io.writing.test_typed_writing import rows_of
from tests.run.folders import files
from tests.typed_schemas import SCHEMAS, problems

mimic = import_module("graphalike.cli.mimic")
SERVER = "postgresql://ann:sesame@127.0.0.1/shop"  # never reached


@pytest.fixture(autouse=True)
def _workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SCHEMAS["three_parents"]("real.sqlite")


def test_mimic_writes_a_database_and_its_report_whether_or_not_it_streams(monkeypatch):
    command = ("mimic", "real.sqlite", "--scale", 3, "--set", "scale.student=4", "--seed", 1, "-o")
    assert "Wrote whole.sqlite, with whole.sqlite.report.html." in run(*command, "whole.sqlite").err
    monkeypatch.setattr(mimic, "MOST_ROWS_COMPARED", 100)
    assert "the report is on a sample of the real size" in run(*command, "big.sqlite").err
    assert rows_of("big.sqlite") == rows_of("whole.sqlite")
    assert problems("real.sqlite", "big.sqlite") == []
    assert "<html" in Path("big.sqlite.report.html").read_text()


def test_mimic_writes_the_ensemble_that_fit_and_sample_do():
    run("mimic", "real.sqlite", "-o", "mimicked", "--count", 2, "--seed", 1)
    run("fit", "real.sqlite", "-o", "a.model", "--seed", 1)
    assert run("sample", "a.model", "-o", "out", "--count", 2, "--seed", 1).err.count("--format tables") == 1
    assert files("mimicked/2") == files("out/2")
    assert ga.read("out/2").schema == ga.read("real.sqlite").schema
    assert Path("mimicked/report.html").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("mimic real.sqlite -o real.sqlite --overwrite", "is the source"),
        ("mimic real.sqlite -o out.graphml", "cannot hold a typed network"),
        ("mimic real.sqlite -o out.duckdb --count 2", "one sample"),
        (f"mimic real.sqlite -o {SERVER} --format csv", "Leave out --format"),
        (f"fit real.sqlite -o {SERVER}", "A model is a file"),
        (f"sample {SERVER} -o out", "not a model"),
        (f"mimic real.sqlite {SERVER} -o out", "unexpected extra argument"),
        (f"describe real.sqlite --html {SERVER}", "Cannot write to postgresql://ann:***@"),
        ("mimic real.sqlite -o postgresq://ann:sesame@127.0.0.1/shop", "Protocol not known"),
        (f"sample a.model -o out --scale {SERVER}", "Invalid value"),
    ],
)
def test_a_bad_target_is_refused_before_the_fit_and_without_the_password(arguments, message, monkeypatch):
    monkeypatch.setattr("graphalike.api.fit", None)
    complaint = run(*arguments.split(), expect=2).err
    assert message in complaint
    assert "sesame" not in complaint
    assert list(files(".")) == ["real.sqlite"]


@pytest.mark.parametrize(
    ("url", "name"),
    [
        ("postgresql://a:***@h/shop?x=/y", "shop"),
        ("postgresql://h", "postgresql"),
        ("postgres:///..", "postgresql"),
    ],
)
def test_a_servers_report_is_named_after_the_database(url, name):
    assert mimic._report_for_server(url) == f"{name}.report.html"


def test_auto_is_refused_before_it_says_that_it_fits():
    complaint = run("fit", "real.sqlite", "--model", "auto", "-o", "a.model", expect=2).err
    assert "does not apply to a typed network" in complaint
    assert "Fitting" not in complaint


def test_a_plain_network_is_never_made_from_typed_input():
    with pytest.raises(ga.GraphalikeError, match="several types"):
        ga.Network.from_pyg("real.sqlite")


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("command", ["mimic plain --model er", "sample a.model", "generate er --size 40"])
def test_a_plain_network_gets_a_folder_whatever_its_name(command, count):
    ga.generate("er", size=40, seed=1).write("plain")
    ga.fit("plain", "er").save("a.model")
    arguments = (*command.split(), "-o", "out.db", "--count", count, "--seed", 1)
    assert run(*arguments).err.count("out.db is a folder") == 1
    assert Path("out.db", "2" * (count - 1), "edges.csv").is_file()
    assert "already exists" in run(*arguments, expect=2).err
    run(*arguments, "--overwrite")


def test_columns_that_polars_cannot_name_are_renamed_and_nothing_else_is():
    query(
        Path("odd.sqlite"),
        """CREATE TABLE "^a$" ("^a$" INTEGER PRIMARY KEY, "" TEXT UNIQUE, column_1 INTEGER);
        CREATE TABLE b (id INTEGER PRIMARY KEY, "" INTEGER REFERENCES "^a$", c TEXT);
        INSERT INTO "^a$" VALUES (1, 'x', 5), (2, 'y', 6); INSERT INTO b VALUES (1, 1, 'p'), (2, 2, 'p');""",
    )
    assert "'' is now called 'unnamed'" in run("mimic", "odd.sqlite", "-o", "out.sqlite", "--seed", 1).err
    joined = 'SELECT count(a.unnamed), count(column_1) FROM b JOIN "^a$" a ON b.unnamed = a."a$"'
    assert query(Path("out.sqlite"), joined) == [(2, 2)]


def test_a_column_that_only_its_own_key_supplies_is_named():
    query(
        Path("tree.sqlite"),
        """CREATE TABLE page (site INTEGER, id INTEGER, up INTEGER, PRIMARY KEY (site, id),
            FOREIGN KEY (site, up) REFERENCES page);
        INSERT INTO page VALUES (1, 1, NULL), (1, 2, 1), (2, 1, NULL), (2, 2, 1), (2, 3, 1);""",
    )
    complaint = run("mimic", "tree.sqlite", "-o", "out.sqlite", "--seed", 1).err
    assert complaint.count("page.site has one value in every row") == 1
    assert len(rows_of("out.sqlite")["page"]) == 5


def test_a_connection_string_of_keywords_is_refused_without_its_password():
    for arguments in (["describe"], ["mimic", "real.sqlite", "-o"]):
        complaint = run(*arguments, "host=127.0.0.1 password=sesame dbname=shop", expect=2).err
        assert "give a URL" in complaint
        assert "sesame" not in complaint


def test_a_database_is_no_sample_of_a_plain_network():
    ga.generate("er", size=40, seed=1).write("plain")
    assert "A sample is typed" in run("compare", "plain", "real.sqlite", expect=2).err
