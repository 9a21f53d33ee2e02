"""New kinds of target, defined here and wired through `rewiring` alone."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.rewiring import Constraints, Target, Wiring, degree_of, inner, stub_counts, stubs_of, wire
from graphalike.sampling import Seed


class SpanTerm(NamedTuple):
    place: np.ndarray

    @classmethod
    def of(cls, targets, context):
        return cls(targets[0].place)

    @inner
    def cost(self, swap, total):
        a, b, c, d = self.place[swap.a], self.place[swap.b], self.place[swap.c], self.place[swap.d]
        return total + abs(a - d) + abs(c - b) - abs(a - b) - abs(c - d)


@dataclass(frozen=True)
class ShortEdges(Target):
    place: np.ndarray

    term, by_node = SpanTerm, ("place",)


def test_a_target_of_ones_own_is_followed():
    degrees, place = stub_counts(np.full(200, 4)), np.arange(200.0)
    free, short = (wire(degrees, Constraints(), t, Seed(1)) for t in ([], [ShortEdges("short", place)]))
    assert np.array_equal(short.stubs(), degrees)
    assert np.abs(free.source - free.target).mean() > 50
    assert np.abs(short.source - short.target).mean() < 3


class NeighbourDegreeTerm(NamedTuple):
    wiring: Wiring
    goal: np.ndarray

    @classmethod
    def of(cls, targets, context):
        return cls(context.wiring, targets[0].goal)

    @inner
    def cost(self, swap, total):
        a, b, c, d, _ = swap
        for node, lost, gained in ((a, b, d), (c, d, b), (b, a, c), (d, c, a)):
            gap = -self.goal[node]
            for stub in stubs_of(self.wiring, node):
                gap += degree_of(self.wiring, self.wiring.neighbour[stub])
            change = degree_of(self.wiring, gained) - degree_of(self.wiring, lost)
            total += 0.1 * change * (2 * gap + change)
        return total


@dataclass(frozen=True)
class NeighbourDegrees(Target):
    goal: np.ndarray

    term, by_node = NeighbourDegreeTerm, ("goal",)


def test_a_target_can_read_the_graph_as_it_changes():
    def sums(pairs):
        return np.bincount(np.r_[pairs.source, pairs.target], degree[np.r_[pairs.target, pairs.source]])

    degree = np.tile([2, 3, 4, 7], 50)
    model, free = (wire(stub_counts(degree), Constraints(), [], Seed(seed)) for seed in (1, 2))
    aimed = wire(stub_counts(degree), Constraints(), [NeighbourDegrees("sums", sums(model))], Seed(2))
    assert np.abs(sums(aimed) - sums(model)).mean() < np.abs(sums(free) - sums(model)).mean() / 10
