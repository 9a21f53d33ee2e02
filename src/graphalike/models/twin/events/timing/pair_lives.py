"""When pairs live, within the room that their ends leave them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.by_size import BySize
from graphalike.models.twin.events.timing.node_lives import light_and_heavy
from graphalike.models.twin.events.timing.pace import Pace
from graphalike.models.twin.events.timing.traffic import TINY, Lives, Observed, Traffic, at_nodes
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by
from graphalike.runtime.errors import require


class PairLives(NamedTuple):
    paced: Lives
    """On the clock `pace`."""
    pace: Pace
    room: Lives
    """When both ends live."""
    opens: Bools
    """Whether the life of one of its ends begins with it."""
    closes: Bools


@dataclass(frozen=True)
class PairLifetimes:
    lengths: BySize
    """By a pair's bursts, as is `parts`: its lifetime, and that over its room."""
    parts: BySize
    receiving: Floats
    """The share of nodes whose life must open with a pair that only comes in, or if negative only goes out,
    and likewise close. An account must be paid before it can pay."""
    pacing: float = 1.0
    """The power of the pace's rate. With more, the ends of lives have to fill less of the period."""

    def __post_init__(self) -> None:
        require(0 <= self.pacing < 10, "a pace has an impossible power")
        require(self.receiving.shape == (2,) and (np.abs(self.receiving) <= 1).all(), "a share is too large")

    @classmethod
    def learn(cls, real: Observed, leaf: int) -> "PairLifetimes":
        pairs, lasting = real.traffic.pairs, real.bursts > 1
        life, most = real.pair_lives.length[lasting], real.node_lives.shared_by(pairs).length[lasting]
        ends = zip(real.pair_lives, real.node_lives, strict=True)
        return cls(
            BySize.learn(real.bursts[lasting], life, leaf),
            BySize.learn(real.bursts[lasting], life / np.maximum(most, TINY), leaf),
            np.array([_receiving(pairs, real.bursts, *each, leaf) for each in ends]),
        )

    def draw(self, traffic: Traffic, bursts: Ints, nodes: Lives, random: np.random.Generator) -> PairLives:
        room, opens, closes = self._room(traffic.pairs, bursts, nodes, random)
        pace, lasting, whole = (
            Pace.of(room, traffic.count, self.pacing),
            np.flatnonzero(bursts > 1),
            opens & closes,
        )
        life = np.zeros(len(bursts))
        part = np.where(whole[lasting], 1, self.parts.at(bursts[lasting], random.random(len(lasting))))
        life[lasting] = self.lengths.deal(bursts[lasting], part * room.length[lasting], random)
        life = np.where(whole, room.length, np.minimum(life, room.length))
        low, high = pace.of_lives(Lives(room.first + life / 2, room.last - life / 2))
        middle = pace.shares(low + (high - low) * np.where(opens | closes, ~opens, random.random(len(life))))
        paced = pace.of_lives(Lives(middle - life / 2, middle + life / 2))
        return PairLives(paced, pace, room, opens, closes)

    def _room(
        self, pairs: Pairs, bursts: Ints, nodes: Lives, random: np.random.Generator
    ) -> tuple[Lives, Bools, Bools]:
        """A pair whose ends never meet lives with the lighter one."""
        of_node, shared = at_nodes(pairs, bursts), nodes.shared_by(pairs)
        light, apart = light_and_heavy(pairs, of_node)[0], shared.length < 0
        first, last = (np.where(apart, own[light], both) for own, both in zip(nodes, shared, strict=True))
        weights = np.tile(bursts, 2) * (of_node[np.append(pairs.source, pairs.target)] > 1)
        opens, first = _earliest(pairs, weights, nodes.first, first, self.receiving[0], random)
        weights *= np.tile(~opens | (bursts > 1), 2)
        closes, negated = _earliest(pairs, weights, -nodes.last, -last, self.receiving[1], random)
        return Lives(first, -negated), opens, closes


def _earliest(
    pairs: Pairs,
    weights: Ints,
    of_nodes: Floats,
    of_rooms: Floats,
    receiving: float,
    random: np.random.Generator,
) -> tuple[Bools, Floats]:
    """The pairs that begin a node's life, and the new starts of the rooms. `weights` go by end and pair.

    A node may be older than all its neighbours. Then, by the toss of a coin, it or one of them gives way.
    """
    able = np.flatnonzero(weights)
    node, pair = np.append(pairs.source, pairs.target)[able], able % len(pairs)
    is_strict = (random.random(pairs.num_nodes) < abs(receiving))[node]
    is_wrong = is_strict & pairs.one_way[pair] & ((able < len(pairs)) == (receiving > 0))
    late = np.maximum(of_rooms[pair] - of_nodes[node], 0)
    wait = random.exponential(size=len(able)) / weights[able] + 1e6 * late + 1e7 * is_wrong
    least, starts = np.full(pairs.num_nodes, np.inf), of_rooms.copy()
    np.minimum.at(least, node, wait)
    chosen = np.flatnonzero(wait == least[node])
    firm = chosen[random.random(len(chosen)) < 0.5]
    np.minimum.at(starts, pair[firm], of_nodes[node[firm]])
    return np.bincount(pair[chosen], minlength=len(pairs)) > 0, starts


def _receiving(pairs: Pairs, bursts: Ints, of_pairs: Floats, of_nodes: Floats, leaf: int) -> float:
    """For the first bursts, or the last: how far they go beyond chance, of as far as they could."""
    ends, nodes = (pairs.source, pairs.target), pairs.num_nodes
    sends, receives = (sums_by(end, bursts * pairs.one_way, nodes) for end in ends)
    sent, received = (sums_by(end, pairs.one_way & (of_pairs == of_nodes[end]), nodes) > 0 for end in ends)
    told = (sends > 0) & (receives > 0) & (sent != received)
    chance = np.sum(receives[told] / (sends + receives)[told])
    excess = received[told].sum() - chance
    return round(float(excess / (leaf + (told.sum() - chance if excess > 0 else chance))), 3)
