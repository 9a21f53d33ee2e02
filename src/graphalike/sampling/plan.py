"""A sample before it is drawn: chunks that depend on the model, size and seed alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from graphalike.network import Kind
from graphalike.runtime.arrays import Ints, index_type
from graphalike.sampling.id_shuffle import IdShuffle
from graphalike.sampling.seeds import Seed

NODES_PER_CHUNK = 2**19
EDGES_PER_CHUNK = 2**19

NodeAttributes = Callable[[Ints, np.random.Generator], pl.DataFrame]


@dataclass(frozen=True)
class Edges:
    """Some edges of a sample, or some events. Over all chunks no edge repeats, and none is a self-loop."""

    source: Ints
    target: Ints
    attributes: pl.DataFrame = field(default_factory=pl.DataFrame)


@dataclass(frozen=True, kw_only=True)
class EventPlan:
    """The events on a plan's edges. Every edge has at least one."""

    expected: float
    chunks: int
    draw: Callable[[int], Edges]
    """The chunk with this index. Chunks and their rows are in time order; the first attribute is `time`."""
    kinds: Mapping[str, Kind]
    """Of the attributes after `time`."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Every callable gives the same result each time, on any thread, in any order."""

    num_nodes: int
    directed: bool
    expected_edges: float
    edges: Callable[[int], Edges]
    """Draws the chunk of edges with this index."""
    edge_chunks: int = 1
    asked_edges: float | None = None
    """The edges that the user is due, where that does not follow from one mean degree."""
    node_attributes: NodeAttributes | None = None
    """Gives a row for each of these nodes, with any randomness from this generator."""
    memberships: Callable[[int], pl.DataFrame] | None = None
    """Draws the chunk of distinct memberships with this index, as columns `id` and `group`."""
    membership_chunks: int = 1
    expected_memberships: float = 0
    events: EventPlan | None = None
    """Where the sample is an event stream."""
    node_kinds: Mapping[str, Kind] = field(default_factory=dict)
    edge_kinds: Mapping[str, Kind] = field(default_factory=dict)
    pinned_columns: tuple[str, ...] = ()
    """Node columns that the edges depend on so much that no row's rule may change them."""
    keep_ids: bool = False
    """Set where the order of nodes means something, such as arrival. Otherwise they are shuffled."""
    provenance: Mapping[str, Any] = field(default_factory=dict)
    seed: Seed = field(default_factory=lambda: Seed(0))

    @property
    def node_chunks(self) -> int:
        return max(1, -(-self.num_nodes // NODES_PER_CHUNK))

    @property
    def expected_rows(self) -> dict[str, float]:
        """By table. Without a stated number of memberships, all their chunks but one count as full."""
        assumed = 0 if self.memberships is None else (self.membership_chunks - 1) * EDGES_PER_CHUNK
        memberships = self.expected_memberships or assumed
        rows = {"edges": self.expected_edges, "nodes": self.num_nodes, "memberships": memberships}
        return rows | ({"events": self.events.expected} if self.events else {})

    def nodes(self, chunk: int) -> pl.DataFrame:
        """One chunk of the node table: `id`, ascending, then the attributes."""
        start = chunk * NODES_PER_CHUNK
        ids = np.arange(start, min(start + NODES_PER_CHUNK, self.num_nodes), dtype=index_type(self.num_nodes))
        if self.node_attributes is None:
            return pl.DataFrame({"id": ids})
        attributes = self.node_attributes(ids, self.seed.child("nodes", chunk).generator())
        return pl.DataFrame([pl.Series("id", ids), *attributes])

    def with_shuffled_ids(self) -> "Plan":
        """The same sample, with ids that say nothing of a node's class, degree or real counterpart."""
        shuffle = IdShuffle(self.num_nodes, self.seed.child("ids"))
        attributes_at, members_at = self.node_attributes, self.memberships

        def renamed(draw: Callable[[int], Edges], chunk: int) -> Edges:
            drawn = draw(chunk)
            return Edges(shuffle.ids(drawn.source), shuffle.ids(drawn.target), drawn.attributes)

        def node_attributes(ids: Ints, random: np.random.Generator) -> pl.DataFrame:
            assert attributes_at is not None
            return attributes_at(shuffle.positions(ids), random)

        def memberships(chunk: int) -> pl.DataFrame:
            assert members_at is not None
            drawn = members_at(chunk)
            return drawn.with_columns(id=shuffle.ids(drawn["id"].to_numpy()))

        return replace(
            self,
            edges=partial(renamed, self.edges),
            events=self.events and replace(self.events, draw=partial(renamed, self.events.draw)),
            node_attributes=attributes_at and node_attributes,
            memberships=members_at and memberships,
        )
