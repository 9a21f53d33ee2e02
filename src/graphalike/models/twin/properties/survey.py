"""The real network as the parts of a fit see it: nodes in blueprint order, direction set aside."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from graphalike import stats
from graphalike.network import Network
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.cycles import four_cycles_at_entries


@dataclass(frozen=True)
class Detail:
    """How much a blueprint knows of single nodes. The less it knows, the fewer real edges come back."""

    resolution: float
    """Of the communities; higher makes them smaller."""
    blurs_roles: bool = False
    """Nodes of one label and like degree trade shares of same-label neighbours. Outer cores are free."""
    blurs_triangles: bool = False
    """Nodes of one community, core and like degree trade their clustering, and their four-cycles."""


@dataclass(frozen=True)
class Survey:
    pairs: Pairs
    component: Ints
    community: Ints
    labels: dict[str, Ints]
    numbers: dict[str, Floats]
    arrival: tuple[Ints, Floats] | None
    """Each node's period, and a time within each period."""
    detail: Detail
    random: np.random.Generator

    @cached_property
    def graph(self) -> Network:
        return self.pairs.network()

    @cached_property
    def degrees(self) -> Ints:
        degrees: Ints = self.pairs.degrees()
        return degrees

    @cached_property
    def triangles(self) -> Ints:
        return self._blurred(stats.triangles(self.graph))

    @cached_property
    def four_cycles(self) -> Ints:
        graph = adjacency(self.graph)
        at_entries = four_cycles_at_entries(graph)
        at_ends = sum(sums_by(end, at_entries, graph.num_nodes) for end in (graph.owners, graph.neighbours))
        return self._blurred(np.asarray(at_ends, np.int64) // 2)

    def _blurred(self, counts: Ints) -> Ints:
        if not self.detail.blurs_triangles:
            return counts
        kind = self.community * self.pairs.num_nodes + stats.core_numbers(self.graph)
        return self.exchanged(counts, self.degrees * (self.degrees - 1) // 2, kind)

    def exchanged(self, counts: Ints, most: Ints, kind: Ints) -> Ints:
        """Counts out of `most`, their shares shuffled among nodes of one kind and of like degree."""
        like = (4 * np.log2(self.degrees + 1)).astype(np.int64)
        takers, givers = (np.lexsort((self.random.random(len(like)), like, kind)) for _ in range(2))
        shares = np.empty(len(like))
        shares[takers] = (counts / np.maximum(most, 1))[givers]
        return np.round(shares * most).astype(np.int64)
