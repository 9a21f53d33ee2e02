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

ODDS = 2.0 ** np.arange(-7, 7.5, 0.5)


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
    """How much likelier a pair that only comes in is to open a node's life than one that only goes out,
    and to close it. An account must be paid before it can pay."""

    def __post_init__(self) -> None:
        require(self.receiving.shape == (2,) and (self.receiving > 0).all(), "odds are above 0")

    @classmethod
    def learn(cls, real: Observed, leaf: int) -> "PairLifetimes":
        pairs, lasting = real.traffic.pairs, real.bursts > 1
        pace = Pace.of(room := real.node_lives.shared_by(pairs), real.traffic.count)
        life, most = (pace.of_lives(each).length[lasting] for each in (real.pair_lives, room))
        ends = zip(real.pair_lives, real.node_lives, strict=True)
        return cls(
            BySize.learn(real.bursts[lasting], life, leaf),
            BySize.learn(real.bursts[lasting], life / np.maximum(most, TINY), leaf),
            np.array([_odds_of_receiving(pairs, real.bursts, *each, leaf) for each in ends]),
        )

    def draw(self, traffic: Traffic, bursts: Ints, nodes: Lives, random: np.random.Generator) -> PairLives:
        room, opens, closes = self._room(traffic.pairs, bursts, nodes, random)
        pace, lasting, whole = Pace.of(room, traffic.count), np.flatnonzero(bursts > 1), opens & closes
        paced, life = pace.of_lives(room), np.zeros(len(bursts))
        part = np.where(whole[lasting], 1, self.parts.at(bursts[lasting], random.random(len(lasting))))
        life[lasting] = self.lengths.deal(bursts[lasting], part * paced.length[lasting], random)
        life = np.where(whole, paced.length, np.minimum(life, paced.length))
        first = paced.first + (paced.length - life) * np.where(
            opens | closes, ~opens, random.random(len(life))
        )
        return PairLives(Lives(first, first + life), pace, room, opens, closes)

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
    pairs: Pairs, weights: Ints, of_nodes: Floats, of_rooms: Floats, odds: float, random: np.random.Generator
) -> tuple[Bools, Floats]:
    """The pairs that begin a node's life, and the new starts of the rooms. `weights` go by end and pair.

    A node may be older than all its neighbours. Then, by the toss of a coin, it or one of them gives way.
    """
    able = np.flatnonzero(weights)
    node, pair = np.append(pairs.source, pairs.target)[able], able % len(pairs)
    lean = np.where(pairs.one_way[pair], np.where(able < len(pairs), odds**-0.5, odds**0.5), 1)
    late = np.maximum(of_rooms[pair] - of_nodes[node], 0)
    wait = random.exponential(size=len(able)) / (weights[able] * lean) + 1e9 * late
    least, starts = np.full(pairs.num_nodes, np.inf), of_rooms.copy()
    np.minimum.at(least, node, wait)
    chosen = np.flatnonzero(wait == least[node])
    firm = chosen[random.random(len(chosen)) < 0.5]
    np.minimum.at(starts, pair[firm], of_nodes[node[firm]])
    return np.bincount(pair[chosen], minlength=len(pairs)) > 0, starts


def _odds_of_receiving(pairs: Pairs, bursts: Ints, of_pairs: Floats, of_nodes: Floats, leaf: int) -> float:
    """By maximum likelihood, for the first bursts or the last."""
    ends, nodes = (pairs.source, pairs.target), pairs.num_nodes
    sends, receives = (sums_by(end, bursts * pairs.one_way, nodes) for end in ends)
    sent, received = (sums_by(end, pairs.one_way & (of_pairs == of_nodes[end]), nodes) > 0 for end in ends)
    if (told := (sends > 0) & (receives > 0) & (sent != received)).sum() < leaf:
        return 1.0
    expected = np.array([np.sum(1 / (1 + sends[told] / receives[told] / odds)) for odds in ODDS])
    return float(ODDS[np.abs(expected - received[told].sum()).argmin()])
