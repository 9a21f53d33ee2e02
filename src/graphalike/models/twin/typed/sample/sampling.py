"""Sample a typed network.

1. Choose each type's roles (`scales`).
2. Wire the keys, each fitted to those before it (`wiring`, `ties`).
3. Draw the nodes' rows, parents first (`table`).
4. Wire the other edge types, fitted to the rows too.
5. Draw the edges' rows, and time those that are a log (`edge_timing`).

A sample of more than `tiles` replicas is then made of copies of those (`copies`).
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import polars as pl

from graphalike.models.twin.typed.parameters import TypedParameters
from graphalike.models.twin.typed.sample.copies import Copies, table_against_copies
from graphalike.models.twin.typed.sample.mending import with_keys_apart
from graphalike.models.twin.typed.sample.scales import Scales
from graphalike.models.twin.typed.sample.settling import in_the_order_of_edges, settle
from graphalike.models.twin.typed.sample.wiring import wired
from graphalike.models.twin.typed.stage import Stage
from graphalike.network import EdgeType, Kind, NodeType, TypedNetwork
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import inform, note, progress
from graphalike.runtime.memory import require_memory
from graphalike.runtime.threads import map_in_order
from graphalike.runtime.wording import counted, listed
from graphalike.sampling import Seed
from graphalike.sampling.typed_plan import TypedPlan

BYTES_PER_NODE_AND_EDGE = 500


def plan_typed(
    parameters: TypedParameters, scale: float, own: Mapping[str, float], tiles: int, effort: float, seed: Seed
) -> TypedPlan:
    """`own` has the scales of single types."""
    scales, relations = _scales(parameters, scale, own, tiles), parameters.relations
    size = sum(map(scales.wired, parameters.nodes))
    size += round(sum(each.count * scales.growth(each) for each in relations.values() if each.count))
    remedy = "Set fewer tiles, or scales that differ less."
    require_memory(size * BYTES_PER_NODE_AND_EDGE, f"Wiring {size:,} nodes and edges", remedy)
    blocks = {name: nodes.block for name, nodes in parameters.nodes.items()}
    stage = Stage(relations, blocks, {name: scales.roles_of(name) for name in blocks})

    def wire(name: str) -> None:
        own, own_seed = parameters.edges[name], seed.child("wiring", name)
        stage.edges[name] = wired(stage, name, parameters, scales, effort, own_seed)
        if own.unique_with or own.differs_from:
            stage.edges[name] = with_keys_apart(stage, name, own, own_seed.child("keys").generator())
        advance(own.relation.count)

    def draw_nodes(name: str) -> None:
        table, roles = parameters.nodes[name].table, stage.roles[name]
        random = seed.child("nodes", name).generator()
        rows, stage.fields[name] = table.drawn.draw(stage, random) if table.drawn else (pl.DataFrame(), [])
        kept = [each.gather(roles) for each in table.labels]
        kept += [
            pl.Series(each.column, each.codes[roles] + each.count * scales.replica_of(name))
            for each in table.coded
        ]
        stage.rows[name] = in_the_order_of_edges(
            pl.DataFrame([*rows, *kept]), name, stage, parameters, random
        )

    def draw_edges(name: str) -> None:
        drawn, timing = parameters.edges[name].table.drawn, parameters.edges[name].timing
        rows = drawn.draw(stage, seed.child("edges", name).generator())[0] if drawn else pl.DataFrame()
        if drawn and timing:
            rows = timing.retimed(stage, name, rows, drawn, parameters.rules, seed.child("timing", name))
        stage.edge_rows[name] = rows

    heeds = {name: parameters.edges[name].heeds for name in parameters.wiring_order}
    with progress("Wiring", sum(each.count for each in relations.values())) as advance:
        _in_waves(wire, {name: heeds[name] for name in heeds if relations[name].is_key})
        _in_waves(draw_nodes, {name: parameters.parents_of(name) for name in parameters.row_order})
        _in_waves(wire, {name: heeds[name] for name in heeds if not relations[name].is_key})
    settle(stage, parameters, False, seed.child("settling nodes").generator())
    list(map_in_order(draw_edges, relations))
    settle(stage, parameters, True, seed.child("settling edges").generator())
    _note_broken_rules(stage, parameters)
    return Copies(parameters, stage, scales, seed).plan()


def _scales(parameters: TypedParameters, scale: float, own: Mapping[str, float], tiles: int) -> Scales:
    for name in own.keys() - parameters.nodes.keys():
        if name in parameters.edges:
            raise GraphalikeError(
                f"{name} is an edge type, whose size follows its ends. Set the scale of one of those."
            )
        raise unknown("node type", name, parameters.nodes)
    if any(edges.is_scoped for edges in parameters.edges.values()):
        if own or scale < 1:
            raise GraphalikeError(
                "Foreign keys of this schema share a column, so its samples are whole replicas. "
                "Give a --scale of 1 or more, and no type a scale of its own."
            )
        if scale % 1:
            note(
                f"Foreign keys of this schema share a column, so the scale is {round(scale)}, a whole number."
            )
        scale = round(scale)
    fixed = [name for name in parameters.lookups if name not in own]
    if fixed and scale != 1:
        note(f"Lookup tables keep their size: {listed(fixed, 8)}. To change one, use --set scale.TYPE=X.")
    wanted = {name: own.get(name, 1.0 if name in fixed else scale) for name in parameters.nodes}
    needs = [
        ends
        for each in parameters.relations.values()
        for ends, single in zip(
            ((each.source, each.target), (each.target, each.source)), each.at_most_one, strict=True
        )
        if single
    ]
    scales = Scales.of(parameters.counts, wanted, needs, tiles)
    if scales.copies > 1 and (table := table_against_copies(parameters, scales)):
        inform(f"The unique keys of {table} rule out copies, so the whole sample is made in memory.")
        scales = replace(scales, copies=1)
    if scales.copies > 1:
        inform(f"Linking {scales.copies:,} copies of what is wired. Set more tiles for more variety.")
    return scales


def _in_waves(work: Callable[[str], None], waits_for: Mapping[str, list[str]]) -> None:
    """Side by side, all those whose forerunners are done. Each is listed after its own."""
    wave: dict[str, int] = {}
    for name, others in waits_for.items():
        wave[name] = 1 + max((wave.get(other, -1) for other in others), default=-1)
    for turn in sorted(set(wave.values())):
        list(map_in_order(work, [name for name in wave if wave[name] == turn]))


def _note_broken_rules(stage: Stage, parameters: TypedParameters) -> None:
    def columns(rows: pl.DataFrame) -> dict[str, Any]:
        return {"attributes": rows, "kinds": dict.fromkeys(rows.columns, Kind.CATEGORY)}

    network = TypedNetwork(
        {name: NodeType(stage.count(name), **columns(stage.rows[name])) for name in parameters.nodes},
        {
            name: EdgeType(
                each.source,
                each.target,
                *stage.edges[name],
                directed=each.directed,
                **columns(stage.edge_rows[name]),
            )
            for name, each in stage.relations.items()
        },
    )
    for rule in parameters.rules:
        if breaches := rule.breaches(network):
            note(f"A rule could not be kept, in {counted(breaches, 'row')}: {parameters.sentence(rule)}.")
