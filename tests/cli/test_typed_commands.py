"""`fit`, `sample` and `mimic` on a database."""

from importlib import import_module
from pathlib import Path

import pytest

import graphalike as ga
from tests.command_line import run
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
