"""Head starts for annealing: stubs that are matched before the others, in pockets, nearest first or by links.

Swaps undo a triangle or a four-cycle at once, but take many tries to make one. So a graph that starts
with about enough of them is far nearer its targets than a random one.
"""

from typing import NamedTuple

import numpy as np

from graphalike.rewiring.constraints import Partition
from graphalike.rewiring.pairs import IN, OUT, STUB_TYPES
from graphalike.rewiring.stub_matching import Matching, assign_to_links, listed_stubs
from graphalike.rewiring.tuning import TUNING
from graphalike.runtime.arrays import Ints, distinct_rows, earlier_equals, runs_of, sums_by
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


class ByLinks(NamedTuple):
    """For one-way pairs between small blocks, which fill up. What finds no room where the links send it is
    sent again by the links that remain, and then by those between coarser blocks."""

    partition: Partition
    coarser: list[Ints]
    """For each turn, a number for each block. Blocks with the same number count as one."""

    def match(self, matching: Matching, degrees: Ints, component: Ints) -> None:
        block, _, links = self.partition
        self._match_dense(matching, degrees)
        for turn, number in enumerate(self.coarser):
            made = matching.pairs()
            ends = np.hstack([links[:, 1:3].T, block[np.stack([made.source, made.target])]])
            cells, _, cell = distinct_rows(list(number[ends]))
            due = sums_by(cell, np.append(links[:, 3], np.full(len(made), -1))).astype(np.int64)
            left = np.column_stack([np.ones_like(due), cells, due])[due > 0]
            node, stub_type = listed_stubs(degrees - made.stubs())
            if len(node) == 0 or len(left) == 0:
                return
            merged, random = (
                Partition(number[block], degrees, left),
                matching.seed.child("links", turn).generator(),
            )
            matching.match(node, stub_type, *assign_to_links(merged, node, stub_type, random), thorough=False)

    def _match_dense(self, matching: Matching, degrees: Ints) -> None:
        """Nearly all nodes of their blocks must take part in these links. So the densest gets each node's
        first stub, then each one's second, and so on."""
        block, _, links = self.partition
        sizes = np.bincount(block, minlength=links[:, 1:3].max() + 1)
        density = links[:, 3] / np.maximum(sizes[links[:, 1:3]].prod(axis=1), 1)
        _, first, second, count = links[
            np.argsort(-density)[: np.count_nonzero(density >= TUNING.dense_link)]
        ].T
        owner = np.append(first * STUB_TYPES + OUT, second * STUB_TYPES + IN)
        by_owner = np.argsort(owner, kind="stable")
        seats = np.repeat(by_owner, np.tile(count, 2)[by_owner])
        if len(seats):
            node, stub_type = listed_stubs(degrees)
            group, luck = (
                block[node] * STUB_TYPES + stub_type,
                matching.seed.child("dense").generator().random(len(block)),
            )
            order = np.lexsort((earlier_equals(node) + luck[node], group))
            (first_seat, room), turn = runs_of(group[order], owner[seats]), earlier_equals(group[order])
            seated, side = order[turn < room], seats[(first_seat + turn)[turn < room]]
            matching.match(node[seated], stub_type[seated], side % len(count), thorough=False)


HeadStart = Pockets | NearestFirst | ByLinks
