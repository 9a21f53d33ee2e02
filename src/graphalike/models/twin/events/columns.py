"""The columns of events, such as an amount, a kind of message or the time that it was read."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from graphalike.columns import Numbers
from graphalike.columns.event_chain import EventChain
from graphalike.columns.followers import Offset, Restated
from graphalike.columns.gaps import Gap, learn_gaps, with_gaps
from graphalike.columns.levels import EventEnds, blurred, is_ordered, plain
from graphalike.columns.memory import hashed
from graphalike.columns.quantiles import as_floats
from graphalike.columns.rule_finding import find_rules
from graphalike.columns.rules import Order, Rule, obeying
from graphalike.columns.steps import Step
from graphalike.models.preparation import note_identifiers, with_rare_values_moved
from graphalike.models.twin.tuning import ROWS
from graphalike.network import EventStream, Kind
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require
from graphalike.sampling import Seed


@dataclass(frozen=True)
class EventColumns:
    kinds: dict[str, Kind] = field(default_factory=dict)
    """Of all the columns that a sample has, in the real order."""
    chain: EventChain = field(default_factory=EventChain)
    nudges: dict[str, float] = field(default_factory=dict)
    """For the numbers that are mostly distinct, the share by which a copy may move a value."""
    offsets: dict[str, Offset] = field(default_factory=dict)
    """The further times, of which only the offset is drawn."""
    restated: list[Restated] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)

    def __post_init__(self) -> None:
        drawn = sorted(self.kinds.keys() - {each.like.name for each in self.restated})
        require(self.chain.names == drawn, "each column of the events is drawn once")
        require({*self.offsets, *self.nudges} <= set(drawn), "a column of the events is unknown")
        require(all(0 <= nudge <= 1 for nudge in self.nudges.values()), "a nudge is a share")

    @classmethod
    def learn(cls, log: EventStream, leaf: int, replace_rare: bool, seed: Seed) -> "EventColumns":
        random, ends = seed.generator(), EventEnds(log.source, log.target)
        every = {name: kind for name, kind in log.event_kinds.items() if kind != Kind.IDENTIFIER}
        if identifiers := [column for column in log.event_attributes if column.name not in every]:
            note_identifiers(identifiers)
        columns = [plain(column) for column in log.event_attributes if column.name in every]
        restated = {c.name: read for c in columns if (read := Restated.find(c, log.time))}
        real = pl.DataFrame([column for column in columns if column.name not in restated])
        kinds = {name: log.event_kinds[name] for name in real.columns}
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
        chain = EventChain.learn(real, safe, kinds, ends, leaf, random) if kinds else EventChain()
        nudges = {
            c.name: 1 / len(c)
            for c in real
            if is_ordered(c, kinds[c.name]) and c.n_unique() > ROWS.least_variety * len(c)
        }
        kinds = {column.name: every[column.name] for column in columns}
        return cls(kinds, chain, nudges, offsets, [*restated.values()], rules, gaps)

    def draw(
        self, source: Ints, target: Ints, time: pl.Series, seed: Seed, of_pairs: Seed | None = None
    ) -> pl.DataFrame:
        """For a log in time order. In parts of one that share `of_pairs`, a pair has like values."""
        random = seed.generator()
        table = self.chain.draw(
            EventEnds(source, target), random, (of_pairs or seed.child("pairs")).generator()
        )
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
        for numbers in (column.levels for column in self.chain.columns):
            if numbers.name in self.nudges and isinstance(numbers, Numbers) and numbers.smooth:
                values = rows[numbers.name]
                luck = (
                    random.random(len(values))
                    if key is None
                    else hashed(as_floats(values).view(np.int64), key)
                )
                rows = rows.with_columns(numbers.moved(values, (2 * luck - 1) * self.nudges[numbers.name]))
        return self._finished(rows, time, [r for r in self.rules if isinstance(r, Step | Order)], random)

    def _finished(
        self, rows: pl.DataFrame, time: pl.Series, rules: list[Rule], random: np.random.Generator
    ) -> pl.DataFrame:
        rows = rows.with_columns(each.at(rows[name], time) for name, each in self.offsets.items())
        made = {column.name: column for column in (obeying(rows, rules, random) if rules else rows)}
        made |= {each.like.name: each.at(time) for each in self.restated}
        return pl.DataFrame([made[name] for name in self.kinds])
