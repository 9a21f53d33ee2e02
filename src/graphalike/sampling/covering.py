"""Very large samples from a small one: a random covering graph, or lift (Amit and Linial 2002).

Each node of the base becomes many copies, and each edge a matching between the copies of its ends.
So degrees and mixing are exactly the base's. A cycle stays closed if its edges keep to their own copy.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.network import Network
from graphalike.runtime.arrays import Bools, Ints, index_type
from graphalike.sampling.plan import EDGES_PER_CHUNK, Edges, NodeAttributes, Plan
from graphalike.sampling.typed_plan import rows_at

Dealer = Callable[[Ints, Ints, Ints], tuple[Ints, Ints]]
"""Given edges of the base and the copies of their sources and targets, the copies that get them instead."""


@dataclass(frozen=True)
class Covering:
    """An edge that `crosses` joins copy k of one end to copy (k * stride + shift) mod `copies` of the
    other. The first end is its source where it is `forward`."""

    base: Network
    copies: int
    crosses: Bools
    stride: Ints
    shift: Ints
    forward: Bools
    by_node: bool
    """Whether a node's copies are numbered together, and the rows listed by copy; or the reverse."""
    deal: Dealer | None = None
    """It makes the copies of a node differ in degree. If it moves only one end of an edge, none repeats."""
    unused: Bools | None = None
    """The base's edges that the plan leaves out."""

    def plan(self, size: int, attributes: NodeAttributes | None) -> Plan:
        """`attributes` are the base's. Copies past `size` are left out, and spare nodes have no edges."""
        base, copies, groups = self.base, self.copies, self.base.groups
        members, ids = 0 if groups is None else len(groups.node), index_type(size)

        def edges(chunk: int) -> Edges:
            edge, copy = self._rows(chunk, base.num_edges)
            if self.unused is not None:
                edge, copy = edge[~self.unused[edge]], copy[~self.unused[edge]]
            return self.copied(edge, copy, rows_at(base.edge_attributes, edge), size)

        def node_attributes(nodes: Ints, random: np.random.Generator) -> pl.DataFrame:
            assert attributes is not None
            return attributes(nodes // copies if self.by_node else nodes % base.num_nodes, random)

        def memberships(chunk: int) -> pl.DataFrame:
            assert groups is not None
            row, copy = self._rows(chunk, members)
            node, group = self._number(groups.node[row], copy), copy * len(groups.names) + groups.group[row]
            return pl.DataFrame({"id": node[node < size].astype(ids), "group": group[node < size]})

        return Plan(
            num_nodes=size,
            directed=base.directed,
            expected_edges=base.num_edges * copies,
            edges=edges,
            edge_chunks=max(1, -(-base.num_edges * copies // EDGES_PER_CHUNK)),
            node_attributes=attributes and node_attributes,
            memberships=memberships if groups else None,
            membership_chunks=max(1, -(-members * copies // EDGES_PER_CHUNK)),
            expected_memberships=members * copies,
        )

    def copied(self, edge: Ints, copy: Ints, rows: pl.DataFrame, size: int) -> Edges:
        """These copies of these edges of the base, with their rows, but for those that reach past `size`."""
        moved, other = np.flatnonzero(self.crosses[edge]), copy.copy()
        other[moved] = (copy[moved] * self.stride[edge[moved]] + self.shift[edge[moved]]) % self.copies
        ends = np.where(self.forward[edge], copy, other), np.where(self.forward[edge], other, copy)
        ends = self.deal(edge, *ends) if self.deal else ends
        source = self._number(self.base.source[edge], ends[0])
        target = self._number(self.base.target[edge], ends[1])
        kept, ids = (source < size) & (target < size), index_type(size)
        rows = rows.filter(kept) if rows.width else rows
        return Edges(source[kept].astype(ids), target[kept].astype(ids), rows)

    def _number(self, node: Ints, copy: Ints) -> Ints:
        return node * np.int64(self.copies) + copy if self.by_node else copy * self.base.num_nodes + node

    def _rows(self, chunk: int, count: int) -> tuple[Ints, Ints]:
        """The base's row and the copy, for each row of this chunk."""
        rows = np.arange(chunk * EDGES_PER_CHUNK, min((chunk + 1) * EDGES_PER_CHUNK, count * self.copies))
        return np.divmod(rows, max(count, 1))[::-1] if self.by_node else np.divmod(rows, self.copies)
