"""An edge type's stubs and blocks for the nodes of a sample, whose types may each have their own scale."""

import numpy as np

from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.sample.scales import Scales
from graphalike.rewiring import IN, MUTUAL, OUT
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.sampling.apportion import apportion

ROUNDS = 64


def scaled_stubs(
    relation: Relation,
    roles: Ints,
    offset: int,
    growth: float,
    most_children: float,
    random: np.random.Generator,
) -> Ints:
    """The roles' own where they add up. Otherwise the nearest that do, within the rules."""
    stubs, is_source = relation.stubs[roles], np.arange(len(roles)) < offset
    if relation.within_a_type:
        mutual, total = stubs[:, MUTUAL], round(relation.stubs[:, OUT].sum() * growth)
        most = mutual if any(relation.at_most_one) else np.full(len(roles), len(roles) - 1)
        ends = min(2 * round(relation.stubs[:, MUTUAL].sum() * growth / 2), most.sum() // 2 * 2)
        stubs[:, MUTUAL] = _fitted(
            mutual, ends, np.minimum(mutual, most.clip(0, 1)) * any(relation.at_least_one), most, random
        )
        room = [len(roles) - 1 - stubs[:, MUTUAL]] * 2
    else:
        room = [is_source * (len(roles) - offset), ~is_source * int(min(offset, most_children))]
        total = stubs[:, OUT].sum() if relation.is_key else round(relation.stubs[:, OUT].sum() * growth)
    low, high = [], []
    for end, own in enumerate((stubs[:, OUT], stubs[:, IN])):
        single = np.minimum(own, 1) if relation.within_a_type else np.minimum(room[end], 1)
        high.append(np.maximum(np.minimum(room[end], single) if relation.at_most_one[end] else room[end], 0))
        low.append(np.minimum(single * relation.at_least_one[end], high[end]))
    fewest = low[0].sum() if relation.is_key and low[0].any() else max(low[0].sum(), low[1].sum())
    total = min(max(total, fewest), high[0].sum(), high[1].sum())
    if relation.is_key and total < low[0].sum():
        raise too_few_parents(relation)
    for end, column in enumerate((OUT, IN)):
        stubs[:, column] = _fitted(stubs[:, column], total, low[end], high[end], random)
    return stubs


def too_few_parents(relation: Relation) -> GraphalikeError:
    return GraphalikeError(
        f"At these scales {relation.source} has too few parents for its unique keys to hold. "
        f"Give it a smaller scale, or its parents more, as in --set scale.{relation.target}=X."
    )


def _fitted(weights: Ints, total: int, low: Ints, high: Ints, random: np.random.Generator) -> Ints:
    """Counts in about these proportions that sum to `total`. `low` gives way if it must."""
    if low.sum() > total:
        return apportion(low, total, random)
    counts = np.clip(apportion(weights, total, random) if weights.any() else weights, low, high)
    for _ in range(ROUNDS):
        if (short := total - counts.sum()) == 0:
            break
        shares = (weights + 1e-6) * (counts < high) if short > 0 else counts - low
        counts = np.clip(counts + np.sign(short) * apportion(shares, abs(short), random), low, high)
    return counts


def scaled_blocks(
    relation: Relation, roles: Ints, scales: Scales, is_scoped: bool, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """Each node's block, and the links. Block b of replica r is number b times the most replicas, plus r.
    A few pairs run to the next replica."""
    types = relation.source, relation.target
    replicas, replica = (
        list(map(scales.replicas, types)),
        np.concatenate(list(map(scales.replica_of, dict.fromkeys(types)))),
    )
    most, (one_way, first, second, count) = max(replicas), relation.links.T
    turn = np.arange(most)[:, None]
    loose = random.binomial(count, 0.0 if is_scoped or most == 1 else TYPED.loose)
    parts = [
        np.broadcast_arrays(
            one_way,
            first * most + turn * replicas[0] // most,
            second * most + (turn + onward) % most * replicas[1] // most,
            pairs,
        )
        for onward, pairs in enumerate((count - loose, loose))
    ]
    links: Ints = np.hstack([np.reshape(part, (4, -1)) for part in parts]).T
    return relation.block[roles] * most + replica, links[links[:, 3] > 0]


def regions(block: Ints, links: Ints) -> Ints:
    """For each node, its set of blocks that no link leaves."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size = max(block.max(), links[:, 1:3].max(initial=0)) + 1
    linked = coo_array((links[:, 3], links[:, 1:3].T), (size, size))
    return np.asarray(connected_components(linked, directed=False)[1][block], np.int64)
