"""For each node, how many of its neighbours are of some sort."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.targets.target import Context, Controller, Swap, Target
from graphalike.runtime.arrays import Bools, Index, Ints
from graphalike.runtime.errors import require
from graphalike.runtime.jit import inner, kernel
from graphalike.runtime.prefetch import prefetch

KEY, LOW, HIGH, EXCESS, UNDER, OVER = FIELDS = range(6)

# Counts and weights are whole numbers in rows of a fixed width. That lets LLVM use vector instructions,
# and unlike a sum of floats the result is then the same on every processor.
LANES = 8
ROW = LANES * len(FIELDS)
UNIT = 1024
STEEPEST, HEAVIEST = 63, 100 * UNIT  # so that the sum over a row fits in 32 bits
INTS_PER_CACHE_LINE = 16


class Firmness(StrEnum):
    """Which misses are chased with a growing weight."""

    SOFT = "soft"
    AT_EXTREMES = "at extremes"
    """Goals of none or all of a node's neighbours, where many nodes have the very same share."""
    STRICT = "strict"
    """All, because one miss can spoil the property for many nodes."""


class CountTerm(NamedTuple):
    packed: Ints
    """By node, row of targets, field and lane. Weights are in units of 1 / UNIT."""

    @classmethod
    def of(cls, targets: list["NeighbourCount"], context: Context) -> "CountTerm":
        pairs, degree = context.pairs, np.maximum(context.pairs.degrees(), 1)
        term = cls(np.zeros((pairs.num_nodes, -(-len(targets) // LANES) * ROW), np.int32))
        for k, each in enumerate(targets):
            # A miss matters most where chance alone would rarely give one: at goals of none or all.
            leeway = np.sqrt(1 + 4 * np.maximum(each.goal * (degree - each.goal), 0) / degree)
            weights = np.ceil(UNIT * np.c_[[each.weight_under, each.weight_over]] / leeway).clip(max=HEAVIEST)
            term.fields(k).T[:] = [each.key, each.low, each.high, each.counts(pairs) - each.goal, *weights]
        return term

    def fields(self, k: int) -> Ints:
        """A view of one target's fields, by node."""
        return self.packed.reshape(len(self.packed), -1, len(FIELDS), LANES)[:, k // LANES, :, k % LANES]

    @inner
    def cost(self, swap: Swap, total: float) -> float:
        packed, (a, b, c, d, _) = self.packed, swap
        for row in range(packed.shape[1] // ROW):
            units = np.int32(0)
            for lane in range(LANES):
                at = np.int64(np.uint32(row)) * ROW + lane
                ours = np.int32(_cost(packed, a, b, d, at) + _cost(packed, c, d, b, at))
                theirs = np.int32(_cost(packed, b, a, c, at) + _cost(packed, d, c, a, at))
                units = np.int32(units + np.int32(ours + theirs))
            total += units / UNIT
        return total

    @inner
    def record(self, swap: Swap) -> None:
        packed, (a, b, c, d, _) = self.packed, swap
        for row in range(packed.shape[1] // ROW):
            for node, lost, gained in ((a, b, d), (c, d, b), (b, a, c), (d, c, a)):
                for lane in range(LANES):
                    at = np.int64(np.uint32(row)) * ROW + lane
                    packed[node, at + EXCESS * LANES] += _step(packed, node, lost, gained, at)

    @inner
    def prefetch(self, node: Index) -> None:
        for at in range(0, self.packed.shape[1], INTS_PER_CACHE_LINE):
            prefetch(self.packed, node * self.packed.shape[1] + at)


@dataclass(frozen=True)
class NeighbourCount(Target):
    """For each node, a goal for its number of neighbours whose key lies from its `low` to its `high`."""

    key: Ints
    low: Ints
    high: Ints
    goal: Ints
    weight_under: float
    weight_over: float
    firmness: Firmness = Firmness.AT_EXTREMES

    term, by_node, is_local, stored_as = CountTerm, ("key", "low", "high", "goal"), True, "Tally"

    def __post_init__(self) -> None:
        require(self.key.shape == self.low.shape == self.high.shape == self.goal.shape, "counts must line up")

    @classmethod
    def alike(cls, name: str, pairs: Pairs, label: Ints, weight: float) -> "NeighbourCount":
        """Each node keeps its number of neighbours with its own label."""
        alike = cls(name, label, label, label, np.zeros_like(label), weight, weight)
        return replace(alike, goal=alike.counts(pairs))

    def counts(self, pairs: Pairs) -> Ints:
        found, fields = np.zeros(len(self.key), np.int64), np.column_stack([self.key, self.low, self.high])
        _count(pairs.source.astype(np.int32), pairs.target.astype(np.int32), fields.astype(np.int64), found)
        return found

    def controller(self, term: CountTerm, index: int, context: Context) -> Controller | None:
        """The breakout method (Morris 1993): the weight grows at nodes that keep missing their goal."""
        degrees, strict, tuning = context.degrees, self.firmness == Firmness.STRICT, context.tuning
        can_miss = (self.weight_under > 0) & (self.goal > 0) | (self.weight_over > 0) & (self.goal < degrees)
        chased = np.flatnonzero(can_miss & (strict | (self.goal == 0) | (self.goal == degrees)))
        repaired = chased[strict & (degrees[chased] >= tuning.fewest_edges_to_repair)]
        growth = tuning.strict_growth if strict else tuning.breakout_growth
        at = index // LANES * ROW + index % LANES

        def press(turn: int, repairing: bool) -> Bools:
            missing = np.zeros(len(degrees), bool)
            _press(term.packed, at, repaired if repairing else chased, growth, missing)
            return missing

        return None if self.firmness == Firmness.SOFT else press


@kernel
def _count(source: Ints, target: Ints, fields: Ints, found: Ints) -> None:
    for pair in range(len(source)):
        for node, other in ((source[pair], target[pair]), (target[pair], source[pair])):
            found[node] += (fields[node, LOW] <= fields[other, KEY]) & (
                fields[other, KEY] <= fields[node, HIGH]
            )


@kernel
def _press(packed: Ints, at: int, nodes: Ints, growth: float, missing: Bools) -> None:
    for node in nodes:
        excess = packed[node, at + EXCESS * LANES]
        if excess and packed[node, at + (OVER if excess > 0 else UNDER) * LANES]:
            missing[node] = True
            for weight in (at + UNDER * LANES, at + OVER * LANES):
                packed[node, weight] = min(np.ceil(packed[node, weight] * growth), HEAVIEST)


@inner
def _step(packed: Ints, node: Index, lost: Index, gained: Index, at: Index) -> np.int32:
    low, high = packed[node, at + LOW * LANES], packed[node, at + HIGH * LANES]
    old, new = packed[lost, at + KEY * LANES], packed[gained, at + KEY * LANES]
    return np.int32(np.int32((low <= new) & (new <= high)) - np.int32((low <= old) & (old <= high)))


@inner
def _cost(packed: Ints, node: Index, lost: Index, gained: Index, at: Index) -> np.int32:
    step = _step(packed, node, lost, gained, at)
    slope = np.int32(2 * packed[node, at + EXCESS * LANES] + step)
    under, over = packed[node, at + UNDER * LANES], packed[node, at + OVER * LANES]
    bounded = min(max(slope, np.int32(-STEEPEST)), np.int32(STEEPEST))
    return np.int32(np.int32(step * bounded) * (over if slope > 0 else under))
