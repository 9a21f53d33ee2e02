"""Turn raw tables into an `EventStream`: a row is an event, and none is dropped or merged."""

from dataclasses import replace

import numpy as np
import polars as pl

from graphalike.io.cleaning.assembly import keyed, numbered
from graphalike.io.cleaning.attributes import report_kinds
from graphalike.io.cleaning.event_times import with_event_times
from graphalike.io.raw import Choices, RawNetwork, Table
from graphalike.io.time_types import restored
from graphalike.network import EventStream
from graphalike.network.times import are_stray, seconds_of
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted


def assemble_events(raw: RawNetwork, choices: Choices) -> EventStream:
    if choices.count_repeats:
        raise GraphalikeError(
            "--count-repeats merges the rows of a pair, and a log of events keeps each. "
            "Leave it out, or read a plain network with --no-events."
        )
    if raw.edges.frame.is_empty():
        raise GraphalikeError(f"{raw.edges.origin} has no events.")
    tables = keyed(raw, choices := replace(choices, events=True))
    table = replace(tables.edges, zone=getattr(raw.time_type, "time_zone", None))
    table, name = with_event_times(table, choices, {**raw.edge_kinds, **(choices.kinds or {})})
    time = restored(table.frame[name], raw.time_type)
    rows = numbered(raw, replace(tables, edges=table), replace(choices, time=name))
    source, target = rows.edges.source, rows.edges.target
    if (source == target).all():
        raise GraphalikeError(f"{table.origin} has no events other than those from a node to itself.")
    order = _time_order(table, time)
    events = EventStream(
        source[order],
        target[order],
        time.gather(order),
        directed=bool(rows.directed),
        event_attributes=pl.DataFrame([c.gather(order) for c in rows.edges.attributes if c.name != "time"]),
        event_kinds=rows.edge_kinds,
        **rows.nodes,
    )
    if rows.directed is None:
        note(
            f"{table.origin} does not say if events have a direction, so they are read as undirected, like "
            "contacts. For messages or payments, use --directed."
        )
    _note_oddities(events, table, order)
    report_kinds(events.node_kinds, events.node_attributes, "node")
    report_kinds(events.event_kinds, events.event_attributes, "event")
    return events


def _time_order(table: Table, time: pl.Series) -> Ints:
    """The rows by time. Those with equal times keep their order."""
    ticks = time.to_physical()
    earlier = (ticks.slice(1) < ticks.head(-1)).arg_true()
    if earlier.is_empty():
        return np.arange(len(time))
    first = table.locate(earlier[0] + 1)
    note(f"{table.origin}: the rows are out of time order, first on {first}, so they are sorted.")
    return ticks.to_frame("t").select(pl.arg_sort_by("t", maintain_order=True)).to_series().to_numpy()


def _note_oddities(events: EventStream, table: Table, order: Ints) -> None:
    def tell(events: Ints, what: str, then: str = "") -> None:
        if len(events):
            first = table.locate(int(order[events].min()))
            note(f"{table.origin}: kept {counted(len(events), 'event')} {what}, first on {first}.{then}")

    if events.num_events == 1:
        note(f"{table.origin} has one event only, so it shows no rhythm.")
    elif events.time.n_unique() == 1:
        note(f"{table.origin}: all events have the same time, so they show no rhythm.")
    tell(np.flatnonzero(events.source == events.target), "from a node to itself")
    tell(_duplicates(events), "identical to an earlier one")
    if len(strays := np.flatnonzero(are_stray(seconds_of(events.time)))):
        example = events.time.gather(int(strays[order[strays].argmin()])).cast(pl.String).item()
        tell(strays, "far in time from all the others", f" If {example} is a mistake, correct or delete it.")


def _duplicates(events: EventStream) -> Ints:
    """Only events that share their time need be compared."""
    ticks = events.time.to_physical()
    ties = (ticks.slice(1) == ticks.head(-1)).to_numpy()
    rows = np.flatnonzero(np.append(ties, False) | np.append(False, ties))
    columns = [pl.Series(events.source), pl.Series(events.target), ticks, *events.event_attributes]
    tied = pl.DataFrame({str(at): column.gather(rows) for at, column in enumerate(columns)})
    return np.delete(rows, tied.to_struct().is_first_distinct().to_numpy())
