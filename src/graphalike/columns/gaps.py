"""The gap between two columns that follow each other closely, such as a stay's first and last day.

Models draw each value inside its level, and a level is far wider than such a gap. So the gap has a
distribution of its own, and one column is set from the other.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import polars as pl

from graphalike.columns.levels import NUMBER_LEVELS, Ends, EventEnds, Numbers, blurred, learn_levels, plain
from graphalike.columns.quantiles import FEWEST_HOLDERS, as_floats
from graphalike.columns.rule_finding import comparable
from graphalike.columns.rules import Order, Rule, put
from graphalike.columns.steps import Step
from graphalike.network import Kind
from graphalike.runtime.arrays import Bools, Floats

CLOSE = 2 / NUMBER_LEVELS
"""The mean share of a column's values that lie inside a gap."""
IN_PROPORTION = 0.5
"""A gap whose rank correlation with its start is greater is a share of it, as a fee is, and is left alone."""
PLACEHOLDER_SHARE, MOST_TIMES, ROWS_WEIGHED = 0.1, 12, 20_000
LARGEST = 1e300
ANCHORS = ("time", "weight")
"""Models tie these to the graph, so the other column moves."""


@dataclass(frozen=True)
class Gap:
    anchor: str
    follower: Step
    sizes: Numbers
    """Of the follower less the anchor."""
    bounds: tuple[float, float]
    placeholders: Floats
    """Values of the follower that stay whatever the anchor is, such as 9999-12-31 for no end yet."""

    def kept(self, table: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
        """The rows with wider gaps keep the wider ones."""
        follower = table[self.follower.column]
        start, end = _counted_like(table[self.anchor], follower), as_floats(follower)
        rows = np.flatnonzero(np.isfinite(start) & np.isfinite(end) & ~np.isin(end, self.placeholders))
        sizes = self.sizes.spread(np.zeros(len(rows), np.int64), end[rows] - start[rows], random)
        numbers = np.clip(start[rows] + as_floats(sizes), *self.bounds)
        return table.with_columns(put(follower, rows, self.follower.typed(numbers, follower.gather(rows))))


def learn_gaps(
    table: pl.DataFrame, kinds: Mapping[str, Kind], rules: list[Rule], ends: Ends, random: np.random.Generator
) -> list[Gap]:
    """Among ordered numbers, and among times, each follows the closest of those that are set before it."""
    times = [name for name, kind in kinds.items() if kind == Kind.TIME][:MOST_TIMES]
    pairs = [rule.columns for rule in rules if isinstance(rule, Order)]
    pairs += [pair for pair in combinations(times, 2) if comparable(*(table[name].dtype for name in pair))]
    some = table.gather_every(-(-table.height // ROWS_WEIGHED)) if pairs else table
    widths = {(a, b): _width(some[a], some[b]) for a, b in pairs if Kind.CATEGORY not in (kinds[a], kinds[b])}
    close = sorted((pair for pair in widths if widths[pair] < CLOSE), key=widths.__getitem__)
    settled, gaps = set(ANCHORS), list[Gap]()
    while close := [pair for pair in close if not set(pair) <= settled]:
        pair = next((each for each in close if set(each) & settled), close[0])
        anchor, follower = (plain(table[name]) for name in (pair[::-1] if pair[1] in settled else pair))
        gaps += _gap(anchor, follower, kinds[follower.name], ends, random)
        settled.update(pair)
    return gaps


def gap_after(anchor: pl.Series, follower: pl.Series, random: np.random.Generator) -> list[Gap]:
    """For two times that are not in one table: none unless they are close."""
    step = -(-len(anchor) // ROWS_WEIGHED)
    is_close = _width(anchor.gather_every(step), follower.gather_every(step)) < CLOSE
    return _gap(anchor, follower, Kind.TIME, None, random) if is_close else []


def with_gaps(
    table: pl.DataFrame, gaps: list[Gap], random: np.random.Generator, pinned: Collection[str] = ()
) -> pl.DataFrame:
    for gap in gaps:
        if {gap.anchor, gap.follower.column} <= set(table.columns) and gap.follower.column not in pinned:
            table = gap.kept(table, random)
    return table


def _gap(
    anchor: pl.Series, follower: pl.Series, kind: Kind, ends: Ends, random: np.random.Generator
) -> list[Gap]:
    start, end = _counted_like(anchor, follower), as_floats(follower)
    rows, placeholders = _ordinary(start, end), _placeholders(as_floats(blurred(follower, ends, random)))
    if ends:
        some = ends[0][rows], ends[1][rows]
        ends = EventEnds(*some) if isinstance(ends, EventEnds) else some
    sizes, values = (
        learn_levels(blurred(pl.Series(each), ends, random), Kind.NUMBER, 1)[0]
        for each in (end[rows] - start[rows], end[rows])
    )
    if not (isinstance(sizes, Numbers) and isinstance(values, Numbers)):
        return []
    step = Step.learn(follower, kind == Kind.TIME)
    return [Gap(anchor.name, step, sizes, (values.knots[0], values.knots[-1]), placeholders)]


def _width(one: pl.Series, other: pl.Series) -> float:
    start, end = _counted_like(plain(one), other), as_floats(plain(other))
    rows = _ordinary(start, end)
    start, end = start[rows], end[rows]
    if len(start) < 2 * FEWEST_HOLDERS:
        return np.inf
    ranks = pl.DataFrame({"start": start, "gap": np.abs(end - start)})
    if abs(np.nan_to_num(ranks.select(pl.corr("start", "gap", method="spearman")).item())) > IN_PROPORTION:
        return np.inf
    both = np.sort(np.append(start, end))
    return float(np.abs(np.searchsorted(both, end) - np.searchsorted(both, start)).mean() / len(both))


def _ordinary(start: Floats, end: Floats) -> Bools:
    rows: Bools = np.all(
        [(np.abs(x) < LARGEST) & ~np.isin(x, _placeholders(x)) for x in (start, end)], axis=0
    )
    return rows


def _placeholders(numbers: Floats) -> Floats:
    """The least or greatest value, if many rows have it, or a few and it lies far from all others."""
    values, counts = np.unique(numbers[np.abs(numbers) < LARGEST], return_counts=True)
    if len(values) < 4:
        return values[counts >= FEWEST_HOLDERS]
    is_far = np.diff(values)[[0, -1]] > values[-2] - values[1]
    fewest = np.maximum(FEWEST_HOLDERS, PLACEHOLDER_SHARE * len(numbers) * ~is_far)
    placeholders: Floats = values[[0, -1]][counts[[0, -1]] >= fewest]
    return placeholders


def _counted_like(column: pl.Series, like: pl.Series) -> Floats:
    return as_floats(column if column.dtype.is_numeric() else column.cast(like.dtype))
