"""Who shares a label or a group, for rules that prefer alike nodes. Either is a circle here."""

from typing import NamedTuple

import numpy as np

from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import inner
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import below
from graphalike.stats.adjacency import Adjacency
from graphalike.stats.structure.in_neighbours import lists_by


class Circles(NamedTuple):
    of_node: Adjacency
    """Each node's circles. Its label, if nodes have one, is the first."""
    members: Adjacency
    """Each circle's members, in order of arrival."""
    place: Ints
    """For each entry of `of_node`, the node's position among that circle's members."""
    arrived: Ints
    """How many members of each circle are there yet."""
    weight: Ints
    """For each circle, the sum over those members of in-degree plus one."""
    tree: Ints
    """The same weights member by member, as a Fenwick tree for each circle."""

    @classmethod
    def empty(cls, node: Ints, circle: Ints, nodes: int) -> "Circles":
        """The circles of these pairs, before anyone has arrived."""
        count, of_node = int(circle.max(initial=-1)) + 1, lists_by(node, circle, nodes)
        members = lists_by(of_node.neighbours, of_node.owners, count)
        place, tree = np.zeros(len(node), np.int32), np.zeros(len(node), np.int64)
        return cls(of_node, members, place, np.zeros(count, np.int64), np.zeros(count, np.int64), tree)


@inner
def circle_count(circles: Circles, node: int) -> int:
    return int(circles.of_node.start[node + 1] - circles.of_node.start[node])


@inner
def circle_of(circles: Circles, node: int, index: int) -> int:
    return int(circles.of_node.neighbours[circles.of_node.start[node] + index])


@inner
def alike(circles: Circles, one: int, other: int) -> bool:
    """Whether two nodes have the same label, where each has one circle at most."""
    return len(circles.place) == 0 or bool(
        circles.of_node.neighbours[one] == circles.of_node.neighbours[other]
    )


@inner
def join(circles: Circles, node: int) -> None:
    for at in range(circles.of_node.start[node], circles.of_node.start[node + 1]):
        circle = circles.of_node.neighbours[at]
        circles.place[at] = circles.arrived[circle]
        circles.arrived[circle] += 1


@inner
def add_weight(circles: Circles, node: int) -> None:
    for at in range(circles.of_node.start[node], circles.of_node.start[node + 1]):
        circle = circles.of_node.neighbours[at]
        circles.weight[circle] += 1
        start, index = circles.members.start[circle], circles.place[at] + 1
        while start + index <= circles.members.start[circle + 1]:
            circles.tree[start + index - 1] += 1
            index += index & -index


@inner
def any_member(circles: Circles, circle: int, stream: Stream) -> int:
    """The circle must have one."""
    place = below(stream, circles.arrived[circle])
    return int(circles.members.neighbours[circles.members.start[circle] + place])


@inner
def member_by_weight(circles: Circles, circle: int, stream: Stream) -> int:
    start, arrived = circles.members.start[circle], circles.arrived[circle]
    left, place, stride = below(stream, circles.weight[circle]), 0, 1
    while 2 * stride <= arrived:
        stride *= 2
    while stride:
        if place + stride <= arrived and circles.tree[start + place + stride - 1] <= left:
            place += stride
            left -= circles.tree[start + place - 1]
        stride //= 2
    return int(circles.members.neighbours[start + place])
