"""A made-up log: six weeks of messages in the made-up company, with replies and mail to many."""

import numpy as np
import polars as pl

import graphalike as ga
from examples.company import company

MONDAY, HOUR, DAY = 1_709_510_400, 3600, 86_400  # 4 March 2024


def messages(threads: int = 4000, seed: int = 0) -> ga.EventStream:
    staff, random = company(), np.random.default_rng(seed)
    keenness = random.lognormal(0, 1.2, staff.num_edges)
    edge = random.choice(staff.num_edges, threads, p=keenness / keenness.sum())
    day = 7 * random.integers(6, size=threads) + random.integers(5, size=threads)
    start = MONDAY + day * DAY + HOUR * random.triangular(7, 10, 19, threads)

    # A thread goes to and fro.
    thread = np.repeat(np.arange(threads), random.geometric(0.4, threads))
    first, waited = np.searchsorted(thread, thread), np.cumsum(random.lognormal(5, 1, len(thread)))
    is_reply, ends = (
        (np.arange(len(thread)) - first) % 2 == 1,
        [staff.source[edge[thread]], staff.target[edge[thread]]],
    )
    source, target = np.where(is_reply, ends[::-1], ends)
    time = start[thread] + waited - waited[first]

    # Some open with a copy to a few more of the sender's colleagues.
    copied = np.repeat(np.flatnonzero(random.random(threads) < 0.1), 3)
    sender, by_source = staff.source[edge[copied]], np.argsort(staff.source, kind="stable")
    low, high = (np.searchsorted(staff.source[by_source], sender, side) for side in ("left", "right"))
    table = pl.DataFrame(
        {
            "source": np.append(source, sender),
            "target": np.append(target, staff.target[by_source[random.integers(low, high)]]),
            "time": pl.from_epoch(pl.Series(np.append(time, start[copied]).astype(np.int64))),
        }
    )
    table = table.unique(maintain_order=True).sort("time", maintain_order=True)
    wordiness = random.normal(size=staff.num_nodes)[table["source"]]
    words = np.exp(3 + 0.6 * wordiness + random.normal(0, 0.7, table.height)).astype(np.int64) + 1
    return ga.EventStream(
        table["source"].to_numpy(),
        table["target"].to_numpy(),
        table["time"],
        staff.num_nodes,
        directed=True,
        node_attributes=staff.node_attributes,
        node_kinds=staff.node_kinds,
        event_attributes=pl.DataFrame({"words": words}),
    )
