"""Which types are lookup tables, and so keep their size in a sample."""

import re

from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.parameters import EdgeParameters
from graphalike.network import Kind, TypedNetwork
from graphalike.network.kinds import words_of

_PEOPLE = re.compile(
    "(account|author|client|customer|employee|member|patient|people|person|player|student|user)s?"
    "|e?mail|phone|(first|last|sur)name|first|last"
)


def lookup_tables(network: TypedNetwork, never: set[str]) -> list[str]:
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
    } - never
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
