"""Split a real network into what counts as public, what is protected, and what is left out.

The notes and errors here are for the owner. They may tell of the real network, and are stored nowhere.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.network import Kind, Network
from graphalike.privacy.columns import Category, Column, Number
from graphalike.privacy.protected import Protected
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError, require, unknown
from graphalike.runtime.feedback import note
from graphalike.runtime.memory import require_memory
from graphalike.runtime.wording import listed

MOST_NODES = 2**31 - 1
BYTES_PER_NODE = 100


@dataclass(frozen=True)
class Public:
    """All that the guarantee takes as known."""

    num_nodes: int
    directed: bool
    columns: list[Column]
    rows: Ints | None
    """Where rows are public, every node's levels. They are sorted: the nodes' order may follow the edges."""

    def __post_init__(self) -> None:
        require(2 <= self.num_nodes <= MOST_NODES, "a fit needs nodes")
        if self.rows is not None:
            widths = [column.width for column in self.columns]
            require(self.rows.shape == (self.num_nodes, len(widths)), "each node needs a row")
            require(((self.rows >= 0) & (self.rows < widths)).all(), "a row names an unknown value")


def declared_columns(values: Mapping[str, list[str]], bounds: Mapping[str, list[str]]) -> dict[str, Column]:
    for name in values.keys() & bounds.keys():
        raise GraphalikeError(f"{name!r} has both values and bounds. Declare one or the other.")
    categories: dict[str, Column] = {name: Category.stated(name, texts) for name, texts in values.items()}
    return categories | {name: Number.stated(name, texts) for name, texts in bounds.items()}


def split(
    network: Network, nodes: int | None, declared: Mapping[str, Column], rows_are_public: bool
) -> tuple[Public, Protected]:
    nodes = _num_nodes(network, nodes)
    require_memory(nodes * BYTES_PER_NODE, f"A fit to {nodes:,} nodes", "Set fewer nodes.")
    # Without a table, the only column is one that the reader made from the edges.
    table = pl.DataFrame() if network.listed_nodes == 0 else network.node_attributes
    for name in declared.keys() - set(table.columns):
        raise unknown("node column", name, table.columns)
    kept = [c for c in table if c.name in declared or network.node_kinds[c.name] is Kind.CATEGORY]
    if len(kept) == len(declared):  # in some formats the order of columns follows from single rows
        kept = [table[name] for name in declared]
    real = [column.extend_constant(None, nodes - len(column)) for column in kept]
    columns = [declared.get(column.name) or Category.found(column) for column in real]
    levels = np.zeros((nodes, len(columns)), np.int64)
    for place, (column, cells) in enumerate(zip(columns, real, strict=True)):
        levels[:, place] = column.levels(cells)
        if column.declared and np.sum(levels[:, place] == column.width - 1) > cells.null_count():
            note(f"{column.name!r} has values that its declaration does not allow. They count as missing.")
    _note_left_out(network, [column.name for column in columns])
    rows = (levels[np.lexsort(levels.T)] if columns else levels) if rows_are_public else None
    protected = Protected.of(network.source, network.target, network.directed, levels)
    return Public(nodes, bool(network.directed), columns, rows), protected


def _num_nodes(network: Network, stated: int | None) -> int:
    if stated is None and network.listed_nodes is not None:
        cause = "some nodes are" if network.listed_nodes else "the nodes are"
        raise GraphalikeError(
            f"private needs a public list of nodes, but {cause} known only from the edges or memberships. "
            "Give a table of all nodes with --nodes, or state how many there may be: --set nodes=N."
        )
    if stated is not None and stated < network.num_nodes:
        raise GraphalikeError(
            f"nodes={stated} is fewer than the network has. State a public upper bound, not the exact count."
        )
    if (nodes := stated or network.num_nodes) < 2:
        raise GraphalikeError("private needs at least 2 nodes. Give a table of all nodes with --nodes.")
    return nodes


def _note_left_out(network: Network, kept: list[str]) -> None:
    others = [name for name in network.node_kinds if name not in kept]
    if numbers := [n for n in others if network.node_kinds[n] is Kind.NUMBER and network.listed_nodes != 0]:
        note(
            f"Left out {listed(numbers, 8, quoted=True)}: a number needs public bounds, "
            f"as in --set bounds.{numbers[0]}=LOW,HIGH."
        )
    uncovered = [repr(name) for name in (*others, *network.edge_kinds) if name not in numbers]
    if uncovered := ["the memberships"] * (network.groups is not None) + uncovered:
        note(f"Left out {listed(uncovered, 8)}, which the guarantee cannot cover.")
