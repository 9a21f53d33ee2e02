"""Groups that grow with the network: a newcomer founds one, or joins one in proportion to its size."""

from dataclasses import dataclass

import numpy as np

from graphalike.models.growth.loop import require_room
from graphalike.network import Memberships
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require
from graphalike.runtime.jit import kernel
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below, uniform

MOST_TRIES = 32


@dataclass(frozen=True)
class Affiliations:
    groups: Ints
    nodes: Ints
    """`nodes[i]` nodes belong to `groups[i]` groups each."""
    p_new_group: float

    def __post_init__(self) -> None:
        require(
            self.groups.ndim == 1 and self.groups.shape == self.nodes.shape and len(self.nodes),
            "each number of groups needs its count of nodes",
        )
        require((self.groups >= 0).all() and (self.nodes > 0).all(), "counts must be positive")
        require(0 <= self.p_new_group <= 1, "the chance of a new group must be from 0 to 1")

    @classmethod
    def learn(cls, memberships: Memberships, nodes: int) -> "Affiliations":
        counts = np.bincount(memberships.node, minlength=nodes)
        founded = len(np.unique(memberships.group)) / len(memberships.group)
        return cls(*np.unique(counts, return_counts=True), founded)

    def draw(self, size: int, seed: Seed) -> tuple[Ints, Ints]:
        """Distinct pairs of node and group, in order of node. Groups are numbered as they are founded."""
        require_room(size, 0, size * np.average(self.groups, weights=self.nodes))
        counts = seed.child("counts").generator().choice(self.groups, size, p=self.nodes / self.nodes.sum())
        node = np.repeat(np.arange(size, dtype=np.int32), counts)
        group, last_member = np.empty((2, len(node)), np.int32)
        _join(node, group, last_member, float(self.p_new_group), seed.stream())
        return node, group


@kernel
def _join(node: Ints, group: Ints, last_member: Ints, p_new_group: float, stream: Stream) -> None:
    founded = 0
    for at in range(len(node)):
        group[at] = founded
        for _ in range(MOST_TRIES if at and uniform(stream) >= p_new_group else 0):
            copied = group[below(stream, at)]
            if last_member[copied] != node[at]:
                group[at] = copied
                break
        founded += group[at] == founded
        last_member[group[at]] = node[at]
