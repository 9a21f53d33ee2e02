"""The columns of events, such as an amount, a kind of message or the time that it was read."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from graphalike.columns import Numbers
from graphalike.columns.event_chain import EventChain
from graphalike.columns.followers import Offset, Restated
from graphalike.columns.gaps import Gap, learn_gaps, with_gaps
from graphalike.columns.levels import EventEnds, blurred, is_ordered, plain
from graphalike.columns.memory import Histories
from graphalike.columns.quantiles import FEWEST_HOLDERS, as_floats
from graphalike.columns.rule_finding import find_rules
from graphalike.columns.rules import Order, Rule, obeying
from graphalike.columns.steps import Step
from graphalike.models.preparation import note_identifiers, with_rare_values_moved
from graphalike.models.twin.tuning import ROWS
from graphalike.network import EventStream, Kind
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import require
from graphalike.sampling import Seed


@dataclass(frozen=True)
class EventColumns:
    kinds: dict[str, Kind] = field(default_factory=dict)
    """Of all the columns that a sample has, in the real order."""
    chains: list[EventChain] = field(default_factory=list)
    """The last is for events from a node to itself, which have one of their own if enough nodes have any."""
    nudges: dict[str, float] = field(default_factory=dict)
    """For the numbers that are mostly distinct, the share by which a copy may move a value."""
    offsets: dict[str, Offset] = field(default_factory=dict)
    """The further times, of which only the offset is drawn."""
    restated: list[Restated] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)

    def __post_init__(self) -> None:
        drawn = sorted(self.kinds.keys() - {each.like.name for each in self.restated})
        require(all(chain.names == drawn for chain in self.chains), "each column of the events is drawn once")
        require(bool(self.chains) == bool(drawn), "the columns of the events need trees")
        require({*self.offsets, *self.nudges} <= set(drawn), "a column of the events is unknown")
        require(all(0 <= nudge <= 1 for nudge in self.nudges.values()), "a nudge is a share")

    @classmethod
    def learn(cls, log: EventStream, leaf: int, replace_rare: bool, seed: Seed) -> "EventColumns":
        random, ends = seed.generator(), EventEnds(log.source, log.target)
        every = {name: kind for name, kind in log.event_kinds.items() if kind != Kind.IDENTIFIER}
        if identifiers := [column for column in log.event_attributes if column.name not in every]:
            note_identifiers(identifiers)
        columns = [plain(column) for column in log.event_attributes if column.name in every]
        restated = {c.name: found for c in columns if (found := Restated.find(c, log.time))}
        real = pl.DataFrame([column for column in columns if column.name not in restated])
        kinds = {name: every[name] for name in real.columns}
        offsets = {
            c.name: found for c in real if (found := Offset.find(c, kinds[c.name], log.time, ends, random))
        }
        rules = find_rules(real, kinds, ends)
        # A gap would hold a further time within the real period.
        free = {name: kind for name, kind in kinds.items() if name not in offsets}
        gaps = learn_gaps(
            real, free, [rule for rule in rules if set(rule.columns) <= set(free)], ends, random
        )

        def counted(table: pl.DataFrame) -> pl.DataFrame:
            return table.with_columns(each.of(table[name], log.time) for name, each in offsets.items())

        safe = counted(with_rare_values_moved(real, kinds, rules, replace_rare, ends, random))
        safe = safe.with_columns(blurred(c, ends, random) for c in safe if is_ordered(c, kinds[c.name]))
        real = counted(real)
        chains = [
            EventChain.learn(real[rows], safe[rows], kinds, _histories(ends, rows), leaf, random)
            for rows in (_parts_to_learn(ends) if kinds else [])
        ]
        nudges = {
            c.name: 1 / len(c)
            for c in real
            if is_ordered(c, kinds[c.name]) and c.n_unique() > ROWS.least_variety * len(c)
        }
        kinds = {column.name: every[column.name] for column in columns}
        return cls(kinds, chains, nudges, offsets, [*restated.values()], rules, gaps)

    def draw(self, source: Ints, target: Ints, time: pl.Series, seed: Seed) -> pl.DataFrame:
        """For a log in time order."""
        random, ends, table = seed.generator(), EventEnds(source, target), pl.DataFrame()
        if self.chains:
            proper, alone = np.flatnonzero(source != target), np.flatnonzero(source == target)
            table = self.chains[0].draw(_histories(ends, proper), random)
            if len(alone):
                table = pl.concat([table, self.chains[-1].draw(_histories(ends, alone), random)])
                table = table[np.argsort(np.append(proper, alone), kind="stable")]
        return self._finished(with_gaps(table, self.gaps, random), time, self.rules, random)

    def varied(
        self,
        rows: pl.DataFrame,
        drawn_time: pl.Series,
        time: pl.Series,
        random: np.random.Generator,
        key: Ints | None = None,
    ) -> pl.DataFrame:
        """Values for copies of drawn events, which happen at `time`.

        Equal values with the same `key`, such as the number of their copy, stay equal from chunk to chunk.
        """
        rows = rows.with_columns(each.of(rows[name], drawn_time) for name, each in self.offsets.items())
        for numbers in (column.levels for chain in self.chains[:1] for column in chain.columns):
            if numbers.name in self.nudges and isinstance(numbers, Numbers) and numbers.smooth:
                values = rows[numbers.name]
                luck = random.random(len(values)) if key is None else _hashed(as_floats(values), key)
                rows = rows.with_columns(numbers.moved(values, (2 * luck - 1) * self.nudges[numbers.name]))
        return self._finished(rows, time, [r for r in self.rules if isinstance(r, Step | Order)], random)

    def _finished(
        self, rows: pl.DataFrame, time: pl.Series, rules: list[Rule], random: np.random.Generator
    ) -> pl.DataFrame:
        rows = rows.with_columns(each.at(rows[name], time) for name, each in self.offsets.items())
        made = {column.name: column for column in (obeying(rows, rules, random) if rules else rows)}
        made |= {each.like.name: each.at(time) for each in self.restated}
        return pl.DataFrame([made[name] for name in self.kinds])


def _parts_to_learn(ends: EventEnds) -> list[Ints]:
    """The events between two nodes, and those from a node to itself, unless too few pairs have them."""
    parts = np.flatnonzero(ends.source != ends.target), np.flatnonzero(ends.source == ends.target)
    enough = [rows for rows in parts if _histories(ends, rows).pair.max(initial=0) + 1 >= FEWEST_HOLDERS]
    return enough or [np.arange(len(ends.source))]


def _histories(ends: EventEnds, rows: Ints) -> Histories:
    return Histories.of(ends.source[rows], ends.target[rows])


def _hashed(numbers: Floats, key: Ints) -> Floats:
    """From 0 to 1, as if at random."""
    mixed = numbers.view(np.uint64) ^ (key.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15))
    for _ in range(2):
        mixed = (mixed ^ mixed >> np.uint64(32)) * np.uint64(0xD6E8FEB86659FD93)
    luck: Floats = (mixed >> np.uint64(11)) * 2.0**-53
    return luck
