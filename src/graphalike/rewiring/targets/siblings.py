"""How alike the labels are among the nodes that one node links to, or that link to it: its family."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.targets.target import GAP, Context, Swap, Target, gap_cost
from graphalike.runtime.arrays import Floats, Index, Ints, distinct_rows, sums_by
from graphalike.runtime.jit import inner, kernel

LABEL, COUNT = range(2)
AT_TARGET, DISTINCT = range(2)
ODD = 40503  # spreads neighbouring labels, and is one-to-one on any power of two


class SiblingTerm(NamedTuple):
    """Each family counts its labels in its own hash table, whose length is a power of two."""

    labels: Ints
    flags: Ints
    first: Ints
    """By target and node, where its table starts in `slots`."""
    slots: Ints
    per_pair: Floats
    totals: Floats

    @classmethod
    def of(cls, targets: list["Siblings"], context: Context) -> "SiblingTerm":
        pairs, nodes = context.pairs, context.pairs.num_nodes
        members = [each.members(pairs) for each in targets]
        sizes = np.array([np.bincount(head, minlength=nodes) for head, _ in members])
        needed = np.minimum(2 * sizes, [[each.label.max() + 2] for each in targets])
        lengths = 1 << np.ceil(np.log2(np.maximum(needed, 1))).astype(np.int64)
        ends = np.cumsum(lengths).reshape(lengths.shape)
        term = cls(
            np.column_stack([each.label for each in targets]).astype(np.int32),
            np.array([[each.at_target, each.distinct] for each in targets], np.int64),
            np.column_stack([(ends - lengths)[:, 0], ends]),
            np.zeros((ends[-1, -1], 2), np.int32),
            np.ascontiguousarray(2 / np.maximum(sizes - 1, 1), np.float32),
            np.array([each.gap(pairs) for each in targets]),
        )
        for k, (head, label) in enumerate(members):
            _fill(term, k, head.astype(np.int64), label.astype(np.int64))
        return term

    @inner
    def cost(self, swap: Swap, total: float) -> float:
        for k in range(len(self.totals)):
            change = 0.0
            for way in range(2 - swap.one_way):
                one, other, ours, theirs = _trade(self, k, swap, way)
                change += _change(self, k, one, ours, theirs) + _change(self, k, other, theirs, ours)
            total += gap_cost(self.totals, k, change)
        return total

    @inner
    def record(self, swap: Swap) -> None:
        for k in range(len(self.totals)):
            for way in range(2 - swap.one_way):
                one, other, ours, theirs = _trade(self, k, swap, way)
                for head, lost, gained in ((one, ours, theirs), (other, theirs, ours)):
                    self.totals[k, GAP] += _change(self, k, head, lost, gained)
                    if lost != gained:
                        _remove(self, k, head, lost)
                        _add(self, k, head, gained)


@dataclass(frozen=True)
class Siblings(Target):
    """How often two members of a family have one label, from 0 by chance to 1 always; or, if `distinct`, the
    labels in each family, summed."""

    label: Ints
    at_target: bool
    """Whether a family is the nodes that link to one node. A mutual pair runs both ways."""
    distinct: bool
    goal: float
    weight: float

    term, by_node, is_local = SiblingTerm, ("label",), True

    def of(self, pairs: Pairs) -> "Siblings":
        """With the goal that these pairs reach."""
        reached, least, room = self._measured(pairs)
        return replace(self, goal=(reached - least) / room)

    def members(self, pairs: Pairs) -> tuple[Ints, Ints]:
        """For each arc, the head of its family and the label of the member."""
        head, member = pairs.arcs()[::-1] if self.at_target else pairs.arcs()
        return head, self.label[member]

    def gap(self, pairs: Pairs) -> tuple[float, float]:
        """With its weight. A count near none or all of the arcs must be met more closely."""
        (reached, least, room), arcs = self._measured(pairs), len(pairs.arcs()[0])
        unit = min(self.goal, 3 * (arcs - self.goal) + arcs / 10) if self.distinct else max(room, arcs / 20)
        return reached - least - self.goal * room, self.weight * len(pairs) ** 1.5 / max(unit, 1) ** 2

    def _measured(self, pairs: Pairs) -> tuple[float, float, float]:
        """What the term counts, its value at a goal of 0, and what a goal of 1 adds to that."""
        head, label = self.members(pairs)
        cells, counts, _ = distinct_rows([head, label])
        if self.distinct:
            return len(cells), 0, 1
        others, shares = sums_by(cells[:, 0], counts)[cells[:, 0]] - 1, np.bincount(label) / len(label)
        alike, members = (counts * (counts - 1) / np.maximum(others, 1)).sum(), counts[others > 0].sum()
        chance = float(shares @ shares)
        return float(alike), members * chance, max(members * (1 - chance), 1e-9)


@inner
def _trade(term: SiblingTerm, k: int, swap: Swap, way: int) -> tuple[int, int, int, int]:
    """Two heads, and the labels that they give each other."""
    a, b, c, d = np.int64(swap.a), np.int64(swap.b), np.int64(swap.c), np.int64(swap.d)
    if term.flags[k, AT_TARGET] != way:
        a, b, c, d = b, a, d, c
    return int(a), int(c), int(term.labels[b, k]), int(term.labels[d, k])


@inner
def _change(term: SiblingTerm, k: int, head: Index, lost: Index, gained: Index) -> float:
    if lost == gained:
        return 0.0
    had = term.slots[_slot(term, k, head, lost), COUNT]
    has = term.slots[_slot(term, k, head, gained), COUNT]
    if term.flags[k, DISTINCT]:
        return float(int(has == 0) - int(had == 1))
    return float((has - had + 1) * term.per_pair[k, head])


@inner
def _slot(term: SiblingTerm, k: int, head: Index, label: Index) -> int:
    """The label's, or the empty one where it would go. No table is ever full."""
    first = term.first[k, head]
    mask = term.first[k, head + 1] - first - 1
    at = label * ODD & mask
    while term.slots[first + at, COUNT] and term.slots[first + at, LABEL] != label:
        at = (at + 1) & mask
    return int(first + at)


@inner
def _add(term: SiblingTerm, k: int, head: Index, label: Index) -> None:
    slot = _slot(term, k, head, label)
    term.slots[slot, LABEL] = label
    term.slots[slot, COUNT] += 1


@inner
def _remove(term: SiblingTerm, k: int, head: Index, label: Index) -> None:
    """As in a `pair_set`, later entries of the run move back into a hole."""
    slots, first = term.slots, term.first[k, head]
    mask, hole = term.first[k, head + 1] - first - 1, _slot(term, k, head, label) - first
    slots[first + hole, COUNT] -= 1
    at = (hole + 1) & mask
    while slots[first + hole, COUNT] == 0 and slots[first + at, COUNT]:
        if (at - slots[first + at, LABEL] * ODD) & mask >= (at - hole) & mask:
            slots[first + hole, LABEL], slots[first + hole, COUNT] = (
                slots[first + at, LABEL],
                slots[first + at, COUNT],
            )
            slots[first + at, COUNT], hole = 0, at
        at = (at + 1) & mask


@kernel
def _fill(term: SiblingTerm, k: int, heads: Ints, labels: Ints) -> None:
    for arc in range(len(heads)):
        _add(term, k, heads[arc], labels[arc])
