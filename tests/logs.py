"""Small made-up event streams."""

from dataclasses import replace

import numpy as np
import polars as pl

from graphalike.network import EventStream

MONDAY, DAY = 1_704_067_200, 86_400


def log_of(rows, nodes=None, **options):
    """From rows of a source, a target and a time."""
    source, target, time = zip(*sorted(rows, key=lambda row: row[2]), strict=True)
    nodes = nodes or max(*source, *target) + 1
    return EventStream(np.array(source), np.array(target), pl.Series(time), nodes, **options)


def conversations(seed, nodes=150, days=28, step=1, directed=True):
    """Bursts of messages back and forth, in office hours, with amounts that are alike within a pair."""
    random = np.random.default_rng(seed)
    one = random.integers(nodes, size=4 * nodes)
    other = (one + random.integers(1, 15, len(one))) % nodes
    pair = random.integers(len(one), size=len(one) * days // 14)
    day = 7 * random.integers(days // 7, size=len(pair)) + random.integers(5, size=len(pair))
    start = MONDAY + DAY * day + random.uniform(9, 17, len(pair)) * 3600
    sizes = random.geometric(0.2, len(pair))
    waited = np.cumsum(step + random.exponential(40, sizes.sum()))
    time = np.repeat(start - waited[np.cumsum(sizes) - sizes], sizes) + waited
    order = np.argsort(time)
    pair, back = np.repeat(pair, sizes)[order], random.random(len(time)) < 0.4
    amount = np.exp(random.normal(4, 1, len(one))[pair] + random.normal(0, 0.3, len(pair))).round(2)
    return EventStream(
        np.where(back, other[pair], one[pair]),
        np.where(back, one[pair], other[pair]),
        pl.Series(time[order].astype(np.int64) // step * step),
        nodes,
        directed=directed,
        event_attributes=pl.DataFrame({"amount": amount}),
    )


def retimed(log, time):
    """The same rows at other times."""
    order = np.argsort(time, kind="stable")
    columns = log.event_attributes[order] if log.event_kinds else log.event_attributes
    ends = {"source": log.source[order], "target": log.target[order]}
    return replace(log, **ends, time=pl.Series(time[order]), event_attributes=columns)


def relabelled(log):
    names = np.random.default_rng(0).permutation(log.num_nodes)
    return replace(log, source=names[log.source], target=names[log.target])
