"""Pictures of networks: whole if they are small, and otherwise like parts of each."""

from collections.abc import Sequence

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.classes import Categories
from graphalike.evaluate.plots.layout import force_layout
from graphalike.evaluate.sections.attributes import measured_columns
from graphalike.network import Network
from graphalike.report.charts import COLOURS, Drawing, Drawings
from graphalike.runtime.arrays import Bools, Floats, Ints
from graphalike.runtime.threads import map_in_order
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.breadth_first import search
from graphalike.stats.structure.community import leiden

MOST_NODES_WHOLE = 6000
MOST_EDGES_WHOLE = 100_000
NODES_IN_PART = 1000
MOST_EDGES_DRAWN = 15_000
WALK_STEPS = 12
HUB_QUANTILE = 0.99


def drawings_of(networks: Sequence[Network]) -> Drawings:
    """The first network is the real one, and decides the colours."""
    whole = all(n.num_nodes <= MOST_NODES_WHOLE and n.num_edges <= MOST_EDGES_WHOLE for n in networks)
    size = min(NODES_IN_PART, *(network.num_nodes for network in networks))
    column, classes = _colouring(networks)

    def picture(network: Network) -> Drawing:
        if column is None:
            return _drawing(network, np.arange(network.num_nodes) if whole else _part(network, size))
        codes = classes.codes(network.node_attributes[column])
        nodes = np.arange(network.num_nodes) if whole else _part(network, size, codes == 0)
        return _drawing(network, nodes, np.where(codes < len(classes.values), codes, COLOURS)[nodes])

    return Drawings(list(map_in_order(picture, networks)), whole, column, classes.values)


def _colouring(networks: Sequence[Network]) -> tuple[str | None, Categories]:
    """Of the categories that every network has, one that is assortative and has several values."""
    shared = {
        name: classes
        for name, classes in measured_columns(networks[0]).items()
        if isinstance(classes, Categories) and all(name in network.node_kinds for network in networks)
    }
    if not shared:
        return None, Categories([])

    def interest(name: str) -> float:
        colours = min(len(shared[name].values), COLOURS)
        return float(abs(np.nan_to_num(stats.assortativity(networks[0], name))) * np.log1p(colours))

    column = max(shared, key=interest)
    values = shared[column].values
    counts = np.bincount(shared[column].codes(networks[0].node_attributes[column]))[: len(values)]
    return column, Categories([values[at] for at in np.argsort(-counts, kind="stable")[:COLOURS]])


def _part(network: Network, size: int, preferred: Bools | None = None) -> Ints:
    """The nodes where short random walks from a typical hub spend most time, and then the nearest."""
    graph, piece = adjacency(network), stats.components(network)
    degree, candidates = graph.degrees, np.flatnonzero(piece == 0)
    if preferred is not None and preferred[candidates].any():
        candidates = np.flatnonzero((piece == 0) & preferred)
    hub = candidates[np.argsort(degree[candidates], kind="stable")[int(HUB_QUANTILE * (len(candidates) - 1))]]
    walkers, visits = np.zeros(len(degree), np.float32), np.zeros(len(degree))
    walkers[hub] = 1
    for _ in range(WALK_STEPS):
        leaving = (walkers / np.maximum(degree, 1)).astype(np.float32)
        visits += leaving
        walkers = graph.neighbour_sums(leaving)
    if np.count_nonzero(visits) >= size:
        return np.sort(np.argsort(-visits, kind="stable")[:size])
    hops = search(graph, np.array([hub])).farness  # on a road map the walks reach few nodes
    return np.sort(np.lexsort((hops, piece))[:size])


def _drawing(network: Network, nodes: Ints, colour: Ints | None = None) -> Drawing:
    number = np.full(network.num_nodes, -1, np.int32)
    number[nodes] = np.arange(len(nodes))
    source, target = number[network.source], number[network.target]
    inside = (source >= 0) & (target >= 0)
    part = Network(source[inside], target[inside], len(nodes), directed=network.directed)
    graph, piece, rng = adjacency(part), stats.components(part), np.random.default_rng(0)
    places = force_layout(graph, piece, rng)
    edges = np.column_stack([graph.owners, graph.neighbours])
    edges = rng.permutation(edges[edges[:, 0] < edges[:, 1]])
    if colour is None:
        colour = np.minimum(leiden(graph, rng), COLOURS)
    else:
        places = _turned(places, colour, piece == 0)
    places -= (places.min(axis=0) + places.max(axis=0)) / 2
    places = 0.5 + places / (2 * np.abs(places).max() or 1)
    return Drawing(places, edges[:MOST_EDGES_DRAWN], len(edges), graph.degrees, colour)


def _turned(places: Floats, colour: Ints, counted: Bools) -> Floats:
    """Turned or mirrored as a whole towards a bearing for each colour, so like networks lie alike."""
    bearing = 2 * np.pi * colour[counted] / (colour.max() + 1)
    left, _, right = np.linalg.svd(places[counted].T @ np.column_stack([np.cos(bearing), np.sin(bearing)]))
    return np.asarray(places @ left @ right)
