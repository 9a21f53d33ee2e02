"""Fit `twin` to a typed network."""

from dataclasses import replace
from functools import partial

import numpy as np

from graphalike.columns.levels import plain
from graphalike.columns.steps import Step
from graphalike.models.twin.typed.edge_timing import EdgeTiming
from graphalike.models.twin.typed.fit.lookups import lookup_tables, outgrown
from graphalike.models.twin.typed.fit.orders import differs_from, row_order, unique_with, wiring_order
from graphalike.models.twin.typed.fit.roles import blocks_of, in_role_order, with_keys_dealt
from graphalike.models.twin.typed.fit.table_fit import TableFit
from graphalike.models.twin.typed.fit.tie_finding import find_ties
from graphalike.models.twin.typed.parameters import EdgeParameters, NodeParameters, TypedParameters
from graphalike.models.twin.typed.paths import family_key
from graphalike.models.twin.typed.relation import Relation, pairs_of, turned
from graphalike.models.twin.typed.scopes import Scopes
from graphalike.models.twin.typed.stage import Ends, Stage
from graphalike.models.twin.typed.table import Owner, Table
from graphalike.models.twin.typed.ties import Ties
from graphalike.models.typed_rules import EDGE, Count, NeverBefore, TypedRule, typed_rules
from graphalike.network import TypedNetwork
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Seed


def learn_typed(real: TypedNetwork, leaf: int, replace_rare: bool, seed: Seed) -> TypedParameters:
    if real.num_nodes == 0:
        raise GraphalikeError("Every table is empty, so there is nothing to learn from.")
    upside_down = {
        name: turned(edges) for name, edges in real.edge_types.items() if _runs_to_children(real, name)
    }
    network = replace(real, edge_types={**real.edge_types, **upside_down})
    lookups = lookup_tables(network)
    blocks = blocks_of(network, lookups, leaf, seed)
    network, blocks = (
        in_role_order(network, blocks, seed),
        {name: np.sort(each) for name, each in blocks.items()},
    )
    rules, scopes = list(dict.fromkeys([*typed_rules(network), *_required_keys(network)])), Scopes(network)
    stage = Stage(
        {
            name: Relation.of(network, name, blocks, rules, name in scopes.edge_types)
            for name in network.edge_types
        },
        blocks,
        roles={name: np.arange(len(block)) for name, block in blocks.items()},
        edges={name: Ends(edges.source, edges.target) for name, edges in network.edge_types.items()},
        rows={name: nodes.attributes for name, nodes in network.node_types.items()},
    )
    order = wiring_order(stage, owners := row_order(stage), list(scopes.paths))
    fit = partial(TableFit, network, stage, rules, lookups, replace_rare, seed)
    of_nodes = [fit(owner, scopes.coded.get(owner.name, [])) for owner in owners]
    stage.fields = {each.owner.name: each.prepared.fields for each in of_nodes}
    stage.held = {each.owner.name: each.prepared.as_held for each in of_nodes}
    tables = _tables([*of_nodes, *(fit(Owner(name, None), []) for name in order)], stage, leaf)
    dealt = with_keys_dealt(stage, seed.child("keys").generator())

    def of_edges(name: str) -> EdgeParameters:
        earlier = [each for each in order[: order.index(name)] if dealt[each].count]
        path, is_scoped = scopes.paths.get(name), name in scopes.edge_types
        is_hierarchy = dealt[name].order is not None and not is_scoped
        pairs = pairs_of(network.edge_types[name], dealt[name].offset, len(dealt[name].block))
        return EdgeParameters(
            dealt[name],
            Ties() if path else find_ties(stage, name, earlier, pairs, seed.child("ties", name).generator()),
            tables[name, True],
            is_turned=name in upside_down,
            is_scoped=is_scoped,
            unique_with=unique_with(network, stage, name, earlier, scopes.paths.keys()),
            differs_from=[] if path else differs_from(stage, name, earlier),
            path=path,
            family=family_key(network, name) if is_hierarchy else None,
            timing=EdgeTiming.learn(
                stage,
                name,
                network.edge_types[name].attributes,
                tables[name, True],
                leaf,
                seed.child("timing", name),
            ),
        )

    edges = dict(zip(dealt, map_in_order(of_edges, dealt), strict=True))
    return TypedParameters(
        nodes={name: NodeParameters(blocks[name], tables[name, False]) for name in network.node_types},
        edges=edges,
        row_order=[owner.name for owner in owners],
        wiring_order=order,
        rules=rules,
        steps=(steps := _steps(network, rules)),
        short_gaps=[_short_gap(network, rule, steps) for rule in rules],
        lookups=[name for name in lookups if name not in outgrown(lookups, edges)],
        schema=network.schema,
        seed=seed.root,
    )


def _tables(fits: list[TableFit], stage: Stage, leaf: int) -> dict[tuple[str, bool], Table]:
    """By name, and whether it is an edge type's. `fits` has children after their parents."""
    learned = map_in_order(lambda fit: fit.table(leaf), fits)
    tables = {
        (fit.owner.name, fit.owner.keys is None): table for fit, table in zip(fits, learned, strict=True)
    }
    for table in reversed(tables.values()):
        for parent, rule in table.drawn.rules_for_parents(stage) if table.drawn else ():
            tables[parent, False].rules.append(rule)
    return tables


def _runs_to_children(network: TypedNetwork, name: str) -> bool:
    edges = network.edge_types[name]
    most = [np.bincount(end).max(initial=0) for end in (edges.source, edges.target)]
    return network.schema is None and not edges.is_symmetric and most[1] == 1 < most[0]


def _required_keys(network: TypedNetwork) -> list[TypedRule]:
    """Orphans hide these from `typed_rules`."""
    return [
        Count(key.edge_type, table.name, True, True)
        for table in (network.schema.tables if network.schema else [])
        for key in table.foreign_keys
        if key.edge_type and network.edge_types[key.edge_type].count
        if not any(column.nullable for column in table.columns if column.name in key.columns)
    ]


def _steps(network: TypedNetwork, rules: list[TypedRule]) -> dict[str, Step]:
    places = {place for rule in rules if isinstance(rule, NeverBefore) for place in (rule.late, rule.early)}
    steps = {}
    for place in sorted(places, key=lambda place: place.label):
        rows = network.edge_types[place.type] if place.end == EDGE else network.node_types[place.type]
        steps[place.label] = Step.learn(plain(rows.attributes[place.column]), True)
    return steps


def _short_gap(network: TypedNetwork, rule: TypedRule, steps: dict[str, Step]) -> int:
    """Rounded to a power of two, so that it is no row's own."""
    if not isinstance(rule, NeverBefore):
        return 0
    late, early = (place.along(network, network.edge_types[rule.edge_type]) for place in rule.places)
    known, step = late.is_not_null() & early.is_not_null(), steps[rule.late.label]
    gaps = step.places(late.filter(known)) - step.places(early.filter(known).cast(late.dtype, strict=False))
    return 2 ** int(np.log2(short)) if len(gaps) and (short := np.quantile(gaps, 0.25)) >= 1 else 0
