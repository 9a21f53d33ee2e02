"""To and from NetworkX, igraph, SciPy, Polars, pandas and the arrays of PyTorch Geometric."""

import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

from graphalike import GraphalikeError, Network
from graphalike.io import as_network
from graphalike.io.libraries.pyg import pyg_arrays
from tests.io.networks import content, odd_network, pairs, values, weights

ROUND_TRIPS = {
    "networkx": lambda network, **options: Network.from_networkx(network.to_networkx(), **options),
    "igraph": lambda network, **options: Network.from_igraph(network.to_igraph(), **options),
    "polars": lambda n, **options: Network.from_tables(n.edges, n.nodes.lazy(), n.memberships, **options),
    "pandas": lambda network, **options: Network.from_tables(*network.to_pandas(), **options),
}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("library", ROUND_TRIPS)
def test_round_trip(library, seed):
    network = odd_network(seed)
    directed = network.directed if library in ("polars", "pandas") else None
    back = ROUND_TRIPS[library](network, directed=directed, kinds={"label": "category"})
    assert content(back) == content(network)


@pytest.mark.parametrize("seed", range(4))
def test_round_trip_through_scipy(seed):
    matrix = odd_network(seed).to_scipy()
    back = Network.from_scipy(matrix)
    assert (back.directed, (back.to_scipy() != matrix).nnz) == (bool(seed % 2), 0)


def test_every_library_gives_the_karate_club():
    graph = nx.karate_club_graph()
    matrix, table = nx.to_scipy_sparse_array(graph), nx.to_pandas_edgelist(graph)
    for value in (graph, igraph.Graph.from_networkx(graph), matrix, matrix.toarray(), table):
        network = as_network(value)
        assert (network.num_nodes, network.num_edges, network.directed) == (34, 78, False)
        assert network.edges["weight"].sum() == graph.size("weight")
    assert as_network(network) is network


def test_an_untidy_multigraph(notes):
    graph = nx.MultiDiGraph(
        [((0, 0), "b", {"weight": np.float32(2), "source": "survey"}), ((0, 0), "b"), ("b", "b")]
    )
    graph.add_node("b", id=7, position=(1, 2), mixed=1)
    graph.add_node("c", mixed="x")
    network = Network.from_networkx(graph)
    assert (weights(network), network.self_loops) == ({("(0, 0)", "b"): 3}, 1)
    assert network.nodes.row(1, named=True) == {"id": "b", "id_2": 7, "mixed": "1"}
    assert network.edges["source_2"].to_list() == ["survey"]
    assert "position" in notes.text


@pytest.mark.parametrize(
    "nodes",
    [
        pd.DataFrame({"team": pd.Categorical(["y", "y", None])}),
        pd.DataFrame({"team": [None, "y", "y"]}, index=pd.Index([2, 1, 0], name="person")),
        pd.DataFrame({"team": [None, "y", "y"], "id": [2, 1, 0]}, index=[7, 8, 9]),
    ],
)
def test_pandas_ids_may_be_the_index(nodes):
    network = Network.from_tables(pd.DataFrame([(0, 1), (1, 2)]), nodes)
    assert (values(network, "team"), pairs(network)) == (
        {"0": "y", "1": "y", "2": None},
        [("0", "1"), ("1", "2")],
    )


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (42, "Cannot read a network from"),
        (nx.Graph([(1, "1")]), "read the same"),
        (nx.empty_graph(3), "has no edges"),
        (np.array([[0, 1], [1, 2], [2, 3]]), "square"),
        (scipy.sparse.csr_array([[0, np.nan], [0, 0]]), "NaN"),
        (pl.DataFrame({"source": [1, None], "target": [2, 3]}), "row 2: the source is missing"),
    ],
)
def test_what_is_not_a_network(value, message):
    with pytest.raises(GraphalikeError, match=message):
        as_network(value)


def test_a_missing_library_is_named_with_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    with pytest.raises(GraphalikeError, match=r"graphalike\[igraph\]"):
        odd_network(0).to_igraph()


def test_arrays_for_pyg():
    nodes = {
        "label": [0, 1, None, 1] * 25,
        "team": ["a", "b", "c", None] * 25,
        "score": np.linspace(0, 9, 100),
        "email": [f"{node}@x.org" for node in range(100)],
    }
    network = Network(np.array([0, 5]), np.array([1, 2]), 100, node_attributes=pl.DataFrame(nodes))
    arrays, again, other = (pyg_arrays(network, None, None, (0.6, 0.2, 0.2), seed) for seed in (1, 1, 2))
    assert arrays["edge_index"].tolist() == [[0, 5, 1, 2], [1, 2, 0, 5]]
    assert arrays["y"][:4].tolist() == [0, 1, -1, 1]
    assert (arrays["x"].shape, arrays["x"].dtype) == ((100, 5), np.float32)
    assert np.array_equal(arrays["x"][:4, :4], np.eye(4))
    assert arrays["x"][:, 4].std(ddof=1) == pytest.approx(1)
    masks = np.array([arrays[f"{part}_mask"] for part in ("train", "val", "test")])
    assert masks.sum(axis=1).tolist() == [45, 15, 15]
    assert np.array_equal(masks.sum(axis=0), arrays["y"] >= 0)
    assert np.array_equal(again["train_mask"], masks[0])
    assert not np.array_equal(other["train_mask"], masks[0])
