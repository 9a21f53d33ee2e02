"""From rows of pairs to a simple graph: self-loops are dropped and repeats merged."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.runtime.arrays import Bools, Ints
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted


@dataclass(frozen=True)
class Edges:
    source: Ints
    target: Ints
    attributes: pl.DataFrame

    def __len__(self) -> int:
        return len(self.source)

    def where(self, keep: Bools) -> "Edges":
        attributes = self.attributes.filter(pl.Series(keep)) if self.attributes.width else self.attributes
        return Edges(self.source[keep], self.target[keep], attributes)

    def weighted(self, weight: pl.Series) -> "Edges":
        others = [column for column in self.attributes if column.name != "weight"]
        return Edges(self.source, self.target, pl.DataFrame([weight.alias("weight"), *others]))


def without_self_loops(edges: Edges) -> Edges:
    proper = edges.source != edges.target
    if proper.all():
        return edges
    note(f"Dropped {counted(len(edges) - int(proper.sum()), 'self-loop')}.")
    return edges.where(proper)


def with_repeats_merged(
    edges: Edges, num_nodes: int, *, directed: bool | None, count_repeats: bool = False, timed: bool = False
) -> Edges:
    """Each pair once, in the place of the row that is kept. `directed` is None where nobody has said."""
    if count_repeats:
        edges = edges.weighted(pl.Series(np.ones(len(edges), dtype=np.int64)))
    rows, starts = _repeated_rows(edges, num_nodes, bool(directed))
    if not len(rows):
        return edges
    sizes = np.diff(starts, append=len(rows))
    forward = np.add.reduceat(edges.source[rows] < edges.target[rows], starts, dtype=np.int64)
    both_ways = (forward > 0) & (forward < sizes)
    mirrored = both_ways & (sizes == 2) & (not count_repeats)
    chosen = _foremost(edges, rows, starts)
    if "weight" in edges.attributes.columns:
        edges, mirrored = _with_weights_added(edges, rows, starts, mirrored, chosen)
    keep = np.ones(len(edges), dtype=bool)
    keep[rows] = False
    keep[chosen] = True
    merged = edges.where(keep)
    _note_merges(merged, len(edges) - len(merged), int(mirrored.sum()), timed)
    if directed is None and 0 < (reciprocal := int(both_ways.sum())) < len(merged):
        note(
            f"{reciprocal:,} of {len(merged):,} pairs appear in both directions. "
            "The network is read as undirected; --directed may be meant."
        )
    return merged


def _repeated_rows(edges: Edges, num_nodes: int, directed: bool) -> tuple[Ints, Ints]:
    """Rows pair by pair in file order, for at least the pairs that repeat, and where each pair starts."""
    keys = (edges.source if directed else np.minimum(edges.source, edges.target)).astype(np.int64)
    keys *= num_nodes
    keys += edges.target if directed else np.maximum(edges.source, edges.target)
    ordered = np.sort(keys)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    del ordered
    if len(repeated) > len(keys) // 8:
        rows = _stable_order(keys)
    else:
        # A table by the keys' last bits lets a few others through, and is several times as fast as a set.
        may_repeat = np.zeros(2 ** (32 * len(repeated)).bit_length(), bool)
        may_repeat[repeated & (len(may_repeat) - 1)] = True
        rows = np.flatnonzero(may_repeat[keys & (len(may_repeat) - 1)])
        rows = rows[_stable_order(keys[rows])]
    return rows, np.flatnonzero(np.diff(keys[rows], prepend=-1))


def _stable_order(keys: Ints) -> Ints:
    """Where a key and its position fit in one word, a plain sort is several times as fast as argsort."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 64:
        return np.argsort(keys, kind="stable")
    words = keys.view(np.uint64) << np.uint64(bits)
    words |= np.arange(len(keys), dtype=np.uint64)
    words.sort()
    words &= np.uint64(2**bits - 1)
    return words.view(np.int64)


def _foremost(edges: Edges, rows: Ints, starts: Ints) -> Ints:
    """For each pair, its earliest row; of those, the least by each column in turn."""
    columns = [column for column in edges.attributes if column.name != "weight"]
    columns.sort(key=lambda column: (column.name != "time", not _is_time(column), column.name))
    for column in [*columns, pl.Series(edges.source)] if columns else ():
        if len(rows) == len(starts):
            break
        values = _sortable(column.gather(rows))
        least = values == np.repeat(np.minimum.reduceat(values, starts), np.diff(starts, append=len(rows)))
        rows, starts = rows[least], np.cumsum(least)[starts] - least[starts]
    return rows[starts]


def _is_time(column: pl.Series) -> bool:
    return column.name in ("time", "timestamp") or column.dtype.is_temporal()


def _sortable(column: pl.Series) -> NDArray[Any]:
    """Numbers in the column's order, with missing values last."""
    if column.dtype == pl.String:
        column = column.cast(pl.Enum(column.drop_nulls().unique().sort()))
    column = column.to_physical()
    if column.has_nulls() or column.dtype in (pl.Int128, pl.UInt128):
        column = column.rank("dense").fill_null(len(column) + 1)
    return column.to_numpy()


def _with_weights_added(
    edges: Edges, rows: Ints, starts: Ints, mirrored: Bools, chosen: Ints
) -> tuple[Edges, Bools]:
    """Put each pair's total on its chosen row. A mirror image with the same weight adds nothing."""
    weight = edges.attributes["weight"].to_numpy().copy()
    first = weight[rows[starts]]
    mirrored = mirrored & (first == weight[rows[np.minimum(starts + 1, len(rows) - 1)]])
    weight[chosen] = np.where(mirrored, first, _totals(weight[rows], starts))
    attributes = edges.attributes.with_columns(pl.Series("weight", weight))
    return Edges(edges.source, edges.target, attributes), mirrored


def _totals(weights: NDArray[Any], starts: Ints) -> NDArray[Any]:
    """Fractions are added as whole multiples of a tiny unit, so that their order cannot change the sum."""
    if weights.dtype.kind != "f":
        return np.add.reduceat(weights, starts)
    sizes = np.diff(starts, append=len(weights))
    unit = np.frexp(np.maximum.reduceat(np.abs(weights), starts))[1] + np.frexp(sizes)[1] - 62
    whole = np.rint(np.ldexp(weights, -np.repeat(unit, sizes))).astype(np.int64)
    totals: NDArray[Any] = np.ldexp(np.add.reduceat(whole, starts).astype(np.float64), unit)
    return totals


def _note_merges(merged: Edges, repeats: int, mirrored: int, timed: bool) -> None:
    details = []
    if mirrored:
        details.append(f"{mirrored:,} listed an edge again in the other direction")
    if repeats > mirrored:
        weighted = "weight" in merged.attributes.columns
        details.append("weights add up" if weighted else "--count-repeats would turn them into weights")
        if merged.attributes.width > weighted:
            row = "earliest" if any(map(_is_time, merged.attributes)) else "one that sorts first"
            details.append(f"of rows that differ otherwise, the {row} is kept")
    rows = f"{len(merged) + repeats:,} rows with a time became {counted(len(merged), 'edge')}"
    remedy = f" So {rows}; to keep each as an event, use --events." if timed else ""
    note(f"Merged {counted(repeats, 'repeated edge')}: {'; '.join(details)}.{remedy}")
