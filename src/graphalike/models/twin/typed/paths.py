"""Keys that other keys settle. A payment's customer is its rental's customer, and a reply's thread is that of
the comment that it answers."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from graphalike.columns.rule_finding import FEWEST_EXPECTED_BREACHES
from graphalike.models.twin.typed.keys import unique_sets
from graphalike.network import Side, TypedNetwork
from graphalike.runtime.arrays import Ints


@dataclass(frozen=True)
class Path:
    """The parent by the key `then`, of the parent by `first`."""

    first: str
    then: str

    def parents(self, first: Ints, then: Ints) -> Ints:
        found: Ints = np.append(then, -1)[first]
        return found


def key_paths(network: TypedNetwork) -> dict[str, Path]:
    """For each key that always leads where two others do, those two. Each comes after any that it needs."""
    keys, found = _keys(network), dict[str, Path]()
    for name, key in ((name, key) for name, key in keys.items() if key.here != key.there):
        if any(name in (path.first, path.then) for path in found.values()):
            continue
        firsts = [
            each
            for each in keys.values()
            if each.here == key.here and each.there not in (key.here, key.there)
        ]
        thens = [each for each in keys.values() if each.there == key.there != each.here]
        for first, then in ((a, b) for a, b in product(firsts, thens) if a.there == b.here):
            path = Path(first.edge_type, then.edge_type)
            reached = path.parents(_parents(first), _parents(then))[key.node]
            is_telling = _is_telling(
                key, first, then, reached[reached >= 0], network.node_types[key.there].count
            )
            is_settled = is_telling or is_implied(network, name, path)
            if (
                is_settled
                and (reached == key.other)[reached >= 0].all()
                and _spares_unique_sets(network, key, path)
            ):
                found[name] = path
                break
    return found


def is_implied(network: TypedNetwork, name: str, path: Path) -> bool:
    """Whether the schema itself says so, since the first key has all this one's columns."""
    tables = network.schema.tables if network.schema else []
    columns = {key.edge_type: set(key.columns) for table in tables for key in table.foreign_keys}
    return name in columns and columns[name] <= columns[path.first]


def family_key(network: TypedNetwork, name: str) -> str | None:
    """For a key within one type: the finest other key in which a child always agrees with its parent."""
    keys, edges = _keys(network), network.edge_types[name]
    others = [key for key in keys.values() if name in keys and key.here == edges.source_type != key.there]
    for key in sorted(others, key=lambda key: -network.node_types[key.there].count):
        own, theirs = (_parents(key)[end] for end in (edges.source, edges.target))
        if (own == theirs).all() and _differ_by_chance(own + 1):
            return key.edge_type
    return None


def _keys(network: TypedNetwork) -> dict[str, Side]:
    return {s.edge_type: s for s in network.sides if s.from_source and s.degrees.max(initial=0) == 1}


def _parents(key: Side) -> Ints:
    parent = np.full(len(key.degrees), -1)
    parent[key.node] = key.other
    return parent


def _differ_by_chance(parents: Ints) -> bool:
    counts = np.bincount(parents).astype(np.float64)
    return bool(len(parents) - counts @ counts / max(len(parents), 1) >= FEWEST_EXPECTED_BREACHES)


def _is_telling(key: Side, first: Side, then: Side, reached: Ints, parents: int) -> bool:
    """And whether following the path would keep the key's own rules of at least, and at most, one child."""
    own, *steps = (np.unique(each.other, return_counts=True)[1] for each in (key, first, then))
    covers = len(steps[0]) == len(then.degrees) and len(steps[1]) >= len(own) and first.degrees.all()
    is_single = all(each.max() == 1 for each in steps)
    is_full = len(own) == parents
    return _differ_by_chance(reached) and bool((covers or not is_full) and (is_single or own.max() > 1))


def _spares_unique_sets(network: TypedNetwork, key: Side, path: Path) -> bool:
    tables = [table for table in (network.schema.tables if network.schema else []) if table.name == key.here]
    sets = [each.parents for table in tables for each in unique_sets(table) if not each.columns]
    return all(path.first in keys or len(keys) == 1 for keys in sets if key.edge_type in keys)
