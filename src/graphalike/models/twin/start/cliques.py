"""Unions of cliques, such as co-authorship. Annealing seldom completes a large clique, so they are planted.

A member is a node whose neighbours all know each other, such as the author of one paper. Its clique is
filled up with hosts: other nodes that have the stubs and the triangles to spare.
"""

from typing import NamedTuple

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.properties.survey import Survey
from graphalike.models.twin.start.likeness import Likeness
from graphalike.models.twin.tuning import START
from graphalike.rewiring import Pockets, stub_counts
from graphalike.runtime.arrays import Floats, Index, Ints, distinct_rows, earlier_equals
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.pair_set import add_pair, has_pair, pair_key, pair_set
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below

HOSTS_WEIGHED = START.hosts_weighed


def real_mates(survey: Survey) -> Ints | None:
    """For each member, the other members of its clique, and -1 for other nodes. None if members are few."""
    degrees, pairs = survey.degrees, survey.pairs
    member = (degrees >= 2) & (2 * survey.triangles == degrees * (degrees - 1))
    if pairs.one_way.any() or member[degrees >= 3].sum() <= START.cliques_from * (degrees >= 3).sum():
        return None
    return np.where(member, pairs.where(member[pairs.source] & member[pairs.target]).degrees(), -1)


class _Cliques(NamedTuple):
    """From the largest. Clique k's seats begin at `start[k]`, and those that no member takes hold -1."""

    start: Ints
    node: Ints
    stubs: Ints
    """Those that each seat takes of its node. Two hosts that have met before need no new edge."""
    first_host: Ints
    hosts: Ints
    """How many from there, in `_Nodes.hosts`, are of the clique's community and in a deep enough core."""


class _Nodes(NamedTuple):
    hosts: Ints
    room: Ints
    triangles: Ints
    label: Ints
    place: Floats
    linked: Ints


def planted_cliques(
    blueprint: Blueprint, mates: Ints, likeness: Likeness, seed: Seed
) -> tuple[Pockets, Ints]:
    """The cliques, and the triangles that each node still wants."""
    degrees, community = blueprint.degrees, blueprint.community.astype(np.int64)
    members = np.flatnonzero(mates >= 0)
    members = members[np.lexsort((seed.generator().random(len(members)), likeness.label[members]))]
    kind = distinct_rows([degrees.max() - degrees[members], community[members], mates[members]])[2]
    members, kind = members[np.argsort(kind, kind="stable")], np.sort(kind)
    seat = earlier_equals(kind) % (np.minimum(mates, degrees)[members] + 1)
    leaders = members[seat == 0]
    start = np.append(0, np.cumsum(degrees[leaders] + 1))
    node = np.full(start[-1], -1)
    node[start[np.cumsum(seat == 0) - 1] + seat] = members

    hosts, width = np.flatnonzero(mates < 0), degrees.max() + 1
    depth = (community + 1) * width - 1 - likeness.core
    hosts = hosts[np.argsort(depth[hosts], kind="stable")]
    first = np.searchsorted(depth[hosts], community[leaders] * width)
    last = np.searchsorted(depth[hosts], (community[leaders] + 1) * width - degrees[leaders])

    cliques = _Cliques(start, node, np.zeros_like(node), first, last - first)
    triangles, linked = blueprint.triangles.astype(np.int64), pair_set(int(degrees.sum()) // 2)
    nodes = _Nodes(
        hosts, degrees.astype(np.int64), triangles, likeness.label.astype(np.int64), likeness.place, linked
    )
    _fill(cliques, nodes, seed.stream())
    pocket, taken = np.repeat(np.arange(len(leaders)), np.diff(start)), node >= 0
    return Pockets(node[taken], pocket[taken], stub_counts(cliques.stubs[taken])), np.maximum(triangles, 0)


@kernel
def _fill(cliques: _Cliques, nodes: _Nodes, stream: Stream) -> None:
    node = cliques.node
    for clique in range(len(cliques.hosts)):
        first, end, met = cliques.start[clique], cliques.start[clique + 1], 0
        for seat in range(first, end):
            if node[seat] < 0:
                node[seat] = _best_host(cliques, nodes, clique, seat, stream)
            if node[seat] < 0:
                break
            for other in range(first, seat):
                if add_pair(nodes.linked, pair_key(node[seat], node[other], False)):
                    for each in (seat, other):
                        cliques.stubs[each] += 1
                        nodes.room[node[each]] -= 1
            met += 1
        for seat in range(first, first + met):
            nodes.triangles[node[seat]] -= _pairs(met - 1) - _pairs(met - 1 - cliques.stubs[seat])


@inner
def _best_host(cliques: _Cliques, nodes: _Nodes, clique: Index, seat: Index, stream: Stream) -> Index:
    """Of a few with room: one that knows the others already, is more central, and has the members' label."""
    first, count, best, highest = cliques.start[clique], int(cliques.hosts[clique]), -1, -np.inf
    degree, leader = cliques.start[clique + 1] - first - 1, cliques.node[first]
    for turn in range(min(count, HOSTS_WEIGHED)):
        at = turn if count <= HOSTS_WEIGHED else below(stream, count)
        host, known, seated = int(nodes.hosts[cliques.first_host[clique] + at]), 0, False
        for other in range(first, seat):
            known += has_pair(nodes.linked, pair_key(host, cliques.node[other], False))
            seated |= cliques.node[other] == host
        room = nodes.room[host] - (degree - known)
        wanted = nodes.triangles[host] - _pairs(degree) + _pairs(known)
        if seated or room < 0:
            continue
        out_of_reach = max(-wanted, wanted - _pairs(room) - room, 0) / _pairs(degree)
        score = known / degree * 2 - 2 * out_of_reach + below(stream, 1024) / 1024
        score += (nodes.place[host] < nodes.place[leader]) + (nodes.label[host] == nodes.label[leader])
        best, highest = (host, score) if score > highest else (best, highest)
    return best


@inner
def _pairs(count: Index) -> Index:
    return count * (count - 1) // 2
