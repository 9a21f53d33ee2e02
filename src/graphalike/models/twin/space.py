"""The geometry of a spatial network: a box whose distances are spread like the real numbers of hops."""

from dataclasses import dataclass

import numpy as np

from graphalike.models.twin.tuning import MAP
from graphalike.runtime.arrays import Floats
from graphalike.runtime.errors import require


@dataclass(frozen=True)
class Space:
    dimension: int
    aspect: float
    """How many times as long as the others the first side is."""
    stretch: float
    """Hops for each unit of distance, where a node has a unit of room."""

    def __post_init__(self) -> None:
        require(
            2 <= self.dimension <= 3 and 0 < self.aspect < np.inf and self.stretch > 0,
            "a space must be a box",
        )

    def sides(self, nodes: int) -> Floats:
        sides = np.append(self.aspect, np.ones(self.dimension - 1))
        scaled: Floats = sides * (nodes / sides.prod()) ** (1 / self.dimension)
        return scaled

    def hops(self, nodes: int, closed: bool = False) -> Floats:
        """Those expected between evenly spread pairs of nodes. A `closed` box has opposite faces joined."""
        steps = np.sqrt([2.0, 3.0, 5.0][: self.dimension]) * np.arange(1, MAP.pairs_measured + 1)[:, None] % 1
        apart = steps / 2 if closed else 1 - np.sqrt(steps)
        hops: Floats = self.stretch * np.linalg.norm(apart * self.sides(nodes), axis=1)
        return hops
