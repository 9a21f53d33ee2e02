"""Which types are lookup tables, and so keep their size in a sample."""

import re

import numpy as np

from graphalike.columns.levels import Ends
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.parameters import EdgeParameters
from graphalike.models.twin.typed.scopes import Scopes
from graphalike.network import Kind, NodeType, TypedNetwork
from graphalike.network.ends import edge_ends
from graphalike.network.kinds import is_measure, words_of

_PEOPLE = re.compile(
    "(account|agent|author|client|customer|doctor|driver|employee|member|owner|patient|people|person|player"
    "|seller|staff|student|supplier|teacher|user|vendor)s?|e?mail|phone|(first|last|sur)name"
)


def lookup_tables(network: TypedNetwork) -> list[str]:
    """Small, plain types that a far larger one refers to by a key, and that refer only to their like."""
    counts, ratio = {name: each.count for name, each in network.node_types.items()}, TYPED.lookups[2]
    keys = [side for side in network.sides if side.degrees.max(initial=0) == 1]
    plain = {name for name, nodes in network.node_types.items() if _is_plain(name, nodes)}
    plain -= Scopes(network).coded.keys()
    found = {key.there for key in keys if len(key.node) >= ratio * counts[key.there]} & plain
    for _ in counts:
        found |= {key.there for key in keys if key.here in found} & plain
    for _ in counts:
        found -= {key.here for key in keys if key.there not in found}
    return [name for name in counts if name in found]


def _is_plain(name: str, nodes: NodeType) -> bool:
    """Not people or things with amounts and dates. A column that is the same in all rows does not count."""
    most, columns, _ = TYPED.lookups
    if nodes.count > most:
        return False
    kinds = {c: kind for c, kind in nodes.kinds.items() if nodes.attributes[c].n_unique() > 1}
    words = words_of(name)[-1:] + [word for c in kinds for word in (*words_of(c), "".join(words_of(c)))]
    is_measured = any(
        kind == Kind.TIME or (kind == Kind.NUMBER and is_measure(c)) for c, kind in kinds.items()
    )
    return len(kinds) <= columns and not is_measured and not any(map(_PEOPLE.fullmatch, words))


def outgrown(lookups: list[str], edges: dict[str, EdgeParameters]) -> set[str]:
    """Where lookup tables alone tell a larger table's rows apart, the largest of them must grow with it."""
    sets = [
        [edges[key].relation for key in (name, *keys)]
        for name, each in edges.items()
        for keys in each.unique_with
    ]
    return {
        max(keys, key=lambda key: len(key.block)).target
        for keys in sets
        if keys[0].source not in lookups and all(key.target in lookups for key in keys)
    }


def holders_of_rows(network: TypedNetwork, name: str, is_edge: bool, lookups: list[str]) -> Ends:
    """A value on many rows may still be one parent's own, though not a lookup's. So up to two parents of each
    row, as the ends of an edge."""
    if is_edge:
        edges = network.edge_types[name]
        parents = [(edges.source_type, edges.source), (edges.target_type, edges.target)]
    else:
        keys = (
            side for side in network.sides if side.here == name != side.there and (side.degrees == 1).all()
        )
        parents = [(side.there, side.other[np.argsort(side.node)]) for side in keys]
    parents = [(each, nodes) for each, nodes in parents if each not in lookups and len(nodes)]
    if not parents:
        return None
    (one, first), (other, second) = [*parents, ("", np.arange(len(parents[0][1])))][:2]
    return edge_ends(first, second, same_type=one == other)
