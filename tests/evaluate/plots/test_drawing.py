import networkx as nx
import numpy as np
import pytest
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist

from graphalike.evaluate.plots.drawing import NODES_IN_PART, drawings_of
from tests.evaluate.networks import from_graph, office, relabelled, with_shuffled


def test_a_drawing_puts_linked_nodes_near_each_other():
    drawings = drawings_of([office()])
    places, edges = drawings.pictures[0].places, drawings.pictures[0].edges
    linked = np.linalg.norm(places[edges[:, 0]] - places[edges[:, 1]], axis=1).mean()
    assert linked < 0.5 * np.linalg.norm(places - places[::-1], axis=1).mean()
    assert (drawings.whole, drawings.column) == (True, "team")


def test_large_networks_are_drawn_as_parts_of_one_size():
    drawings = drawings_of([office(size=3200), office(size=6400)])
    assert [len(picture.places) for picture in drawings.pictures] == [NODES_IN_PART] * 2
    assert all(picture.degree.min() > 0 for picture in drawings.pictures)


def grid(side):
    return from_graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)))


def test_a_grid_is_drawn_as_a_grid():
    places = drawings_of([grid(50)]).pictures[0].places
    assert procrustes(np.column_stack(np.divmod(np.arange(2500), 50)), places)[2] < 0.02


def test_the_part_of_a_large_map_is_one_district():
    picture = drawings_of([relabelled(grid(90))]).pictures[0]
    district = nx.Graph(picture.edges.tolist())
    assert (len(district), nx.is_connected(district)) == (NODES_IN_PART, True)


def test_neither_colours_nor_being_the_sample_change_the_shape():
    real, same, shuffled = drawings_of([office(), office(), with_shuffled(office(), "team")]).pictures
    assert np.array_equal(real.places, same.places)
    assert procrustes(real.places, shuffled.places)[2] < 1e-9


@pytest.mark.parametrize("sizes", [[300, 300, 300], [500, 40, 40, *[3] * 50, *[1] * 200], [1] * 50])
def test_components_lie_apart_and_inside_the_picture(sizes):
    graph = nx.disjoint_union_all(nx.random_labeled_tree(size, seed=1) for size in sizes)
    places = drawings_of([from_graph(graph)]).pictures[0].places
    assert ((places >= 0) & (places <= 1)).all()
    piece = np.repeat(np.arange(len(sizes)), sizes)
    assert pdist(places)[pdist(piece[:, None]) > 0].min() > 0.005
