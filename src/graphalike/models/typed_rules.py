"""Rules that a typed network obeys across its rows. A sample must obey all those of the real one."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import polars as pl

from graphalike.columns.levels import is_ordered, plain
from graphalike.columns.rule_finding import FEWEST_EXPECTED_BREACHES, comparable
from graphalike.network import EdgeType, Kind, TypedNetwork
from graphalike.runtime.arrays import Ints, distinct_rows

SOURCE, TARGET, EDGE = "source", "target", "edge"
MOST_COLUMNS = 24
"""Of each table, among which rules across an edge are looked for."""
ROWS_SCREENED = 200


@dataclass(frozen=True)
class Count:
    """Each node at one end has at least one edge of the type, or at most one."""

    edge_type: str
    node_type: str
    at_source: bool
    at_least: bool

    def sentence(self) -> str:
        bound, end = "at least" if self.at_least else "at most", "from" if self.at_source else "to"
        return f"{self.edge_type} has {bound} one edge {end} each {self.node_type}"

    def breaches(self, network: TypedNetwork) -> int:
        sides = [side for side in network.sides if side.edge_type == self.edge_type]
        degrees = sides[0 if self.at_source else -1].degrees
        return int(np.count_nonzero(degrees < 1 if self.at_least else degrees > 1))


@dataclass(frozen=True)
class NoRepeat:
    edge_type: str

    def sentence(self) -> str:
        return f"{self.edge_type} repeats no pair"

    def breaches(self, network: TypedNetwork) -> int:
        edges = network.edge_types[self.edge_type]
        return edges.count - pl.Series(pair_keys(edges)).n_unique()


@dataclass(frozen=True)
class NoLoop:
    edge_type: str

    def sentence(self) -> str:
        return f"{self.edge_type} links no node to itself"

    def breaches(self, network: TypedNetwork) -> int:
        edges = network.edge_types[self.edge_type]
        return int(np.count_nonzero(edges.source == edges.target))


@dataclass(frozen=True)
class NoCycle:
    """Self-loops aside."""

    edge_type: str

    def sentence(self) -> str:
        return f"{self.edge_type} has no cycle"

    def breaches(self, network: TypedNetwork) -> int:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        edges = network.edge_types[self.edge_type]
        nodes = network.node_types[edges.source_type].count
        arcs = csr_array((np.ones(edges.count), (edges.source, edges.target)), shape=(nodes, nodes))
        piece = connected_components(arcs, connection="strong")[1]
        return int(
            np.count_nonzero((piece[edges.source] == piece[edges.target]) & (edges.source != edges.target))
        )


@dataclass(frozen=True)
class Place:
    """A column as an edge sees it: its own, its source's or its target's."""

    end: str
    type: str
    column: str

    def along(self, network: TypedNetwork, edges: EdgeType, first: int | None = None) -> pl.Series:
        """The value for each edge, or for the first so many."""
        if self.end == EDGE:
            return plain(edges.attributes[self.column][:first])
        nodes = edges.source if self.end == SOURCE else edges.target
        return plain(network.node_types[self.type].attributes[self.column].gather(nodes[:first]))

    @property
    def label(self) -> str:
        """The same from either end."""
        return repr((self.end == EDGE, self.type, self.column))

    def __str__(self) -> str:
        return f"{self.type}.{self.column}"


@dataclass(frozen=True)
class NeverBefore:
    edge_type: str
    late: Place
    early: Place

    @property
    def places(self) -> tuple[Place, Place]:
        return self.late, self.early

    def sentence(self) -> str:
        whose = f"its {self.early.end}'s " if self.late.type == self.early.type else ""
        return f"Along {self.edge_type}, {self.late} is never before {whose}{self.early}"

    def breaches(self, network: TypedNetwork, first: int | None = None) -> int:
        edges = network.edge_types[self.edge_type]
        return int((self.late.along(network, edges, first) < self.early.along(network, edges, first)).sum())


@dataclass(frozen=True)
class Copied:
    """A child's column, or an edge's, repeats one of its parent's."""

    edge_type: str
    copy: Place
    original: Place

    @property
    def places(self) -> tuple[Place, Place]:
        return self.copy, self.original

    def sentence(self) -> str:
        return f"Along {self.edge_type}, {self.copy} is the same as {self.original}"

    def breaches(self, network: TypedNetwork, first: int | None = None) -> int:
        edges = network.edge_types[self.edge_type]
        copy, original = (place.along(network, edges, first) for place in (self.copy, self.original))
        return int(copy.ne_missing(original.cast(copy.dtype, strict=False)).sum())


TypedRule = Count | NoRepeat | NoLoop | NoCycle | NeverBefore | Copied


def typed_rules(network: TypedNetwork) -> list[TypedRule]:
    """`breaches` counts the nodes or edges that break one in any network with these types and columns."""
    return [
        rule
        for name, edges in network.edge_types.items()
        if edges.count
        for rule in (*_of_structure(network, name), *_of_columns(network, name))
    ]


def pair_keys(edges: EdgeType) -> Ints:
    """One number for each pair."""
    ends = (
        np.sort([edges.source, edges.target], axis=0) if edges.is_symmetric else (edges.source, edges.target)
    )
    keys: Ints = ends[0].astype(np.int64) << 32 | ends[1]
    return keys


def _of_structure(network: TypedNetwork, name: str) -> list[TypedRule]:
    edges, sides = network.edge_types[name], [side for side in network.sides if side.edge_type == name]
    rules: list[Count | NoRepeat | NoLoop | NoCycle] = [
        Count(name, side.here, side.from_source, at_least) for side in sides for at_least in (True, False)
    ]
    rules.append(NoRepeat(name))
    if edges.source_type == edges.target_type:
        rules += [NoLoop(name), NoCycle(name)] if edges.directed else [NoLoop(name)]
    return [rule for rule in rules if not rule.breaches(network)]


def _of_columns(network: TypedNetwork, name: str) -> Iterator[TypedRule]:
    edges, places = network.edge_types[name], dict[Place, tuple[pl.Series, Kind]]()
    if edges.is_symmetric and not edges.attributes.width:
        return
    ends = (SOURCE, edges.source_type), (TARGET, edges.target_type), (EDGE, name)
    for end, type in ends:
        table = edges if end == EDGE else network.node_types[type]
        usable = [column for column, kind in table.kinds.items() if kind != Kind.IDENTIFIER]
        for column in sorted(usable, key=lambda column: table.kinds[column] != Kind.TIME)[:MOST_COLUMNS]:
            places[Place(end, type, column)] = table.attributes[column], table.kinds[column]
    is_child = {EDGE: True, SOURCE: False, TARGET: False}
    for side in (side for side in network.sides if side.edge_type == name and side.here != side.there):
        is_child[SOURCE if side.from_source else TARGET] = side.degrees.max() <= 1 and not is_child[SOURCE]
    copies = set[Place]()
    for (one, (mine, my_kind)), (other, (theirs, their_kind)) in permutations(places.items(), 2):
        if one.end == other.end or (edges.is_symmetric and EDGE not in (one.end, other.end)):
            continue
        if is_child[one.end] and other.end != EDGE and one not in copies and mine.dtype == theirs.dtype:
            copied = Copied(name, one, other)
            if _holds(copied, network) and _is_telling(one.along(network, edges)):
                copies.add(one)
                yield copied
        are_times = (
            my_kind == their_kind == Kind.TIME and is_ordered(mine, my_kind) and is_ordered(theirs, my_kind)
        )
        if (
            are_times
            and comparable(mine.dtype, theirs.dtype)
            and _holds(NeverBefore(name, one, other), network)
        ):
            yield NeverBefore(name, one, other)


def _holds(rule: NeverBefore | Copied, network: TypedNetwork) -> bool:
    return not rule.breaches(network, ROWS_SCREENED) and not rule.breaches(network)


def _is_telling(column: pl.Series) -> bool:
    """Whether two unrelated columns with these values would differ in many rows."""
    counts = distinct_rows([column.rank("dense").fill_null(0).to_numpy().astype(np.int64)])[1]
    return bool(len(column) - counts @ counts / len(column) >= FEWEST_EXPECTED_BREACHES)
