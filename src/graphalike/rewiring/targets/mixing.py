"""The share of pairs between each two labels."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.targets.target import GAP, Context, Swap, Target, gap_cost
from graphalike.runtime.arrays import Floats, Index, Ints
from graphalike.runtime.errors import require
from graphalike.runtime.jit import inner


class MixingTerm(NamedTuple):
    labels: Ints
    widths: Ints
    first_lookup: Ints
    lookup: Ints
    totals: Floats
    """For the cells of all matrices."""

    @classmethod
    def of(cls, targets: list["MixingMatrix"], context: Context) -> "MixingTerm":
        lookups, totals = list[Ints](), list[Floats]()
        for each in targets:
            goal = each.shares * len(context.pairs)
            lookups.append(each.cell.ravel() + sum(map(len, totals)))
            totals.append(np.c_[each.counts(context.pairs) - goal, each.weight / np.sqrt(goal + 1)])
        labels = np.column_stack([each.label for each in targets]).astype(np.int32)
        widths, first = np.array([each.cell.shape[1] for each in targets]), np.cumsum([0, *map(len, lookups)])
        return cls(labels, widths, first, np.concatenate(lookups, dtype=np.int32), np.concatenate(totals))

    @inner
    def cost(self, swap: Swap, total: float) -> float:
        for k in range(len(self.widths)):
            ab, ad, cd, cb = _cells(self, k, swap)
            # A cell that loses one pair and gains another does not change.
            ab_goes, cd_goes = (ab != ad) & (ab != cb), (cd != ad) & (cd != cb)
            ad_comes, cb_comes = (ad != ab) & (ad != cd), (cb != ab) & (cb != cd)
            total += gap_cost(self.totals, ab, -1.0) * ab_goes + gap_cost(self.totals, cd, -1.0) * cd_goes
            total += gap_cost(self.totals, ad, 1.0) * ad_comes + gap_cost(self.totals, cb, 1.0) * cb_comes
        return total

    @inner
    def record(self, swap: Swap) -> None:
        for k in range(len(self.widths)):
            ab, ad, cd, cb = _cells(self, k, swap)
            for cell, change in ((ab, -1), (ad, 1), (cd, -1), (cb, 1)):
                self.totals[cell, GAP] += change


@dataclass(frozen=True)
class MixingMatrix(Target):
    """The share of pairs in each cell. A pair's cell is `cell[one_way, source's label, target's label]`."""

    label: Ints
    cell: Ints
    shares: Floats
    weight: float

    term, by_node, is_local, stored_as = MixingTerm, ("label",), True, "Table"

    def __post_init__(self) -> None:
        width = self.cell.shape[-1]
        require(self.cell.shape == (2, width, width), "a table must be square")
        require(((self.label >= 0) & (self.label < width)).all(), "a label lies outside its table")
        require(((self.cell >= 0) & (self.cell < len(self.shares))).all(), "a cell lies outside its table")

    @classmethod
    def of(
        cls, name: str, pairs: Pairs, label: Ints, weight: float, cell: Ints | None = None
    ) -> "MixingMatrix":
        """The shares that these pairs have. By default every pair of labels has its own cell."""
        if cell is None:
            ordered = np.arange((int(label.max()) + 1) ** 2, dtype=np.int32).reshape(int(label.max()) + 1, -1)
            cell = np.stack([np.minimum(ordered, ordered.T), ordered + ordered.size])
        matrix = cls(name, label, cell, np.zeros(cell.max() + 1), weight)
        return replace(matrix, shares=matrix.counts(pairs) / len(pairs))

    def counts(self, pairs: Pairs) -> Ints:
        cells = self.cell[pairs.one_way.astype(np.int8), self.label[pairs.source], self.label[pairs.target]]
        return np.bincount(cells, minlength=len(self.shares))


@inner
def _cells(term: MixingTerm, k: int, swap: Swap) -> tuple[Index, ...]:
    """The cells of a-b, a-d, c-d and c-b in matrix k."""
    labels, lookup, width = term.labels, term.lookup, term.widths[k]
    from_a = term.first_lookup[k] + (swap.one_way * width + labels[swap.a, k]) * width
    from_c = term.first_lookup[k] + (swap.one_way * width + labels[swap.c, k]) * width
    to_b, to_d = labels[swap.b, k], labels[swap.d, k]
    ab, ad = lookup[np.uint64(from_a + to_b)], lookup[np.uint64(from_a + to_d)]
    cd, cb = lookup[np.uint64(from_c + to_d)], lookup[np.uint64(from_c + to_b)]
    return np.uint32(ab), np.uint32(ad), np.uint32(cd), np.uint32(cb)
