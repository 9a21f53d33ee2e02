"""A large network's trial wires only some communities, and estimates the rest."""

import networkx as nx
import pytest

import graphalike as ga
from graphalike.models.twin.fit import trials


def test_the_estimate_is_near_a_whole_trial(monkeypatch):
    sizes = [150 + 20 * k for k in range(24)]
    graph = nx.disjoint_union_all(nx.powerlaw_cluster_graph(n, 6, 0.5, seed=n) for n in sizes)
    graph.add_edges_from(nx.gnm_random_graph(len(graph), 3000, seed=1).edges)
    real, wired, wire = ga.Network.from_networkx(graph), [], trials.wired
    monkeypatch.setattr(
        trials, "wired", lambda part, *more: wired.append(part.num_nodes) or wire(part, *more)
    )
    estimated = ga.fit(real, detail=2, effort=0.5).parameters_.copying
    assert sum(wired) < real.num_nodes / 2

    monkeypatch.setattr(trials, "part_of", lambda *_: None)
    whole = ga.fit(real, detail=2, effort=0.5).parameters_.copying
    assert estimated.by_chance == pytest.approx(whole.by_chance)
    assert estimated.reproduced == pytest.approx(whole.reproduced, abs=0.015)
