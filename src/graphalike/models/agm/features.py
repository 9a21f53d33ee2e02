"""The edge feature: the pair of labels at an edge's ends, and how often each pair occurs."""

from dataclasses import dataclass

import numpy as np

from graphalike.runtime.arrays import Floats, Ints, numbered_by_size
from graphalike.runtime.errors import require

MOST_LABELS = 128


@dataclass(frozen=True)
class Feature:
    """One table of label pairs. Labels are numbered from the most common, and those from `width` - 1
    on share the last row and column; an extra cell counts pairs with the very same such label."""

    name: str
    label: Ints
    """For each combination of attribute values."""
    width: int
    directed: bool
    shares: Floats

    def __post_init__(self) -> None:
        require(self.shares.shape == (self.width**2 + 1,) and self.width > 0, "features need square tables")
        require((self.label >= 0).all() and (self.shares >= 0).all(), "labels and shares cannot be negative")

    @classmethod
    def learn(
        cls, name: str, label: Ints, nodes: Ints, source: Ints, target: Ints, directed: bool
    ) -> "Feature":
        """`label` and `nodes` go by combination; `source` and `target` are combinations too."""
        ranked = numbered_by_size(label, nodes)
        width = min(int(label.max()) + 1, MOST_LABELS)
        empty = cls(name, ranked, width, directed, np.zeros(width**2 + 1))
        counts = np.bincount(empty.cells(source, target), minlength=width**2 + 1)
        smoothed = counts + 1e-3 / len(counts)  # unseen pairs stay possible where nothing else is
        return cls(name, ranked, width, directed, smoothed / smoothed.sum())

    def cells(self, source: Ints, target: Ints) -> Ints:
        """The cell of each edge, from the combinations at its ends."""
        first, second, last = self.label[source], self.label[target], self.width - 1
        if not self.directed:
            first, second = np.minimum(first, second), np.maximum(first, second)
        cells = np.minimum(first, last) * self.width + np.minimum(second, last)
        return np.where((first == second) & (first >= last), self.width**2, cells)
