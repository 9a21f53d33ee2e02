"""KronFit (Leskovec and Faloutsos 2007): the initiator of highest likelihood, over unknown node orders.

Metropolis swaps sample the order, and a Newton step on the sampled gradient moves the initiator.
The likelihood is that of the empty graph, a series that the window sums level by level, corrected
at each edge. So a step takes time in proportion to the edges.
"""

import math
from functools import reduce

import numpy as np

from graphalike.models.hierarchical.incidence import Incidence, incidence
from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.feedback import progress
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.kronecker import Window
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below, uniform

FIELD_BITS = 6  # a node's place is packed as fields of a few digits, each looked up in one table
FIELD = 1 << FIELD_BITS
SERIES_TERMS = 4
LOWEST, HIGHEST = 1e-4, 0.9999
LARGEST_STEP = 0.3
MOMENTUM = 0.7
EDGE_VISITS_PER_STEP = 400_000
MOST_SWEEPS = 8
EDGES_KEPT_PER_NODE = 2
FEWEST_EDGES_KEPT = 2**15
SHARE_OF_ONE_DIGIT = 0.4
STEPS_AVERAGED = 25
TOLERANCE = 0.005


def kronfit(network: Network, order: int, iterations: int, seed: Seed) -> tuple[Floats, bool]:
    """The initiator, and whether it had settled."""
    window = Window(order, network.num_nodes, network.directed)
    edges, network = network.num_edges, _thinned(network, seed)
    highest, slope = HIGHEST * (network.num_edges / edges) ** (1 / window.levels), np.linspace(1, 0.55, order)
    initiator = window.scaled_to(np.outer(slope, slope), network.num_edges).clip(LOWEST, highest)
    chain, step = _Chain(network, window, initiator, seed), np.zeros((order, order))
    path: list[Floats] = []
    sweeps = min(MOST_SWEEPS, -(-EDGE_VISITS_PER_STEP // network.num_edges))
    with progress("Fitting the initiator", iterations) as advance:
        while len(path) < iterations and not _settled(path):
            chain.move(initiator, sweeps)
            step = MOMENTUM * step + _newton_step(window, initiator, chain.uses(initiator), highest)
            moved = (initiator * np.exp(step)).clip(LOWEST, highest)
            step, initiator = np.log(moved / initiator), moved
            path.append(initiator)
            advance(1)
    initiator = window.scaled_to(np.mean(path[-STEPS_AVERAGED:], axis=0), edges)
    if order**window.levels == window.size:  # any order of the rows is then the same model
        strongest = np.argsort(-(initiator + initiator.T).sum(axis=0), kind="stable")
        initiator = initiator[np.ix_(strongest, strongest)]
    return initiator, _settled(path)


def _thinned(network: Network, seed: Seed) -> Network:
    """Where degrees are high the swaps freeze in a poor order, and that biases the fit. A random share
    of a Kronecker graph's edges is one too, with a multiple of the initiator, and there they mix."""
    most = max(FEWEST_EDGES_KEPT, EDGES_KEPT_PER_NODE * network.num_nodes)
    kept = seed.child("thinning").generator().permutation(network.num_edges)[:most]
    return Network(network.source[kept], network.target[kept], network.num_nodes, directed=network.directed)


def _settled(path: list[Floats]) -> bool:
    """Whether the mean of the latest steps is where that of the steps before was."""
    if len(path) < 3 * STEPS_AVERAGED or len(path) % STEPS_AVERAGED:
        return False
    before, latest = np.split(np.array(path[-2 * STEPS_AVERAGED :]), 2)
    return bool(np.abs(latest.mean(axis=0) - before.mean(axis=0)).max() < TOLERANCE)


def _newton_step(window: Window, initiator: Floats, observed: Floats, highest: float) -> Floats:
    """In the logarithms of the entries, with the curvature of independent levels."""
    expected = np.sum([window.uses(initiator**power) for power in range(1, SERIES_TERMS + 1)], axis=0)
    if not window.directed:
        observed, expected = (observed + observed.T) / 2, (expected + expected.T) / 2
    gradient, uses = (observed - expected).ravel(), np.maximum(observed, expected).ravel() + 1
    curvature = np.diag(uses) + (window.levels - 1) * np.outer(uses, uses) / uses.sum()
    entries = initiator.ravel()
    free = ~(((entries >= highest) & (gradient > 0)) | ((entries <= LOWEST) & (gradient < 0)))
    step = np.zeros(initiator.shape)
    step.ravel()[free] = np.linalg.solve(curvature[np.ix_(free, free)], gradient[free])
    step *= LARGEST_STEP / max(LARGEST_STEP, np.abs(step).max())
    return step if window.directed else (step + step.T) / 2


class _Chain:
    """A place in the Kronecker power for each node. It starts with the best-linked at the likeliest."""

    def __init__(self, network: Network, window: Window, initiator: Floats, seed: Seed) -> None:
        size, order = network.num_nodes, window.order
        self.network, self.window, self.stream = network, window, seed.child("swaps").stream()
        per_field = max(digits for digits in range(1, FIELD_BITS + 1) if order**digits <= FIELD)
        self.digits = [min(per_field, left) for left in range(window.levels, 0, -per_field)]
        place, code, strength = np.arange(size), np.zeros(size, np.int64), np.ones(size)
        for field, table in enumerate(self._powers(initiator)):
            place, value = np.divmod(place, len(table))
            code |= value << (field * FIELD_BITS)
            strength *= table.sum(axis=1)[value]
        self.graph = incidence(network)
        degree = np.diff(self.graph.start)
        self.node_at, self.code = np.zeros(size, np.int64), np.zeros(size, np.int64)
        self.node_at[np.argsort(strength, kind="stable")] = np.argsort(degree + seed.generator().random(size))
        self.code[self.node_at] = code

    def move(self, initiator: Floats, sweeps: int) -> None:
        powers, tables = self.window.order ** np.arange(self.window.levels), self._tables(initiator)
        for _ in range(sweeps):
            _sweep(self.graph, tables, powers, self.window.order, self.node_at, self.code, self.stream)

    def uses(self, initiator: Floats) -> Floats:
        """The slope of the edges' part of the likelihood, in the logarithm of each entry."""
        order, tables = self.window.order, self._tables(initiator)
        by_field, uses = np.zeros_like(tables), np.zeros((order, order))
        _tally(self.graph, tables, self.code, by_field)
        for tally, digits in zip(by_field, self.digits, strict=True):
            tally = tally[: order**digits, : order**digits]
            for digit in range(digits):
                shape = (order**digit, order, order ** (digits - digit - 1))
                uses += tally.reshape(shape * 2).sum(axis=(0, 2, 3, 5))
        return uses

    def _powers(self, initiator: Floats) -> list[Floats]:
        return [reduce(np.kron, [initiator] * digits) for digits in self.digits]

    def _tables(self, initiator: Floats) -> Floats:
        return np.stack([np.pad(power, (0, FIELD - len(power))) for power in self._powers(initiator)])


@inner
def _probability(tables: Floats, own: int, other: int, incoming: int) -> float:
    source, target = (other, own) if incoming else (own, other)
    probability = 1.0
    for field in range(len(tables)):
        probability *= tables[field, np.uint64(source & (FIELD - 1)), np.uint64(target & (FIELD - 1))]
        source, target = source >> FIELD_BITS, target >> FIELD_BITS
    return probability


@inner
def _gain(graph: Incidence, tables: Floats, code: Ints, node: int, partner: int) -> float:
    """The change in log-likelihood at the edges of `node`, if it swaps places with `partner`."""
    gain, above, beneath = 0.0, 1.0, 1.0
    for at in range(graph.start[node], graph.start[node + 1]):
        other, incoming = graph.links[at] >> 1, graph.links[at] & 1
        if other == partner and incoming:  # an edge between the two counts once
            continue
        before = _probability(tables, code[node], code[other], incoming)
        after = _probability(tables, code[partner], code[node if other == partner else other], incoming)
        above, beneath = above * after * (1 - before), beneath * before * (1 - after)
        if min(above, beneath) < 1e-150:
            gain, above, beneath = gain + math.log(above / beneath), 1.0, 1.0
    return gain + math.log(above / beneath)


@kernel
def _sweep(
    graph: Incidence, tables: Floats, powers: Ints, order: int, node_at: Ints, code: Ints, stream: Stream
) -> None:
    """Offer each place a swap with one whose number differs in one digit, or by an exchange of two.

    The offers are symmetric, and a node with many edges accepts far more of them than of random ones.
    """
    for place in range(len(node_at)):
        first, second = powers[below(stream, len(powers))], powers[below(stream, len(powers))]
        digit = place // first % order
        near = place + (place // second % order - digit) * (first - second)
        if uniform(stream) < SHARE_OF_ONE_DIGIT:
            near = place + ((digit + 1 + below(stream, order - 1)) % order - digit) * first
        if near == place or near >= len(node_at):
            continue
        node, partner = node_at[place], node_at[near]
        gain = _gain(graph, tables, code, node, partner) + _gain(graph, tables, code, partner, node)
        if gain > 0 or uniform(stream) < math.exp(gain):
            node_at[place], node_at[near] = partner, node
            code[node], code[partner] = code[partner], code[node]


@kernel
def _tally(graph: Incidence, tables: Floats, code: Ints, by_field: Floats) -> None:
    for node in range(len(code)):
        for at in range(graph.start[node], graph.start[node + 1]):
            if graph.links[at] & 1:
                continue
            source, target = code[node], code[graph.links[at] >> 1]
            probability = _probability(tables, source, target, 0)
            weight = (1 - probability**SERIES_TERMS) / (1 - probability)
            for field in range(len(tables)):
                by_field[field, source & (FIELD - 1), target & (FIELD - 1)] += weight
                source, target = source >> FIELD_BITS, target >> FIELD_BITS
