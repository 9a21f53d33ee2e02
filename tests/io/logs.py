"""A made-up log with something of everything."""

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl

import graphalike as ga


def payments():
    """Its times cross the change to summer time."""
    start, names, rows = datetime(2024, 3, 30, 9, tzinfo=UTC), ["ann", "bob", "cy", "dee"], range(24)
    times = pl.Series([start + timedelta(minutes=7 * k * k) for k in rows], dtype=pl.Datetime("ms", "UTC"))
    events = {
        "source": [names[k % 4] for k in rows],
        "target": [names[k * k % 3] for k in rows],
        "time": times.dt.convert_time_zone("Europe/Berlin"),
        "amount": [k * 1.25 for k in rows],
        "channel": [["card", "+cash", None][k // 3 % 3] for k in rows],
    }
    return ga.read(
        pl.DataFrame(events),
        events=True,
        directed=True,
        nodes=pl.DataFrame({"id": [*names, "eve"], "team": ["a", "b", "a", "b", "a"]}),
        memberships=pl.DataFrame({"id": ["ann", "eve"], "group": ["choir", "choir"]}),
    )


def messages():
    """Enough to fit a model to."""
    random = np.random.default_rng(0)
    source = random.integers(0, 40, 3000)
    target, time = (source + random.integers(1, 5, 3000)) % 40, np.sort(random.integers(0, 10**9, 3000))
    zoned = pl.Series(time + 17 * 10**11).cast(pl.Datetime("ms", "Europe/Berlin"))
    return ga.EventStream(source, target, zoned, 40, directed=True)


def content(log):
    tables = (log.events, log.nodes, log.merged().memberships)
    rows = [None if table is None else (table.columns, table.rows()) for table in tables]
    return rows, log.time.dtype, log.directed, log.node_kinds, log.event_kinds
