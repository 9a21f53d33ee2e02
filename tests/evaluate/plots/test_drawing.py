import numpy as np

from graphalike.evaluate.plots.drawing import NODES_IN_PART, drawings_of
from tests.evaluate.networks import office


def test_a_drawing_puts_linked_nodes_near_each_other():
    drawings = drawings_of([office()])
    places, edges = drawings.pictures[0].places, drawings.pictures[0].edges
    linked = np.linalg.norm(places[edges[:, 0]] - places[edges[:, 1]], axis=1).mean()
    assert linked < 0.5 * np.linalg.norm(places - places[::-1], axis=1).mean()
    assert (drawings.whole, drawings.column) == (True, "team")


def test_large_networks_are_drawn_as_parts_of_one_size():
    drawings = drawings_of([office(size=3200), office(size=4000)])
    assert [len(picture.places) for picture in drawings.pictures] == [NODES_IN_PART] * 2
    assert all(picture.degree.min() > 0 for picture in drawings.pictures)
