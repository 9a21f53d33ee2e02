"""Rules that explore the graph from a random node."""

from graphalike.models.growth.rules.circles import Circles, alike, any_member, circle_of
from graphalike.models.growth.rules.graph import (
    Graph,
    chosen,
    degree,
    fresh_neighbour,
    in_degree,
    link,
    links,
    most_tries,
    neighbour,
    step,
)
from graphalike.runtime.arrays import Floats
from graphalike.runtime.jit import inner
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import below, exponential, gap_scale, uniform

LONGEST_STRETCH = 100_000
MOST_SEEDS = 1000
MOST_MISSES = 50
OPENING_STEPS = 7


@inner
def link_along_attributed_walk(
    graph: Graph, circles: Circles, node: int, wanted: int, dials: Floats, stream: Stream
) -> None:
    """ARW, leaping from one chance of a link to the next.

    Call a visit a chance with probability max(p_same, p_diff). Whatever the walk did before its last
    jump has no effect, so only the moves since then are made. Counted backwards from a chance, they
    are geometric in number, and began either with a jump or at the chance before.
    """
    p_same, p_diff, p_jump, p_out = dials[0], dials[1], dials[2], dials[3]
    p_chance = max(p_same, p_diff)
    p_began = 1 - (1 - p_chance) * (1 - p_jump)
    stretch = gap_scale(p_began)
    seed = at = _seed_with_an_edge(graph, circles, node, wanted, dials, stream)
    if seed < 0:
        return
    stays = uniform(stream) < p_chance
    for _ in range(most_tries(wanted)):
        if stays or uniform(stream) < p_jump:
            at, stays = seed, False
        else:
            at = at if uniform(stream) * p_began < p_chance else seed
            for _ in range(1 + _geometric(stretch, stream)):
                at = _directed_step(graph, at, p_out, stream)
        p_link = p_same if alike(circles, node, at) else p_diff
        takes = p_link == p_chance or uniform(stream) * p_chance < p_link
        if takes and link(graph, node, at) and links(graph, node) == wanted:
            return


@inner
def _seed_with_an_edge(
    graph: Graph, circles: Circles, node: int, wanted: int, dials: Floats, stream: Stream
) -> int:
    """A seed without edges is visited until the walk tries to move on. -1 if the walk ends that way."""
    p_same, p_diff, p_jump = dials[0], dials[1], dials[2]
    for _ in range(MOST_SEEDS):
        seed = _seed(circles, node, uniform(stream) * (p_same + p_diff) < p_same, stream)
        if degree(graph, seed):
            return seed
        p_link = p_same if alike(circles, node, seed) else p_diff
        takes = uniform(stream) * (1 - (1 - p_link) * p_jump) < p_link
        if (takes and link(graph, node, seed) and links(graph, node) == wanted) or p_jump == 1:
            break
    return -1


@inner
def _seed(circles: Circles, node: int, same: bool, stream: Stream) -> int:
    """An earlier node with the newcomer's label, or with another; any, where there is no such node."""
    peers = circles.arrived[circle_of(circles, node, 0)] if len(circles.place) else 0
    if same and peers:
        return any_member(circles, circle_of(circles, node, 0), stream)
    seed = below(stream, node)
    for _ in range(MOST_SEEDS if 0 < peers < node else 0):
        if not alike(circles, node, seed):
            break
        seed = below(stream, node)
    return seed


@inner
def _directed_step(graph: Graph, at: int, p_out: float, stream: Stream) -> int:
    leaving, entering = links(graph, at), in_degree(graph, at)
    outward = (entering == 0) | ((leaving > 0) & (uniform(stream) < p_out))  # no branch to mispredict
    return neighbour(graph, at, (0 if outward else leaving) + below(stream, leaving if outward else entering))


@inner
def _geometric(scale: float, stream: Stream) -> int:
    return int(min(exponential(stream) * scale, LONGEST_STRETCH))


@inner
def link_along_walk(graph: Graph, node: int, wanted: int, dials: Floats, stream: Stream) -> None:
    stretch, at, misses = gap_scale(dials[0]), below(stream, node), 0
    for _ in range(most_tries(wanted)):
        for _ in range(1 + _geometric(stretch, stream)):
            at = step(graph, node, at, stream)
        misses = 0 if link(graph, node, at) else misses + 1
        if links(graph, node) == wanted:
            return
        if misses == MOST_MISSES:
            at, misses = below(stream, node), 0


@inner
def link_by_short_walks(
    graph: Graph, traits: Floats, node: int, wanted: int, dials: Floats, stream: Stream
) -> None:
    """A node whose trait is below `p_triangle` sends the walker one step on, and any other two."""
    p_triangle, at, misses = dials[0], 0, MOST_MISSES
    for _ in range(most_tries(wanted)):
        steps = 1 if traits[at] < p_triangle else 2
        if misses == MOST_MISSES:
            at, steps, misses = below(stream, node), OPENING_STEPS, 0
        for _ in range(steps):
            at = step(graph, node, at, stream)
        misses = 0 if link(graph, node, at) else misses + 1
        if links(graph, node) == wanted:
            return


@inner
def link_by_fire(graph: Graph, node: int, most: int, dials: Floats, stream: Stream) -> None:
    """The newcomer's own list is the queue of burning nodes."""
    forward, backward = gap_scale(1 - dials[0]), gap_scale(1 - dials[0] * dials[1])
    link(graph, node, below(stream, node))
    for turn in range(most):
        if turn == links(graph, node):
            return
        burning = chosen(graph, turn)
        for inward in range(2):
            first = links(graph, burning) if inward else 0
            count = in_degree(graph, burning) if inward else links(graph, burning)
            for _ in range(min(count, _geometric(backward if inward else forward, stream))):
                if links(graph, node) == most:
                    return
                caught = fresh_neighbour(graph, node, burning, first, count, stream)
                if caught < 0:
                    break
                link(graph, node, caught)
