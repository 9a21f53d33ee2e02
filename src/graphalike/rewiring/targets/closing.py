"""How many paths in other graphs, which stay as they are, the arcs close."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from graphalike.rewiring.pairs import IN, MUTUAL, OUT, Pairs
from graphalike.rewiring.targets.target import GAP, Context, Swap, Target, gap_cost
from graphalike.runtime.arrays import Floats, Index, Ints
from graphalike.runtime.jit import inner, kernel

MIDDLE, PATHS = range(2)


class ClosingTerm(NamedTuple):
    spans: Ints
    """By node and target: the span of its row of `leaving` in `entries`, then that of `arriving`."""
    entries: Ints
    totals: Floats

    @classmethod
    def of(cls, targets: list["Closing"], context: Context) -> "ClosingTerm":
        term, count = cls.of_matrices(targets), len(context.pairs)
        for k, each in enumerate(targets):
            term.totals[k] = (
                term.reached(k, context.pairs) - each.goal,
                each.weight * count**1.5 / each.unit**2,
            )
        return term

    @classmethod
    def of_matrices(cls, targets: list["Closing"]) -> "ClosingTerm":
        spans, entries, used = np.zeros((len(targets[0].row), len(targets), 4), np.int64), [], 0
        for k, each in enumerate(targets):
            for end, matrix in enumerate((each.leaving, each.arriving)):
                matrix.sort_indices()
                row = np.minimum(each.row, matrix.shape[0] - 1)
                spans[:, k, 2 * end : 2 * end + 2] = np.int64(used) + matrix.indptr[row[:, None] + [0, 1]]
                entries.append(np.column_stack([matrix.indices, matrix.data]).astype(np.int32))
                used += matrix.nnz
        return cls(spans, np.concatenate(entries), np.zeros((len(targets), 2)))

    def reached(self, k: int, pairs: Pairs) -> float:
        return _summed(self, k, *(each.astype(np.int64) for each in pairs.arcs()))

    @inner
    def cost(self, swap: Swap, total: float) -> float:
        for k in range(len(self.totals)):
            total += gap_cost(self.totals, k, _change(self, k, swap))
        return total

    @inner
    def record(self, swap: Swap) -> None:
        for k in range(len(self.totals)):
            self.totals[k, GAP] += _change(self, k, swap)


@dataclass(frozen=True)
class Closing(Target):
    """An arc from u to v closes `leaving[row[u]] @ arriving[row[v]]` paths. Both are SciPy CSR arrays of
    counts. With the identity as `arriving`, it counts the arcs that another graph has too."""

    row: Ints
    leaving: Any
    arriving: Any
    goal: float
    unit: float
    """A miss of this many costs the `weight`."""
    weight: float

    term, by_node, is_local = ClosingTerm, ("row",), True

    def reads(self, stubs: Ints) -> float:
        """About the entries looked up for one arc, among nodes with these stubs."""
        lengths = (np.diff(each.indptr).take(self.row, mode="clip") for each in (self.leaving, self.arriving))
        ends = (stubs[:, MUTUAL] + stubs[:, each] for each in (OUT, IN))
        return float(
            min(length @ arcs / max(arcs.sum(), 1) for length, arcs in zip(lengths, ends, strict=True))
        )

    def reached(self, pairs: Pairs) -> float:
        return ClosingTerm.of_matrices([self]).reached(0, pairs)


@inner
def _change(term: ClosingTerm, k: int, swap: Swap) -> float:
    a, b, c, d = np.int64(swap.a), np.int64(swap.b), np.int64(swap.c), np.int64(swap.d)
    change = 0
    for _ in range(2 - swap.one_way):
        for source, target, sign in ((a, d, 1), (c, b, 1), (a, b, -1), (c, d, -1)):
            change += sign * _closed(term, k, source, target)
        a, b, c, d = b, a, d, c
    return float(change)


@inner
def _closed(term: ClosingTerm, k: int, source: Index, target: Index) -> int:
    """Each entry of the shorter row is looked for in the longer, by steps that double and then halve."""
    spans, entries, paths = term.spans, term.entries, 0
    first, last, low, high = (
        spans[source, k, 0],
        spans[source, k, 1],
        spans[target, k, 2],
        spans[target, k, 3],
    )
    if last - first > high - low:
        first, last, low, high = low, high, first, last
    for at in range(first, last):
        middle, step = entries[np.uint64(at), MIDDLE], 1
        while low + step < high and entries[np.uint64(low + step), MIDDLE] <= middle:
            low, step = low + step, 2 * step
        while step > 1:
            step >>= 1
            low += (
                step * (entries[np.uint64(min(low + step, high - 1)), MIDDLE] <= middle) * (low + step < high)
            )
        found = entries[np.uint64(low), MIDDLE] == middle
        paths += found * np.int64(entries[np.uint64(at), PATHS]) * entries[np.uint64(low), PATHS]
    return int(paths)


@kernel
def _summed(term: ClosingTerm, k: int, source: Ints, target: Ints) -> float:
    paths = 0
    for arc in range(len(source)):
        paths += _closed(term, k, source[arc], target[arc])
    return float(paths)
