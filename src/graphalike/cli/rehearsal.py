"""On a first `mimic`, a helper process runs later stages on a made-up network, to compile their kernels."""

from contextlib import AbstractContextManager

import numpy as np
import polars as pl

from graphalike import rewiring
from graphalike.network import EventStream, Kind, Network
from graphalike.rewiring.anneal.energy import energy_of
from graphalike.rewiring.anneal.proposals import BlockIndex
from graphalike.rewiring.anneal.reconnect import reconnect
from graphalike.rewiring.anneal.rounds import run_round
from graphalike.rewiring.anneal.sweep import State
from graphalike.rewiring.targets.four_cycles import UNCOUNTED
from graphalike.rewiring.targets.target import Context
from graphalike.rewiring.wiring import Wiring
from graphalike.runtime.helper import compiling_ahead
from graphalike.sampling import Seed

MOST_NODES = 600


def rehearsing(real: Network | EventStream, model: str, shareable: bool) -> AbstractContextManager[None]:
    """These arguments are all that the helper learns of the real network."""
    return compiling_ahead(
        rehearse,
        nodes=min(real.num_nodes, MOST_NODES),
        directed=real.directed,
        kinds=[kind for kind in (Kind.CATEGORY, Kind.NUMBER) if kind in real.node_kinds.values()],
        twin=model == "twin",
        shareable=shareable,
        events=isinstance(real, EventStream),
    )


def rehearse(
    nodes: int, directed: bool, kinds: list[str], twin: bool, shareable: bool, events: bool = False
) -> None:
    real, sample = (made_up(nodes, directed, kinds, seed) for seed in range(2))
    if twin:  # the annealer takes about as long to compile as all that the fit does before it
        _anneal(Network(np.append(real.source, nodes), np.append(real.target, nodes + 1), nodes + 2))
    from graphalike.evaluate import compare

    compare(*(_as_log(each) if events else each for each in (real, sample))).html(shareable=shareable)


def _as_log(graph: Network) -> EventStream:
    """One event an edge, and many at a time, so that some triangles close within a window."""
    time = pl.Series(np.arange(graph.num_edges) // 100)
    columns = graph.node_attributes
    return EventStream(
        graph.source, graph.target, time, graph.num_nodes, directed=graph.directed, node_attributes=columns
    )


def _anneal(in_pieces: Network) -> None:
    """With the kinds of target that every blueprint has."""
    pairs = rewiring.Pairs.of(in_pieces)
    degrees = pairs.degrees()
    targets = [
        rewiring.NeighbourCount.alike("", pairs, degrees, 1.0),
        rewiring.MixingMatrix.of("", pairs, degrees, 1.0),
        rewiring.Correlation.of("", pairs, degrees, 1.0),
    ]
    wiring, (partition, _, bounds) = Wiring.of(pairs), rewiring.Constraints().settled(pairs.stubs())
    context = Context(pairs, wiring, degrees, Seed(0).generator())
    blocks, energy = BlockIndex.of(partition.block, wiring), energy_of(targets, context)[0]
    state = State(wiring, blocks, bounds, energy, np.zeros((0, 2)), UNCOUNTED)
    run_round(state, np.eye(1, len(degrees), dtype=np.int64)[0], 0.0, Seed(0))
    if len(degrees) >= MOST_NODES:  # a small network seldom loses a piece
        reconnect(state, rewiring.Components(partition.block, np.ones(1, bool)), context.random)


def made_up(nodes: int, directed: bool, kinds: list[str], seed: int) -> Network:
    """Each node links to a few of those just before it."""
    random = np.random.default_rng(seed)
    source = np.repeat(np.arange(1, nodes), 3)
    source, target = np.unique([source, np.maximum(source - random.integers(1, 12, len(source)), 0)], axis=1)
    values = {Kind.CATEGORY: random.choice(["a", "b", "c"], nodes), Kind.NUMBER: random.random(nodes)}
    columns = pl.DataFrame({str(kind): values[Kind(kind)] for kind in kinds})
    return Network(source, target, nodes, directed=directed, node_attributes=columns)
