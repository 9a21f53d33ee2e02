"""What `twin` knows of a network's structure: each node's role, and none of its edges."""

from dataclasses import dataclass, field, replace

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.graph_rules import GraphRules
from graphalike.models.twin.space import Space
from graphalike.models.twin.tuning import SCALE
from graphalike.rewiring import IN, MUTUAL, OUT
from graphalike.runtime.arrays import Bools, Ints, earlier_equals
from graphalike.runtime.errors import require

FARNESS, AGES = "remoteness", "age of edges"
"""Names of targets, as model files have them."""

StoredTarget = (
    rewiring.NeighbourCount
    | rewiring.MixingMatrix
    | rewiring.Correlation
    | rewiring.FourCycles
    | rewiring.CycleTotal
)


@dataclass(frozen=True)
class Blueprint:
    """Nodes are sorted by community, and communities by component."""

    component: Ints
    """Isolated nodes count as one component; in a blurred blueprint, so do small pieces of like size."""
    connected: Bools
    """For each component, whether it is a single piece."""
    community: Ints
    inside: Ints
    """For each node, its stubs of each type that stay in its community; `outside` has the others."""
    outside: Ints
    links: Ints
    """Rows of one-way or not, two different communities, and the pairs between them."""
    triangles: Ints
    targets: list[StoredTarget]
    mean_distance: float
    """In component 0; or 0 where that is not a single piece."""
    directed: bool
    rules: GraphRules = field(default_factory=GraphRules)
    starts_in_pockets: bool = False
    """Otherwise wiring starts at random."""
    mates: Ints | None = None
    """In a union of cliques: see `real_mates`."""
    space: Space | None = None
    """Of a spatial network, which is wired on a map and not by its communities."""

    def __post_init__(self) -> None:
        nodes = self.num_nodes
        require(self.inside.shape == self.outside.shape, "each node needs its stubs")
        require(self.triangles.shape == (nodes,), "each node needs its triangles")
        require(all(target.covers(nodes) for target in self.targets), "a target must cover every node")
        require(self.mates is None or self.mates.shape == (nodes,), "each node needs its mates")
        self.constraints().settled(self.inside + self.outside)

    @property
    def num_nodes(self) -> int:
        return len(self.community)

    @property
    def degrees(self) -> Ints:
        degrees: Ints = (self.inside + self.outside).sum(axis=1)
        return degrees

    @property
    def arcs(self) -> Ints:
        """By node, its edges leaving and arriving. Without direction, all of them leave."""
        stubs = self.inside + self.outside
        if self.directed:
            return stubs[:, [MUTUAL]] + stubs[:, [OUT, IN]]
        return np.column_stack([self.degrees, np.zeros_like(self.degrees)])

    @property
    def in_small_piece(self) -> Bools:
        """The nodes of components that change in number with the scale, rather than in size."""
        sizes = np.bincount(self.component, minlength=len(self.connected))
        return (self.connected & is_small(sizes, self.num_nodes))[self.component]

    def for_nodes(self, nodes: Ints) -> "Blueprint":
        """The roles of these nodes. A node may come again: in place, or if it is in a small piece, at
        the end, in a new piece. Paths grow with the logarithm of size."""
        again = earlier_equals(nodes) * self.in_small_piece[nodes]
        component = self.component[nodes] + again * len(self.connected)
        before, after = (np.count_nonzero(each == 0) + 1 for each in (self.component, component))
        targets = [target.for_nodes(nodes) for target in self.targets]
        if len(nodes) < self.num_nodes and not self.space:  # smaller communities are denser, and must be
            targets = [
                replace(each, allows_more=True) if isinstance(each, rewiring.FourCycles) else each
                for each in targets
            ]
        return replace(
            self,
            component=component,
            connected=np.tile(self.connected, again.max() + 1),
            community=self.community[nodes] + again * (self.community[-1] + 1),
            inside=self.inside[nodes],
            outside=self.outside[nodes],
            triangles=self.triangles[nodes],
            targets=targets,
            mean_distance=self.mean_distance * float(np.log(after) / np.log(before)),
            rules=self.rules.for_nodes(nodes),
            mates=None if self.mates is None else self.mates[nodes],
        )

    def constraints(self) -> rewiring.Constraints:
        return rewiring.Constraints(
            rewiring.Partition(self.community, self.inside, self.links),
            rewiring.Components(self.component, self.connected),
            self.rules.order,
            self.rules.side,
        )


def is_small(sizes: Ints, nodes: int) -> Bools:
    return (sizes <= SCALE.largest_small_piece) & (4 * sizes < nodes)
