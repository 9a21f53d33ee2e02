"""The small connected graph from which growth starts."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from graphalike.network import Network
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require
from graphalike.stats import components
from graphalike.stats.adjacency import Adjacency, adjacency_of
from graphalike.stats.structure.in_neighbours import lists_by


@dataclass(frozen=True)
class InitialGraph:
    """Edges among the first `nodes` nodes, each from the later to the earlier."""

    nodes: int
    source: Ints
    target: Ints

    def __post_init__(self) -> None:
        require(self.source.ndim == 1 and self.source.shape == self.target.shape, "an edge needs two ends")
        require(
            self.nodes > 0
            and ((self.target >= 0) & (self.target < self.source) & (self.source < self.nodes)).all(),
            "an initial edge must run from an initial node to an earlier one",
        )

    @classmethod
    def of(cls, network: Network, rank: Ints, share: float) -> "InitialGraph":
        """What a breadth-first search from the oldest node of the largest component meets first."""
        largest = np.flatnonzero(components(network) == 0)
        by_age = adjacency_of(rank[network.source], rank[network.target], network.num_nodes)
        met = breadth_first_order(by_age.matrix(), rank[largest].min(), return_predecessors=False)
        met = np.sort(met[: max(2, round(share * network.num_nodes))])
        number = np.full(network.num_nodes, -1)
        number[met] = np.arange(len(met))
        source, target = number[by_age.owners], number[by_age.neighbours]
        kept = (target >= 0) & (source > target)
        return cls(len(met), source[kept], target[kept])

    @classmethod
    def complete(cls, nodes: int) -> "InitialGraph":
        return cls(nodes, *np.tril_indices(nodes, -1))

    def lists(self, most_nodes: int) -> Adjacency:
        kept = self.source < most_nodes
        return lists_by(self.source[kept], self.target[kept], min(self.nodes, most_nodes))
