"""What `twin` knows of one edge type's structure: each node's stubs, and the pairs between blocks."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from graphalike.models.twin.graph_rules import acyclic_order, depths, loosened
from graphalike.models.twin.tuning import TYPED
from graphalike.models.typed_rules import EDGE, SOURCE, Count, NeverBefore, TypedRule, pair_keys
from graphalike.network import EdgeType, Network, TypedNetwork
from graphalike.rewiring import IN, MUTUAL, OUT, Pairs, Partition
from graphalike.runtime.arrays import Ints, distinct_rows
from graphalike.runtime.errors import require


@dataclass(frozen=True)
class Relation:
    """What goes by node lists the source type's roles and then, unless it is the same, the target type's."""

    source: str
    target: str
    directed: bool
    sources: int
    stubs: Ints
    """Of the distinct pairs of different nodes."""
    repeats: Ints
    """By node, its further edges on those pairs: leaving, and arriving."""
    loops: Ints
    block: Ints
    """A child's is set by its parent's."""
    inside: Ints
    links: Ints
    at_least_one: list[bool]
    """At the sources and at the targets, as is `at_most_one`."""
    at_most_one: list[bool]
    order: Ints | None = None
    """Where there is no cycle: a rank for each node, which falls along every edge."""
    dated_by: NeverBefore | None = None
    """Where that order is the order of a column."""

    def __post_init__(self) -> None:
        nodes = len(self.block)
        require(self.stubs.shape == self.inside.shape == (nodes, 3), "each node needs its stubs")
        require(
            self.repeats.shape == (nodes, 2) and self.loops.shape == (nodes,), "each node needs its edges"
        )
        require(
            min(each.min(initial=0) for each in (self.stubs, self.repeats, self.loops, self.block)) >= 0,
            "counts cannot be negative",
        )
        require(self.within_a_type or not self.loops.any(), "a self-loop needs one type")
        require(self.links.shape[1:] == (4,) and (self.links >= 0).all(), "links need 4 counts")
        require(self.order is None or self.order.shape == (nodes,), "each node needs a rank")

    @classmethod
    def of(
        cls,
        network: TypedNetwork,
        name: str,
        blocks: dict[str, Ints],
        rules: list[TypedRule],
        is_scoped: bool,
    ) -> "Relation":
        edges, own = network.edge_types[name], [rule for rule in rules if rule.edge_type == name]
        sources, targets = (network.node_types[each].count for each in (edges.source_type, edges.target_type))
        offset = 0 if edges.source_type == edges.target_type else sources
        pairs, ends = pairs_of(edges, offset, offset + targets), (edges.source, edges.target + offset)
        loops = np.bincount(ends[0][ends[0] == ends[1]], minlength=pairs.num_nodes)
        again = ends[0] != ends[1]
        again[np.unique(pair_keys(edges), return_index=True)[1]] = False
        repeats = np.column_stack([np.bincount(end[again], minlength=pairs.num_nodes) for end in ends])
        least, most = (
            [
                any(
                    isinstance(r, Count)
                    and r.at_least == bound
                    and (r.at_source == end or edges.is_symmetric)
                    for r in own
                )
                for end in (True, False)
            ]
            for bound in (True, False)
        )
        block, order, dated_by = blocks[edges.target_type], None, None
        if offset and most[0]:
            of_child = np.zeros(sources, np.int64)
            of_child[edges.source] = block[edges.target]
            block = np.append(of_child, block + block.max() + 1)
        elif offset:
            block = np.append(blocks[edges.source_type], block + blocks[edges.source_type].max() + 1)
        elif len(pairs) and pairs.one_way.all() and (order := acyclic_order(pairs)) is not None:
            order, dated_by = _dated(network, pairs, order, own)
            if most[0] and dated_by is None:
                order = depths(pairs)
                block = distinct_rows([block // (1 if is_scoped else TYPED.blocks_of_a_tree), order])[2]
            elif dated_by is None:
                order = loosened(order, pairs.stubs())
        _, inside, links = Partition.of(pairs, block)
        about = edges.source_type, edges.target_type, edges.directed, sources
        return cls(*about, pairs.stubs(), repeats, loops, block, inside, links, least, most, order, dated_by)

    @property
    def within_a_type(self) -> bool:
        return self.source == self.target

    @property
    def is_symmetric(self) -> bool:
        return self.within_a_type and not self.directed

    @property
    def is_key(self) -> bool:
        """Whether it gives each source at most one parent, of another type."""
        return self.at_most_one[0] and not self.within_a_type

    @property
    def offset(self) -> int:
        """Of the targets, in what goes by node."""
        return 0 if self.within_a_type else self.sources

    def degrees(self, at_source: bool) -> Ints:
        """For the roles of the type at that end."""
        repeats = self.repeats.sum(axis=1) if self.is_symmetric else self.repeats[:, 1 - at_source]
        degrees: Ints = self.stubs[:, MUTUAL] + self.stubs[:, OUT if at_source else IN] + repeats + self.loops
        return degrees[: self.sources] if at_source else degrees[self.offset :]

    @property
    def count(self) -> int:
        ends = self.degrees(True).sum()
        return int((ends + self.loops.sum()) // 2 if self.is_symmetric else ends)


def pairs_of(edges: EdgeType, offset: int, nodes: int) -> Pairs:
    """The distinct pairs of different nodes, with the targets numbered from `offset`."""
    keys = np.unique(pair_keys(edges))
    source, target = keys >> 32, (keys & 0xFFFFFFFF) + offset
    if offset:
        return Pairs(source, target, np.ones(len(keys), bool), nodes)
    return Pairs.of(
        Network(source[source != target], target[source != target], nodes, directed=edges.directed)
    )


def turned(edges: EdgeType) -> EdgeType:
    return replace(
        edges,
        source_type=edges.target_type,
        target_type=edges.source_type,
        source=edges.target,
        target=edges.source,
    )


def _dated(
    network: TypedNetwork, pairs: Pairs, order: Ints, rules: list[TypedRule]
) -> tuple[Ints, NeverBefore | None]:
    """Where a column of times never runs against the edges, its order serves for both rules."""
    for rule in (rule for rule in rules if isinstance(rule, NeverBefore)):
        if rule.late.column == rule.early.column and EDGE not in (rule.late.end, rule.early.end):
            times: pl.Series = network.node_types[rule.late.type].attributes[rule.late.column]
            if not times.has_nulls():
                rank = times.rank("dense", descending=rule.late.end != SOURCE).to_numpy()
                return np.argsort(np.lexsort((order, rank))), rule
    return order, None
