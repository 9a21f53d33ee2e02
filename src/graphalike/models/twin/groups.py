"""Memberships. The model knows each node's number of groups and each group's size, edges, triangles
and main community, but not who is in it. Members are dealt at random, then traded into place."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.member_swaps import inside_groups, settle_members
from graphalike.models.twin.tiles import Tiling
from graphalike.network import Memberships
from graphalike.rewiring.pairs import IN, OUT, Pairs
from graphalike.rewiring.stub_matching import Matching
from graphalike.rewiring.wiring import Wiring
from graphalike.runtime.arrays import Bools, Ints, distinct_rows, sums_by
from graphalike.runtime.errors import require
from graphalike.sampling import Seed, apportion

CHOICES = 8


@dataclass(frozen=True)
class Groups:
    of_node: Ints
    """Each node's number of groups. The other fields go by group, smallest first."""
    size: Ints
    edges: Ints
    triangles: Ints
    home: Ints
    at_home: Ints

    def __post_init__(self) -> None:
        columns = (self.size, self.edges, self.triangles, self.home, self.at_home)
        require(len({column.shape for column in columns}) == 1 and len(self.size), "groups must line up")
        require(all((column >= 0).all() for column in (self.of_node, *columns)), "counts cannot be negative")
        require((self.at_home <= self.size).all(), "a group has more members at home than in all")

    @classmethod
    def learn(cls, pairs: Pairs, node: Ints, group: Ints, community: Ints) -> "Groups":
        group = np.unique(group, return_inverse=True)[1]
        size = np.bincount(group)
        edges, triangles = inside_groups(pairs, _as_pairs(node, group, pairs.num_nodes, len(size))).T
        places, counts, _ = distinct_rows([group, community[node]])
        main = np.lexsort((counts, places[:, 0]))[np.cumsum(np.bincount(places[:, 0])) - 1]
        columns = np.array([size, edges, triangles, places[main, 1], counts[main]])
        return cls(
            np.bincount(node, minlength=pairs.num_nodes), *columns[:, np.lexsort(columns[::-1])].copy()
        )

    def draw(self, tiling: Tiling, blueprint: Blueprint, effort: float, seed: Seed) -> Memberships:
        random, nodes = seed.generator(), len(tiling.role)
        chosen = [self._for_tile(seats, random) for seats in sums_by(tiling.tile, self.of_node[tiling.role])]
        like, tile = np.concatenate(chosen), np.repeat(np.arange(len(chosen)), [len(each) for each in chosen])
        of_node, size = self.of_node[tiling.role], np.minimum(self.size[like], nodes)
        at_home, width = (
            np.minimum(self.at_home[like], size),
            max(blueprint.community.max(), self.home.max()) + 1,
        )

        matching = Matching(np.append(of_node, size), seed.child("match"))
        place = np.append(
            tiling.tile * width + blueprint.community[tiling.role], tile * width + self.home[like]
        )
        end = np.repeat(np.arange(len(place)), np.append(of_node, at_home))
        left = matching.match(end, np.where(end < nodes, IN, OUT), place[end])
        away = np.repeat(nodes + np.arange(len(like)), size - at_home)
        matching.settle(
            np.concatenate([left, [away, np.full(len(away), OUT)]], axis=1), np.append(tiling.tile, tile)
        )

        goals = np.column_stack([self.edges[like], self.triangles[like]])
        settled = settle_members(tiling.pairs, matching.pairs(), goals, effort, seed.child("trade"))
        name = random.permutation(len(like))
        return Memberships(
            settled.target, name[settled.source - nodes], pl.Series("group", np.arange(len(like)))
        )

    def _for_tile(self, seats: float, random: np.random.Generator) -> Ints:
        """Which groups a tile has, so that their sizes come close to its nodes' memberships."""
        count = max(round(len(self.size) * seats / self.size.sum()), 1)
        choices = (apportion(np.ones(len(self.size)), count, random) for _ in range(CHOICES))
        return np.repeat(
            np.arange(len(self.size)), min(choices, key=lambda each: abs(each @ self.size - seats))
        )


def share_a_group(pairs: Pairs, memberships: Memberships) -> Bools:
    members = _as_pairs(memberships.node, memberships.group, pairs.num_nodes, len(memberships.names))
    both = Pairs(
        np.append(pairs.source, members.source),
        np.append(pairs.target, members.target),
        np.zeros(len(pairs) + len(members), bool),
        members.num_nodes,
    )
    return Wiring.embeddedness_of(both)[: len(pairs)] > Wiring.embeddedness_of(pairs)


def _as_pairs(node: Ints, group: Ints, nodes: int, groups: int) -> Pairs:
    """Groups are numbered after the nodes, and point to their members."""
    return Pairs(nodes + group, node, np.ones(len(node), bool), nodes + groups)
