"""The homophily dial: nodes of like degree trade their values of one column until its assortativity
is the one asked for. No edge moves, so structure and the other columns stay as they are."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphalike.columns import Categories
from graphalike.models.twin.attributes.node_columns import NodeColumns
from graphalike.models.twin.tuning import ATTRIBUTES
from graphalike.rewiring import Wiring
from graphalike.rewiring.pairs import STUB_TYPES, Pairs
from graphalike.runtime.arrays import Floats, Ints, runs_of, sums_by
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below, exponential

CLOSE_ENOUGH, TOLERATED_MISS = ATTRIBUTES.dial_misses
GREEDY_SWEEPS, ANNEALED_SWEEPS, FIRST_TEMPERATURE = ATTRIBUTES.dial_sweeps


class _Graph(NamedTuple):
    wiring: Wiring
    arcs: Floats
    """By node, its share of arcs leaving and of arcs arriving."""
    per_arc: float


class _State(NamedTuple):
    label: Ints
    ends: Floats
    """By label, its share of arcs leaving and of arcs arriving."""
    totals: Floats
    """The share of arcs between alike nodes, and what chance would make it."""


def require_categories(names: Iterable[str], columns: NodeColumns) -> None:
    categories = [column.name for column in columns.columns if isinstance(column, Categories)]
    for name in names:
        if name in columns.names and name not in categories:
            raise GraphalikeError(
                f"Homophily can be set for a category, and {name!r} is a number. "
                f"Fit with --kind {name}=category."
            )
        if name not in categories:
            raise unknown("category", name, categories)


def dialled(name: str, label: Ints, goal: float, pairs: Pairs, directed: bool, seed: Seed) -> Ints:
    """The labels, traded among the nodes. Raises the range that can be reached if `goal` is not in it."""
    search = _Search(label, pairs, directed, seed)
    if search.start.totals[1] > 1 - 1e-9:
        raise GraphalikeError(f"Every linked node has the same {name!r}, so it has no homophily to set.")
    assigned, reached = search.towards(goal)
    if abs(reached - goal) > TOLERATED_MISS:
        low, high = search.towards(-1)[1], search.towards(1)[1]
        remedy = "Choose a value in that range."
        if low < goal < high:
            remedy = f"So few edges allow only some values; the nearest is {reached:.2f}."
        raise GraphalikeError(
            f"homophily.{name}={goal:g} is out of reach: "
            f"this structure allows about {low:.2f} to {high:.2f}. {remedy}"
        )
    return assigned


class _Search:
    def __init__(self, label: Ints, pairs: Pairs, directed: bool, seed: Seed) -> None:
        pairs = replace(pairs, one_way=pairs.one_way & directed)
        stubs, degrees = pairs.stubs(), pairs.degrees()
        arcs = stubs[:, :1] + stubs[:, 1:] if directed else np.repeat(stubs[:, :1], 2, axis=1)
        self.seed, self.total = seed, int(arcs[:, 0].sum())
        like = np.where(degrees > 0, 3 * np.log2(degrees + 1), -1).astype(np.int64)
        by_degree = np.argsort(like, kind="stable")
        self.peers = by_degree, *runs_of(like, like[by_degree])
        self.graph = _Graph(Wiring.of(pairs), arcs / self.total, 1 / self.total)
        shares = np.column_stack([sums_by(label, each) for each in arcs.T]) / self.total
        alike = ((label[pairs.source] == label[pairs.target]) * (2 - pairs.one_way)).sum() / self.total
        self.start = _State(label.astype(np.int64), shares, np.array([alike, shares[:, 0] @ shares[:, 1]]))

    def towards(self, goal: float) -> tuple[Ints, float]:
        """Only trades that come closer, while that works. Heat gets further, and moves more nodes."""
        state, stream = deepcopy(self.start), self.seed.stream()
        heat = np.append(np.zeros(GREEDY_SWEEPS), np.linspace(FIRST_TEMPERATURE, 0, ANNEALED_SWEEPS))
        for temperature in heat * 2 / self.total:
            if _trade(self.graph, self.peers, state, goal, temperature, stream):
                break
        return state.label, float((state.totals[0] - state.totals[1]) / (1 - state.totals[1]))


@inner
def _relabel(graph: _Graph, state: _State, node: int, new: int) -> None:
    (wiring, arcs, per_arc), label, ends, old = graph, state.label, state.ends, state.label[node]
    for stub in range(wiring.start[node * STUB_TYPES], wiring.start[(node + 1) * STUB_TYPES]):
        theirs, both_ways = label[wiring.neighbour[stub]], stub < wiring.start[node * STUB_TYPES + 1]
        state.totals[0] += (int(theirs == new) - int(theirs == old)) * (1 + both_ways) * per_arc
    for value, sign in ((old, -1), (new, 1)):
        state.totals[1] -= ends[value, 0] * ends[value, 1]
        ends[value, 0] += sign * arcs[node, 0]
        ends[value, 1] += sign * arcs[node, 1]
        state.totals[1] += ends[value, 0] * ends[value, 1]
    label[node] = new


@inner
def _miss(state: _State, goal: float) -> float:
    return float(abs((state.totals[0] - state.totals[1]) / max(1 - state.totals[1], 1e-12) - goal))


@kernel
def _trade(
    graph: _Graph,
    peers: tuple[Ints, Ints, Ints],
    state: _State,
    goal: float,
    temperature: float,
    stream: Stream,
) -> bool:
    """One try for each node, on average. Returns whether the goal is met."""
    (by_degree, first, count), arcs = peers, graph.arcs
    for _ in range(len(by_degree)):
        before = _miss(state, goal)
        if before < CLOSE_ENOUGH:
            return True
        one = below(stream, len(by_degree))
        other = by_degree[first[one] + below(stream, count[one])]
        mine, theirs = state.label[one], state.label[other]
        if mine == theirs or arcs[one, 0] + arcs[one, 1] == 0:
            continue
        for undoing in (False, True):
            _relabel(graph, state, one, mine if undoing else theirs)
            _relabel(graph, state, other, theirs if undoing else mine)
            if _miss(state, goal) <= before + temperature * exponential(stream):
                break
    return False
