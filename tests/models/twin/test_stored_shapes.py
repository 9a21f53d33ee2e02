"""Stored models of each sort of blueprint keep opening. They were fitted to generated data.

Never rewrite these files. To add one: python -m tests.models.twin.test_stored_shapes
"""

from pathlib import Path

import networkx as nx
import pytest

import graphalike as ga
from graphalike.models.twin import wiring
from tests.models.twin.networks import coauthors, roads

STORED = Path(__file__).parent / "stored"
SHAPES = {
    "space": roads,
    "union_of_cliques": coauthors,
    "graph_rules": lambda: ga.Network.from_networkx(nx.gn_graph(200, seed=1)),
}


@pytest.mark.parametrize("finding", SHAPES)
def test_a_stored_shape_opens_and_samples(finding):
    model = ga.load(STORED / f"{finding}.model")
    assert finding in model.summary()["learned"]
    assert model.sample(seed=1, effort=0.1).num_edges == pytest.approx(model.summary()["edges"], rel=0.01)


@pytest.mark.parametrize("version", [1, 2])
def test_a_model_stored_without_a_head_start_gets_none(version, monkeypatch):
    monkeypatch.delattr(wiring, "fresh_pockets")
    model = ga.load(Path(__file__).parents[1] / f"model_format_{version}" / "twin.model")
    assert "four-cycles" not in model.summary()["learned"]["targets"]
    assert model.sample(seed=1, effort=0.1).num_edges > 0


if __name__ == "__main__":
    STORED.mkdir(exist_ok=True)
    for name, network in SHAPES.items():
        if not (STORED / f"{name}.model").exists():
            ga.fit(network(), seed=1).save(STORED / f"{name}.model")
