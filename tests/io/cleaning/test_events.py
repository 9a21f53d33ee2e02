"""Any table of edges with a time, read as a log."""

import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import graphalike as ga
from graphalike.io import as_any_network, as_network
from graphalike.io.libraries.temporal_data import temporal_arrays
from tests.command_line import run
from tests.io.logs import payments

ROWS = [(11 + k % 5, 11 + (k % 5 + 1 + k % 3) % 5, 140 + 20 * (k // 2)) for k in range(30)]


def lines(form, header=""):
    return header + "".join(form.format(u=u, v=v, t=t) + "\n" for u, v, t in ROWS)


@pytest.fixture
def log(file):
    """Read a log whose events have these times."""

    def read(*times, **options):
        rows = "".join(f"{k},{k + 1},{time}\n" for k, time in enumerate(times))
        return ga.read(file("source,target,time\n" + rows), events=True, **options)

    return read


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (lines("{u},{v},{t}", "source,target,time\n"), {}),
        (lines("{t};{u};{v}", "Timestamp;From;To\n"), {}),
        (lines("{t},{u},{v}", "t,i,j\n"), {}),
        (lines("{u},{v},{t},9", "from,to,tick,time\n"), {"time": "tick", "attributes": "tick"}),
        (lines("{u},{v},{t}", "from,to,tick\n"), {"kinds": {"tick": "time"}}),
        (lines("{u},{v},{t}", "start,end,step\n"), {}),
        (lines("{u} {v} {t}"), {}),
        (lines("{t}\t{u}\t{v}"), {}),
        (lines("{t}\t{u}\t{v}\tA\tB"), {}),
        (lines("{u} {v} 1 {t}"), {"time": "4"}),
        (lines("{u} {v} 1 {t}", "% asym positive\n"), {}),
    ],
    ids=range(11),
)
def test_layouts(file, text, options):
    assert (
        ga.read(file(text), events=True, **options).events.select("source", "target", "time").rows() == ROWS
    )


@pytest.mark.parametrize("start", [0, 1_700_000_000])
def test_a_short_list_with_its_times_first(file, start):
    rows = [(370, 512, start + 18), (512, 370, start + 37), (370, 512, start + 126), (0, 512, start + 150)]
    for form in ("{2} {0} {1}\n", "{0} {1} {2}\n"):
        text = "".join(form.format(*row) for row in rows)
        assert ga.read(file(text), events=True).events.rows() == rows


def test_frames_workbooks_and_multigraphs(tmp_path):
    frame, book, graph = (
        pl.DataFrame(ROWS, ["source", "target", "time"], orient="row"),
        openpyxl.Workbook(),
        nx.MultiDiGraph(),
    )
    for row in (frame.columns, *ROWS):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    frame.write_parquet(tmp_path / "a.parquet")
    graph.add_edges_from((u, v, {"time": t}) for u, v, t in ROWS)
    nx.write_graphml(graph, tmp_path / "a.graphml")
    nx.write_gexf(graph, tmp_path / "a.gexf")
    nx.write_gml(nx.convert_node_labels_to_integers(graph), tmp_path / "a.gml")
    for source in (frame, pd.DataFrame(frame.to_dict()), graph, *sorted(tmp_path.iterdir())):
        events = ga.read(source, events=True).events.select("source", "target", "time")
        assert events["time"].equals(frame["time"])
        assert str(source).endswith(".gml") or sorted(events.rows()) == sorted(ROWS)


def test_columns_follow_their_events_and_nodes_keep_their_own_time(file):
    edges = file("a,b,when,sum,memo\nx,y,9,1.5,k\ny,x,3,2.5,l\n")
    nodes = file("id,when,team\ny,1,red\nx,2,red\nz,3,blue\n", "nodes.csv")
    read = ga.read(
        edges, events=True, nodes=nodes, time="when", attributes="sum,team", kinds={"sum": "category"}
    )
    assert read.events.rows() == [("y", "x", 3, 2.5), ("x", "y", 9, 1.5)]
    assert (read.event_kinds, read.nodes.columns, read.num_nodes) == ({"sum": "category"}, ["id", "team"], 3)
    assert ga.read(edges, events=True, nodes=nodes, time="when").nodes.columns == ["id", "when", "team"]


def test_one_message_to_several(file):
    read = ga.read(file("from,to,time\nann,bob;cy,1\nbob,ann,2\ncy,ann,3\nann,cy,4\n"), events=True)
    assert read.events.rows()[:2] == [("ann", "bob", 1), ("ann", "cy", 1)]


@pytest.mark.parametrize(
    ("text", "dtype", "first"),
    [
        ("1700000000123", pl.Int64, "1700000000123"),
        ("1700000000123456789", pl.Int64, "1700000000123456789"),
        ("0.25", pl.Float64, "0.25"),
        ("31.01.2024", pl.Date, "2024-01-31"),
        ("2024-01-31 09:30", pl.Datetime("us"), "2024-01-31 09:30:00.000000"),
        ("2024-01-31T09:30:00.123456789", pl.Datetime("ns"), "2024-01-31 09:30:00.123456789"),
        ("2024-01-31T00:00:00Z", pl.Datetime("us", "UTC"), "2024-01-31 00:00:00.000000+00:00"),
        ("2024-01-31T02:00:00+02:00", pl.Datetime("us", "Etc/GMT-2"), "2024-01-31 02:00:00.000000+02:00"),
        ("2024-01-31 9:30 pm -0500", pl.Datetime("us", "Etc/GMT+5"), "2024-01-31 21:30:00.000000-05:00"),
        ("2024-01-31T09:30+05:30", pl.Datetime("us", "Asia/Kolkata"), "2024-01-31 09:30:00.000000+05:30"),
    ],
)
def test_a_time_keeps_its_type_unit_and_offset(log, text, dtype, first):
    time = log(text, text).time
    assert (time.dtype, time.cast(pl.String)[0]) == (dtype, first)


@pytest.mark.parametrize(
    ("time", "said"),
    [
        (1700000000123, "count milliseconds."),
        (45300.5, "spreadsheet's day numbers"),
        (20240131, "If 20240131 is a date"),
    ],
)
def test_the_unit_of_plain_numbers_is_said(log, notes, time, said):
    assert log(time, time).time[0] == time
    assert said in notes.text


def test_a_day_and_a_time_of_day_are_joined(file):
    read = ga.read(file("Date,Time,From,To\n31.01.2024,9:30,a,b\n01.02.2024,08:00,b,a\n"), events=True)
    assert read.events.rows() == [
        ("a", "b", datetime(2024, 1, 31, 9, 30)),
        ("b", "a", datetime(2024, 2, 1, 8)),
    ]


def test_pandas_keeps_its_zone():
    times = pd.date_range("2024-03-30", periods=3, freq="D", tz="Europe/Berlin", unit="ns")
    read = ga.read(pd.DataFrame({"source": 1, "target": 2, "time": times}), events=True)
    assert (read.time.dtype, read.time.to_list()) == (pl.Datetime("ns", "Europe/Berlin"), list(times))


def test_rows_are_sorted_and_equal_times_keep_their_order(log, notes):
    times = np.random.default_rng(0).integers(0, 5, 200)
    assert log(*times).source.tolist() == np.argsort(times, kind="stable").tolist()
    assert "out of time order, first on line 3" in notes.text


def test_duplicates_and_self_events_are_kept_and_noted(file, notes):
    read = ga.read(file("source,target,time,n\n1,2,5,1\n1,2,5,2\n2,2,5,1\n1,2,5,1\n2,1,6,1\n"), events=True)
    assert (read.num_events, read.merged().num_edges) == (5, 1)
    assert "kept 1 event from a node to itself, first on line 4" in notes.text
    assert "kept 1 event identical to an earlier one, first on line 5" in notes.text


def test_one_event_and_one_instant(log, notes):
    assert (log(7).num_events, log(7, 7).num_events) == (1, 2)
    assert "one event only" in notes.text
    assert "all events have the same time" in notes.text


def test_mixed_zones_become_utc(log, notes):
    read = log("2024-01-01T10:00+02:00", "2024-01-01T09:00Z")
    assert read.time.to_list() == [datetime(2024, 1, 1, hour, tzinfo=UTC) for hour in (8, 9)]
    assert "on line 3 is in another time zone" in notes.text


def test_a_stray_date_is_kept_and_noted(log, notes):
    days = [f"2024-01-{day:02}" for day in range(1, 21)]
    assert log(*days[:5], "1970-01-01", *days[5:]).time[0] == date(1970, 1, 1)
    assert "far in time from all the others, first on line 7. If 1970-01-01 is" in notes.text
    assert log("0000-01-01", *days).num_events == 21  # a year that Python's dates cannot hold


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ((1, "", 3), "missing"),
        ((1.5, "NaN", 3), "missing"),
        ((1.5, "inf", 3), "missing"),
        (("2024-01-01", "n/a", "2024-01-03"), "missing"),
        ((1, "soon", 3), "not a date or a number. Correct it, or delete the row"),
        (("2024-01-01", "2024-02-30", "2024-03-01"), "not a date"),
        (("2024-01-01 10:00Z", "2024-01-01 11:00", "2024-01-01 12:00Z"), "has no time zone"),
    ],
)
def test_a_bad_time_names_its_line(log, times, cause):
    with pytest.raises(ga.GraphalikeError, match=f"line 3: .*{cause}"):
        log(*times)


def test_a_missing_time_in_a_frame_names_its_row():
    with pytest.raises(ga.GraphalikeError, match="row 2: the time"):
        ga.read(pl.DataFrame({"source": [1, 2], "target": [2, 3], "time": [date.max, None]}), events=True)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("source,target\n1,2\n", [], "--time"),
        ("source,target,amount\n1,2,3\n", [], "--time"),
        (
            "source,target,opened,closed\n1,2,2024-01-01,2024-01-02\n",
            [],
            "--time; there are 'opened', 'closed'",
        ),
        ("source,target,time\n1,2,3\n", ["--time", "source"], "holds no times"),
        ("source,target,time\n1,2,3\n", ["--count-repeats"], "--count-repeats merges"),
        ("source,target,time\n1,1,3\n", [], "no events other than"),
        ("source,target,time\n", [], "no events"),
    ],
)
def test_refusals(file, text, options, message):
    assert message in run("describe", file(text), "--events", *options, expect=2).err


def test_a_table_of_a_database_is_a_log(tmp_path):
    with closing(sqlite3.connect(tmp_path / "mail.sqlite")) as database:
        database.executescript(
            """CREATE TABLE people(id INTEGER PRIMARY KEY); CREATE TABLE mail(sender, receiver, time INTEGER);
            INSERT INTO mail VALUES (1, 2, 30), (2, 1, 10), (1, 2, 20);"""
        )
    log = ga.read(tmp_path / "mail.sqlite", events=True, tables="mail", directed=True)
    assert log.events.rows() == [(2, 1, 10), (1, 2, 20), (1, 2, 30)]
    with pytest.raises(ga.GraphalikeError, match="Name it with --tables"):
        ga.read(tmp_path / "mail.sqlite", events=True)


def test_typed_input_has_no_events():
    with pytest.raises(ga.GraphalikeError, match="--events does not apply"):
        ga.read({"a": pl.DataFrame({"id": [1]})}, events=True)


def test_an_unstated_direction_is_noted(log, notes):
    assert log(1, 2, directed=True).directed
    assert "--directed" not in notes.text
    assert not log(1, 2).directed
    assert "--directed" in notes.text


def test_without_the_flag_rows_merge_and_the_note_names_it(file, notes):
    assert ga.read(file("source,target,n\n1,2,5\n1,2,6\n")).num_edges == 1
    assert "--events" not in notes.text
    assert (
        ga.read(file("source,target,date\n1,2,2024-01-02\n1,2,2024-01-01\n1,2,2024-01-03\n")).num_edges == 1
    )
    assert "Merged 2 repeated edges" in notes.text
    assert "3 rows with a time became 1 edge; to keep each as an event, use --events" in notes.text


def test_what_needs_a_plain_network_names_the_remedy():
    log = payments()
    assert as_any_network(log) is log
    with pytest.raises(ga.GraphalikeError, match=r"--no-events, or \.merged\(\)"):
        as_network(log)


def test_the_arrays_of_temporal_data(log):
    paid = payments()
    arrays = temporal_arrays(paid, "channel", None)
    amounts = paid.events["amount"].to_numpy()
    assert arrays["msg"][:, 0] == pytest.approx((amounts - amounts.mean()) / amounts.std(ddof=1))
    assert arrays["y"][:9:3].tolist() == [1, 0, -1]
    assert temporal_arrays(paid, None, None)["msg"].shape == (24, 4)
    for text, number in (("1970-01-02", 86400), ("1970-01-01 0:01", 60), ("1970-01-01 0:00:01.5", 1500)):
        assert temporal_arrays(log(text), None, None)["t"].tolist() == [number]
    with pytest.raises(ga.GraphalikeError, match="event attribute"):
        temporal_arrays(paid, None, ["team"])
