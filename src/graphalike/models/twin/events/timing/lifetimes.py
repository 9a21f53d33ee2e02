"""When nodes and pairs live, and where a pair's bursts fall within its life. All times are shares."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.by_size import BySize
from graphalike.models.twin.events.timing.traffic import Lives, Observed, at_nodes
from graphalike.models.twin.tuning import EVENTS
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by

ROUNDS_OF_MEETING = 6


class Due(NamedTuple):
    """By burst: when it would start by itself, and the bounds within which a trigger may move it."""

    share: Floats
    earliest: Floats
    latest: Floats


@dataclass(frozen=True)
class Lifetimes:
    of_nodes: BySize
    """By their bursts, as are the others."""
    of_pairs: BySize
    of_shared: BySize
    """A pair's lifetime, over the time in which both its ends live."""
    pauses: BySize
    """Between the starts of a pair's bursts, over their mean."""

    @classmethod
    def learn(cls, real: Observed, leaf: int) -> "Lifetimes":
        pairs, bursts, life = real.traffic.pairs, real.bursts, real.pair_lives.length
        of_node, owner = at_nodes(pairs, bursts), real.pair[real.starts]
        lasting, shared = bursts > 1, real.node_lives.shared_by(pairs).length
        counted = (np.diff(owner) == 0) & (bursts[owner[1:]] > 2)
        pair, pause = owner[1:][counted], np.diff(real.share[real.starts])[counted]
        return cls(
            BySize.learn(of_node[of_node > 1], real.node_lives.length[of_node > 1], leaf),
            BySize.learn(bursts[lasting], life[lasting], leaf),
            BySize.learn(bursts[lasting], life[lasting] / np.maximum(shared[lasting], 1e-15), leaf),
            BySize.learn(bursts[pair], pause * (bursts[pair] - 1) / np.maximum(life[pair], 1e-15), leaf),
        )

    def due(self, pairs: Pairs, bursts: Ints, rough: Lives, random: np.random.Generator) -> Due:
        """`rough` says which nodes live early, and which long."""
        of_node = at_nodes(pairs, bursts)
        nodes = self._of_nodes(pairs, of_node, rough, random)
        room = _room(pairs, nodes, of_node)
        opens, closes = _first_and_last_pairs(pairs, bursts, nodes, of_node, room, random)
        life, lasting = np.zeros(len(pairs)), np.flatnonzero(bursts > 1)
        part = np.where((opens & closes)[lasting], 1, self.of_shared.draw(bursts[lasting], random))
        life[lasting] = self.of_pairs.deal(bursts[lasting], part * room.length[lasting], random)
        life = np.where(opens & closes & (bursts > 1), room.length, np.minimum(life, room.length))
        first = room.first + (room.length - life) * np.where(
            opens, 0, np.where(closes, 1, random.random(len(life)))
        )

        owner, ends = np.repeat(np.arange(len(pairs)), bursts), np.cumsum(bursts)
        pause, uneven = np.ones(len(owner)), np.flatnonzero(bursts[owner] > 2)
        pause[uneven] = self.pauses.draw(bursts[owner[uneven]], random) + 1e-9
        pause[ends - bursts] = 0
        pause *= (life / np.maximum(sums_by(owner, pause), 1e-300))[owner]
        passed = np.cumsum(pause)
        share = passed + (first - passed[ends - bursts])[owner]

        before, after = pause * EVENTS.slack, np.append(pause[1:], 0) * EVENTS.slack
        before[ends - bursts] = np.where(bursts > 1, after[ends - bursts], 1)
        after[ends - 1] = np.where(bursts > 1, before[ends - 1], 1)
        give = np.where(of_node > 1, EVENTS.give * nodes.length * (1 - nodes.length), 1)
        give = np.minimum(give[pairs.source], give[pairs.target])
        earliest = np.maximum(share - before, (room.first - give)[owner])
        latest = np.minimum(share + after, (room.last + give)[owner])
        for burst, pinned in ((ends - bursts, opens), (ends - 1, closes)):
            at = burst[pinned]
            earliest[at] = np.maximum(earliest[at], share[at] - give[pinned])
            latest[at] = np.minimum(latest[at], share[at] + give[pinned])
        return Due(share, earliest, latest)

    def _of_nodes(self, pairs: Pairs, bursts: Floats, rough: Lives, random: np.random.Generator) -> Lives:
        """Where the ends of a pair would never meet, the one with fewer bursts moves towards the other."""
        life, lasting = np.zeros(len(bursts)), np.flatnonzero(bursts > 1)
        scores = rough.length[lasting] + 1e-12 * random.random(len(lasting))
        life[lasting] = np.minimum(self.of_nodes.deal(bursts[lasting], scores, random), 1)
        first = np.clip((rough.first + rough.last - life) / 2, 0, 1 - life)
        light, heavy = _by_weight(pairs, bursts)
        for _ in range(ROUNDS_OF_MEETING):
            late, early = first[light] - first[heavy] - life[heavy], first[heavy] - first[light] - life[light]
            apart = np.flatnonzero((late > 0) | (early > 0))
            mover, depth = light[apart], random.random(len(apart)) * life[heavy[apart]]
            way = np.where(late[apart] > 0, -late[apart] - depth, early[apart] + depth)
            moved = sums_by(mover, way, len(first)) / np.maximum(np.bincount(mover, minlength=len(first)), 1)
            first = np.clip(first + moved, 0, 1 - life)
        return Lives(first, first + life)


def _by_weight(pairs: Pairs, bursts: Floats) -> tuple[Ints, Ints]:
    """Each pair's end with fewer bursts, and its other."""
    turned = bursts[pairs.source] > bursts[pairs.target]
    return np.where(turned, pairs.target, pairs.source), np.where(turned, pairs.source, pairs.target)


def _room(pairs: Pairs, nodes: Lives, bursts: Floats) -> Lives:
    """When both ends live or, if they never do, the lighter one."""
    shared, light = nodes.shared_by(pairs), _by_weight(pairs, bursts)[0]
    return Lives(
        *(np.where(shared.length < 0, own[light], both) for own, both in zip(nodes, shared, strict=True))
    )


def _first_and_last_pairs(
    pairs: Pairs, bursts: Ints, nodes: Lives, of_node: Floats, room: Lives, random: np.random.Generator
) -> tuple[Bools, Bools]:
    """Which pairs begin the life of one of their ends, and which end it. Busy pairs do so more often."""
    ends, pair = np.append(pairs.source, pairs.target), np.tile(np.arange(len(pairs)), 2)
    taken, found = np.zeros(len(pairs), bool), []
    for own, shared in zip(nodes, room, strict=True):
        able = np.flatnonzero((own[ends] == shared[pair]) & (of_node[ends] > 1) & ~taken[pair])
        wait, least = random.exponential(1 / bursts[pair[able]]), np.full(pairs.num_nodes, np.inf)
        np.minimum.at(least, ends[able], wait)
        found.append(np.bincount(pair[able[wait == least[ends[able]]]], minlength=len(pairs)) > 0)
        taken = found[0] & (bursts == 1)
    return found[0], found[1]
