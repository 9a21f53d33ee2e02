"""Head starts for annealing: stubs that are matched before the others, in pockets or nearest first.

Swaps undo a triangle or a four-cycle at once, but take many tries to make one. So a graph that starts
with about enough of them is far nearer its targets than a random one.
"""

from typing import NamedTuple

import numpy as np

from graphalike.rewiring.pairs import STUB_TYPES
from graphalike.rewiring.stub_matching import Matching, listed_stubs
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require


class Pockets(NamedTuple):
    """A row for each member of each pocket. Pockets are matched in the order of their numbers."""

    node: Ints
    pocket: Ints
    stubs: Ints
    """Of each type. Those that find no partner in the pocket go back to the node."""

    @classmethod
    def joined(cls, *several: "Pockets") -> "Pockets":
        node, pocket, stubs = map(np.concatenate, zip(*several, strict=True))
        which = np.repeat(np.arange(len(several)), [len(each.node) for each in several])
        return cls(node, pocket + which * (pocket.max(initial=0) + 1), stubs)

    def by_node(self, nodes: int) -> Ints:
        """Each node's stubs of each type, in all its pockets."""
        total = np.zeros((nodes, STUB_TYPES), np.int64)
        np.add.at(total, self.node, self.stubs)
        return total

    def match(self, matching: Matching, degrees: Ints, component: Ints) -> None:
        require((self.by_node(len(degrees)) <= degrees).all(), "pockets take more stubs than a node has")
        order = np.argsort(self.pocket, kind="stable")
        apart = np.diff(component[self.node[order]])[np.diff(self.pocket[order]) == 0]
        require(not apart.any(), "a pocket must lie in one component")
        member, stub_type = listed_stubs(self.stubs)
        matching.match(self.node[member], stub_type, self.pocket[member], thorough=False)


class NearestFirst(NamedTuple):
    """The nodes take turns to link to the nearest that have a stub left.

    Turns should sweep across the space. That drives spare stubs ahead, where else they would make long edges.
    """

    turns: Ints
    nearest: Ints
    """For each node, some others from the nearest on."""

    def match(self, matching: Matching, degrees: Ints, component: Ints) -> None:
        apart = component[self.nearest] != component[:, None]
        matching.match_in_turn(self.turns, np.where(apart, -1, self.nearest), degrees)


HeadStart = Pockets | NearestFirst
