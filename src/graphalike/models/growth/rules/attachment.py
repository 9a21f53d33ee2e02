"""Rules that pick by in-degree. Each adds one to it, or no newcomer could ever be picked."""

import math

from graphalike.models.growth.rules.circles import (
    Circles,
    alike,
    any_member,
    circle_count,
    circle_of,
    member_by_weight,
)
from graphalike.models.growth.rules.graph import (
    Graph,
    by_in_degree,
    chosen,
    degree,
    fresh_neighbour,
    in_degree,
    link,
    links,
    most_tries,
    neighbour,
    step,
    wide,
)
from graphalike.runtime.arrays import Floats
from graphalike.runtime.jit import inner
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import below, uniform

MOST_RELAYS = 100
MOST_CITERS_WEIGHED = 16
MOST_FAILED_CLOSINGS = 16


@inner
def link_uniformly(graph: Graph, node: int, wanted: int, stream: Stream) -> None:
    for _ in range(most_tries(wanted)):
        if link(graph, node, below(stream, node)) and links(graph, node) == wanted:
            return


@inner
def link_by_in_degree(graph: Graph, node: int, wanted: int, dials: Floats, stream: Stream) -> None:
    attractiveness = dials[0]
    for _ in range(most_tries(wanted)):
        if (
            link(graph, node, by_in_degree(graph, node, attractiveness, stream))
            and links(graph, node) == wanted
        ):
            return


@inner
def link_and_close_triangles(graph: Graph, node: int, wanted: int, dials: Floats, stream: Stream) -> None:
    p_triangle, anchor = dials[0], wide(-1)
    for _ in range(most_tries(wanted)):
        target = wide(-1)
        if anchor >= 0 and uniform(stream) < p_triangle:
            target = fresh_neighbour(graph, node, anchor, 0, degree(graph, anchor), stream)
        if target >= 0:
            link(graph, node, target)
        else:
            target = by_in_degree(graph, node, 1.0, stream)
            anchor = target if link(graph, node, target) else -1
        if links(graph, node) == wanted:
            return


@inner
def link_through_relays(
    graph: Graph, clock: Floats, node: int, wanted: int, dials: Floats, stream: Stream
) -> None:
    ageing, p_relay = dials[0], dials[1]
    for _ in range(most_tries(wanted)):
        target = by_in_degree(graph, node, 1.0, stream)
        for _ in range(MOST_RELAYS):
            obsolete = -math.expm1(-ageing * (clock[node] - clock[target]))
            if in_degree(graph, target) == 0 or uniform(stream) >= obsolete * p_relay:
                break
            target = _citer_by_in_degree(graph, target, stream)
        if link(graph, node, target) and links(graph, node) == wanted:
            return


@inner
def _citer_by_in_degree(graph: Graph, node: int, stream: Stream) -> int:
    """A hub's citers are too many to weigh at each relay, so a random few of them stand in."""
    count, picked, total = in_degree(graph, node), -1, 0
    for turn in range(min(count, MOST_CITERS_WEIGHED)):
        index = turn if count <= MOST_CITERS_WEIGHED else below(stream, count)
        citer = neighbour(graph, node, links(graph, node) + index)
        total += in_degree(graph, citer) + 1
        picked = citer if below(stream, total) <= in_degree(graph, citer) else picked
    return picked


@inner
def link_by_likeness(
    graph: Graph, circles: Circles, node: int, wanted: int, dials: Floats, stream: Stream
) -> None:
    same, different = dials[0], 1 - dials[0]
    for _ in range(most_tries(wanted)):
        target = _by_shared_circles(graph, circles, node, different, max(same - different, 0.0), stream)
        if same < different and alike(circles, node, target) and uniform(stream) * different >= same:
            continue
        if link(graph, node, target) and links(graph, node) == wanted:
            return


@inner
def link_through_circles(
    graph: Graph, circles: Circles, node: int, wanted: int, dials: Floats, stream: Stream
) -> None:
    p_triangle, attribute_weight, focal_weight = dials[0], dials[1], dials[2]
    failed = 0
    for _ in range(most_tries(wanted)):
        if links(graph, node) and failed < MOST_FAILED_CLOSINGS and (failed or uniform(stream) < p_triangle):
            target = _two_steps_away(graph, circles, node, focal_weight, stream)
            failed = 0 if link(graph, node, target) else failed + 1
        elif link(graph, node, _by_shared_circles(graph, circles, node, 1.0, attribute_weight, stream)):
            failed = 0
        if links(graph, node) == wanted:
            return


@inner
def _by_shared_circles(
    graph: Graph, circles: Circles, node: int, base: float, bonus: float, stream: Stream
) -> int:
    """In proportion to (in-degree + 1) times (`base` + `bonus` for each circle shared)."""
    inside = 0
    for index in range(circle_count(circles, node)):
        inside += circles.weight[circle_of(circles, node, index)]
    left = uniform(stream) * (bonus * inside + base * (graph.used[0] + node))
    for index in range(circle_count(circles, node)):
        circle = circle_of(circles, node, index)
        left -= bonus * circles.weight[circle]
        if left < 0:
            return member_by_weight(circles, circle, stream)
    return by_in_degree(graph, node, 1.0, stream)


@inner
def _two_steps_away(graph: Graph, circles: Circles, node: int, focal_weight: float, stream: Stream) -> int:
    """Through one of the newcomer's targets, or through one of its circles."""
    count = circle_count(circles, node)
    if uniform(stream) * (links(graph, node) + focal_weight * count) >= links(graph, node):
        circle = circle_of(circles, node, below(stream, count))
        if circles.arrived[circle]:
            return any_member(circles, circle, stream)
    return step(graph, node, chosen(graph, below(stream, links(graph, node))), stream)
