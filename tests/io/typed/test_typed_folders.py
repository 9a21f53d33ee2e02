"""Typed folders: other people's, and our own after a round trip."""

import gzip
import json
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import fsspec
import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.io import as_any_network, as_network
from graphalike.io.typed.record import file_stems
from graphalike.network import EdgeType, NodeType, TypedNetwork

RECORD = {
    "node_types": {"User": {"kinds": {"age": "number"}}, "Film": {}},
    "edge_types": {
        "rates": {"source": "User", "target": "Film", "kinds": {"day": "time"}},
        "knows": {"source": "User", "target": "User", "directed": False},
    },
}
FILES = {
    "nodes/User.csv": "id,age\n007,30\n7,41\n1,\n",
    "nodes/Film.csv": "id\n7\n1\n",
    "edges/rates.csv": "source,target,day\n007,1,2024-01-31\n007,1,2024-02-01\n1,7,2024-02-02\n",
    "edges/knows.csv": "source,target\n7,7\n007,1\n",
}


def folder(path, changes=(), record=RECORD):
    for name, text in {**FILES, "graph.json": json.dumps(record), **dict(changes)}.items():
        if text is not None:
            (path / name).parent.mkdir(exist_ok=True, parents=True)
            (path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def content(network):
    types = {**network.node_types, **network.edge_types}
    rows = {name: table.rows() for name, table in {**network.nodes, **network.edges}.items()}
    return rows, {name: (each.attributes.schema, each.kinds) for name, each in types.items()}


def test_ids_belong_to_their_type_and_repeats_and_loops_stay(tmp_path):
    network = ga.read(folder(tmp_path))
    assert network.nodes["User"].rows() == [("007", 30), ("7", 41), ("1", None)]
    rates, knows = network.edge_types["rates"], network.edge_types["knows"]
    assert (rates.source.tolist(), rates.target.tolist()) == ([0, 0, 2], [1, 1, 0])
    assert rates.attributes["day"][0] == date(2024, 1, 31)
    assert (rates.directed, knows.directed) == (True, False)
    assert network.edges["knows"].rows() == [("7", "7"), ("007", "1")]


def test_every_table_format_and_a_url(tmp_path):
    expected = content(ga.read(folder(tmp_path / "plain")))
    changes = {
        "nodes/User.csv": None,
        "nodes/User.csv.gz": gzip.compress("id;age\r\n007;30\r\n7;41\r\n1;\r\n".encode("utf-16")),
        "nodes/Film.csv": None,
        "edges/rates.csv": None,
    }
    mixed = folder(tmp_path / "mixed", changes)
    pl.DataFrame({"id": [7, 1]}).write_parquet(mixed / "nodes/Film.parquet")
    (mixed / "edges/rates").mkdir()
    rates = ga.read(tmp_path / "plain").edges["rates"]
    rates[:2].write_parquet(mixed / "edges/rates/part-2.parquet")
    rates[2:].write_parquet(mixed / "edges/rates/part-10.parquet")
    assert content(ga.read(mixed)) == expected
    fsspec.filesystem("memory").put(str(mixed), f"/{tmp_path.name}", recursive=True)
    assert content(ga.read(f"memory://{tmp_path.name}")) == expected


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"nodes/Film.csv": "id\n7\n1\n1\n"}, "dropped 1 repeated row"),
        ({"nodes/Film.csv": "id\n7\n"}, "does not list 1 node"),
        ({"nodes/Actor.csv": "id\n7\n"}, "left out Actor.csv"),
        ({"nodes/User.csv": "id\n007\n7\n1\n"}, "no column 'age'"),
    ],
)
def test_what_is_mended_is_noted(tmp_path, caplog, changes, said):
    network = ga.read(folder(tmp_path, changes))
    assert (network.num_nodes, network.num_edges) == (5, 5)
    assert said in caplog.text


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"nodes/User.csv": "id,age\n7,1\n7,2\n"}, "line 3: the id '7' is also on line 2"),
        ({"nodes/Film.csv": "id\nA\nB\n"}, "lists none of the nodes"),
        ({"nodes/Film.csv": None}, "has no Film.csv"),
        ({"nodes/Film.tsv": "id\n7\n"}, "both Film.csv and Film.tsv"),
        ({"edges/knows.csv": "source,target\n7,\n"}, "line 2: the target is missing"),
        ({"edges/rates.csv": "who,what,day\n1,1,2024-01-01\n"}, "'source' and 'target'"),
        ({"edges/rates.csv": "source,target,day\n1,1,01/02/2024\n"}, "--date-order"),
        ({"graph.json": '{"node_types": []}'}, "must map each name"),
        ({"graph.json": '{"node_types": {}}'}, "is empty"),
        ({"graph.json": '{"node_types": {"User": {"kinds": {"age": "big"}}}}'}, "must map each column"),
        ({"graph.json": '{"node_types": {"User": {"file": "../edges/knows"}}}'}, "has no ../edges"),
        ({"graph.json": '{"node_types": {"User": {}}, "schema": {"tables": [1]}}'}, "damaged"),
        ({"graph.json": json.dumps(RECORD).replace('"target": "Film"', '"target": "Flim"')}, "mean 'Film'"),
        ({"graph.json": json.dumps(RECORD).replace('"target": "Film",', "")}, 'needs "target"'),
        ({"graph.json": json.dumps(RECORD).replace("false", '"no"')}, "true or false"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, changes, said):
    with pytest.raises(ga.GraphalikeError, match=said):
        ga.read(folder(tmp_path, changes))


@pytest.mark.parametrize(
    ("option", "value", "flag"),
    [
        ("directed", False, "--undirected"),
        ("nodes", pl.DataFrame({"id": [1]}), "--nodes"),
        ("count_repeats", True, "--count-repeats"),
        ("keys", ["a.b=c.d"], "--key"),
        ("tables", "User", "--tables"),
    ],
)
def test_an_option_that_does_not_apply_is_refused_by_name(tmp_path, option, value, flag):
    with pytest.raises(ga.GraphalikeError, match=f"{flag} does not apply to a typed folder"):
        ga.read(folder(tmp_path), **{option: value})


def test_kinds_and_attributes_name_a_column_with_or_without_its_type(tmp_path):
    network = ga.read(folder(tmp_path), kinds={"user.AGE": "category", "age": "identifier"}, attributes="age")
    assert (network.node_types["User"].kinds, network.edge_types["rates"].kinds) == ({"age": "category"}, {})
    with pytest.raises(ga.GraphalikeError, match=r"Did you mean 'User\.age'"):
        ga.read(tmp_path, kinds={"User.aeg": "number"})


def test_what_is_not_taught_about_types_refuses_them(tmp_path):
    assert isinstance(as_any_network(folder(tmp_path)), TypedNetwork)
    with pytest.raises(ga.GraphalikeError, match="does not apply to a typed network"):
        as_network(tmp_path)


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_names_values_and_types_survive_our_own_folder(tmp_path, format):
    moment = datetime(2024, 1, 2, 3, 4, 5, 678)
    columns = {
        "id": ["12", "13"],
        "id_": ["=1+1", " +A1"],
        "note": ["", None],
        "seen": [True, None],
        "midnight": [datetime(2024, 1, 2)] * 2,
        "zoned": [moment.replace(tzinfo=UTC), None],
        "opens": [time(9, 30), None],
        "price": [Decimal("1.50"), Decimal("2.00")],
        "photo": [b"\x12", b"\xff"],
        "lasts": [timedelta(days=2, seconds=3661.5), timedelta(microseconds=-7)],
        "share": [1.0, 2.0],
        "never": pl.Series([None, None], dtype=pl.Date),
    }
    ends = np.array([0, 1])
    network = TypedNetwork(
        {"a/b": NodeType(2, attributes=pl.DataFrame(columns)), "A": NodeType(3), "a": NodeType(0)},
        {
            "con": EdgeType(
                "a/b", "A", ends, ends, attributes=pl.DataFrame({"source": [5, 6], "id": [1, 2]})
            ),
            "none": EdgeType("a", "A", ends[:0], ends[:0], attributes=pl.DataFrame(schema={"n": pl.Int32})),
        },
    )
    network.write(tmp_path / "out", format=format)
    assert content(ga.read(tmp_path / "out")) == content(network)


def test_file_names_are_safe_and_differ_in_more_than_case():
    names = ["a b", "A B", "a/b", "a_b", "..", "", "NUL", "x.csv", "é" * 300, "Track.AlbumId"]
    stems = file_stems(names)
    assert len({stem.casefold() for stem in stems.values()}) == len(names)
    assert [name for name in names if stems[name] == name] == ["a b", "a_b", "Track.AlbumId"]
    assert all(0 < len(stem.encode()) < 250 and "/" not in stem for stem in stems.values())
