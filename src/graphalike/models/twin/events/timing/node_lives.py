"""When nodes live: the shares at which their first and their last burst fall."""

from dataclasses import dataclass

import numpy as np

from graphalike.models.twin.events.timing.by_size import BySize
from graphalike.models.twin.events.timing.traffic import TINY, Lives, Observed, at_nodes
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by

ROUNDS_OF_MEETING = 6


@dataclass(frozen=True)
class NodeLifetimes:
    returning: BySize
    """By their bursts, the lifetimes of nodes that return to a pair after a pause."""
    passing: BySize
    """Likewise of those that never do, such as an account that only passes money on."""
    arrivals: BySize
    """By the `_odds` of a node's lifetime, how much of the rest of the period comes before it."""

    @classmethod
    def learn(cls, real: Observed, leaf: int) -> "NodeLifetimes":
        lives, bursts = real.node_lives, at_nodes(real.traffic.pairs, real.bursts)
        returning, passing = (
            BySize.learn(bursts[each], lives.length[each], leaf)
            for each in _sorts(real.traffic.pairs, bursts)
        )
        first, life = lives.first[bursts > 0], lives.length[bursts > 0]
        return cls(returning, passing, BySize.learn(_odds(life), first / np.maximum(1 - life, TINY), leaf))

    def draw(self, pairs: Pairs, bursts: Floats, rough: Lives, random: np.random.Generator) -> Lives:
        """`bursts` are the nodes', and `rough` says which of them live early, and which long."""
        life, first, linked = np.zeros(len(bursts)), np.zeros(len(bursts)), bursts > 0
        for lifetimes, each in zip((self.returning, self.passing), _sorts(pairs, bursts), strict=True):
            life[each] = np.minimum(lifetimes.deal(bursts[each], rough.length[each], random), 1)
        first[linked] = self.arrivals.deal(_odds(life[linked]), (rough.first + rough.last)[linked], random)
        return _meeting(np.minimum(first, 1) * (1 - life), life, *light_and_heavy(pairs, bursts), random)


def light_and_heavy(pairs: Pairs, bursts: Floats) -> tuple[Ints, Ints]:
    """Each pair's end with fewer bursts, and its other."""
    turned = bursts[pairs.source] > bursts[pairs.target]
    return np.where(turned, pairs.target, pairs.source), np.where(turned, pairs.source, pairs.target)


def _odds(life: Floats) -> Floats:
    """Of a lifetime against the rest of the period, in hundredths: a size that also parts long lives."""
    odds: Floats = 100 * life / np.maximum(1 - life, 1e-6)
    return odds


def _sorts(pairs: Pairs, bursts: Floats) -> tuple[Bools, Bools]:
    returning = bursts > pairs.degrees()
    return returning, ~returning & (bursts > 1)


def _meeting(first: Floats, life: Floats, light: Ints, heavy: Ints, random: np.random.Generator) -> Lives:
    """Where the ends of a pair would never meet, the lighter one moves into the other's life."""
    for _ in range(ROUNDS_OF_MEETING):
        late, early = first[light] - first[heavy] - life[heavy], first[heavy] - first[light] - life[light]
        apart = np.flatnonzero((late > 0) | (early > 0))
        mover, depth = light[apart], random.random(len(apart)) * life[heavy[apart]]
        way = np.where(late[apart] > 0, -late[apart] - depth, early[apart] + depth)
        moved = sums_by(mover, way, len(first)) / np.maximum(np.bincount(mover, minlength=len(first)), 1)
        first = np.clip(first + moved, 0, 1 - life)
    return Lives(first, first + life)
