import pickle
from itertools import combinations

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.network import EdgeType, NodeType, TypedNetwork
from graphalike.report.charts import Part
from graphalike.report.diagram import diagram
from tests.command_line import run
from tests.evaluate.typed_networks import library, with_columns

REAL = library()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    REAL.write(path := tmp_path_factory.mktemp("typed") / "library")
    return path


def test_a_description_has_counts_degrees_columns_and_rules(folder):
    found = run("describe", folder, "--json").json
    assert (found["nodes"], found["edges"]) == (704, REAL.num_edges)
    assert sum(found["node_types"]["Book"]["attributes"]["topic"]["counts"].values()) == 400
    borrowed, stands_on = found["edge_types"]["borrowed"], found["edge_types"]["stands_on"]
    assert borrowed["repeated_edges"] == 2400 - REAL.edges["borrowed"].n_unique(["source", "target"]) > 0
    assert (borrowed["self_loops"], borrowed["attributes"]["day"]["kind"]) == (0, "time")
    assert (stands_on["cardinality"], stands_on["degrees"]["target"]["mean"]) == ("n:1", 100)
    assert {"mentor has no cycle", "In Reader, joined is always below left"} < {
        r["text"] for r in found["rules"]
    }
    assert "Book to Shelf" in run("describe", folder).out


def test_the_command_compares_folders_and_writes_the_page(folder, tmp_path):
    library(seed=1).write(tmp_path / "sample")
    found = run("compare", folder, tmp_path / "sample", "--html", tmp_path / "page.html")
    assert "low exposure" in found.out
    assert 'class="diagram"' in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("command", [["rank"], ["anomalies"], ["test", "--statistic", "triangles"]])
def test_commands_for_plain_networks_say_what_applies(folder, command):
    assert "describe" in run(command[0], folder, *command[1:], expect=2).err


def test_functions_for_plain_networks_say_what_applies():
    for function in (
        *(getattr(ga.stats, name) for name in ga.stats.__all__),
        lambda each: ga.fit(each, "auto"),
    ):
        with pytest.raises(ga.GraphalikeError, match=r"does not apply to a typed network.*describe"):
            function(REAL)
    assert pickle.loads(pickle.dumps(ga.stats.triangles)) is ga.stats.triangles


def test_a_shareable_page_has_no_real_value_even_in_a_broken_rule():
    real = with_columns(REAL, "Book", pl.when(pl.col("topic") != "maths").then(pl.col("pages")))
    comparison = ga.compare(real, REAL)
    assert "pages is missing exactly when topic is maths" in comparison.html()
    page = comparison.html(shareable=True)
    assert "a rule on topic and pages" in page
    assert not any(text in page for text in ("maths", "travel", "instead of", "@example"))
    assert page.count("<svg") == 1


def test_names_stay_text():
    name = '"></text><script>{}{{ 7 * 7 }}'
    rows = pl.DataFrame({name: [name, "b"] * 20, name * 2: np.arange(40) / 7})
    edges = EdgeType(name, name, np.arange(40), np.arange(40) // 2, attributes=rows)
    network = TypedNetwork({name: NodeType(40, attributes=rows)}, {name: edges})
    comparison = ga.compare(network, network)
    for page in (comparison.html(), comparison.html(shareable=True), ga.describe(network).html()):
        assert "<script" not in page
        assert "&lt;script&gt;{}{{ 7 * 7 }}" in page
    assert comparison._repr_html_().startswith("<iframe")


@pytest.mark.parametrize(("tables", "keys"), [(1, 0), (1, 3), (2, 6), (9, 0), (12, 14), (60, 90)])
def test_nothing_in_a_diagram_overlaps_or_leaves_it(tables, keys):
    ends = np.random.default_rng(0).integers(0, tables, (keys, 2)).tolist()
    outline = [Part(f"table {'x' * at}", "10", "") for at in range(tables)]
    drawn = diagram(outline + [Part("key", "n:1", "", tuple(pair)) for pair in ends])
    assert (len(drawn.spots), len(drawn.lines)) == (tables + keys, keys)
    for spot in drawn.spots:
        assert spot.width / 2 <= spot.x <= drawn.width - spot.width / 2
        assert spot.height / 2 <= spot.y <= drawn.height - spot.height / 2
    for a, b in combinations(drawn.spots, 2):
        assert 2 * abs(a.x - b.x) > a.width + b.width or 2 * abs(a.y - b.y) > a.height + b.height
