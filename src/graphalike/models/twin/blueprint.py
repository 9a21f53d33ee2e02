"""What `twin` knows of a network's structure: each node's role, and none of its edges."""

from dataclasses import dataclass, field, replace

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.graph_rules import GraphRules
from graphalike.models.twin.tuning import FIT, SCALE
from graphalike.rewiring import IN, MUTUAL, OUT, Pairs
from graphalike.runtime.arrays import Bools, Ints
from graphalike.runtime.errors import require
from graphalike.sampling import Seed

FARNESS, AGES = "remoteness", "age of edges"
"""Names of targets, as model files have them."""

StoredTarget = rewiring.NeighbourCount | rewiring.MixingMatrix | rewiring.Correlation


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

    def __post_init__(self) -> None:
        nodes = self.num_nodes
        require(self.inside.shape == self.outside.shape, "each node needs its stubs")
        require(self.triangles.shape == (nodes,), "each node needs its triangles")
        require(all(target.covers(nodes) for target in self.targets), "a target must cover every node")
        self._constraints().settled(self.inside + self.outside)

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
        """The roles of these nodes. A node may come twice: in place, or if it is in a small piece, at
        the end, in a new piece. Paths grow with the logarithm of size."""
        again = self.in_small_piece[nodes]
        again[np.unique(nodes, return_index=True)[1]] = False
        component = self.component[nodes] + again * len(self.connected)
        before, after = (np.count_nonzero(each == 0) + 1 for each in (self.component, component))
        return replace(
            self,
            component=component,
            connected=np.tile(self.connected, 2),
            community=self.community[nodes] + again * (self.community[-1] + 1),
            inside=self.inside[nodes],
            outside=self.outside[nodes],
            triangles=self.triangles[nodes],
            targets=[target.for_nodes(nodes) for target in self.targets],
            mean_distance=self.mean_distance * float(np.log(after) / np.log(before)),
            rules=self.rules.for_nodes(nodes),
        )

    def wired(self, effort: float, seed: Seed) -> Pairs:
        targets: list[rewiring.Target] = [rewiring.Triangles("triangles", self.triangles)]
        for each in self.targets:
            if isinstance(each, rewiring.Correlation) and each.name == FARNESS:
                largest = np.flatnonzero(self.component == 0)
                each = rewiring.MeanDistance(**vars(each), hops=self.mean_distance, measured=largest)
            targets.append(each)
        difficulty = FIT.difficulty_of_time if any(target.name == AGES for target in targets) else 1
        stubs = self.inside + self.outside
        return rewiring.wire(stubs, self._constraints(), targets, seed, effort, difficulty)

    def _constraints(self) -> rewiring.Constraints:
        return rewiring.Constraints(
            rewiring.Partition(self.community, self.inside, self.links),
            rewiring.Components(self.component, self.connected),
            self.rules.order,
            self.rules.side,
        )


def is_small(sizes: Ints, nodes: int) -> Bools:
    return (sizes <= SCALE.largest_small_piece) & (4 * sizes < nodes)
