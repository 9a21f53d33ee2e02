"""Places for the nodes of a small graph, by springs and repulsion, after Fruchterman and Reingold (1991).

Every pair repels, so `drawing` keeps the graph to a few thousand nodes. Each community starts in a
spot of its own, which lets few steps do.
"""

import numpy as np

from graphalike.runtime.arrays import Floats
from graphalike.runtime.jit import kernel
from graphalike.stats.adjacency import Adjacency
from graphalike.stats.structure.community import leiden

STEPS = 120
GRAVITY = 0.6
STIFFNESS = 3.5
OUTSKIRTS = 0.85


def force_layout(graph: Adjacency, bearing: Floats, rng: np.random.Generator) -> Floats:
    """A row of x and y for each node, centred in the unit square. Nodes set out towards their
    `bearing`, in radians, so that like networks come out the same way up."""
    size, community = graph.num_nodes, leiden(graph, rng)
    spots = rng.normal(size=(2, size))[:, community] + rng.normal(scale=0.1, size=(2, size))
    spots += 2 * np.array([np.cos(bearing), np.sin(bearing)])
    x, y = np.ascontiguousarray(spots * np.sqrt(size) / 4, np.float32)
    grip = STIFFNESS * np.maximum(graph.degrees, 1) ** -0.5  # or a dense core would collapse to a dot
    fx, fy = np.empty((2, size), np.float32)
    for stride in np.geomspace(np.sqrt(size) / 3, 0.05, STEPS):
        _step(graph, x, y, fx, fy, grip, stride)
    places = np.column_stack([x, y]).astype(np.float64)
    places -= np.median(places, axis=0)
    radius = np.hypot(*places.T)
    limit = np.quantile(radius, OUTSKIRTS) + 1e-9
    places /= np.maximum(radius / limit, 1)[:, None] ** 0.6  # or stragglers would take most of the room
    places -= (places.min(axis=0) + places.max(axis=0)) / 2
    return 0.5 + places / (2 * np.abs(places).max() or 1)


@kernel
def _step(
    graph: Adjacency, x: Floats, y: Floats, fx: Floats, fy: Floats, grip: Floats, stride: float
) -> None:
    start, neighbours = graph
    for node in range(len(x)):
        fx[node], fy[node] = -GRAVITY * x[node], -GRAVITY * y[node]
        for at in range(start[node], start[node + 1]):
            dx, dy = x[neighbours[at]] - x[node], y[neighbours[at]] - y[node]
            fx[node] += grip[node] * grip[neighbours[at]] * dx
            fy[node] += grip[node] * grip[neighbours[at]] * dy
    for other in range(len(x)):
        from_x, from_y = x[other], y[other]
        for node in range(len(x)):  # no sum across this loop, so it runs in SIMD
            across, up = x[node] - from_x, y[node] - from_y
            push = np.float32(1) / (across * across + up * up + np.float32(0.01))
            fx[node] += push * across
            fy[node] += push * up
    for node in range(len(x)):
        damping = stride / (stride + np.sqrt(fx[node] ** 2 + fy[node] ** 2))
        x[node] += damping * fx[node]
        y[node] += damping * fy[node]
