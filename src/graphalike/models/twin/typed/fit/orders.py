"""In which order the types are wired and drawn, and what each key must heed of those before it."""

from collections.abc import Set

from graphalike.models.twin.typed.keys import unique_sets
from graphalike.models.twin.typed.stage import Stage
from graphalike.models.twin.typed.table import Owner
from graphalike.network import TypedNetwork


def row_order(stage: Stage) -> list[Owner]:
    """Parents come first. In a cycle of tables, the type that waits for fewest goes on without them."""
    keys = {name: each for name, each in stage.relations.items() if each.is_key and each.count}
    owners: dict[str, Owner] = {}
    for _ in stage.blocks:
        waiting = [name for name in stage.blocks if name not in owners]
        name = min(
            waiting, key=lambda name: sum(k.source == name and k.target not in owners for k in keys.values())
        )
        owners[name] = Owner(
            name, [key for key, each in keys.items() if each.source == name and each.target in owners]
        )
    return list(owners.values())


def wiring_order(stage: Stage, owners: list[Owner], settled: list[str]) -> list[str]:
    """Each type is fitted to those before it. So keys go first, from the lowest children up, and those with
    few parents to choose from before the others; then those that they have `settled`. Small types, where a
    swap may cost most, go last."""
    depth = {owner.name: -turn for turn, owner in enumerate(owners)}

    def turn(name: str) -> tuple[int, ...]:
        relation = stage.relations[name]
        if relation.is_key:
            return (
                0,
                settled.index(name) if name in settled else -1,
                depth[relation.source],
                stage.count(relation.target),
            )
        return 1 + (relation.within_a_type and not relation.at_most_one[0]), -relation.count

    return sorted(stage.relations, key=turn)


def unique_with(
    network: TypedNetwork, stage: Stage, name: str, earlier: list[str], settled: Set[str]
) -> list[list[str]]:
    tables = network.schema.tables if network.schema else []
    own = (table for table in tables if table.name == stage.relations[name].source)
    sets = [each.parents for table in own for each in unique_sets(table) if not each.columns]
    rest = [[key for key in keys if key != name and key not in settled] for keys in sets if name in keys]
    return [keys for keys in rest if keys and set(keys) <= set(earlier) and name not in settled]


def differs_from(stage: Stage, name: str, earlier: list[str]) -> list[str]:
    own, (child, parent) = stage.relations[name], stage.edges[name]
    return [
        key
        for key, other in ((key, stage.relations[key]) for key in earlier)
        if own.at_most_one[0]
        and other.at_most_one[0]
        and (other.source, other.target) == (own.source, own.target)
        if (stage.parents(key)[child] != parent).all()
    ]
