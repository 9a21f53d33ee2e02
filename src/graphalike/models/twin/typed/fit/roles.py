"""Turn the real nodes into roles: a block and degrees, in an order that hides the input's."""

from dataclasses import replace

import numpy as np

from graphalike.models.twin.typed.fit.blocks import find_blocks
from graphalike.models.twin.typed.relation import Relation
from graphalike.models.twin.typed.scopes import Scopes
from graphalike.models.twin.typed.stage import Stage
from graphalike.network import Side, TypedNetwork
from graphalike.runtime.arrays import Ints, distinct_rows, sums_by
from graphalike.sampling import Seed
from graphalike.sampling.typed_plan import rows_at


def blocks_of(network: TypedNetwork, lookups: list[str], leaf: int, seed: Seed) -> dict[str, Ints]:
    """A child needs none of its own. A row of a lookup table is a block, since it stands for a category."""
    wanted = {side.here for side in network.sides if len(side.node) and not _is_child(side)}
    blocks = find_blocks(network, wanted - set(lookups), leaf, seed.child("blocks").generator())
    blocks |= {name: seed.child(name).generator().permutation(len(blocks[name])) for name in lookups}
    for (name, _), codes in sorted(Scopes(network).codes.items()):
        blocks[name] = distinct_rows([codes + 1, blocks[name]])[2]
    return blocks


def in_role_order(network: TypedNetwork, blocks: dict[str, Ints], seed: Seed) -> TypedNetwork:
    """By block, and so that like roles stand together."""
    nodes, place = {}, {}
    for name, each in network.node_types.items():
        keys = [
            sums_by(side.node, blocks[side.there][side.other], each.count)
            if _is_child(side)
            else -side.degrees
            for side in network.sides
            if side.here == name
        ]
        luck = seed.child("order", name).generator().random(each.count)
        order = np.lexsort((luck, *keys[::-1], blocks[name]))
        nodes[name] = replace(each, attributes=rows_at(each.attributes, order), ids=None)
        place[name] = np.argsort(order)
    edges = {
        name: replace(
            each, source=place[each.source_type][each.source], target=place[each.target_type][each.target]
        )
        for name, each in network.edge_types.items()
    }
    return replace(network, node_types=nodes, edge_types=edges)


def with_keys_dealt(stage: Stage, random: np.random.Generator) -> dict[str, Relation]:
    """The nodes of a block trade their parents' blocks. Otherwise a role would pair a real row's keys, such
    as its categories, with that row's own degrees."""
    relations = dict(stage.relations)
    for node_type, block in stage.blocks.items():
        keys = {name: each for name, each in relations.items() if each.source == node_type and each.is_key}
        if len(keys) < len(list(stage.ends_at(node_type))):
            kind = distinct_rows([block, *(each.degrees(True) for each in keys.values())])[2]
            giver = np.empty(len(kind), np.int64)
            giver[np.argsort(kind, kind="stable")] = np.lexsort((random.random(len(kind)), kind))
            for name, each in keys.items():
                relations[name] = replace(
                    each, block=np.append(each.block[giver], each.block[each.sources :])
                )
    return relations


def _is_child(side: Side) -> bool:
    return side.from_source and side.here != side.there and side.degrees.max(initial=0) <= 1
