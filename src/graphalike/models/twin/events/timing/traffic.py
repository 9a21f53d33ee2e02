"""How many events each pair has, and a real log taken apart into bursts."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.clock import Clock
from graphalike.network import EventStream
from graphalike.network.times import seconds_of, window_of
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by, unordered_keys

TINY = 1e-15


@dataclass(frozen=True)
class Traffic:
    pairs: Pairs
    count: Ints
    forward: Ints
    """Those that run from the pair's source to its target. Without direction, all do."""
    directed: bool

    @classmethod
    def of(cls, source: Ints, target: Ints, nodes: int, directed: bool) -> tuple["Traffic", Ints, Bools]:
        """From events between different nodes. Also gives each one's pair, and whether it runs forward."""
        keys, pair = np.unique(unordered_keys(source, target), return_inverse=True)
        low, high, count = keys >> 32, keys & 0xFFFFFFFF, np.bincount(pair)
        rising = np.bincount(pair[source < target], minlength=len(keys)) if directed else count
        first, second = np.where(rising > 0, low, high), np.where(rising > 0, high, low)
        forward = np.where(rising > 0, rising, count)
        pairs = Pairs(first, second, (forward == count) & directed, nodes)
        return cls(pairs, count, forward, directed), pair, (source == first[pair]) | (not directed)

    @property
    def is_mutual(self) -> Bools:
        """By pair, whether its events run both ways. Without direction, none do."""
        return self.forward < self.count

    def ends(self, pair: Ints, is_forward: Bools) -> tuple[Ints, Ints]:
        """The source and the target of these events."""
        one, other = self.pairs.source[pair], self.pairs.target[pair]
        return np.where(is_forward, one, other), np.where(is_forward, other, one)


def at_nodes(pairs: Pairs, values: Ints | Floats | Bools) -> Floats:
    """For each node, the sum over its pairs."""
    return sums_by(pairs.source, values, pairs.num_nodes) + sums_by(pairs.target, values, pairs.num_nodes)


class Lives(NamedTuple):
    """For each node, or each pair, the shares at which its first and its last burst fall."""

    first: Floats
    last: Floats

    @classmethod
    def of(cls, owner: Ints, first: Floats, last: Floats, count: int) -> "Lives":
        """From parts of them. Whatever has none lives at the middle."""
        earliest, latest = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(earliest, owner, first)
        np.maximum.at(latest, owner, last)
        return cls(*(np.where(np.isinf(each), 0.5, each) for each in (earliest, latest)))

    @property
    def length(self) -> Floats:
        return self.last - self.first

    def not_before(self, born: Floats) -> "Lives":
        first = np.maximum(self.first, born)
        return Lives(first, np.minimum(first + self.length, 1))

    def at_nodes(self, pairs: Pairs) -> "Lives":
        ends = np.append(pairs.source, pairs.target)
        return Lives.of(ends, np.tile(self.first, 2), np.tile(self.last, 2), pairs.num_nodes)

    def shared_by(self, pairs: Pairs) -> "Lives":
        """When both ends of each pair live. Its length is negative if they never do."""
        return Lives(
            np.maximum(self.first[pairs.source], self.first[pairs.target]),
            np.minimum(self.last[pairs.source], self.last[pairs.target]),
        )


@dataclass(frozen=True)
class Observed:
    """Events by pair and then by time. A burst is a run of a pair's events with gaps under the window."""

    traffic: Traffic
    pair: Ints
    is_forward: Bools
    place: Ints
    clock: Clock
    window: int
    """In steps."""

    @classmethod
    def of(cls, log: EventStream) -> "Observed":
        """For a log without self-events or stray times."""
        traffic, pair, is_forward = Traffic.of(log.source, log.target, log.num_nodes, log.directed)
        clock, order = Clock.learn(log.time), np.argsort(pair, kind="stable")
        window = min(max(round(window_of(seconds_of(log.time)) / clock.seconds_a_step), 1), clock.length)
        return cls(traffic, pair[order], is_forward[order], clock.places(log.time)[order], clock, window)

    @cached_property
    def share(self) -> Floats:
        return self.clock.lap().shares_at(self.place)

    @cached_property
    def gap(self) -> Ints:
        """Before each event; the window before a pair's first."""
        return np.where(np.diff(self.pair, prepend=-1) != 0, self.window, np.diff(self.place, prepend=0))

    @cached_property
    def starts(self) -> Ints:
        """The first event of each burst."""
        return np.flatnonzero(self.gap >= self.window)

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.starts, append=len(self.pair))

    @cached_property
    def bursts(self) -> Ints:
        """Of each pair."""
        return np.bincount(self.pair[self.starts])

    @cached_property
    def middles(self) -> Floats:
        """Of each burst, as a share."""
        middles: Floats = np.add.reduceat(self.share, self.starts) / self.sizes
        return middles

    @cached_property
    def pair_lives(self) -> Lives:
        shares, ends = self.middles, np.cumsum(self.bursts)
        return Lives(shares[ends - self.bursts], shares[ends - 1])

    @cached_property
    def node_lives(self) -> Lives:
        return self.pair_lives.at_nodes(self.traffic.pairs)
