"""The correlation of a node value across pairs."""

from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from graphalike.rewiring.pairs import Pairs
from graphalike.rewiring.targets.target import GAP, Context, Swap, Target, gap_cost
from graphalike.runtime.arrays import Floats, Index, Ints
from graphalike.runtime.jit import inner
from graphalike.runtime.prefetch import prefetch


class ProductTerm(NamedTuple):
    """With standardised values, a correlation is the mean of their products over pairs."""

    values: Floats
    totals: Floats

    @classmethod
    def of(cls, targets: list["Correlation"], context: Context) -> "ProductTerm":
        pairs, count = context.pairs, len(context.pairs)
        totals = [((one.reached(pairs) - one.goal) * count, one.weight / np.sqrt(count)) for one in targets]
        return cls(np.column_stack([_standardised(each.value, pairs) for each in targets]), np.array(totals))

    @inner
    def cost(self, swap: Swap, total: float) -> float:
        for k in range(len(self.totals)):
            total += gap_cost(self.totals, k, _change(self.values, k, swap))
        return total

    @inner
    def record(self, swap: Swap) -> None:
        for k in range(len(self.totals)):
            self.totals[k, GAP] += _change(self.values, k, swap)

    @inner
    def prefetch(self, node: Index) -> None:
        prefetch(self.values, node * self.values.shape[1])


@dataclass(frozen=True)
class Correlation(Target):
    value: Floats
    goal: float
    weight: float

    by_node: ClassVar[tuple[str, ...]] = ("value",)
    term, is_local = ProductTerm, True

    @classmethod
    def of(cls, name: str, pairs: Pairs, value: Floats | Ints, weight: float) -> "Correlation":
        """The correlation that these pairs have. A missing value counts as the mean."""
        known = np.isfinite(value)
        at_ends = np.append(pairs.source, pairs.target)
        at_ends = at_ends[known[at_ends]]
        filled = np.where(known, value, (value[at_ends] / max(len(at_ends), 1)).sum())  # cannot overflow
        correlation = cls(name, _standardised(filled, pairs).astype(np.float32), 0, weight)
        return replace(correlation, goal=correlation.reached(pairs))

    def on(self, value: Floats | Ints, degrees: Ints) -> "Correlation":
        """The same goal for other nodes, which have these values and degrees."""
        known = np.isfinite(value)
        weights = degrees * known / max((degrees * known).sum(), 1)
        return replace(self, value=np.where(known, value, (np.where(known, value, 0) * weights).sum()))

    def reached(self, pairs: Pairs) -> float:
        value = _standardised(self.value, pairs)
        return float(np.mean(value[pairs.source] * value[pairs.target]))


def _standardised(value: Floats, pairs: Pairs) -> Floats:
    scaled = value.astype(np.float64) / (np.abs(value).max() or 1.0)
    at_ends = scaled[np.append(pairs.source, pairs.target)]
    result: Floats = (scaled - at_ends.mean()) / (at_ends.std() if np.ptp(at_ends) else 1.0)
    return result


@inner
def _change(values: Floats, k: int, swap: Swap) -> float:
    return float((values[swap.a, k] - values[swap.c, k]) * (values[swap.d, k] - values[swap.b, k]))
