"""The proofs for a row rest on this: a node's level follows from its own cell alone."""

import json

import networkx as nx
import pandas as pd
import pytest

import graphalike as ga
from graphalike.privacy.public import declared_columns, split

NODES = 20


def from_graph(cells, _):
    graph = nx.path_graph(NODES)
    nx.set_node_attributes(graph, {node: cell for node, cell in enumerate(cells) if cell is not None}, "c")
    return graph, None


def from_frames(cells, _):
    edges = pd.DataFrame({"source": range(NODES - 1), "target": range(1, NODES)})
    return edges, pd.DataFrame({"id": range(NODES), "c": cells})


def from_file(cells, folder):
    links = [{"source": node, "target": node + 1} for node in range(NODES - 1)]
    nodes = [{"id": node, "c": cell} for node, cell in enumerate(cells)]
    (folder / "graph.json").write_text(json.dumps({"nodes": nodes, "links": links}))
    return folder / "graph.json", None


@pytest.mark.parametrize("source", [from_graph, from_frames, from_file])
@pytest.mark.parametrize("odd", [1.5, None, "unknown", True, 7])
@pytest.mark.parametrize(
    ("usual", "values", "bounds"),
    [((1, 2), ["1", "2"], None), ((True, False), ["true", "false"], None), ((0, 1), None, ["0", "1"])],
)
def test_one_cell_changes_one_level(tmp_path, source, odd, usual, values, bounds):
    def levels(first):
        edges, nodes = source([first, *(usual[node % 2] for node in range(1, NODES))], tmp_path)
        network = ga.read(edges, nodes=nodes, kinds={"c": "category" if values else "number"})
        declared = declared_columns({"c": values} if values else {}, {"c": bounds} if bounds else {})
        return split(network, None, declared, False)[1].levels[1:, 0].tolist()

    before = levels(usual[0])
    assert len(set(before)) == 2
    try:
        after = levels(odd)
    except ga.GraphalikeError:
        assert bounds  # a bad number is refused, and nothing is released
    else:
        assert after == before


def test_two_spellings_of_one_value_are_refused():
    with pytest.raises(ga.GraphalikeError, match="two ways"):
        ga.models.Private(epsilon=1, values={"c": ["1", "01"]})
