"""What a parser hands over before any cleaning, and what the user says about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import polars as pl

from graphalike.io.headers import find_column
from graphalike.network import Schema
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted, listed

Role = Literal["edges", "nodes", "memberships"]
ROLES: tuple[Role, ...] = ("edges", "nodes", "memberships")


@dataclass(frozen=True)
class Table:
    """Rows that remember where they came from, so that an error can point at one."""

    frame: pl.DataFrame
    origin: str
    lines: Ints | None = None
    """The line on which each row starts, in a format that has lines."""
    untyped: bool = False
    """Whether text columns may hold numbers, because the format has no types."""
    decimal_mark: str | None = "."
    """What `1,234` and `1.234` mean where no other value settles it; None if nothing says."""
    headed: bool = True
    """False where the columns had no names, and are called 1, 2, 3 ..."""
    customary: Mapping[str, str] = field(default_factory=dict)
    """The column that is the `weight`, or the `time`, by the format's custom rather than by its name."""
    exact: bool = False
    """Whether graphalike wrote the text, so that each cell means just what it says."""
    cut_short: bool = False
    """Whether the last row has fewer cells than the header."""
    key: str = "id"
    """What a node table called its column of ids."""
    zone: str | None = None
    """The time zone whose offsets the text is said to have."""
    from_edges: bool = False
    """Whether a node table has rows or cells that were worked out from the edges."""

    def column_called(self, wanted: str) -> str:
        """The column that the user means, by its name or its place from 1."""
        names = self.frame.columns
        if (found := find_column(names, wanted)) is not None:
            return found
        if self.headed and wanted in map(str, range(1, len(names) + 1)):
            return names[int(wanted) - 1]
        raise GraphalikeError(f"{self.origin}: {unknown('column', wanted, names)}")

    def holding(self, frame: pl.DataFrame) -> "Table":
        return replace(self, frame=frame)

    def rows(self, indices: Ints) -> "Table":
        lines = None if self.lines is None else self.lines[indices]
        return replace(self, frame=self.frame[indices], lines=lines)

    def locate(self, row: int) -> str:
        return f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def error(self, row: int, cause: str) -> GraphalikeError:
        return GraphalikeError(f"{self.origin}, {self.locate(row)}: {cause}")


@dataclass(frozen=True)
class RawNetwork:
    edges: Table
    nodes: Table | None = None
    memberships: Table | None = None
    directed: bool | None = None
    node_kinds: Mapping[str, str] = field(default_factory=dict)
    edge_kinds: Mapping[str, str] = field(default_factory=dict)
    provenance: Mapping[str, Any] = field(default_factory=dict)
    own_nodes: Table | None = None
    """The file's own, where `nodes` was given separately."""
    is_log: bool = False
    """Whether the input itself says that each row of `edges` is an event."""
    time_type: pl.DataType | None = None

    def with_tables(self, nodes: Table | None, memberships: Table | None) -> "RawNetwork":
        """Tables that were given separately take the place of the file's own."""
        if nodes and not nodes.frame.width:
            raise GraphalikeError(f"{nodes.origin} is empty. Give a table of nodes, or none.")
        if nodes and self.nodes and (lost := self.nodes.frame.columns[1:]):
            note(f"{nodes.origin} replaces the nodes in {self.nodes.origin}, which had {listed(lost)}.")
        own = self.nodes if nodes else self.own_nodes
        return replace(
            self, nodes=nodes or self.nodes, memberships=memberships or self.memberships, own_nodes=own
        )


@dataclass(frozen=True)
class RawType:
    keys: Table
    """`id`, or `source` and `target`."""
    attributes: Table
    about: Mapping[str, Any]
    """As in `graph.json`."""


@dataclass(frozen=True)
class RawTypes:
    nodes: dict[str, RawType]
    edges: dict[str, RawType]
    schema: Schema | None = None
    provenance: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Choices:
    """The options of `graphalike.read`."""

    directed: bool | None = None
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    time: str | None = None
    attributes: str | Sequence[str] | None = None
    kinds: Mapping[str, str] | None = None
    count_repeats: bool = False
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    two_mode: bool | None = None
    tables: str | Sequence[str] | None = None
    keys: str | Sequence[str] | Mapping[str, str | None] | None = None
    nodes: Any = None
    memberships: Any = None
    events: bool | None = None


def settle_direction(
    edges: Table, is_arc: Sequence[bool] | pl.Series, choices: Choices
) -> tuple[Table, bool]:
    """For formats where each edge has its own direction. In a mix, an undirected edge becomes two arcs."""
    arcs = np.asarray(is_arc, dtype=bool)
    if arcs.all() or not arcs.any() or choices.directed is False:
        return edges, bool(arcs.any())
    frame = edges.frame
    both_ways = np.flatnonzero(
        ~arcs & frame["source"].cast(pl.String).ne_missing(frame["target"].cast(pl.String)).to_numpy()
    )
    note(
        f"{edges.origin} mixes directions: {counted(len(both_ways), 'undirected edge')} became two arcs each."
    )
    doubled = edges.rows(np.concatenate([np.arange(len(arcs)), both_ways]))
    added = pl.int_range(pl.len()) >= len(arcs)
    ends = {a: pl.when(added).then(b).otherwise(a) for a, b in (("source", "target"), ("target", "source"))}
    return doubled.holding(doubled.frame.with_columns(**ends)), True


def is_flat(column: pl.Series) -> bool:
    """Whether each cell is one number, time or text, rather than a list or an object."""
    return not column.dtype.is_nested() and column.dtype not in (pl.Object, pl.Binary)
