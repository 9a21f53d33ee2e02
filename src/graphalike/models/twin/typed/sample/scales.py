"""How large each type of a sample is, and how much of it is wired. The rest are copies of that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from graphalike.models.twin.typed.relation import Relation
from graphalike.runtime.arrays import Ints


@dataclass(frozen=True)
class Scales:
    real: Mapping[str, int]
    scale: Mapping[str, float]
    copies: int
    shared: frozenset[str]
    """Types that are wired whole, and that all copies of the others link to."""

    @classmethod
    def of(
        cls, real: Mapping[str, int], scale: Mapping[str, float], needs: list[tuple[str, str]], tiles: int
    ) -> "Scales":
        """Where one type `needs` another, the first can be shared only if the second is."""
        top = max(scale[name] for name in real if real[name])
        shared = {name for name in real if scale[name] < top / tiles or not real[name]}
        for _ in real:
            shared -= {one for one, other in needs if other not in shared and real[one]}
        copied = [scale[name] for name in real if name not in shared]
        copies = math.ceil(min(copied) / tiles)
        if all(each % 1 == 0 for each in copied):  # whole replicas keep every count exactly
            common = math.gcd(*map(int, copied))
            even = (common // each for each in range(min(tiles, common), 0, -1) if common % each == 0)
            copies = next((each for each in even if each >= copies), copies)
        return cls(real, scale, copies, frozenset(shared))

    def copies_of(self, *node_types: str) -> int:
        return 1 if self.shared.issuperset(node_types) else self.copies

    def wired(self, node_type: str) -> int:
        count = self.real[node_type]
        return max(round(count * self.scale[node_type] / self.copies_of(node_type)), min(count, 1))

    def replicas(self, *node_types: str) -> int:
        """The most that any of them has."""
        return max(1, *(round(self.wired(each) / max(self.real[each], 1)) for each in node_types))

    def growth(self, relation: Relation) -> float:
        """Of the edges that are wired. They follow the children, or else the end that grows more."""
        ends = relation.source, relation.target
        grown = [self.wired(each) * self.copies_of(each) / self.real[each] for each in ends]
        return (grown[0] if relation.is_key else max(grown)) / self.copies_of(*ends)

    def roles_of(self, node_type: str) -> Ints:
        """At even steps through each replica's, which are sorted by block and degree."""
        return self._steps(node_type) % max(self.real[node_type], 1)

    def replica_of(self, node_type: str) -> Ints:
        return self._steps(node_type) // max(self.real[node_type], 1)

    def _steps(self, node_type: str) -> Ints:
        count, roles = self.wired(node_type), self.replicas(node_type) * self.real[node_type]
        return (2 * np.arange(count) + 1) * roles // max(2 * count, 1)
