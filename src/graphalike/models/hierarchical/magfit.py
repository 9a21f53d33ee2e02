"""MagFit (Kim and Leskovec 2011): variational EM for hidden binary attributes.

Each node holds a belief in each of its attributes. Edges are taken as Poisson counts, as suits a
sparse graph, so all the absent pairs enter through the expected number of edges. That is summed
over the combinations of attributes rather than over pairs, and a round takes time in proportion to
edges * attributes + nodes * 2**attributes.
"""

import math

import numpy as np
from scipy.special import xlogy

from graphalike.models.hierarchical.incidence import Incidence, incidence
from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.feedback import progress
from graphalike.runtime.jit import inner, kernel
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Seed

STARTS = 4
ROUNDS_OF_A_START = 25
NODES_PER_FIELD = 256  # between updates of the expected degrees, which all nodes share
PRIOR_EDGES = 0.1  # in each cell of an affinity, so that none is zero
TOLERANCE = 1e-4  # gain in the bound for each edge


class Beliefs:
    """The state of the fit: `ones[node, attribute]` is the belief that the value is 1."""

    def __init__(self, network: Network, ones: Floats, affinities: Floats) -> None:
        self.network, self.ones, self.affinities = network, ones, affinities
        self.graph = incidence(network)
        self.nodes = np.zeros(2 ** len(affinities))
        """The expected nodes in each combination."""
        _count_nodes(ones, self.nodes)

    def update_beliefs(self) -> None:
        share = self.ones.mean(axis=0).clip(1e-6, 1 - 1e-6)
        prior, batch = np.log(share / (1 - share)), min(NODES_PER_FIELD, 1 + len(self.ones) // 32)
        logs, sides = np.log(self.affinities), 2 if self.network.directed else 1
        _sweep(self.graph, (self.affinities, logs, prior), sides, batch, self.ones, self.nodes)

    def update_affinities(self) -> None:
        """Each in turn becomes the ratio that makes its expected edges the observed ones."""
        for attribute, edges in enumerate(self._edges()):
            others = self.affinities.copy()
            others[attribute] = np.eye(2)
            reach = self.nodes.copy()
            _multiply(others, reach)
            sources, targets = (v.reshape(2**attribute, 2, -1) for v in (self.nodes, reach))
            pairs = np.einsum("iaj,ibj->ab", sources, targets) / (1 if self.network.directed else 2)
            usual = (edges.sum() + 1e-12) / (pairs.sum() + 1e-300)
            ratio = (edges + PRIOR_EDGES) / (pairs + PRIOR_EDGES / usual)
            self.affinities[attribute] = ratio if self.network.directed else (ratio + ratio.T) / 2

    def bound(self) -> float:
        """The variational lower bound on the log-likelihood."""
        reach = self.nodes.copy()
        _multiply(self.affinities, reach)
        expected = self.nodes @ reach / (1 if self.network.directed else 2)
        values = np.stack([1 - self.ones, self.ones])
        surprise = xlogy(values, values).sum() - xlogy(values.sum(axis=1), values.mean(axis=1)).sum()
        return float((self._edges() * np.log(self.affinities)).sum() - expected - surprise)

    def improve(self, rounds: int) -> bool:
        """Run EM, and say whether it converged. The bound is dear, so only every fifth round has it."""
        bound = -math.inf
        for turn in range(rounds):
            self.update_beliefs()
            self.update_affinities()
            if turn % 5 == 4:
                before, bound = bound, self.bound()
                if bound - before < 5 * TOLERANCE * self.network.num_edges:
                    return True
        return False

    def _edges(self) -> Floats:
        """For each attribute, the expected edges by the source's value and the target's."""
        edges = np.zeros_like(self.affinities)
        _count_edges(self.graph, self.ones, edges)
        return edges if self.network.directed else (edges + edges.mT) / 2


def magfit(network: Network, attributes: int, iterations: int, seed: Seed) -> tuple[Beliefs, bool]:
    """The best of a few starts, run on to the end, and whether it converged."""
    first = min(iterations, ROUNDS_OF_A_START)

    def started(start: int) -> Beliefs:
        beliefs = _start(network, attributes, start, seed.child("start", start).generator())
        beliefs.improve(first)
        return beliefs

    with progress("Fitting the attributes", STARTS + 1) as advance:
        best = None
        for beliefs in map_in_order(started, range(STARTS)):
            best = beliefs if best is None or beliefs.bound() > best.bound() else best
            advance(1)
        assert best is not None
        return best, best.improve(iterations - first)


def _start(network: Network, attributes: int, start: int, random: np.random.Generator) -> Beliefs:
    """Beliefs near a half, under affinities strong enough to pull them apart: in most starts like
    links to like, and in the last to unlike."""
    ones = random.uniform(0.4, 0.6, (network.num_nodes, attributes))
    across = (0.1, 0.25, 0.5, 3.0)[start]
    affinities = np.stack([np.array([[1, across], [across, random.uniform(0.6, 1)]])] * attributes)
    beliefs = Beliefs(network, ones, affinities)
    for _ in range(5):
        reach = beliefs.nodes.copy()
        _multiply(affinities, reach)
        affinities[0] *= network.num_edges * (1 if network.directed else 2) / (beliefs.nodes @ reach)
        beliefs.update_beliefs()
    beliefs.update_affinities()
    return beliefs


@inner
def _expand(ones: Floats, chances: Floats) -> None:
    """Fill `chances[2**k : 2**(k + 1)]` with the chance of each combination of the last k attributes."""
    chances[1] = 1
    for k in range(len(ones)):
        one, size = ones[len(ones) - 1 - k], 1 << k
        shorter, without, having = chances[size:], chances[2 * size :], chances[3 * size :]
        for at in range(size):
            without[at], having[at] = shorter[at] * (1 - one), shorter[at] * one


@inner
def _add(nodes: Floats, chances: Floats, sign: float) -> None:
    whole = chances[len(nodes) :]
    for at in range(len(nodes)):
        nodes[at] += sign * whole[at]


@kernel
def _count_nodes(ones: Floats, nodes: Floats) -> None:
    chances = np.empty(2 * len(nodes))
    for node in range(len(ones)):
        _expand(ones[node], chances)
        _add(nodes, chances, 1.0)


@kernel
def _multiply(affinities: Floats, vector: Floats) -> None:
    """By the Kronecker product of the affinities, in place."""
    for attribute in range(len(affinities)):
        matrix, bit = affinities[attribute], len(vector) >> (attribute + 1)
        for at in range(len(vector)):
            if not at & bit:
                zero, one = vector[at], vector[at + bit]
                vector[at] = matrix[0, 0] * zero + matrix[0, 1] * one
                vector[at + bit] = matrix[1, 0] * zero + matrix[1, 1] * one


@kernel
def _count_edges(graph: Incidence, ones: Floats, edges: Floats) -> None:
    start, links = graph
    for node in range(len(ones)):
        for at in range(start[node], start[node + 1]):
            if not links[at] & 1:
                for k in range(ones.shape[1]):
                    source, target = ones[node, k], ones[links[at] >> 1, k]
                    edges[k, 0, 0] += (1 - source) * (1 - target)
                    edges[k, 0, 1] += (1 - source) * target
                    edges[k, 1, 0] += source * (1 - target)
                    edges[k, 1, 1] += source * target


@inner
def _evidence(links: Ints, logs: Floats, prior: Floats, ones: Floats, odds: Floats) -> None:
    """The log-odds of a 1 in each attribute, from the prior and a node's edges."""
    for k in range(len(odds)):
        odds[k] = prior[k]
    for link in links:
        other, incoming = link >> 1, link & 1
        for k in range(len(odds)):
            to_zero = logs[k, 1 - incoming, incoming] - logs[k, 0, 0]
            to_one = logs[k, 1, 1] - logs[k, incoming, 1 - incoming]
            odds[k] += to_zero + ones[other, k] * (to_one - to_zero)


@inner
def _believe(odds: Floats, degree: Floats, chances: Floats, ones: Floats) -> None:
    """Update one attribute after another. Each is then summed out of the expected `degree`."""
    for k in range(len(ones)):
        half = len(degree) >> (k + 1)
        rest, having, more = chances[half:], degree[half:], 0.0
        for at in range(half):
            more += rest[at] * (having[at] - degree[at])
        one = ones[k] = 1 / (1 + math.exp(min(max(more - odds[k], -30.0), 30.0)))
        for at in range(half):
            degree[at] += one * (having[at] - degree[at])


@kernel
def _sweep(
    graph: Incidence,
    model: tuple[Floats, Floats, Floats],
    sides: int,
    batch: int,
    ones: Floats,
    nodes: Floats,
) -> None:
    (start, links), (affinities, logs, prior) = graph, model
    odds, chances, degree = np.empty(len(prior)), np.empty(2 * len(nodes)), np.empty(len(nodes))
    leaving, arriving, reverse = np.empty(len(nodes)), np.empty(len(nodes)), affinities.copy()
    for k in range(len(prior)):
        reverse[k, 0, 1], reverse[k, 1, 0] = affinities[k, 1, 0], affinities[k, 0, 1]
    for node in range(len(ones)):
        if node % batch == 0:
            for at in range(len(nodes)):
                nodes[at] = leaving[at] = arriving[at] = max(nodes[at], 0.0)
            _multiply(affinities, leaving)
            _multiply(reverse, arriving)
        for at in range(len(nodes)):
            degree[at] = leaving[at] + (sides - 1) * arriving[at]
        _evidence(links[start[node] : start[node + 1]], logs, prior, ones, odds)
        _expand(ones[node], chances)
        _add(nodes, chances, -1.0)
        _believe(odds, degree, chances, ones[node])
        _expand(ones[node], chances)
        _add(nodes, chances, 1.0)
