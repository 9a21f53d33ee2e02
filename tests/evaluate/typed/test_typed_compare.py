import json
import logging
import sqlite3
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.evaluate.typed.verdicts import PROPERTIES
from graphalike.network import EdgeType, NodeType, TypedNetwork
from graphalike.stats.adjacency import from_cells
from graphalike.stats.structure.two_steps import parallels, two_step_paths
from tests.command_line import run
from tests.evaluate.networks import office
from tests.evaluate.typed_networks import library, renumbered, rewired, with_columns, with_edges, with_nodes

REAL, OTHER = library(), library(seed=1)


def test_the_same_network_under_other_numbers_is_a_perfect_match_and_a_copy():
    found = ga.compare(REAL, renumbered(REAL)).to_dict()
    assert found["error"] < 1e-9
    assert list(found["distances"]) == list(PROPERTIES)
    assert (found["grade"], found["broken_rules"]) == ("near perfect", [])
    assert (found["reveals"]["exposure"], found["reveals"]["is_copy"]) == ("high", True)
    assert {each["verdict"] for of in ("node_types", "edge_types") for each in found[of].values()} == {"kept"}


def test_the_error_grows_with_the_share_of_edges_rewired():
    found = ga.compare(REAL, *(rewired(REAL, share=share) for share in (0.1, 0.4, 1)))
    assert found.sample_errors == sorted(found.sample_errors)
    assert found.sample_errors[-1] > 0.25
    assert found.error == pytest.approx(np.mean(found.sample_errors))


def test_the_type_that_was_spoiled_gets_the_blame():
    found = ga.compare(REAL, rewired(REAL, "borrowed")).to_dict()
    borrowed = found["edge_types"]["borrowed"]
    assert (borrowed["verdict"], borrowed["grade"]) == ("not kept", "poor")
    assert "instead of" in borrowed["misses_most"]
    assert borrowed["distances"]["degrees"] == 0
    lost = ("siblings", "columns_across_edges", "overlaps", "four_cycles")
    assert min(borrowed["distances"][key] for key in lost) > 0.5
    assert found["edge_types"]["stands_on"]["error"] == 0


def test_a_tie_that_is_turned_round_is_noticed():
    def network(sign):
        rows = pl.DataFrame({"a": np.arange(200) + 0.5, "b": sign * (np.arange(200) - 99.5)})
        return TypedNetwork({"T": NodeType(200, attributes=rows)}, {})

    assert ga.compare(network(1), network(-1)).distances["column_ties"] > 0.5


def test_a_larger_sample_with_its_lookup_table_at_the_real_size_is_no_worse():
    same, larger = ga.compare(REAL, OTHER), ga.compare(REAL, library(seed=1, scale=10))
    assert larger.error < same.error + 0.01 < 0.08
    assert larger.to_dict()["node_types"]["Shelf"]["verdict"] == "kept"
    assert "stands_on have grown unequally" in larger.remarks[0]


def test_edges_that_go_missing_are_not_put_down_to_scale():
    edges = REAL.edge_types["likes"]
    thinned = with_edges(REAL, "likes", source=edges.source[::2], target=edges.target[::2])
    assert ga.compare(REAL, thinned).to_dict()["edge_types"]["likes"]["distances"]["degrees"] > 0.2


def test_four_cycles_are_counted_exactly_in_a_small_network():
    likes = REAL.edge_types["likes"]
    books = [set(likes.target[likes.source == reader]) for reader in range(300)]
    cycles = sum(len(a & b) * (len(a & b) - 1) // 2 for a, b in combinations(books, 2))
    found = ga.compare(REAL, REAL).to_dict()["edge_types"]["likes"]["measures"]["four_cycles"]
    assert found["real"] == pytest.approx(4 * cycles / likes.count)


@pytest.mark.parametrize(("most", "within"), [(10**6, 1e-9), (3000, 0.05)])
def test_distinct_pairs_are_estimated_from_a_sample_of_paths(most, within):
    random = np.random.default_rng(0)
    one, other = (random.random((200, width)) < random.random((200, 1)) ** 4 for width in (30, 400))

    def lists(matrix):
        rows, columns = np.nonzero(matrix)
        return from_cells(rows << 32 | columns, len(matrix))

    first, last, total = two_step_paths(lists(one), lists(other), most)
    counts = one.T.astype(int) @ other
    assert total == counts.sum()
    found = parallels(first, last, lists(one.T), lists(other.T), 200)
    assert total * np.mean(1 / found) == pytest.approx(np.count_nonzero(counts), rel=within)


def test_each_broken_rule_is_listed_with_its_count():
    mentor = REAL.edge_types["mentor"]
    sample = with_edges(
        REAL, "mentor", source=np.append(mentor.source, 0), target=np.append(mentor.target, 30)
    )
    early = pl.when(pl.col("number") <= 3).then(pl.col("joined")).otherwise(pl.col("left")).alias("left")
    found = ga.compare(REAL, with_columns(sample, "Reader", early)).to_dict()
    assert found["broken_rules"] == [
        {"of": "mentor", "text": "mentor has no cycle", "breaches": 2},
        {"of": "Reader", "text": "In Reader, joined is always below left", "breaches": 3},
    ]
    assert (found["grade"], found["node_types"]["Reader"]["verdict"]) == ("partial", "not kept")


def database(path, people, orders, strict=True):
    unique, required, key = ("UNIQUE", "NOT NULL", "REFERENCES person") if strict else ("", "", "")
    with closing(sqlite3.connect(path)) as opened, opened:
        opened.execute(
            f"CREATE TABLE person (id INTEGER PRIMARY KEY, login TEXT {unique}, age INT {required})"
        )
        opened.execute(
            f"CREATE TABLE sale (who INT {key}, line INT, note TEXT {', UNIQUE (who, line)' * strict})"
        )
        opened.executemany("INSERT INTO person VALUES (?, ?, ?)", people)
        opened.executemany("INSERT INTO sale VALUES (?, ?, NULL)", orders)
    return path


def test_a_database_is_held_to_the_real_constraints_even_if_it_declares_none(tmp_path):
    real = database(tmp_path / "a.db", [(1, "ann", 30), (2, "bob", 40)], [(1, 1), (1, 2), (2, 1)])
    fake = database(tmp_path / "b.db", [(7, "x", 31), (8, "x", None)], [(7, 1), (7, 1), (8, 1)], strict=False)
    found = run("compare", real, fake, "--json", "--kind", "age=number").json
    assert {rule["text"]: rule["breaches"] for rule in found["broken_rules"]} == {
        "person is unique in login": 1,
        "person.age is never NULL": 1,
        "sale is unique in who and line": 1,
    }


def test_columns_of_other_types_are_read_as_the_real_ones():
    exact = pl.Series("pages", [Decimal(f"{x:.3f}") for x in REAL.nodes["Book"]["pages"]])
    real = with_columns(REAL, "Book", exact)
    sample = with_columns(REAL, "Reader", pl.col("joined").cast(str), pl.col("left").cast(pl.Datetime))
    sample = with_nodes(sample, "Reader", kinds={"joined": "identifier"})
    found = ga.compare(real, with_columns(sample, "Book", pl.col("topic").cast(pl.Categorical)))
    assert (found.error, found.broken_rules) == (pytest.approx(0), [])


def test_other_columns_get_a_note(caplog):
    books = REAL.node_types["Book"].attributes.rename({"pages": "leaves"})
    sample = with_columns(with_nodes(REAL, "Book", attributes=books), "Reader", pl.lit("soon").alias("left"))
    with caplog.at_level(logging.WARNING):
        found = ga.compare(REAL, sample).to_dict()
    assert found["node_types"]["Book"]["measures"]["values:pages"]["distance"] == 1
    assert all(name in caplog.text for name in ("'Book.leaves'", "'Book.pages'", "'Reader.left'"))


@pytest.mark.parametrize(
    ("real", "sample", "message"),
    [
        (REAL, replace(REAL, edge_types={}), "lacks 4 edge types: 'borrowed'"),
        (REAL, with_edges(REAL, "mentor", target_type="Book"), "in the sample from 'Reader' to 'Book'"),
        (REAL, office(size=200), "The real network is typed"),
        (office(size=200), REAL, "A sample is typed"),
    ],
)
def test_networks_that_cannot_be_compared_are_refused(real, sample, message):
    with pytest.raises(ga.GraphalikeError, match=message):
        ga.compare(real, sample)


def odd(rows, edges):
    random = np.random.default_rng(rows)
    columns = {
        "nothing": pl.Series([None] * rows),
        "no_number": pl.Series([None] * rows, dtype=pl.Float64),
        "same": pl.Series([True] * rows, dtype=pl.Boolean),
        "size": random.random(rows),
        "wait": pl.Series(np.arange(rows) % 3).cast(pl.Duration("ms")),
        "blob": pl.Series([b"\xff"] * rows, dtype=pl.Binary),
        "list": pl.Series([[1]] * rows, dtype=pl.List(pl.Int64)),
    }
    ends = random.integers(0, min(rows, 5) or 1, (2, edges))
    weights = pl.DataFrame({"weight": random.random(edges)})
    nodes = NodeType(rows, attributes=pl.DataFrame(columns), kinds={"no_number": "number", "size": "number"})
    links = {
        "A": EdgeType("A", "A", *ends, attributes=weights),
        "B": EdgeType("A", "A", *ends, directed=False),
    }
    return TypedNetwork({"A": nodes, "empty": NodeType(0)}, links)


@pytest.mark.parametrize("real", [(0, 0), (1, 3), (30, 0), (30, 60)])
@pytest.mark.parametrize("sample", [(0, 0), (1, 3), (30, 60)])
def test_empty_tables_null_columns_repeats_and_loops(real, sample):
    found = ga.compare(odd(*real), odd(*sample))
    assert 0 <= json.loads(json.dumps(found.to_dict(), allow_nan=False))["error"] <= (real != sample)
    assert "nan" not in found.html().replace("provenance", "") + str(found)
    assert ga.describe(odd(*real)).to_dict()["edge_types"]["A"]["count"] == real[1]


def test_a_network_without_types_has_nothing_to_measure():
    nothing = TypedNetwork({}, {})
    assert "no edges and no columns" in ga.compare(nothing, nothing).html()
