"""GraphML, GEXF, GML, Pajek, Matrix Market and node-link JSON."""

import csv
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from graphalike import GraphalikeError, read
from tests.io.networks import content, pairs, values, weights
from tests.shared_data import shared

TWO_NODES = '<node id="a"/><node id="b"/>'


def test_the_real_files():
    folder = shared("formats")
    with (folder / "expected.tsv").open() as listing:
        for expected in csv.DictReader(listing, delimiter="\t"):
            edges, _, nodes = expected["file"].partition(" + ")
            network = read(folder / edges, nodes=folder / nodes if nodes else None)
            rows = network.num_edges + network.self_loops + network.repeated_edges
            found = (str(network.num_nodes), str(rows), str(network.directed).lower())
            assert found == (expected["nodes"], expected["edge_rows"], expected["directed"]), edges


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("format", ["graphml", "gexf", "gml", "json"])
def test_what_networkx_writes(tmp_path, format, directed):
    graph = nx.gnm_random_graph(12, 9, seed=1, directed=directed)
    nx.set_node_attributes(graph, {node: 'Zoë & "<Co>"'[node % 3 :] for node in range(10)}, "team")
    nx.set_edge_attributes(graph, {edge: at / 4 for at, edge in enumerate(graph.edges)}, "weight")
    path = tmp_path / "no-extension"
    if format == "json":
        path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    else:
        getattr(nx, f"write_{format}")(graph, path)
    assert content(read(path, attributes="team")) == content(read(graph))


def test_graphml_defaults_types_nesting_and_mixed_directions(file, notes):
    text = """
    <?xml version="1.0" encoding="ISO-8859-2"?>
    <!DOCTYPE graphml SYSTEM "graphml.dtd">
    <graphml xmlns:y="y">
      <key id="c" for="node" attr.name="city"><default>Łódź</default></key>
      <key id="ok" for="all" attr.type="boolean"/> <key id="g" for="node"/>
      <graph edgedefault="undirected">
        <edge source="a" target="b"/> <edge source="b" target="c" directed="true"/>
        <node id="a"><data key="ok">True</data><data key="g"><y:Shape/></data></node>
        <node id="b"><graph><node id="c"><data key="c">Rome</data></node></graph></node>
      </graph>
    </graphml>"""
    network = read(file(text, "g.xml", "iso-8859-2"))
    assert sorted(network.nodes.rows()) == [("a", "Łódź", True), ("b", "Łódź", None), ("c", "Rome", None)]
    assert (network.directed, pairs(network)) == (True, [("a", "b"), ("b", "c"), ("b", "a")])
    assert "mixes directions" in notes.text


@pytest.mark.parametrize("namespace", ["www.gephi.org/gexf", "www.gexf.net/1.1draft", "gexf.net/1.3"])
@pytest.mark.parametrize("default", ["", "undirected", "directed"])
def test_gexf_versions(file, namespace, default):
    key = "id" if "gephi" in namespace else "for"
    text = f"""<gexf xmlns="http://{namespace}"><graph {default and f'defaultedgetype="{default}"'}>
      <attributes class="node"><attribute id="0" title="age" type="integer">
        <default>9</default></attribute></attributes>
      <nodes><node id="a"><attvalues><attvalue {key}="0" value="4"/></attvalues></node><node id="b"/></nodes>
      <edges><edge source="a" target="b" weight="2.5"/></edges></graph></gexf>"""
    network = read(file(text, "g.gexf"))
    assert (network.directed, weights(network)) == (default == "directed", {("a", "b"): 2.5})
    assert values(network, "age") == {"a": 4, "b": 9}


def test_gml_with_repeats_comments_and_no_labels(file):
    text = """Creator "x" # a comment
    graph [ node [ id 1 graphics [ x 1 ] ] node [ id 2 note "R&D &copy=1 &#233; [#]" ]
      edge [ source 1 target 2 value 2 ] edge [ source 1 target 2 value 3.5 ] ]"""
    network = read(file(text, "g.gml"))
    assert (weights(network), network.repeated_edges, network.directed) == ({("1", "2"): 5.5}, 1, False)
    assert values(network, "note") == {"1": None, "2": "R&D &copy=1 é [#]"}


@pytest.mark.parametrize(
    ("links", "directed", "expected"),
    [
        ("*Arcs\n*Edges\n1 2\n2 3 1 c Blue", False, "12 23"),
        ("*arcs\n1 2\n*edges\n2 3", True, "12 23 32"),
        ("*Arcslist\n1 2 3\n2", True, "12 13"),
        ("*Edgeslist\n1 2 3", False, "12 13"),
        ("*Matrix\n0 1 0 0\n1 0 0 0\n0 0 0 0 0 0 0 0", False, "12"),
        ("*Matrix\n0 1 0 0\n0 0 0 0\n0 0 0 0\n0 0 0 0", True, "12"),
    ],
)
def test_pajek(file, links, directed, expected):
    network = read(file(f'% a note\n*Network x\n*Vertices 4\n2 "Ann Lee" 0.1 0.2\n{links}\n', "g.net"))
    assert (network.directed, pairs(network)) == (directed, [tuple(pair) for pair in expected.split()])
    assert values(network, "label") == {"1": None, "2": "Ann Lee", "3": None, "4": None}


@pytest.mark.parametrize("links", ["*Matrix\n2\n0", "*Arcs\n1 3 2"])
def test_two_mode_pajek(file, links):
    network = read(file(f'*Vertices 3 2\n1 "x"\n2 "y"\n3 "x"\n{links}\n', "g.net"))
    assert (network.directed, weights(network)) == (False, {("1", "3"): 2})
    assert values(network, "side") == {"1": "left", "2": "left", "3": "right"}


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_matrix_market_as_scipy_writes_it(tmp_path, symmetry, dense):
    lower = np.tril(np.random.default_rng(0).integers(0, 3, (6, 6)) / 2, -1)
    matrix = lower + lower.T * {"general": 3, "symmetric": 1, "skew-symmetric": -1}[symmetry]
    scipy.io.mmwrite(
        path := tmp_path / "m.mtx", matrix if dense else scipy.sparse.coo_array(matrix), symmetry=symmetry
    )
    assert read(path).directed is (symmetry != "symmetric")
    for network in (read(path), read(path, directed=True)):
        assert np.array_equal(network.to_scipy().toarray(), matrix)


def test_a_rectangular_matrix_has_two_sides(file):
    network = read(file("%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 1\n", "m.mtx"))
    assert (network.num_nodes, pairs(network)) == (5, [("left:1", "right:1")])


@pytest.mark.parametrize(
    ("nodes", "link"),
    [
        ([{"name": "a"}, {"name": "b"}], {"source": 0, "target": 1}),
        ([{"id": "a"}, {"id": "b"}], {"source": 0, "target": 1}),
        ([{"name": "a"}, {"name": "b"}], {"source": "a", "target": "b"}),
        ([{"id": 1}, {"id": 0}], {"from": 1, "to": 0}),
        ([{"id": "a"}, {"id": "b"}], {"source": {"id": "a"}, "target": {"id": "b"}}),
    ],
)
def test_node_link_json_names_its_ends_in_several_ways(file, nodes, link):
    network = read(file(json.dumps({"nodes": nodes, "edges": [link | {"value": 3}]}), "g.json"))
    assert (network.num_nodes, network.source[0], network.target[0], network.edges["weight"][0]) == (
        2,
        0,
        1,
        3,
    )


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.graphml", "<graphml>\n<graph>\n<node id='a'>\n</graph>", "line 4: not valid XML"),
        (
            "g.graphml",
            "<graphml><graph>\n<edge source='a'/></graph></graphml>",
            "line 2: <edge> has no target",
        ),
        ("g.graphml", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("g.graphml", "<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("g.graphml", f"<graphml><graph>{TWO_NODES}</graph></graphml>", "has no edges"),
        ("g.graphml", "<!DOCTYPE html><html></html>", "not <graphml>"),
        ("g.gexf", "<gexf>\n<edge source='a' target='b' weight='abc'/></gexf>", "line 2: 'abc' in 'weight'"),
        (
            "g.gml",
            "graph [\nnode [ id 1 ]\nedge [ source 1 ] ]",
            "line 3: this edge needs exactly one target",
        ),
        ("g.gml", "graph [\nnode [ id 1", "line 2: .* never closed"),
        ("g.gml", 'graph [\nnode [ label "a ] ]', "line 2: a quotation mark"),
        (
            "g.gml",
            "graph [ node [ id 1 x 1 ]\nnode [ id 1 x 2 ] edge [ source 1 target 2 ] ]",
            "also on line 1",
        ),
        ("g.net", "*Vertices 2\n*Edges\n1 3", "line 3: '3' is not a vertex number from 1 to 2"),
        ("g.net", "*Vertices 2\n*Edges\n1 2 abc", "line 3: the weight 'abc'"),
        ("g.net", "*Vertices 2\n*Matrix\n0 1 1", "line 2: .* 3 cells"),
        (
            "m.mtx",
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n",
            "declares 2 entries, but 1",
        ),
        (
            "m.mtx",
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 3 1\n",
            "line 3: '3' is not an index",
        ),
        (
            "m.mtx",
            "%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 1 1\n",
            "line 1: expected a real",
        ),
        ("g.json", '{"nodes": [],\n"links": [}', "line 2: not valid JSON"),
        ("g.json", '{"links": [{"source": 1}]}', "row 1: the target is missing"),
        ("graph.json", '{"directed": true}', "give the folder"),
        ("e.parquet", "PAR1 and no more", "damaged"),
    ],
    ids=lambda value: value[:24],
)
def test_errors_name_the_file_the_line_and_the_cause(file, name, text, message):
    with pytest.raises(GraphalikeError, match=f"{name}.*{message}"):
        read(file(text, name))
