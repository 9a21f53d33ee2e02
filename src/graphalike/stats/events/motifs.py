"""Events that follow one another closely, or happen at once (Kovanen et al. 2011; Paranjape et al. 2017)."""

import numpy as np

from graphalike.network import EventStream, Network
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.jit import kernel
from graphalike.stats.events.contacts import ROUNDING, contacts
from graphalike.stats.structure.clustering import triangles

MOTIFS = ("repeat", "reply", "same_sender", "same_receiver", "passed_on", "passed_back")


def temporal_motifs(log: EventStream, window: float | None = None) -> dict[str, int]:
    """How often an event from A to B is followed by a later one, within `window` seconds, that shares a node.

    The later one is a `repeat` (A to B), a `reply` (B to A), of the `same_sender` (A to C), of the
    `same_receiver` (C to B), `passed_on` (B to C) or `passed_back` (C to A). An undirected log has only
    `repeat` and `shared_node`. The window is an hour, or less in a short log, or the step of a coarse one.
    """
    found, counts = contacts(log), np.zeros(len(MOTIFS), np.int64)
    arc = 2 * found.pair + (found.source > found.target)
    on_arc, sent, received = (
        np.zeros(size, np.int64) for size in (2 * found.num_pairs, log.num_nodes, log.num_nodes)
    )
    length = found.window_in_ticks(window) * (1 + ROUNDING)
    _count(found.source, found.target, arc, found.ticks, length, on_arc, sent, received, counts)
    if log.directed:
        return dict(zip(MOTIFS, counts.tolist(), strict=True))
    return {"repeat": int(counts[:2].sum()), "shared_node": int(counts[2:].sum())}


def temporal_triangles(log: EventStream, window: float | None = None) -> int:
    """The triangles in the graph of each successive window, summed. Direction is ignored."""
    found = contacts(log)
    slices = np.floor(found.ticks / found.window_in_ticks(window) + ROUNDING)
    ends = np.empty((2, len(slices)), np.int64)
    pair_seen, node_seen = np.full(found.num_pairs, np.nan), np.full(log.num_nodes, np.nan)
    number = np.empty(log.num_nodes, np.int64)
    nodes, edges = _unfold(found.source, found.target, found.pair, slices, pair_seen, node_seen, number, ends)
    return int(triangles(Network(ends[0, :edges], ends[1, :edges], nodes)).sum() // 3) if edges else 0


def share_sent_to_many(log: EventStream) -> float:
    """The share of events whose sender reaches another node at the same time. Exact repeats count once.

    In an undirected log either end is a sender.
    """
    found = contacts(log)
    if not len(found.ticks):
        return 0.0
    moment = np.append(0, np.cumsum(np.diff(found.ticks) > 0))
    arc = 2 * found.pair + (log.directed & (found.source > found.target))
    once = np.unique(moment * 2 * found.num_pairs + arc, return_index=True)[1]
    senders = [found.source] if log.directed else [found.source, found.target]
    keys = np.concatenate([moment[once] * log.num_nodes + end[once] for end in senders])
    sending = np.unique(keys, return_inverse=True)[1]
    several = (np.bincount(sending) > 1)[sending]
    return float((sums_by(np.arange(len(keys)) % len(once), several) > 0).mean())


@kernel
def _count(
    source: Ints,
    target: Ints,
    arc: Ints,
    ticks: Floats,
    window: float,
    on_arc: Ints,
    sent: Ints,
    received: Ints,
    counts: Ints,
) -> None:
    """`on_arc`, `sent` and `received` tally the events that are earlier, and within the window."""
    entered = left = 0
    for event in range(len(ticks)):
        while ticks[entered] < ticks[event]:
            on_arc[arc[entered]] += 1
            sent[source[entered]] += 1
            received[target[entered]] += 1
            entered += 1
        while ticks[event] - ticks[left] > window:
            on_arc[arc[left]] -= 1
            sent[source[left]] -= 1
            received[target[left]] -= 1
            left += 1
        repeats, replies = on_arc[arc[event]], on_arc[arc[event] ^ 1]
        counts[0] += repeats
        counts[1] += replies
        counts[2] += sent[source[event]] - repeats
        counts[3] += received[target[event]] - repeats
        counts[4] += received[source[event]] - replies
        counts[5] += sent[target[event]] - replies


@kernel
def _unfold(
    source: Ints,
    target: Ints,
    pair: Ints,
    slices: Floats,
    pair_seen: Floats,
    node_seen: Floats,
    number: Ints,
    ends: Ints,
) -> tuple[int, int]:
    """Lay the slices' graphs side by side, as one graph in `ends`. Returns its nodes and edges."""
    nodes = edges = 0
    for event in range(len(slices)):
        if pair_seen[pair[event]] == slices[event]:
            continue
        pair_seen[pair[event]] = slices[event]
        for end in range(2):
            node = target[event] if end else source[event]
            if node_seen[node] != slices[event]:
                node_seen[node], number[node] = slices[event], nodes
                nodes += 1
            ends[end, edges] = number[node]
        edges += 1
    return nodes, edges
