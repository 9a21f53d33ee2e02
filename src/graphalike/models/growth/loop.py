"""The one growth loop. A model supplies only the rule by which a newcomer picks its targets."""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from graphalike.models.growth.rules.attachment import (
    link_and_close_triangles,
    link_by_in_degree,
    link_by_likeness,
    link_through_circles,
    link_through_relays,
    link_uniformly,
)
from graphalike.models.growth.rules.circles import Circles, add_weight, join
from graphalike.models.growth.rules.graph import OUT_COUNT, Graph, chosen, link, links, settle, wide
from graphalike.models.growth.rules.walks import (
    link_along_attributed_walk,
    link_along_walk,
    link_by_fire,
    link_by_short_walks,
)
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import progress
from graphalike.runtime.jit import kernel
from graphalike.runtime.memory import require_memory
from graphalike.sampling import Edges, Seed
from graphalike.sampling.seeds import Stream
from graphalike.stats.adjacency import MOST_NODES, Adjacency

NODES_PER_CALL = 2**14  # bounds the wait for Ctrl-C
BYTES_PER_NODE = 200
BYTES_PER_EDGE = 36
BYTES_PER_MEMBERSHIP = 60


class Rule(IntEnum):
    UNIFORM = auto()
    IN_DEGREE = auto()
    TRIANGLES = auto()
    RELAYS = auto()
    LIKENESS = auto()
    CIRCLES = auto()
    ATTRIBUTED_WALK = auto()
    WALK = auto()
    SHORT_WALKS = auto()
    FIRE = auto()


@dataclass(frozen=True)
class Newcomers:
    """What is settled before any link is chosen, for nodes in order of arrival."""

    wanted: Ints
    """Each node's number of links. A fire has no such number, and may use what earlier ones left."""
    clock: Floats
    """Time, from 0 at the first node to 1 at the end of the data."""
    member: Ints
    circle: Ints
    """Node `member[i]` has the label or group `circle[i]`."""


class _Given(NamedTuple):
    initial: Adjacency
    allowed: Ints
    traits: Floats
    dials: Floats


def require_room(nodes: float, edges: float, memberships: float = 0) -> None:
    needed = nodes * BYTES_PER_NODE + edges * BYTES_PER_EDGE + memberships * BYTES_PER_MEMBERSHIP
    require_memory(needed, f"Growing {nodes:,.0f} nodes and up to {edges:,.0f} edges")
    if nodes > MOST_NODES:
        raise GraphalikeError(f"At most {MOST_NODES:,} nodes can be grown. Ask for a smaller --size.")


def grow(rule: Rule, dials: list[float], initial: Adjacency, newcomers: Newcomers, seed: Seed) -> Edges:
    """Edges in order of source, each to an earlier node. The first nodes link as in `initial`."""
    nodes = len(newcomers.wanted)
    most_edges = int(newcomers.wanted.sum()) + len(initial.neighbours)
    require_room(nodes, most_edges, len(newcomers.member))
    graph = Graph.empty(nodes, most_edges)
    circles = Circles.empty(newcomers.member, newcomers.circle, nodes)
    traits = seed.child("traits").generator().random(nodes) if rule == Rule.SHORT_WALKS else newcomers.clock
    allowed = np.cumsum(newcomers.wanted) if rule == Rule.FIRE else newcomers.wanted
    given, stream = _Given(initial, allowed, traits, np.array(dials, np.float64)), seed.stream()
    with progress("Growing", nodes) as advance:
        for first in range(0, nodes, NODES_PER_CALL):
            last = min(first + NODES_PER_CALL, nodes)
            _grow(int(rule), first, last, given, graph, circles, stream)
            advance(last - first)
    source = np.repeat(np.arange(nodes, dtype=np.int32), graph.lists[:, OUT_COUNT])
    return Edges(source, graph.ends[: len(source)].copy())


@kernel
def _grow(
    rule: int, first: int, last: int, given: _Given, graph: Graph, circles: Circles, stream: Stream
) -> None:
    initial, allowed, traits, dials = given
    for node in range(first, last):
        wanted = min(node, allowed[node] - (graph.used[0] if rule == Rule.FIRE else 0))
        if node < len(initial.start) - 1:
            for at in range(initial.start[node], initial.start[node + 1]):
                link(graph, node, wide(initial.neighbours[at]))
        elif wanted <= 0:
            pass
        elif rule == Rule.UNIFORM:
            link_uniformly(graph, node, wanted, stream)
        elif rule == Rule.IN_DEGREE:
            link_by_in_degree(graph, node, wanted, dials, stream)
        elif rule == Rule.TRIANGLES:
            link_and_close_triangles(graph, node, wanted, dials, stream)
        elif rule == Rule.RELAYS:
            link_through_relays(graph, traits, node, wanted, dials, stream)
        elif rule == Rule.LIKENESS:
            link_by_likeness(graph, circles, node, wanted, dials, stream)
        elif rule == Rule.CIRCLES:
            link_through_circles(graph, circles, node, wanted, dials, stream)
        elif rule == Rule.ATTRIBUTED_WALK:
            link_along_attributed_walk(graph, circles, node, wanted, dials, stream)
        elif rule == Rule.WALK:
            link_along_walk(graph, node, wanted, dials, stream)
        elif rule == Rule.SHORT_WALKS:
            link_by_short_walks(graph, traits, node, wanted, dials, stream)
        else:
            link_by_fire(graph, node, wanted, dials, stream)
        join(circles, node)
        if rule == Rule.LIKENESS or rule == Rule.CIRCLES:
            add_weight(circles, node)
            for index in range(links(graph, node)):
                add_weight(circles, chosen(graph, index))
        settle(graph, node)
