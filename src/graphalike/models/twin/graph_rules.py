"""Rules that the whole real graph obeys, and so every sample."""

from dataclasses import dataclass, replace

from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Bools, Ints


@dataclass(frozen=True)
class GraphRules:
    order: Ints | None = None
    """Of an acyclic graph: a rank for each node, which falls along every arc."""
    side: Bools | None = None
    """Of a directed graph with two sides."""

    @classmethod
    def of(cls, pairs: Pairs, directed: bool, labels: list[Ints]) -> "GraphRules":
        return cls()

    def for_nodes(self, nodes: Ints) -> "GraphRules":
        return replace(self, **{name: each[nodes] for name, each in vars(self).items() if each is not None})
