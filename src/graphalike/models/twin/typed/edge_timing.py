"""An edge type with times and repeated pairs is a log, and is timed as one."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.columns.gaps import with_gaps
from graphalike.columns.levels import is_ordered, plain
from graphalike.columns.rules import obeying, put
from graphalike.models.twin.events.timing.calibration import calibrated
from graphalike.models.twin.events.timing.grid import have_places
from graphalike.models.twin.events.timing.timing import Timing
from graphalike.models.twin.events.timing.traffic import Lives, Observed, Traffic
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.stage import Stage
from graphalike.models.twin.typed.table import Drawn, Table
from graphalike.models.typed_rules import EDGE, SOURCE, NeverBefore, TypedRule
from graphalike.network import EventStream, Kind
from graphalike.network.times import are_stray, seconds_of
from graphalike.runtime.arrays import Ints
from graphalike.sampling import Seed


@dataclass(frozen=True)
class EdgeTiming:
    column: str
    timing: Timing

    @classmethod
    def learn(
        cls, stage: Stage, name: str, rows: pl.DataFrame, table: Table, leaf: int, seed: Seed
    ) -> "EdgeTiming | None":
        """For the first column of times that follows no other, if enough pairs repeat."""
        (share, fewest), repeats = TYPED.repeats_of_a_log, stage.relations[name].repeats[:, 0].sum()
        if table.drawn is None or repeats < max(share * rows.height, fewest):
            return None
        bound = {each.column for each in table.drawn.inherited} | {
            gap.follower.column for gap in table.drawn.gaps
        }
        times = [
            plain(rows[each]) for each, kind in table.kinds.items() if kind == Kind.TIME and each not in bound
        ]
        times = [
            each for each in times if is_ordered(each, Kind.TIME) and each.dtype not in (pl.Time, pl.Duration)
        ]
        if not times:
            return None
        time, (source, target, nodes, directed) = (
            min(times, key=lambda each: each.name != "time"),
            _ends(stage, name),
        )
        seconds = seconds_of(time)
        usable = np.flatnonzero(np.isfinite(seconds) & (source != target))
        usable = usable[np.argsort(seconds[usable], kind="stable")]
        usable = usable[~are_stray(seconds[usable])]
        if len(usable) < fewest or not have_places(time.gather(usable)):
            return None
        real = Observed.of(
            EventStream(source[usable], target[usable], time.gather(usable), nodes, directed=directed)
        )
        timing = Timing.learn(real, leaf, seed.child("timing"))
        return cls(
            time.name, calibrated(timing, real, real.traffic, real.node_lives, leaf, seed.child("trials"))
        )

    def retimed(
        self, stage: Stage, name: str, rows: pl.DataFrame, drawn: Drawn, rules: list[TypedRule], seed: Seed
    ) -> pl.DataFrame:
        """The drawn times say which nodes live when, and order a pair's rows. Self-loops keep theirs."""
        clock, time, (source, target, nodes, directed) = (
            self.timing.clock,
            rows[self.column],
            _ends(stage, name),
        )
        place, lap = clock.places(time), clock.lap()
        usable = np.flatnonzero(
            np.isfinite(seconds_of(time)) & (source != target) & (np.abs(place / clock.length - 0.5) < 1)
        )
        if len(usable) == 0:
            return rows
        traffic, pair, is_forward = Traffic.of(source[usable], target[usable], nodes, directed)
        share = lap.shares_at(place[usable])
        rough = Lives.of(pair, share, share, len(traffic.pairs)).at_nodes(traffic.pairs)
        born = self._born(stage, name, rules, time.dtype)
        timed = self.timing.draw(traffic, rough, lap, seed, born=lap.shares_at(born))
        # What is still too early is turned back here. `settle` would scatter it, and part it from its end.
        least = np.maximum(born[traffic.pairs.source], born[traffic.pairs.target])[timed.pair]
        places = np.maximum(lap.folded(least + np.abs(timed.place - least)), least)
        places = places[np.lexsort((places, timed.is_forward, timed.pair))]
        rows = rows.with_columns(
            put(time, usable[np.lexsort((share, is_forward, pair))], clock.times(places))
        )
        random = seed.child("rules").generator()
        return obeying(with_gaps(rows, drawn.gaps, random, [self.column]), drawn.rules, random, [self.column])

    def _born(self, stage: Stage, name: str, rules: list[TypedRule], dtype: pl.DataType) -> Ints:
        """By node, the place before which a rule allows it no edge."""
        relation, born = stage.relations[name], np.zeros(_ends(stage, name)[2], np.int64)
        offset = 0 if relation.within_a_type else stage.count(relation.source)
        for rule in (each for each in rules if isinstance(each, NeverBefore) and each.edge_type == name):
            if (rule.late.end, rule.late.column) == (EDGE, self.column) and rule.early.end != EDGE:
                bounds = stage.rows[rule.early.type][rule.early.column].cast(dtype, strict=False)
                own = born[0 if rule.early.end == SOURCE else offset :][: len(bounds)]
                np.maximum(own, self.timing.clock.places(bounds) * bounds.is_not_null().to_numpy(), out=own)
        return born


def _ends(stage: Stage, name: str) -> tuple[Ints, Ints, int, bool]:
    """The edges on one numbering of both ends' nodes, how many those are, and whether the ends differ."""
    relation, (source, target) = stage.relations[name], stage.edges[name]
    offset = 0 if relation.within_a_type else stage.count(relation.source)
    return source, target + offset, offset + stage.count(relation.target), not relation.is_symmetric
