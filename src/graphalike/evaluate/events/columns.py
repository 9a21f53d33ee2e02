"""The values of each event column, and their memory within a pair."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from graphalike.evaluate.events.view import View
from graphalike.evaluate.measures.classes import Classes, Quartiles, classes_of
from graphalike.evaluate.measures.forms import Number
from graphalike.evaluate.measures.measure import Measure
from graphalike.evaluate.sections.attributes import MOST_COLUMNS, values_of
from graphalike.network import Kind, category_codes
from graphalike.stats.events.timelines import Timelines
from graphalike.stats.numbers import correlation, numbers_in, ranks


def found_in(view: View) -> bool:
    return bool(_names(view))


def remark(real: View) -> str:
    count = len(_names(real))
    return f"Only the first {MOST_COLUMNS} of the {count:,} event columns are measured." * (
        count > MOST_COLUMNS
    )


def measures(real: View) -> Iterator[Measure]:
    for name in _names(real)[:MOST_COLUMNS]:
        yield from _measures_of(name, classes_of(real.log.event_attributes[name], real.log.event_kinds[name]))


def _names(view: View) -> list[str]:
    return [name for name, kind in view.log.event_kinds.items() if kind != Kind.IDENTIFIER]


def _measures_of(name: str, classes: Classes) -> Iterator[Measure]:
    take, form = values_of(name, classes, "events")
    yield Measure(
        "event_values",
        "Values",
        "How common each value is.",
        lambda view: take(view.log.event_attributes[name]) if name in view.log.event_kinds else None,
        form,
        column=name,
    )
    yield Measure(
        "event_memory",
        "Memory",
        "How like a pair's next value is to its last: 0 is chance and 1 is always the same.",
        lambda view: (
            _memory(view.log.event_attributes[name], classes, view.pairs)
            if name in view.log.event_kinds
            else None
        ),
        Number(),
        column=name,
    )


def _memory(column: pl.Series, classes: Classes, pairs: Timelines) -> float:
    """The rank correlation for a number, and Cohen's kappa for a category."""
    at = np.flatnonzero(pairs.continues)
    last, following = pairs.rows[at], pairs.rows[at + 1]
    if isinstance(classes, Quartiles):
        rank = ranks(numbers_in(column))
        return correlation(rank[last], rank[following])
    codes = category_codes(column)[0]
    before, after = (
        np.bincount(codes[rows], minlength=len(column)) / max(len(at), 1) for rows in (last, following)
    )
    chance = float(before @ after)
    return (
        float(np.mean(codes[last] == codes[following]) - chance) / (1 - chance)
        if len(at) and chance < 1
        else np.nan
    )
