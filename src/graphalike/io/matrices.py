"""What the formats that hold a matrix share."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.io.raw import Choices, RawNetwork, Table
from graphalike.network import Kind, Network
from graphalike.runtime.arrays import Ints
from graphalike.runtime.threads import map_in_order, thread_count

SIDES = ("left", "right")
FEWEST_CELLS_TO_SHARE = 2**18


def network_of_entries(
    row: Ints, column: Ints, values: NDArray[Any], ids: pl.Series, origin: str, choices: Choices
) -> RawNetwork:
    """From the nonzero entries of a square matrix. It is undirected if it is symmetric."""
    if choices.two_mode:
        return two_mode(entry_table(ids.gather(row), ids.gather(column), values, origin), ids, ids)
    symmetric = is_symmetric(row, column, values)
    if symmetric and not choices.directed:
        upper = row <= column
        row, column, values = row[upper], column[upper], values[upper]
    edges = entry_table(ids.gather(row), ids.gather(column), values, origin)
    return RawNetwork(edges, Table(ids.to_frame("id"), origin), directed=not symmetric)


def entry_table(source: Any, target: Any, values: NDArray[Any], origin: str) -> Table:
    """A matrix of zeros and ones has no weights."""
    edges = {"source": source, "target": target}
    if (values != 1).any():
        whole = (np.abs(values) < 2**53).all() and (values % 1 == 0).all()
        edges["weight"] = values.astype(np.int64 if whole else np.float64)
    return Table(pl.DataFrame(edges), origin)


def is_symmetric(row: Ints, column: Ints, values: NDArray[Any]) -> bool:
    forward, backward = np.lexsort((values, column, row)), np.lexsort((values, row, column))
    pairs = ((row, column), (column, row), (values, values))
    return all(np.array_equal(one[forward], other[backward]) for one, other in pairs)


def sided(ids: pl.Series, side: str) -> pl.Series:
    return (f"{side}:" + ids.cast(pl.String)).alias(ids.name)


def two_mode(
    edges: Table, left: pl.Series, right: pl.Series, *, keep_ids: bool = False, from_edges: bool = False
) -> RawNetwork:
    """Sources are among `left` and targets among `right`. Each id gets its side, so that none merge."""

    def named(ids: pl.Series, side: str) -> pl.Series:
        return ids if keep_ids else sided(ids, side)

    ends = [named(end, side) for end, side in zip(edges.frame, SIDES, strict=False)]
    sides = [
        named(ids, side).to_frame("id").with_columns(side=pl.lit(side))
        for ids, side in zip((left, right), SIDES, strict=True)
    ]
    nodes = Table(pl.concat(sides), edges.origin, from_edges=from_edges)
    edges = edges.holding(edges.frame.with_columns(ends))
    return RawNetwork(edges, nodes, directed=False, node_kinds={"side": Kind.CATEGORY})


def adjacency_matrix(network: Network) -> Any:
    """A SciPy CSR array of weights, or of ones. An undirected edge fills both its cells."""
    from scipy.sparse import csr_array

    if (
        "weight" not in network.edge_attributes.columns
        and 2 * max(network.num_nodes, network.num_edges) < 2**31
    ):
        start, columns = _sorted_rows(network)
        return csr_array(
            (np.ones(len(columns)), columns, start), shape=(network.num_nodes, network.num_nodes)
        )
    source, target, values = network.source, network.target, weights_or_ones(network)
    if not network.directed:
        source, target, values = np.r_[source, target], np.r_[target, source], np.r_[values, values]
    return csr_array((values, (source, target)), shape=(network.num_nodes, network.num_nodes))


def _sorted_rows(network: Network) -> tuple[Ints, Ints]:
    """With no values to carry along, sorting packed cells on threads is several times as fast as SciPy."""
    ways = [(network.source, network.target), (network.target, network.source)][
        : 1 if network.directed else 2
    ]
    packed = np.empty((len(ways), network.num_edges), np.int64)

    def pack(way: int) -> None:
        np.left_shift(ways[way][0], 32, out=packed[way], dtype=np.int64)
        packed[way] |= ways[way][1]

    list(map_in_order(pack, range(len(ways))))
    cells = packed.ravel()
    pieces = [cells]
    while len(pieces) < thread_count() and len(pieces[0]) > FEWEST_CELLS_TO_SHARE:
        pieces = [half for halves in map_in_order(_halved, pieces) for half in halves]
    list(map_in_order(np.ndarray.sort, pieces))
    start = np.searchsorted(cells, np.arange(network.num_nodes + 1, dtype=np.int64) << 32)
    return start.astype(np.int32), cells.astype(np.int32)


def _halved(cells: Ints) -> list[Ints]:
    cells.partition(len(cells) // 2)
    return np.split(cells, [len(cells) // 2])


def weights_or_ones(network: Network) -> NDArray[Any]:
    if "weight" not in network.edge_attributes.columns:
        return np.ones(network.num_edges)
    return network.edge_attributes["weight"].fill_null(1).to_numpy()
