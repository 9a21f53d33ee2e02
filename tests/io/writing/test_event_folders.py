"""Event folders, and folders that only look like one."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import polars as pl
import pytest

import graphalike as ga
from graphalike.io import write_ensemble
from tests.io.logs import content, payments
from tests.run.folders import files

STORED = Path(__file__).parents[1] / "event_folder_format_1"
LOG, EDGES = "source,target,time\n1,2,5\n1,2,6\n", "source,target\n1,2\n"


@pytest.fixture(autouse=True)
def _workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def log():
    return payments()


@pytest.mark.parametrize(
    ("out", "format"), [("a", "csv"), ("a", "parquet"), ("a.csv", None), ("a.parquet", None)]
)
def test_a_log_comes_back(log, out, format, notes):
    log.write(out, format=format)
    assert content(ga.read(out)) == content(log)
    assert sorted(ga.read(out, events=False).edges["source", "target"].rows()) == log.merged().edges.rows()
    assert "graph.json counts" not in notes.text
    assert "UTC" not in notes.text


@pytest.mark.parametrize(
    "dtype",
    [
        pl.Int32,
        pl.UInt64,
        pl.Float32,
        pl.Float64,
        pl.Date,
        pl.Datetime("ms"),
        pl.Datetime("ns", "Asia/Kolkata"),
    ],
    ids=str,
)
def test_csv_keeps_the_type_of_the_times(log, dtype):
    timed = replace(log, time=pl.Series([k * 1.1 for k in range(24)]).cast(dtype))
    timed.write("out")
    assert content(ga.read("out")) == content(timed)


def test_an_offset_is_written_as_it_was_read(file):
    ga.read(file("source,target,time\n1,2,2024-01-31T09:30:00+02:00\n"), events=True).write("out")
    assert files("out")["events.csv"] == b"source,target,time\n1,2,2024-01-31T09:30:00.000000+02:00\n"


def test_an_edited_time_outranks_the_record(file):
    ga.read(file(LOG), events=True).write("out")
    file(LOG.replace("6", "6.5"), "out/events.csv")
    assert ga.read("out").time.to_list() == [5, 6.5]


def test_the_stored_folder_still_reads(log):
    assert content(ga.read(STORED)) == content(log)
    assert content(ga.read(shutil.make_archive("packed", "zip", STORED))) == content(log)


def test_an_ensemble(log):
    write_ensemble([log, log], "out", format="parquet")
    assert content(ga.read("out/2")) == content(log)
    assert json.loads(files("out")["2/graph.json"])["events"] == 24


def test_a_plain_network_replaces_the_events(log):
    log.write("out")
    log.merged().write("out", overwrite=True)
    assert "events.csv" not in files("out")
    assert isinstance(ga.read("out"), ga.Network)


def test_a_lost_events_table_is_an_error(log):
    log.write("out")
    Path("out/events.csv").unlink()
    with pytest.raises(ga.GraphalikeError, match="incomplete"):
        ga.read("out")
    assert ga.read("out", events=False).num_edges == log.merged().num_edges


@pytest.mark.parametrize("format", ["graphml", "gexf", "edgelist", "mtx", "npz", "neo4j"])
def test_formats_without_times_are_refused(log, format, tmp_path):
    for write in (log.write, lambda out, format: write_ensemble([log], out, format=format)):
        with pytest.raises(ga.GraphalikeError, match="cannot hold a log of events"):
            write("out", format=format)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("tables", "events", "result"),
    [
        ({"events.csv": LOG}, None, ga.EventStream),
        ({"events.csv": LOG}, False, ga.Network),
        ({"events.csv": LOG, "nodes.csv": "id\n1\n2\n"}, None, ga.EventStream),
        ({"events/part-0.csv": LOG, "edges.csv": EDGES}, None, ga.EventStream),
        ({"events.csv": LOG, "edges.csv": EDGES}, False, ga.Network),
        ({"events.csv": "from,to,when\n1,2,5\n", "edges.csv": EDGES}, True, ga.EventStream),
        ({"events.csv": "party,time\nspring,5\n", "edges.csv": EDGES}, None, ga.Network),
        ({"events.csv": "party,time\nspring,5\n", "edges.csv": LOG}, True, ga.EventStream),
        (
            {"events.csv": "", "events.parquet": "PAR1", "events/a.txt": "", "edges.csv": EDGES},
            None,
            ga.Network,
        ),
        ({"events.csv": "id,user_id,time\n7,1,5\n8,1,6\n", "users.csv": "id\n1\n2\n"}, None, ga.TypedNetwork),
        (
            {"events.csv": "source,target,time,user_id\na,b,5,1\n", "users.csv": "id\n1\n2\n"},
            None,
            ga.TypedNetwork,
        ),
        ({"events.csv": LOG, "users.csv": "id\n1\n2\n"}, True, ga.EventStream),
    ],
)
def test_which_folders_of_a_user_hold_events(file, tables, events, result):
    for name, text in tables.items():
        file(text, f"own/{name}")
    assert type(ga.read("own", events=events)) is result
