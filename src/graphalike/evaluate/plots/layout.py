"""Places for the nodes of a small graph, from its edges alone.

Each component starts from its hop distances (Brandes and Pich 2006), which unfolds a map or a mesh.
Springs and repulsion (Fruchterman and Reingold 1991) then part its clumps. No force pulls to the
centre, since that would press every network into the same disc.
"""

import numpy as np

from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.jit import kernel
from graphalike.stats.adjacency import Adjacency, adjacency_of
from graphalike.stats.structure.breadth_first import search

LANDMARKS = 32
STEPS = 200
FIRST_STRIDE, LAST_STRIDE = 0.1, 0.002  # of a piece's radius
FEWEST_REPELLING, MOST_REPELLING = 200, 1500
OUTSKIRTS = 1.15  # times the radius that holds nine nodes in ten
SMALL_PIECE_SHRINKS = 0.6
GAP = 0.5


def force_layout(graph: Adjacency, piece: Ints, rng: np.random.Generator) -> Floats:
    """A row of x and y for each node. `piece` numbers the components from the largest to the smallest."""
    order = np.lexsort((rng.random(len(piece)), piece))
    number = np.argsort(order)
    graph, piece = adjacency_of(number[graph.owners], number[graph.neighbours], len(piece)), piece[order]
    borders = np.append(0, np.cumsum(np.bincount(piece)))
    places = _relaxed(graph, piece, borders, _unfolded(graph, borders, rng))
    return _packed(places, piece, borders)[number]


def _unfolded(graph: Adjacency, borders: Ints, rng: np.random.Generator) -> Floats:
    """Classical scaling of the distances to some landmarks. A piece's nodes are in random order."""
    places = rng.normal(scale=0.1, size=(graph.num_nodes, 2))  # parts nodes that have the same distances
    firsts = borders[:-1][np.diff(borders) >= LANDMARKS]
    squares = np.column_stack(
        [search(graph, firsts + turn, np.zeros_like(firsts)).farness ** 2.0 for turn in range(LANDMARKS)]
    )
    for first, last in zip(firsts, borders[1:], strict=False):
        centred = squares[first:last] - squares[first:last].mean(axis=0)
        centred -= centred.mean(axis=1, keepdims=True)
        spread, axes = np.linalg.eigh(centred.T @ centred)
        unit = (np.maximum(spread[-2:], 1) / len(centred)) ** 0.25  # from squared hops back to hops
        places[first:last] += centred @ axes[:, -2:][:, ::-1] / unit[::-1]
    return places


def _relaxed(graph: Adjacency, piece: Ints, borders: Ints, places: Floats) -> Floats:
    sizes, owners = np.diff(borders), graph.owners
    grip = np.maximum(graph.degrees, 1) ** -0.5  # or a dense core would collapse to a dot
    lengths = np.hypot(*(places[owners] - places[graph.neighbours]).T)
    tension = sums_by(piece[owners], grip[owners] * grip[graph.neighbours] * lengths**2, len(sizes))
    # At this scale the springs and the repulsion balance, so no steps go on swelling or shrinking.
    places = places * np.sqrt(sizes * (sizes - 1) / np.maximum(tension, 1e-9))[piece, None]
    radius = np.sqrt(sums_by(piece, (_centred(places, piece) ** 2).sum(axis=1)) / sizes)
    x, y = np.ascontiguousarray(places.T, np.float32)
    fx, fy = np.empty((2, len(x)), np.float32)
    repelling = np.geomspace(FEWEST_REPELLING, MOST_REPELLING, STEPS).astype(int).tolist()
    for turn, stride in enumerate(np.geomspace(FIRST_STRIDE, LAST_STRIDE, STEPS)):
        _step(*graph, borders, grip, stride * radius + 1e-9, repelling[turn], turn, x, y, fx, fy)
    return np.column_stack([x, y]).astype(np.float64)


def _packed(places: Floats, piece: Ints, borders: Ints) -> Floats:
    """The largest piece in the middle and the others in rings around it, each with room by its nodes."""
    places = _centred(places, piece)
    radius = np.hypot(*places.T)
    limit = OUTSKIRTS * np.quantile(radius[: borders[1]], 0.9) + 1e-9
    places /= np.maximum(radius / limit, 1)[:, None] ** 0.75  # or stragglers would take most of the room
    widest = np.maximum.reduceat(np.hypot(*places.T), borders[:-1])
    sizes = np.diff(borders)
    room = np.sqrt(sizes) * np.interp(sizes / sizes[0], [0, 1], [SMALL_PIECE_SHRINKS, 1])
    places *= (room / np.maximum(widest, 1e-9))[piece, None]
    return places + _rings(room + GAP)[piece]


def _rings(room: Floats) -> Floats:
    """Centres for discs of these descending radii, so that none overlap."""
    centres, first, inner = np.zeros((len(room), 2)), 1, room[0]
    while first < len(room):
        ring = inner + room[first]
        arcs = 2 * np.arcsin(room[first:] / ring)
        ends = np.cumsum(arcs)
        count = np.searchsorted(ends, 2 * np.pi, "right")
        angle = (ends - arcs / 2)[:count] * 2 * np.pi / ends[count - 1]
        centres[first : first + count] = ring * np.column_stack([np.cos(angle), np.sin(angle)])
        first, inner = first + int(count), ring + room[first]
    return centres


def _centred(places: Floats, piece: Ints) -> Floats:
    sums = np.column_stack([sums_by(piece, axis) for axis in places.T])
    return places - (sums / np.bincount(piece)[:, None])[piece]


@kernel
def _step(
    start: Ints,
    neighbours: Ints,
    borders: Ints,
    grip: Floats,
    strides: Floats,
    repelling: int,
    turn: int,
    x: Floats,
    y: Floats,
    fx: Floats,
    fy: Floats,
) -> None:
    """Nodes take turns to repel the rest of their piece, at most `repelling` of them in one step."""
    for piece in range(len(strides)):
        first, last = borders[piece], borders[piece + 1]
        for node in range(first, last):
            pull_x = pull_y = 0.0
            for at in range(start[node], start[node + 1]):
                pull_x += grip[neighbours[at]] * (x[neighbours[at]] - x[node])
                pull_y += grip[neighbours[at]] * (y[neighbours[at]] - y[node])
            fx[node], fy[node] = grip[node] * pull_x, grip[node] * pull_y
        every = 1 + (last - first) // repelling
        for other in range(first + turn % every, last, every):
            from_x, from_y, weight = x[other], y[other], np.float32(every)
            for each in range(np.uint64(first), np.uint64(last)):  # no sum across it, so it runs in SIMD
                across, up = x[each] - from_x, y[each] - from_y
                push = weight / (across * across + up * up + np.float32(0.01))
                fx[each] += push * across
                fy[each] += push * up
        for node in range(first, last):
            damping = strides[piece] / (strides[piece] + np.sqrt(fx[node] * fx[node] + fy[node] * fy[node]))
            x[node] += damping * fx[node]
            y[node] += damping * fy[node]
