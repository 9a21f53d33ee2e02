"""Which types are lookup tables, and so keep their size in a sample."""

import re

import numpy as np

from graphalike.columns.levels import Ends
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.parameters import EdgeParameters
from graphalike.models.twin.typed.scopes import Scopes
from graphalike.network import Kind, TypedNetwork
from graphalike.network.kinds import words_of

_PEOPLE = re.compile(
    "(account|author|client|customer|employee|member|patient|people|person|player|student|user)s?"
    "|e?mail|phone|(first|last|sur)name|first|last"
)


def lookup_tables(network: TypedNetwork) -> list[str]:
    """Small, plain types that a far larger one refers to by a key, and that refer only to their like."""
    (most, columns, ratio), counts = (
        TYPED.lookups,
        {name: each.count for name, each in network.node_types.items()},
    )
    keys = [side for side in network.sides if side.degrees.max(initial=0) == 1]
    plain = {
        name
        for name, nodes in network.node_types.items()
        if nodes.count <= most and len(nodes.kinds) <= columns and Kind.TIME not in nodes.kinds.values()
        if not any(map(_PEOPLE.fullmatch, words_of(name)[-1:] + words_of(" ".join(nodes.kinds))))
    } - Scopes(network).coded.keys()
    found = {key.there for key in keys if len(key.node) >= ratio * counts[key.there]} & plain
    for _ in counts:
        found |= {key.there for key in keys if key.here in found} & plain
    for _ in counts:
        found -= {key.here for key in keys if key.there not in found}
    return [name for name in counts if name in found]


def bounded_by(lookups: list[str], edges: dict[str, EdgeParameters]) -> list[str]:
    """Types whose rows are told apart by lookup tables alone, and so cannot grow either."""
    return [
        each.relation.source
        for name, each in edges.items()
        for keys in each.unique_with
        if all(edges[key].relation.target in lookups for key in (name, *keys))
    ]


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
    parents = [
        (each, nodes.astype(np.int64)) for each, nodes in parents if each not in lookups and len(nodes)
    ]
    if not parents:
        return None
    (one, first), (other, second) = [*parents, ("", np.arange(len(parents[0][1])))][:2]
    return first, second + (0 if one == other else first.max() + 1)
