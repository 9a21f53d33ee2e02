"""Both initiators, by stochastic expectation-maximisation under one order of the nodes.

As in KronFit (Leskovec and Faloutsos 2007), Metropolis swaps sample the order. Here a swap of two nodes
weighs their edges and their memberships together, and groups swap too. Since SOAR drops balls, the
likelihood is a product over links alone, and the best initiator for an order is a count of digit pairs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphalike.models.affiliation.side import Side
from graphalike.network import Memberships, Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.feedback import progress
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below, uniform

EDGE_OUT, EDGE_IN, TO_GROUP, TO_MEMBER = KINDS = range(4)
FEWEST_LINKS_KEPT = 2048
LINKS_PER_STEP = 100_000
MOST_SWEEPS = 8
PRIOR_LINKS = 0.1
SHARE_OF_EXCHANGES = 0.5

Codes = NDArray[np.uint8]


class Links(NamedTuple):
    """Items are the nodes and then the groups. Item i's links are those from `start[i]` on."""

    start: Ints
    other: Ints
    kind: Ints


class Order:
    """The ids of one side as codes, a row of them for each, and the item that sits at each id.

    A code stands for a set of digits: one digit, all of them at a level that this side does not use,
    or at the last level those that fold onto the id.
    """

    def __init__(self, side: Side, depth: int, busiest_first: Ints, lean: Floats) -> None:
        self.side, self.first_id = side, side.first_ids()
        widths = np.diff(self.first_id)
        self.family = np.repeat(np.arange(side.families), widths)
        self.powers = side.base ** np.arange(max(side.levels - 1, 0))
        self.codes = np.full((side.count, depth), side.base, np.uint8)
        digit_sets: list[Floats] = [np.eye(side.base), np.ones((1, side.base))]
        for level, power in enumerate(self.powers):
            self.codes[:, -2 - level] = self.family // power % side.base
        for width in side.widths() if side.levels else ():
            ids = np.flatnonzero(widths[self.family] == width)
            self.codes[ids, -1] = sum(map(len, digit_sets)) + ids - self.first_id[self.family[ids]]
            digit_sets.append(side.spread(width))
        self.digit_sets = np.concatenate(digit_sets)
        self.item_at = np.empty(side.count, np.int64)
        likeliest_first = np.argsort(-np.log(self.digit_sets @ lean)[self.codes].sum(axis=1), kind="stable")
        self.item_at[likeliest_first] = busiest_first

    def sweep(self, links: Links, tables: Floats, codes: Codes, stream: Stream) -> None:
        layout = (self.family, self.first_id, self.powers, self.side.base)
        _sweep(links, tables, layout, self.item_at, codes, stream)


def fit_initiators(
    network: Network, groups: Memberships, nodes: Side, columns: Side, steps: int, seed: Seed
) -> tuple[Floats, Floats]:
    """The adjacency and the membership initiator, each summing to 1."""
    random, stream = seed.child("start").generator(), seed.child("swaps").stream()
    links = _links(network, groups, columns.count, random)
    depth = max(nodes.levels, columns.levels)
    busy = np.diff(links.start) + random.random(len(links.start) - 1)
    row_lean, column_lean = (np.linspace(1, 0.5, side.base) for side in (nodes, columns))
    node_order = Order(nodes, depth, np.argsort(-busy[: nodes.count]), row_lean)
    group_order = Order(columns, depth, nodes.count + np.argsort(-busy[nodes.count :]), column_lean)
    codes = np.empty((len(busy), depth), np.uint8)
    codes[node_order.item_at], codes[group_order.item_at] = node_order.codes, group_order.codes

    adjacency, membership = _assortative(row_lean, row_lean), _assortative(row_lean, column_lean)
    node_sets, group_sets = node_order.digit_sets, group_order.digit_sets
    with progress("Fitting the initiators", steps) as advance:
        for _ in range(steps):
            tables = _tables(node_sets @ adjacency @ node_sets.T, node_sets @ membership @ group_sets.T)
            for _ in range(min(MOST_SWEEPS, -(-LINKS_PER_STEP // len(links.other)))):
                node_order.sweep(links, tables, codes, stream)
                group_order.sweep(links, tables, codes, stream)
            counts = np.zeros(tables.shape)
            _count_codes(links, codes, counts)
            adjacency = _refitted(adjacency, counts[EDGE_OUT], node_sets, node_sets)
            adjacency = adjacency if network.directed else (adjacency + adjacency.T) / 2
            membership = _refitted(membership, counts[TO_GROUP], node_sets, group_sets)
            advance(1)
    return adjacency, membership


def _assortative(row_lean: Floats, column_lean: Floats) -> Floats:
    """A start with a heavier diagonal, from which the swaps can gather like nodes."""
    apart = np.subtract.outer(np.linspace(0, 1, len(row_lean)), np.linspace(0, 1, len(column_lean)))
    start = np.outer(row_lean, column_lean) * (1 + 2 * np.exp(-((apart * len(row_lean)) ** 2)))
    return np.asarray(start / start.sum())


def _links(network: Network, groups: Memberships, num_groups: int, random: np.random.Generator) -> Links:
    """Nodes with many links freeze in a poor order. A random share of the balls has the same initiators,
    so about one edge a node and one membership for every two items are kept."""
    items = network.num_nodes + num_groups
    first = np.concatenate([network.source, groups.node], dtype=np.int64)
    second = np.concatenate([network.target, network.num_nodes + groups.group], dtype=np.int64)
    edges = random.permutation(network.num_edges)[: max(FEWEST_LINKS_KEPT, network.num_nodes)]
    memberships = random.permutation(len(groups.node))[: max(FEWEST_LINKS_KEPT, items // 2)]
    kept = np.append(edges, network.num_edges + memberships)
    kind = np.where(kept < network.num_edges, EDGE_OUT, TO_GROUP)
    owner, other = np.append(first[kept], second[kept]), np.append(second[kept], first[kept])
    order, start = np.argsort(owner, kind="stable"), np.cumsum(np.bincount(owner + 1, minlength=items + 1))
    return Links(start, other[order], np.append(kind, kind + 1)[order].astype(np.uint8))


def _tables(edges: Floats, memberships: Floats) -> Floats:
    """The log-likelihood of each kind of link at one level, by the codes of its owner and its other end."""
    tables = np.zeros((len(KINDS), max(memberships.shape), max(memberships.shape)))
    for table, chances in zip(tables, (edges, edges.T, memberships, memberships.T), strict=True):
        table[: chances.shape[0], : chances.shape[1]] = np.log(chances)
    return tables


def _refitted(initiator: Floats, counts: Floats, row_sets: Floats, column_sets: Floats) -> Floats:
    """Each pair of codes hands its count to the pairs of digits that it stands for, by their chances."""
    per_chance = counts[: len(row_sets), : len(column_sets)] / (row_sets @ initiator @ column_sets.T)
    links = initiator * (row_sets.T @ per_chance @ column_sets) + PRIOR_LINKS
    return np.asarray(links / links.sum())


@inner
def _gain(links: Links, tables: Floats, codes: Codes, item: int, level: int, code: int) -> float:
    """Give the item this code at this level, and return the change in log-likelihood."""
    gain, before, after = 0.0, np.uint64(codes[item, level]), np.uint64(code)
    for at in range(np.uint64(links.start[item]), np.uint64(links.start[item + 1])):
        kind, theirs = links.kind[at], codes[np.uint64(links.other[at]), level]
        gain += tables[kind, after, theirs] - tables[kind, before, theirs]
    codes[item, level] = code
    return gain


@inner
def _near_family(family: int, powers: Ints, base: int, stream: Stream) -> int:
    """One whose number differs in a digit or by an exchange of two. Such swaps are cheap and often taken."""
    if len(powers) == 0:
        return family
    first, second = powers[below(stream, len(powers))], powers[below(stream, len(powers))]
    digit = family // first % base
    if uniform(stream) < SHARE_OF_EXCHANGES:
        return int(family + (family // second % base - digit) * (first - second))
    return int(family + (below(stream, base) - digit) * first)


@kernel
def _sweep(
    links: Links,
    tables: Floats,
    layout: tuple[Ints, Ints, Ints, int],
    item_at: Ints,
    codes: Codes,
    stream: Stream,
) -> None:
    family, first_id, powers, base = layout
    for place in range(len(item_at)):
        near = _near_family(family[place], powers, base, stream)
        other_place = first_id[near] + below(stream, first_id[near + 1] - first_id[near])
        item, other, gain = item_at[place], item_at[other_place], 0.0
        for level in range(codes.shape[1]):
            mine, theirs = codes[item, level], codes[other, level]
            if mine != theirs:
                gain += _gain(links, tables, codes, item, level, theirs)
                gain += _gain(links, tables, codes, other, level, mine)
        if gain >= 0 or uniform(stream) < math.exp(gain):
            item_at[place], item_at[other_place] = other, item
        else:
            for level in range(codes.shape[1]):
                codes[item, level], codes[other, level] = codes[other, level], codes[item, level]


@kernel
def _count_codes(links: Links, codes: Codes, counts: Floats) -> None:
    for item in range(len(codes)):
        for at in range(links.start[item], links.start[item + 1]):
            if links.kind[at] in (EDGE_OUT, TO_GROUP):
                for level in range(codes.shape[1]):
                    counts[links.kind[at], codes[item, level], codes[links.other[at], level]] += 1
