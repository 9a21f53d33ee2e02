"""Two more attacks on a sample of events: finding real timelines in it, and real rows. Neither needs ids."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from graphalike.columns.levels import EventEnds
from graphalike.columns.rare import rare_values
from graphalike.evaluate.disclosure import Disclosure
from graphalike.evaluate.disclosure.attacks import (
    MOST_ROWS_TRIED,
    TARGETS,
    TOLERATED_COPIES,
    Attack,
    by_holder,
    single_values,
    whole_rows,
    worst,
)
from graphalike.evaluate.disclosure.knowledge import in_common
from graphalike.evaluate.disclosure.verdict import RareValues, rare_in
from graphalike.evaluate.events.view import View
from graphalike.network import Kind
from graphalike.runtime.arrays import Floats
from graphalike.stats.events.timelines import Timelines

FEWEST_TIMES = 4
POINTS = 8
NEARER, MUCH_NEARER = 3, 100


def event_disclosure(merged: Disclosure, real: View, samples: Sequence[View]) -> Disclosure:
    """What the merged graphs reveal, and what the events add to it."""
    attacks = {
        "timelines": worst(attack for sample in samples for attack in _timelines(real, sample)),
        "event_rows": worst(attack for sample in samples for attack in _rows(real, sample)),
    }
    log = real.whole
    rare = rare_values(log.event_attributes, log.event_kinds, EventEnds(log.source, log.target))
    shown = max(rare_in(rare, sample.whole.event_attributes) for sample in samples)
    counts = RareValues(merged.rare.real + sum(map(len, rare.values())), merged.rare.in_sample + shown)
    return replace(merged, attacks=attacks | merged.attacks, rare=counts)


def _rows(real: View, sample: View) -> Iterator[Attack]:
    """An event's time with its other columns, and each of them alone."""
    count = sample.log.num_events
    tried = np.random.default_rng(0).choice(count, min(count, MOST_ROWS_TRIED), replace=False)
    ours, theirs = (
        pl.DataFrame([pl.Series("time", v.seconds), *v.log.event_attributes]) for v in (real, sample)
    )
    log, shown = real.log, theirs[tried]
    columns = in_common(ours, shown, {"time": Kind.NUMBER, **log.event_kinds})
    own = by_holder(log.event_attributes, log.event_kinds, EventEnds(log.source, log.target), shown)
    yield from whole_rows(columns, "event")
    yield from single_values([*columns[:1], *own], "event")


def _timelines(real: View, sample: View) -> Iterator[Attack]:
    """A real timeline is found if the sample has one far nearer to it in shape than any other real one.

    That is the ratio test of Lowe (2004), so it needs no guess at the size of any jitter. The control is the
    reverse: the nearest other real timeline is far nearer than the sample's. For another draw from the real
    process the two are as likely, however coarse its times, once both tables are cut to one size.
    """
    random = np.random.default_rng(0)
    for subject, lines in (("pair", (real.pairs, sample.pairs)), ("node", (real.nodes, sample.nodes))):
        for ours, theirs in zip(*map(_shapes, lines), strict=True):
            if (size := min(len(ours), len(theirs))) == 0:
                continue
            ours, theirs = (each[random.permutation(len(each))[:size]] for each in (ours, theirs))
            sought = ours[: TARGETS[1]]
            other, shown = _nearest(sought, ours)[:, 1], _nearest(sought, theirs)[:, 0]
            for ratio in (NEARER, MUCH_NEARER):
                success, control = (
                    float(np.mean(ratio * a < b)) for a, b in ((shown, other), (other, shown))
                )
                attack = Attack(success, control, len(sought), subject)
                is_copying = ratio == MUCH_NEARER and control <= TOLERATED_COPIES
                yield replace(attack, tolerated=TOLERATED_COPIES) if is_copying else attack


def _shapes(lines: Timelines) -> Iterator[Floats]:
    """Some times of each timeline, less their mean: at even ranks, then the first ones, which outlast a cut.

    No shift in time moves them, and no jitter by more than its own size.
    """
    gaps = np.zeros(len(lines.rows))
    gaps[np.flatnonzero(lines.continues) + 1] = lines.gaps
    first = np.cumsum(lines.counts) - lines.counts
    moves = np.cumsum(gaps > 0)
    telling = moves[first + lines.counts - 1] - moves[first] >= FEWEST_TIMES - 1
    first, last, time = first[telling, None], lines.counts[telling, None] - 1, np.cumsum(gaps)
    for reach in (last, np.minimum(last, POINTS - 1)):
        times = time[first + np.rint(reach * np.linspace(0, 1, POINTS)).astype(np.int64)] - time[first]
        yield (times - times.mean(axis=1, keepdims=True)).round(3)


def _nearest(sought: Floats, table: Floats) -> Floats:
    """The distances to the two nearest rows. More than two equal rows would only slow the search."""
    from scipy.spatial import KDTree

    twice = (
        pl.DataFrame(table, orient="row")
        .filter(pl.int_range(pl.len()).over(pl.struct(pl.all())) < 2)
        .to_numpy()
    )
    return np.asarray(KDTree(twice).query(sought, 2)[0])
