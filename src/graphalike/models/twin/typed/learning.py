"""Fit `twin` to a typed network."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from graphalike.columns.levels import plain
from graphalike.columns.steps import Step
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.blocks import find_blocks
from graphalike.models.twin.typed.keys import unique_sets
from graphalike.models.twin.typed.parameters import EdgeParameters, NodeParameters, TypedParameters
from graphalike.models.twin.typed.relation import Relation, pairs_of, turned
from graphalike.models.twin.typed.scales import lookup_tables
from graphalike.models.twin.typed.stage import Ends, Stage
from graphalike.models.twin.typed.table import Owner
from graphalike.models.twin.typed.table_fit import TableFit
from graphalike.models.twin.typed.tied import Tied
from graphalike.models.twin.typed.ties import Ties
from graphalike.models.typed_rules import EDGE, Count, NeverBefore, TypedRule, typed_rules
from graphalike.network import Kind, Side, TypedNetwork
from graphalike.runtime.arrays import Ints, distinct_rows, sums_by
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform
from graphalike.runtime.threads import map_in_order
from graphalike.runtime.wording import listed
from graphalike.sampling import Seed
from graphalike.sampling.typed_plan import rows_at


def learn_typed(real: TypedNetwork, leaf: int, replace_rare: bool, seed: Seed) -> TypedParameters:
    if real.num_nodes == 0:
        raise GraphalikeError("Every table is empty, so there is nothing to learn from.")
    upside_down = [name for name in real.edge_types if _runs_to_children(real, name)]
    network = replace(
        real, edge_types={n: turned(e) if n in upside_down else e for n, e in real.edge_types.items()}
    )
    lookups = lookup_tables(network, never=set(Tied(network).coded))
    network, blocks = _in_role_order(network, _blocks(network, lookups, Tied(network), leaf, seed), seed)
    rules, tied = list(dict.fromkeys([*typed_rules(network), *_required_keys(network)])), Tied(network)

    relations = {
        name: Relation.of(network, name, blocks, rules, name in tied.edge_types)
        for name in network.edge_types
    }
    stage = Stage(relations, blocks, {name: np.arange(len(block)) for name, block in blocks.items()})
    stage.edges = {name: Ends(edges.source, edges.target) for name, edges in network.edge_types.items()}
    stage.rows = {name: nodes.attributes for name, nodes in network.node_types.items()}
    owners, wiring_order = _row_order(stage), _wiring_order(stage)

    fit = partial(TableFit, network, stage, lookups, replace_rare, seed)
    tables = [fit(owner, tied.coded.get(owner.name, [])) for owner in owners]
    stage.fields = {each.owner.name: each.prepared.fields for each in tables}
    tables += [fit(Owner(name, None), []) for name in network.edge_types]

    def ties(name: str) -> Ties:
        pairs = pairs_of(network.edge_types[name], relations[name].offset, len(relations[name].block))
        earlier = [each for each in wiring_order[: wiring_order.index(name)] if relations[each].count]
        return (
            Ties.learn(stage, name, earlier, pairs, seed.child("ties", name).generator())
            if len(pairs)
            else Ties()
        )

    jobs: dict[Any, Callable[[], Any]] = {
        (each.owner.name, each.owner.keys is None): partial(each.table, rules, leaf) for each in tables
    }
    jobs |= {name: partial(ties, name) for name in network.edge_types}
    done = dict(zip(jobs, map_in_order(lambda job: job(), list(jobs.values())), strict=True))
    _tell_of_identifiers(network)
    relations = _with_keys_dealt(stage, seed.child("keys").generator()) if TYPED.deal else relations
    edges = {
        name: EdgeParameters(
            *(relations[name], done[name], done[name, True], name in upside_down, name in tied.edge_types),
            *_keys_apart(network, stage, name, wiring_order),
        )
        for name in network.edge_types
    }
    return TypedParameters(
        nodes={name: NodeParameters(blocks[name], done[name, False]) for name in network.node_types},
        edges=edges,
        row_order=[owner.name for owner in owners],
        wiring_order=wiring_order,
        rules=rules,
        steps=_steps(network, rules),
        lookups=list(dict.fromkeys(lookups + _bounded_by(lookups, edges))),
        schema=network.schema,
        seed=seed.root,
    )


def _runs_to_children(network: TypedNetwork, name: str) -> bool:
    edges = network.edge_types[name]
    most = [np.bincount(end).max(initial=0) for end in (edges.source, edges.target)]
    return network.schema is None and not edges.is_symmetric and most[1] == 1 < most[0]


def _blocks(network: TypedNetwork, lookups: list[str], tied: Tied, leaf: int, seed: Seed) -> dict[str, Ints]:
    """A child needs none of its own. A row of a lookup table is a block, since it stands for a category."""
    wanted = {side.here for side in network.sides if len(side.node) and not _is_child(side)}
    blocks = find_blocks(network, wanted - set(lookups), leaf, seed.child("blocks").generator())
    blocks |= {
        name: seed.child(name).generator().permutation(network.node_types[name].count) for name in lookups
    }
    for (name, _), codes in sorted(tied.codes.items()):
        blocks[name] = distinct_rows([codes + 1, blocks[name]])[2]
    return blocks


def _is_child(side: Side) -> bool:
    return side.from_source and side.here != side.there and side.degrees.max(initial=0) <= 1


def _in_role_order(
    network: TypedNetwork, blocks: dict[str, Ints], seed: Seed
) -> tuple[TypedNetwork, dict[str, Ints]]:
    """Like roles stand together, and their order shows nothing of the input's."""
    nodes, place = {}, {}
    for name, each in network.node_types.items():
        keys = [blocks[name]]
        for side in (side for side in network.sides if side.here == name):
            keys.append(
                sums_by(side.node, blocks[side.there][side.other], each.count)
                if _is_child(side)
                else -side.degrees
            )
        order = np.lexsort((seed.child("order", name).generator().random(each.count), *keys[::-1]))
        nodes[name] = replace(each, attributes=rows_at(each.attributes, order), ids=None)
        place[name] = np.argsort(order)
    edges = {
        name: replace(
            each, source=place[each.source_type][each.source], target=place[each.target_type][each.target]
        )
        for name, each in network.edge_types.items()
    }
    return replace(network, node_types=nodes, edge_types=edges), {
        name: np.sort(each) for name, each in blocks.items()
    }


def _required_keys(network: TypedNetwork) -> list[TypedRule]:
    """Orphans hide these from `typed_rules`."""
    return [
        Count(key.edge_type, table.name, True, True)
        for table in (network.schema.tables if network.schema else [])
        for key in table.foreign_keys
        if key.edge_type and network.edge_types[key.edge_type].count
        if not any(column.nullable for column in table.columns if column.name in key.columns)
    ]


def _row_order(stage: Stage) -> list[Owner]:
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


def _wiring_order(stage: Stage) -> list[str]:
    """Each type is fitted to those before it. So keys with few parents to choose from go first; and small
    types, where a swap may cost most, last."""

    def turn(name: str) -> tuple[int, int]:
        relation = stage.relations[name]
        if relation.is_key:
            return 0, stage.count(relation.target)
        return 1 + (relation.within_a_type and not relation.at_most_one[0]), -relation.count

    return sorted(stage.relations, key=turn)


def _keys_apart(
    network: TypedNetwork, stage: Stage, name: str, order: list[str]
) -> tuple[list[list[str]], list[str]]:
    relation, earlier = stage.relations[name], order[: order.index(name)]
    tables = [t for t in (network.schema.tables if network.schema else []) if t.name == relation.source]
    sets = [each.parents for table in tables for each in unique_sets(table) if not each.columns]
    rest = [[key for key in keys if key != name] for keys in sets if name in keys and len(keys) > 1]
    differing = []
    for key in earlier if relation.at_most_one[0] else ():
        other = stage.relations[key]
        if other.at_most_one[0] and (other.source, other.target) == (relation.source, relation.target):
            (child, parent), theirs = stage.edges[name], stage.parents(key)
            differing += [key] * bool((theirs[child] != parent).all())
    return [keys for keys in rest if set(keys) <= set(earlier)], differing


def _with_keys_dealt(stage: Stage, random: np.random.Generator) -> dict[str, Relation]:
    """The nodes of a block trade their parents' blocks. Otherwise a role would pair a real row's keys, such as
    its categories, with that row's own degrees."""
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


def _bounded_by(lookups: list[str], edges: dict[str, EdgeParameters]) -> list[str]:
    """Types whose rows are told apart by lookup tables alone, and so cannot grow either."""
    return [
        each.relation.source
        for name, each in edges.items()
        for keys in each.unique_with
        if all(edges[key].relation.target in lookups for key in (name, *keys))
    ]


def _steps(network: TypedNetwork, rules: list[TypedRule]) -> dict[str, Step]:
    places = {place for rule in rules if isinstance(rule, NeverBefore) for place in (rule.late, rule.early)}
    columns = {
        place.label: (network.edge_types if place.end == EDGE else network.node_types)[place.type].attributes[
            place.column
        ]
        for place in places
    }
    return {label: Step.learn(plain(columns[label]), True) for label in sorted(columns)}


def _tell_of_identifiers(network: TypedNetwork) -> None:
    tables = [*network.node_types.items(), *network.edge_types.items()]
    names = [
        f"{name}.{column}"
        for name, table in tables
        for column, kind in table.kinds.items()
        if kind == Kind.IDENTIFIER and not table.attributes[column].dtype.is_integer()
    ]
    if names:
        inform(
            f"Samples get made-up values in {listed(names, 8)}. To keep a column's, use --kind COL=category."
        )
