"""The rules that hold for every format."""

from collections import defaultdict
from decimal import Decimal

import numpy as np
import polars as pl
import pytest

from graphalike import GraphalikeError, read
from graphalike.cli.inputs import InputOptions
from graphalike.io.cleaning import numbering
from tests.io.networks import pairs, values, weights


def slow_weights(rows, directed):
    listings = defaultdict(list)
    for source, target, weight in rows:
        if source != target:
            listings[(source, target) if directed else frozenset((source, target))].append(
                (source, target, weight)
            )
    totals = {}
    for (source, target, weight), *others in listings.values():
        mirrored = others == [(target, source, weight)]
        totals[str(source), str(target)] = weight + (0 if mirrored else sum(other[2] for other in others))
    return totals


@pytest.mark.parametrize("seed", range(12))
def test_cleaning_agrees_with_a_slow_version(seed):
    random, directed = np.random.default_rng(seed), bool(seed % 2)
    ids = [np.arange(8), np.arange(40) - 5, np.arange(40) * 10**15, np.array(list("abcdefghijklmnopqrst"))][
        seed % 4
    ]
    table = pl.DataFrame({end: random.choice(ids, 150) for end in ("source", "target")})
    table = table.with_columns(weight=random.integers(1, 3, 150))
    network = read(table, directed=directed)
    assert list(weights(network).items()) == list(slow_weights(table.rows(), directed).items())
    assert network.self_loops == (table["source"] == table["target"]).sum()
    assert network.num_edges + network.self_loops + network.repeated_edges == 150


def test_ids_whose_hashes_collide_stay_apart(monkeypatch):
    random = np.random.default_rng(0)
    edges = pl.DataFrame({end: random.choice(list("abcdefghijkl"), 40) for end in ("source", "target")})
    nodes = pl.DataFrame({"id": list("zcb")})
    expected = read(edges, nodes=nodes)
    monkeypatch.setattr(numbering, "_hashes", lambda ids: ids.hash().to_numpy() >> 63 << 63)
    network = read(edges, nodes=nodes)
    assert network.nodes["id"].to_list() == list("zcbadefghijkl")
    assert network.edges.equals(expected.edges)


def test_loops_and_repeats_are_counted_aloud(file, notes):
    network = read(file("source,target,weight,kind\na,b,1,x\na,b,2,y\nc,c,1,z\n"))
    assert (network.edges.rows(), network.num_nodes) == ([("a", "b", 3, "x")], 3)
    assert "Dropped 1 self-loop." in notes.text
    assert "Merged 1 repeated edge" in notes.text


@pytest.mark.parametrize(
    ("rows", "directed", "noted"),
    [("1 2\n2 1\n2 3\n", None, True), ("1 2\n2 1\n2 3\n", False, False), ("1 2\n2 1\n", None, False)],
)
def test_some_pairs_both_ways_suggest_direction(file, notes, rows, directed, noted):
    assert not read(file(rows), directed=directed).directed
    assert ("--directed" in notes.text) is noted


def test_count_repeats_counts_every_event(file):
    log = file("from,to\na,b\nb,a\nb,c\n")
    assert weights(read(log, count_repeats=True)) == {("a", "b"): 2, ("b", "c"): 1}


def test_ids_are_text(file):
    assert read(file("source,target\n007,7\nNA,7.0\n+7,null\n")).num_nodes == 6
    for odd in ("007", "+7", "-0", str(2**63), str(-(2**63))):
        assert pairs(read(file(f"7,0\n{odd},-10\n"))) == [("7", "0"), (odd, "-10")]


def test_attributes_stay_with_their_ids(file, notes):
    network = read(file("4,2\n2,6\n6,9\n"), nodes=file("team,id\nc,6\na,4\nz,1\nb,2\n", "nodes.csv"))
    assert values(network, "team") == {"4": "a", "2": "b", "6": "c", "1": "z", "9": None}
    assert pairs(network) == [("4", "2"), ("2", "6"), ("6", "9")]
    assert "does not list 1 node, such as '9'" in notes.text


def test_a_node_listed_twice(file):
    edges = file("a,b\n")
    assert read(edges, nodes=file("id,team\na,x\nb,y\na,x\n", "nodes.csv")).num_nodes == 2
    with pytest.raises(GraphalikeError, match=r"line 4: the id 'a' is also on line 2"):
        read(edges, nodes=file("id,team\na,x\nb,y\na,z\n", "nodes.csv"))


@pytest.mark.parametrize("text", ["id,group\na,x\nc,y\na,x\n", "Group;Member\nx;a\ny;c\n;b\n", "a x\nc y\n"])
def test_memberships(file, text):
    network = read(file("a,b\n"), memberships=file(text, "groups.csv"))
    assert (network.num_nodes, network.memberships.rows()) == (3, [("a", "x"), ("c", "y")])


def test_options_name_and_choose_columns(file):
    edges = file("weight,who,whom,Calls,medium\nheavy,a,b,3,phone\n")
    nodes = file("id,year,team,size\na,1999,x,1\nb,2001,y,2\n", "nodes.csv")
    options = InputOptions(
        nodes=nodes,
        source="who",
        target="WHOM",
        weight="calls",
        time="year",
        attributes="size",
        kind=["size=number"],
    )
    network = options.read(edges)
    assert network.edges.to_dicts() == [
        {"weight_2": "heavy", "source": "a", "target": "b", "weight": 3, "medium": "phone"}
    ]
    assert network.node_kinds == {"size": "number", "time": "time"}
    assert read(edges, source="who", target="whom", weight="Calls", attributes=["medium"]).edge_kinds == {
        "medium": "category",
        "weight": "number",
    }


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"attributes": "taem"}, "Did you mean 'team'"),
        ({"weight": "w"}, "Unknown column 'w'"),
        ({"kind": ["team=colour"]}, "Unknown kind 'colour'"),
        ({"kind": ["team"]}, "COL=KIND"),
        ({"kind": ["team=number"]}, "line 2: 'x' in column 'team' is not a number"),
        ({"time": "team"}, "line 2: 'x' .* is not a date"),
        ({"source": "source", "target": "source"}, "both name"),
        ({"decimal": "dot"}, "point, comma"),
        ({"memberships": "nowhere.csv"}, "nowhere.csv does not exist"),
    ],
)
def test_wrong_options(file, options, message):
    with pytest.raises(GraphalikeError, match=message):
        InputOptions(nodes=file("id,team\na,x\n", "nodes.csv"), **options).read(file("source,target\na,b\n"))


def test_guesses_are_printed_and_identifiers_noted(file, notes):
    read(file("a,b\n"), nodes=file("id,email,team\na,a@x.org,red\nb,b@x.org,red\n", "nodes.csv"))
    assert "email (identifier), team (category)" in notes.text
    assert "--kind email=category" in notes.text


def test_typed_columns_become_plain_ones(tmp_path, notes):
    table = pl.DataFrame(
        {
            "source": pl.Series([1.0, 2.0]),
            "target": pl.Series([2, 2**63], dtype=pl.UInt64),
            "weight": [Decimal("1.5"), None],
            "kind": pl.Series(["x", "y"], dtype=pl.Categorical),
            "score": [float("nan"), 0.5],
            "vector": [[1], [2]],
        }
    )
    table.write_parquet(path := tmp_path / "odd [1].parquet")
    assert read(path).edges.rows() == [("1", "2", 1.5, "x", None), ("2", str(2**63), 1.0, "y", 0.5)]
    assert "vector" in notes.text
