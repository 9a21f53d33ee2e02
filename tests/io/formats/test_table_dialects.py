"""Tables with customs of their own: KONECT, SNAP, Gephi, NetworkX, adjacency tables and workbooks."""

import tarfile
from datetime import date

import pytest

from graphalike import GraphalikeError, read
from tests.io.networks import content, pairs, values, weights


def test_a_konect_archive(file, tmp_path):
    with tarfile.open(tmp_path / "net.tar.bz2", "w:bz2") as archive:
        archive.add(file("% asym unweighted\n% 1 3 3\n1 2\n", "out.net"), "net/out.net")
        archive.add(file("name: Net\n", "meta.x"), "net/meta.x")
    network = read(tmp_path / "net.tar.bz2")
    assert (network.num_nodes, network.num_edges, network.directed) == (3, 1, True)


@pytest.mark.parametrize("counts", ["% 2 2 2\n", ""])
def test_the_sides_of_a_konect_network_never_merge(file, counts):
    network = read(file(f"% bip unweighted\n{counts}1 1 \n2 2 \n", "out.two"))
    assert pairs(network) == [("left:1", "right:1"), ("left:2", "right:2")]
    assert (network.directed, values(network, "side")["right:1"]) == (False, "right")


@pytest.mark.parametrize(("word", "directed"), [("Directed", True), ("Undirected", False)])
def test_snap_and_gephi_state_the_direction(file, word, directed):
    assert read(file(f"# {word} graph: x.txt\n# FromNodeId\tToNodeId\n1\t2\n")).directed is directed
    gephi = read(file(f"Source,Target,Type,Id,Label,timeset,Weight\na,b,{word},0,,,2.0\n"))
    assert (gephi.directed, gephi.edges.rows()) == (directed, [("a", "b", 2.0)])


def test_the_default_edge_list_of_networkx(file):
    network = read(file("a b {'weight': 2, 'kind': 'x y'}\nb c {}\n"))
    assert network.edges.rows() == [("a", "b", 2, "x y"), ("b", "c", 1, None)]
    with pytest.raises(GraphalikeError, match="line 2"):
        read(file("a b {}\nb c {'x': __import__('os').getcwd()}\n"))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", "abc"),
        ("id;c;a;b\na;;;2,0\nb;1;2;\nc;;;1\n", "abc"),
        ("a b c\na 0 2 0\nb 2 0 1\nc 0 1 0\n", "abc"),
        (",A,B,C\na,0,2,0\nb,2,0,1\nc,0,1,0\n", "abc"),
        ("c,b,a,\n0,2,0,a\n1,0,2,b\n0,1,0,c\n", "abc"),
        ("a,b,c\n0,2,0\n2,0,1\n0,1,0\n", "abc"),
        (",1,2,3\n1,0,2,0\n2,2,0,1\n3,0,1,0\n", "123"),
        ("0 2 0\n2 0 1\n0 1 0\n", "012"),
    ],
)
def test_adjacency_tables(file, text, names):
    network, (a, b, c) = read(file(text)), names
    assert (network.directed, weights(network)) == (False, {(a, b): 2, (b, c): 1})
    assert read(file(text), directed=True).num_edges == 4


def test_an_asymmetric_adjacency_table_is_directed(file):
    network = read(file(",a,b\na,0,0\nb,1,0\n"))
    assert (network.directed, network.edges.rows()) == (True, [("b", "a")])


@pytest.mark.parametrize("header", ["", "source,target,weight\n"])
def test_three_weighted_edges_are_not_an_adjacency_table(file, header):
    assert pairs(read(file(header + "0,1,1\n1,2,1\n2,0,1\n"))) == [("0", "1"), ("1", "2"), ("2", "0")]


def test_a_workbook_with_sheets_for_edges_and_nodes(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    sheets = {
        "Nodes": [["Id", "team", "joined"], [1, "red", date(2020, 1, 2)], ["007", "blue", None]],
        "Edges": [["Friends"], [], ["From", "To", "Weight"], [1.0, "007", 0.1234567890123]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    network = read(path)
    assert network.edges.rows() == [("1", "007", 0.1234567890123)]
    assert network.nodes.rows() == [("1", "red", date(2020, 1, 2)), ("007", "blue", None)]
    book["Edges"].title = "Sheet2"
    book["Sheet"].append(["Read me first"])
    book.save(path)
    assert content(read(path)) == content(network)
    book["Sheet2"].append([2, 3, "abc"])
    book.save(path)
    with pytest.raises(GraphalikeError, match="sheet Sheet2, line 5: 'abc'"):
        read(path)
