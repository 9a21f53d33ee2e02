"""The kernels and forms under the measures, against slow and obvious versions."""

from dataclasses import replace

import networkx as nx
import numpy as np
import polars as pl
import pytest

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Shares
from graphalike.evaluate.plots.drawing import NODES_IN_PART, draw
from graphalike.network import Memberships
from graphalike.report.charts import Axis, Points, Scatter
from graphalike.report.figures import BOTTOM, LEFT, RIGHT, TOP, figure
from graphalike.report.scales import Scale
from graphalike.stats.adjacency import adjacency
from graphalike.stats.groups.subgraphs import subgraphs
from graphalike.stats.structure.common_neighbours import common_neighbours
from tests.evaluate.networks import from_graph, office

GRAPH = nx.powerlaw_cluster_graph(100, 4, 0.5, seed=1)


def test_common_neighbours():
    first, second = (
        np.random.default_rng(1).permutation(np.array(list(nx.non_edges(GRAPH)) + list(GRAPH.edges)))[:500].T
    )
    common = [list(nx.common_neighbors(GRAPH, *pair)) for pair in zip(first, second, strict=True)]
    graph = adjacency(from_graph(GRAPH))
    assert common_neighbours(graph, first, second).tolist() == list(map(len, common))
    assert common_neighbours(graph, first, second, np.arange(100)).tolist() == list(map(sum, common))


def test_edges_inside_groups():
    node, group = np.nonzero(np.random.default_rng(1).random((100, 5)) < [0, 0.02, 0.3, 0.6, 1])
    found = subgraphs(replace(from_graph(GRAPH), groups=Memberships(node, group, pl.Series(range(5))))).edges
    assert found.tolist() == [GRAPH.subgraph(node[group == at]).number_of_edges() for at in range(5)]


@pytest.mark.parametrize(
    ("form", "drawn"),
    [
        (Distribution("x"), lambda rng: rng.normal(size=400)),
        (Shares(list("abcd")), lambda rng: rng.multinomial(400, [0.1, 0.2, 0.3, 0.4])),
    ],
)
def test_chance_is_the_mean_distance_between_two_draws(form, drawn):
    rng = np.random.default_rng(1)
    pairs = [(form.keep(drawn(rng)), form.keep(drawn(rng))) for _ in range(200)]
    assert np.mean([form.distance(*pair) for pair in pairs]) == pytest.approx(form.chance(*pairs[0]), rel=0.1)


def test_a_heavy_tail_gets_logarithmic_axes_and_a_histogram_loses_nothing():
    form, rng = Distribution("x"), np.random.default_rng(1)
    tail = form.chart([form.keep([1, 1, 1, 100])])
    assert (tail.x_axis.log, tail.ys[0][0], tail.ys[0][-1]) == (True, 1, 0.25)
    for values in (rng.normal(size=5000), rng.integers(-70, 300, 5000), [3, 3]):
        assert form.chart([form.keep(values)]).ys[0].sum() == pytest.approx(1)


@pytest.mark.parametrize("log", [False, True])
def test_ticks_are_few_distinct_and_on_the_axis(log):
    rng = np.random.default_rng(1)
    for _ in range(200):
        low = 10 ** rng.uniform(-9, 9)
        scale = Scale.covering(
            Axis("x", log=log), np.array([low, low * (1 + 10 ** rng.uniform(-2, 9))]), 0, 100
        )
        places, labels = zip(*scale.ticks, strict=True)
        assert 2 <= len(set(labels)) == len(labels) <= 7
        assert 0 <= min(places) <= max(places) <= 100


def test_a_scatter_stays_inside_its_frame():
    cloud, fit = (
        Points(np.arange(100.0), np.arange(100.0) ** 2),
        Points(np.array([1, 99]), np.array([1, 99**2])),
    )
    paths = dict(figure(Scatter(Axis("x", log=True), Axis("y", log=True), [cloud], [fit])).paths)
    x, y = np.array(paths["cloud real"].replace("M", "").replace("h0", " ").split(), float).reshape(-1, 2).T
    assert LEFT < x.min() < x.max() < RIGHT
    assert TOP < y.min() < y.max() < BOTTOM
    assert "fit real" in paths


def test_a_drawing_puts_linked_nodes_near_each_other():
    drawings = draw([office()])
    places, edges = drawings.pictures[0].places, drawings.pictures[0].edges
    linked = np.linalg.norm(places[edges[:, 0]] - places[edges[:, 1]], axis=1).mean()
    assert linked < 0.5 * np.linalg.norm(places - places[::-1], axis=1).mean()
    assert (drawings.whole, drawings.column) == (True, "team")


def test_large_networks_are_drawn_as_parts_of_one_size():
    drawings = draw([office(size=3200), office(size=4000)])
    assert [len(picture.places) for picture in drawings.pictures] == [NODES_IN_PART] * 2
    assert all(picture.degree.min() > 0 for picture in drawings.pictures)
