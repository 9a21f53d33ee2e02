"""A log of who reached whom, and when."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, partial
from os import PathLike
from typing import Any

import numpy as np
import polars as pl

from graphalike.network.ends import guess_edge_kind
from graphalike.network.kinds import Kind, guess_kind
from graphalike.network.network import Memberships, Network, kinds_of, node_indices, require_rows
from graphalike.runtime.arrays import Bools, Ints, distinct_rows
from graphalike.runtime.errors import GraphalikeError


@dataclass(frozen=True, eq=False, repr=False)
class EventStream:
    """Events among nodes 0 to `num_nodes` - 1, in time order.

    Event i runs from `source[i]` to `target[i]` at `time[i]`. Pairs and times may repeat, and a node may
    reach itself. Times are numbers, dates or datetimes. `graphalike.read(..., events=True)` sorts raw data.
    """

    source: Ints
    target: Ints
    time: pl.Series
    num_nodes: int
    _: KW_ONLY
    directed: bool = False
    node_attributes: pl.DataFrame = field(default_factory=pl.DataFrame)
    event_attributes: pl.DataFrame = field(default_factory=pl.DataFrame)
    """The columns beside the ends and the time."""
    groups: Memberships | None = None
    ids: pl.Series | None = None
    """What the input called each node; None where ids are the indices."""
    node_kinds: Mapping[str, Kind] = field(default_factory=dict)
    """The kind of every node attribute. Those not given are guessed, as are `event_kinds`."""
    listed_nodes: int | None = None
    """As in a `Network`."""
    event_kinds: Mapping[str, Kind] = field(default_factory=dict)
    provenance: Mapping[str, Any] = field(default_factory=dict)
    """For a sample, its model, settings, seed and package version, as `graph.json` records them."""

    def __post_init__(self) -> None:
        settle = partial(object.__setattr__, self)
        settle("num_nodes", int(self.num_nodes))
        settle("source", node_indices(self.source, self.num_nodes, "source"))
        settle("target", node_indices(self.target, self.num_nodes, "target"))
        settle("time", _checked_times(pl.Series("time", self.time)))
        if not len(self.source) == len(self.target) == len(self.time):
            raise GraphalikeError(
                f"There are {len(self.source)} sources, {len(self.target)} targets, {len(self.time)} times."
            )
        require_rows(self.node_attributes, self.num_nodes, "node")
        require_rows(self.event_attributes, self.num_events, "event")
        for name in {"source", "target", "time"} & set(self.event_attributes.columns):
            raise GraphalikeError(f"Every event has a {name}, so no attribute can be called that. Rename it.")
        guess = partial(guess_edge_kind, source=self.source, target=self.target)
        settle("node_kinds", kinds_of(self.node_attributes, self.node_kinds, guess_kind))
        settle("event_kinds", kinds_of(self.event_attributes, self.event_kinds, guess))

    @staticmethod
    def on(
        network: Network, source: Ints, target: Ints, columns: pl.DataFrame, kinds: Mapping[str, Kind]
    ) -> "EventStream":
        """Events on every edge of a network and on no other pair. The first of the `columns` is the time."""
        time, *attributes = columns
        events = EventStream(
            *(source, target, time, network.num_nodes),
            directed=network.directed,
            node_attributes=network.node_attributes,
            event_attributes=pl.DataFrame(attributes),
            groups=network.groups,
            ids=network.ids,
            node_kinds=network.node_kinds,
            event_kinds=kinds,
            provenance=network.provenance,
        )
        vars(events)["_merged"] = network
        return events

    @property
    def num_events(self) -> int:
        return len(self.source)

    @property
    def events(self) -> pl.DataFrame:
        """The event table: `source` and `target` as ids, `time`, then the attributes."""
        ends = (
            pl.Series(name, end) if self.ids is None else self.ids.gather(end).alias(name)
            for name, end in (("source", self.source), ("target", self.target))
        )
        return pl.DataFrame([*ends, self.time, *self.event_attributes])

    @property
    def nodes(self) -> pl.DataFrame:
        """The node table: `id`, then the attributes."""
        return self.merged().nodes

    def merged(self) -> Network:
        """The graph of distinct pairs, with the nodes' attributes and groups, and no times."""
        return self._merged

    def write(self, path: str | PathLike[str], *, format: str | None = None, overwrite: bool = False) -> None:
        """Write an event folder, or the file that `format` or the path's extension names."""
        from graphalike.io import write

        write(self, path, format=format, overwrite=overwrite)

    def to_pyg(self, *, label: str | None = None, features: Sequence[str] | None = None) -> Any:
        """PyTorch Geometric `TemporalData`, which `graphalike.read` takes back with `events=True`.

        `msg` holds the `features`, by default every event attribute but the `label`, which is `y`.
        Categories are one-hot, and numbers standardised. Dates and datetimes become Unix time.
        """
        from graphalike.io import to_temporal_data

        return to_temporal_data(self, label, features)

    def __repr__(self) -> str:
        direction = "directed" if self.directed else "undirected"
        return f"<EventStream: {self.num_nodes:,} nodes, {self.num_events:,} {direction} events>"

    @cached_property
    def _merged(self) -> Network:
        return Network(
            *distinct_pairs(self.source, self.target, directed=self.directed),
            self.num_nodes,
            directed=self.directed,
            node_attributes=self.node_attributes,
            groups=self.groups,
            ids=self.ids,
            node_kinds=self.node_kinds,
            listed_nodes=self.listed_nodes,
            provenance=self.provenance,
        )


def distinct_pairs(source: Ints, target: Ints, *, directed: bool) -> tuple[Ints, Ints]:
    """Sorted, and without loops. An undirected pair has its lower end first."""
    proper = source != target
    ends = [source[proper], target[proper]]
    pairs = distinct_rows(ends if directed else [np.minimum(*ends), np.maximum(*ends)])[0]
    return pairs[:, 0], pairs[:, 1]


def only_events(log: EventStream, kept: Bools) -> EventStream:
    if kept.all():
        return log
    rows = log.event_attributes.filter(kept) if log.event_kinds else log.event_attributes
    source, target = log.source[kept], log.target[kept]
    return replace(log, source=source, target=target, time=log.time.filter(kept), event_attributes=rows)


def _checked_times(time: pl.Series) -> pl.Series:
    if not (time.dtype.is_numeric() or time.dtype in (pl.Date, pl.Datetime)):
        raise GraphalikeError(f"Times must be numbers, dates or datetimes, not {time.dtype}.")
    if time.has_nulls() or (time.dtype.is_float() and not time.is_finite().all()):
        raise GraphalikeError("Every event needs a time.")
    if not time.is_sorted():
        raise GraphalikeError("Events must be in time order. graphalike.read(..., events=True) sorts them.")
    return time
