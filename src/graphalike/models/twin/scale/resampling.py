"""Which roles a replica of another size has: a balanced part of the blueprint's, or all and such a part."""

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.rewiring import IN, OUT, MixingMatrix
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import kernel


def roles_of_replicas(blueprint: Blueprint, size: int, random: np.random.Generator) -> list[Ints]:
    """Every replica but the last has the blueprint's roles. The last has what is left, up to twice that."""
    whole = max(size // blueprint.num_nodes, 1) - 1
    last = _resampled(blueprint, size - whole * blueprint.num_nodes, random)
    return [np.arange(blueprint.num_nodes)] * whole + [last]


def _resampled(blueprint: Blueprint, size: int, random: np.random.Generator) -> Ints:
    """In the order that `Blueprint.for_nodes` takes."""
    whole, part = divmod(size, blueprint.num_nodes)
    every = np.arange(whole * blueprint.num_nodes)
    if part == 0:
        return every
    pieces = _whole_pieces(blueprint, part, random)
    rest = np.flatnonzero(~blueprint.in_small_piece)
    others = _balanced(blueprint, rest, part - len(pieces), random, keep_centres=not whole)
    if whole:
        return np.append(np.sort(np.append(every, others)), pieces)
    return np.sort(np.append(others, pieces))


def _whole_pieces(blueprint: Blueprint, part: int, random: np.random.Generator) -> Ints:
    """The small pieces' share of `part` nodes. One piece is cut only if no other node can even it out."""
    small = blueprint.in_small_piece
    nodes = np.flatnonzero(small)
    piece = np.unique(blueprint.component[nodes], return_inverse=True)[1]
    reached = np.floor(np.arange(piece.max(initial=0) + 2) * part / len(small) + random.random())
    chosen = (np.diff(reached) > 0)[piece]
    count = np.clip(chosen.sum(), part - np.count_nonzero(~small), part)
    return np.sort(nodes[np.argsort(~chosen, kind="stable")[:count]])


def _balanced(
    blueprint: Blueprint, nodes: Ints, count: int, random: np.random.Generator, *, keep_centres: bool
) -> Ints:
    """`count` of these nodes, such that each community, label and degree keeps its share of the stubs.

    A centre touches half the edges or more, as a star's does: without it the others have nobody to link to.
    """
    if count == 0:
        return nodes[:0]
    degrees, stubs = blueprint.degrees, blueprint.inside + blueprint.outside
    nodes = nodes[np.lexsort((random.random(len(nodes)), -degrees[nodes]))]
    labels = [target.label for target in blueprint.targets if isinstance(target, MixingMatrix)]
    sending = np.sign(stubs[:, OUT] - stubs[:, IN]) + 1
    if blueprint.rules.side is not None:
        sending += 3 * blueprint.rules.side
    strata = np.column_stack([blueprint.community, degrees, sending, *labels])[nodes]
    strata += np.arange(strata.shape[1]) * (strata.max() + 1)
    margins = random.uniform(-0.25, 0.25, len(nodes))
    if keep_centres:
        margins[4 * degrees[nodes] >= degrees.sum()] = np.inf
    weight, surplus = np.maximum(degrees[nodes], 1.0), np.zeros(strata.max() + 1)
    _pick_in_turn(strata, weight, count / len(nodes), surplus, margins)
    picked = np.flatnonzero(margins > 0)[:count]  # any excess or lack is made up among the least linked
    return nodes[np.append(picked, np.flatnonzero(margins <= 0)[::-1][: count - len(picked)])]


@kernel
def _pick_in_turn(strata: Ints, weight: Floats, share: float, surplus: Floats, margins: Floats) -> None:
    """Pick each node, heaviest first, if its strata are short of their share. A positive margin says so."""
    for node in range(len(weight)):
        for stratum in strata[node]:
            margins[node] -= surplus[stratum] / weight[node]
        margins[node] += (share - 0.5) * strata.shape[1]
        for stratum in strata[node]:
            surplus[stratum] += weight[node] * ((margins[node] > 0) - share)
