"""Null models of an event stream: the real events, shuffled under constraints (Gauvin et al. 2022).

A pair has the events in both directions. The log must have none from a node to itself.
"""

from abc import abstractmethod
from dataclasses import replace

import numpy as np
import polars as pl

from graphalike.columns.levels import plain
from graphalike.evaluate.nulls.draws import Draws
from graphalike.network import EventStream, Kind
from graphalike.rewiring.shuffle import shuffle
from graphalike.runtime.arrays import Ints, sums_by
from graphalike.sampling import Seed
from graphalike.sampling.typed_plan import rows_at
from graphalike.stats.events.timelines import event_timelines

SWAPS = 10  # for each event


class Shuffle(Draws):
    holds_exactly = on_real_nodes = True
    keeps: str

    def __init__(self, real: EventStream, seed: Seed) -> None:
        timelines = event_timelines(real)
        self.real, self.rows = real, timelines.rows
        self.pair = np.repeat(np.arange(len(timelines.counts)), timelines.counts)
        self.first = np.cumsum(timelines.counts) - timelines.counts
        self.source, self.target = real.source[self.rows], real.target[self.rows]
        self.ticks = plain(real.time).to_physical().gather(self.rows)

    @abstractmethod
    def events(self, seed: Seed) -> tuple[Ints, Ints, pl.Series]:
        """The ends and the ticks of each of `rows`."""

    def sample(self, seed: int) -> EventStream:
        source, target, ticks = self.events(Seed(seed).child("events"))
        order = np.argsort(ticks.to_numpy(), kind="stable")
        return replace(
            self.real,
            source=source[order],
            target=target[order],
            time=ticks.gather(order).cast(self.real.time.dtype),
            event_attributes=rows_at(self.real.event_attributes, self.rows[order]),
            provenance={"seed": seed},
        )

    def caveats(self) -> tuple[str, ...]:
        caveats = {
            f"The null model keeps {self.keeps}.": True,
            "Each event keeps its columns.": bool(self.real.event_kinds),
            "A further time among them does not move.": Kind.TIME in self.real.event_kinds.values(),
        }
        return tuple(caveat for caveat, holds in caveats.items() if holds)


class TimesShuffled(Shuffle):
    """Timestamp shuffling, P[w, t].

    Where many events share a time but none is listed twice, as with sensors, a permutation would make
    duplicates. Swaps avoid them, and start from the end of another run, as those of `configuration` do.
    """

    keeps = "each pair's number of events, and the times at which any event happens"

    def __init__(self, real: EventStream, seed: Seed) -> None:
        super().__init__(real, seed)
        self.link = 2 * self.pair + (real.directed & (self.source > self.target))
        _, self.row_at, moment = np.unique(self.ticks.to_numpy(), return_index=True, return_inverse=True)
        count, self.start = len(moment), None
        if len(self.row_at) < count == len(np.unique(self.link * count + moment)):
            self.start = self._swapped(moment, seed)

    def events(self, seed: Seed) -> tuple[Ints, Ints, pl.Series]:
        if self.start is None:
            return self.source, self.target, self.ticks.gather(seed.generator().permutation(len(self.rows)))
        return self.source, self.target, self.ticks.gather(self.row_at[self._swapped(self.start, seed)])

    def _swapped(self, moment: Ints, seed: Seed) -> Ints:
        """The events are the edges of a graph from links to moments."""
        links = 2 * len(self.first)
        ends = moment + links
        shuffle(self.link.copy(), ends, True, SWAPS, seed)
        return ends - links


class GapsShuffled(Shuffle):
    """Inter-event shuffling, P[π(Δτ), t¹]."""

    keeps = "each pair's first time, its gaps and the order of its events"

    def events(self, seed: Seed) -> tuple[Ints, Ints, pl.Series]:
        ticks = self.ticks.cast(pl.Int128 if self.ticks.dtype.is_integer() else pl.Float64)
        steps = ticks.diff().scatter(self.first, ticks.gather(self.first))
        place = self.pair + seed.generator().uniform(0.1, 0.9, len(self.pair))
        place[self.first] = self.pair[self.first]
        table = pl.DataFrame({"pair": self.pair, "step": steps.gather(np.argsort(place))})
        reached = table.select(pl.col("step").cum_sum().over("pair")).to_series()
        return self.source, self.target, reached.cast(self.ticks.dtype)


class LinksShuffled(Shuffle):
    """Topology-constrained link shuffling, P[L, p(Θ)]. One-way and mutual pairs do not mix."""

    keeps = "the graph of pairs and every timeline, but not which pair has which"

    def events(self, seed: Seed) -> tuple[Ints, Ints, pl.Series]:
        random, ends = seed.generator(), np.array([self.source[self.first], self.target[self.first]])
        is_back = self.source != ends[0, self.pair]
        is_mutual = (sums_by(self.pair, is_back) > 0) | (not self.real.directed)
        host = np.arange(len(self.first))
        for alike in (is_mutual, ~is_mutual):
            host[alike] = random.permutation(host[alike])
        turned = is_mutual & (random.random(len(host)) < 0.5)
        side = (is_back ^ turned[self.pair]).astype(np.int64)
        return ends[side, host[self.pair]], ends[1 - side, host[self.pair]], self.ticks


SHUFFLES: dict[str, type[Shuffle]] = {
    "times-shuffled": TimesShuffled,
    "gaps-shuffled": GapsShuffled,
    "links-shuffled": LinksShuffled,
}
