"""Fill a graph from batches of proposed edges, then replace its oldest edges with new ones."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from graphalike.models.agm.acceptance import Acceptance, Factor
from graphalike.network import Network
from graphalike.runtime.arrays import Bools, Floats, Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note, progress
from graphalike.runtime.jit import kernel
from graphalike.sampling import Edges
from graphalike.sampling.pair_set import add_pair, has_pair, pair_key, pair_set, remove_pair

BATCHES_PER_SWEEP = 16
MOST_BATCHES_PER_SWEEP = 100
SMALLEST_BATCH = 1000
LARGEST_BATCH = 2**23
TOLERATED_CERTAIN_SHARE = 0.05


class Proposals(NamedTuple):
    source: Ints
    target: Ints
    kind: Ints | None = None
    """For a proposer with several kinds of move, a small number for each proposal's. Every kind is
    accepted equally often, so that filtering by attributes does not change their mix."""


Propose = Callable[[Network, int, np.random.Generator], Proposals]


def fill(
    graph: "EdgeQueue",
    propose: Propose,
    sweeps: int,
    factors: list[Factor],
    patience: int,
    random: np.random.Generator,
) -> Edges:
    """Fill an empty graph, from at most `patience` times the usual number of proposals."""
    count, acceptance, supply = len(graph.source), Acceptance(factors), _Supply(patience)
    with progress("Proposing edges", count * (sweeps + 1)) as advance:
        for sweep in range(sweeps + 1):
            acceptance.restart()
            left = graph.filled if sweep else count
            for _ in range(MOST_BATCHES_PER_SWEEP):
                if left == 0:
                    break
                wanted = min(left, -(-count // BATCHES_PER_SWEEP))
                proposed = propose(graph.network(empty=sweep == 0), supply.batch_size(wanted), random)
                source, target, kind = graph.new_among(proposed)
                chances = (
                    acceptance.probabilities(source, target, kind, wanted) if len(source) else np.ones(0)
                )
                supply.learn(chances, wanted)
                accepted = random.permutation(np.flatnonzero(random.random(len(source)) < chances))
                source, target = graph.insert(source[accepted], target[accepted], left, replacing=sweep > 0)
                acceptance.record(source, target)
                left -= len(source)
                advance(len(source))
    if graph.filled < count:
        note(f"The proposals ran dry at {graph.filled:,} of {count:,} edges.")
    edges = graph.network(empty=False)
    return Edges(edges.source, edges.target)


class _Supply:
    """How many proposals to draw for each edge wanted: enough that few need be accepted for certain."""

    def __init__(self, patience: int) -> None:
        self.most = 4.0 * patience
        self.per_edge = 2.0 if patience == 1 else min(8.0, self.most)

    def batch_size(self, wanted: int) -> int:
        return int(min(max(wanted * self.per_edge, SMALLEST_BATCH), LARGEST_BATCH))

    def learn(self, chances: Floats, wanted: int) -> None:
        certain = np.count_nonzero(chances >= 1)
        if certain > TOLERATED_CERTAIN_SHARE * wanted or chances.sum() < wanted / 2:
            self.per_edge = min(2 * self.per_edge, self.most)
        elif certain == 0:
            self.per_edge = max(0.8 * self.per_edge, 1.5)


class EdgeQueue:
    """Edges in a ring, oldest next to be replaced, with a set of their pairs."""

    def __init__(self, size: int, count: int, directed: bool) -> None:
        self.size, self.directed = size, directed
        self.source, self.target = np.zeros(count, np.int32), np.zeros(count, np.int32)
        self.pairs = pair_set(count + 1)
        self.filled = self.oldest = 0

    def network(self, empty: bool) -> Network:
        shown = 0 if empty else self.filled
        return Network(
            self.source[:shown].copy(), self.target[:shown].copy(), self.size, directed=self.directed
        )

    def new_among(self, proposed: Proposals) -> tuple[Ints, Ints, Ints]:
        try:
            source, target, kind = Proposals(*proposed)
            pairs = Network(source, target, self.size)
        except GraphalikeError as error:
            raise GraphalikeError(f"The proposer gave edges that cannot be used. {error}") from None
        kind = np.zeros(pairs.num_edges, np.int32) if kind is None else np.asarray(kind, np.int32)
        new = _are_new(self.pairs, pairs.source, pairs.target, self.directed)
        return pairs.source[new], pairs.target[new], kind[new]

    def insert(self, source: Ints, target: Ints, most: int, replacing: bool) -> tuple[Ints, Ints]:
        """Add up to `most` of these edges, skipping repeats, and return those added."""
        first = _add_first(self.pairs, source, target, self.directed, most)
        source, target = source[first], target[first]
        places = self.filled + np.arange(len(source))
        if replacing:
            places = (self.oldest + np.arange(len(source))) % self.filled
            _remove(self.pairs, self.source[places], self.target[places], self.directed)
            self.oldest += len(source)
        else:
            self.filled += len(source)
        self.source[places], self.target[places] = source, target
        return source, target


@kernel
def _are_new(pairs: Ints, source: Ints, target: Ints, directed: bool) -> Bools:
    new = np.empty(len(source), np.bool_)
    for k in range(len(source)):
        new[k] = source[k] != target[k] and not has_pair(pairs, pair_key(source[k], target[k], directed))
    return new


@kernel
def _add_first(pairs: Ints, source: Ints, target: Ints, directed: bool, most: int) -> Bools:
    added = np.zeros(len(source), np.bool_)
    for k in range(len(source)):
        if most > 0 and add_pair(pairs, pair_key(source[k], target[k], directed)):
            added[k] = True
            most -= 1
    return added


@kernel
def _remove(pairs: Ints, source: Ints, target: Ints, directed: bool) -> None:
    for k in range(len(source)):
        remove_pair(pairs, pair_key(source[k], target[k], directed))
