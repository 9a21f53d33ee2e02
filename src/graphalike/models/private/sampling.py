"""Wire a drawn blueprint at any size, with `twin`'s replicas and covering graph."""

import numpy as np
import polars as pl

from graphalike.models.private.blueprint import drawn_blueprint
from graphalike.models.private.degrees import num_edges
from graphalike.models.private.parameters import PrivateParameters
from graphalike.models.twin.scale.covering import covering_of, least_linked_last
from graphalike.models.twin.scale.hubs import with_hubs_grown
from graphalike.models.twin.scale.replicas import BYTES_PER_NODE_AND_PAIR, size_to_wire, wire_replicas
from graphalike.models.twin.scale.resampling import roles_of_replicas
from graphalike.models.twin.wiring import wired
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Ints
from graphalike.runtime.memory import require_memory
from graphalike.sampling import Plan, Seed


def plan_private(
    parameters: PrivateParameters, size: int, effort: float, tiles: int, hubs_grow: bool, seed: Seed
) -> Plan:
    needed = (parameters.public.num_nodes + num_edges(parameters)) * BYTES_PER_NODE_AND_PAIR
    require_memory(
        needed, "Drawing roles for the released degrees", "Fit with fewer nodes or a larger epsilon."
    )
    blueprint, levels = drawn_blueprint(parameters, seed.child("blueprint"))
    roles = roles_of_replicas(
        blueprint, size_to_wire(blueprint, size, tiles), seed.child("roles").generator()
    )

    def one(replica: int) -> Pairs:
        return wired(blueprint.for_nodes(roles[replica]), effort, seed.child("replica", replica))

    replicas = wire_replicas(blueprint, roles, one, lambda _: np.concatenate(roles), seed)
    if hubs_grow := hubs_grow and size > blueprint.num_nodes:
        replicas = with_hubs_grown(replicas, blueprint, seed.child("hubs").generator())
    replicas, _ = least_linked_last(replicas, blueprint)
    graph, columns = replicas.pairs.network(blueprint.directed), parameters.public.columns

    def rows(nodes: Ints, random: np.random.Generator) -> pl.DataFrame:
        found = levels[replicas.role[nodes]]
        return pl.DataFrame([column.drawn(found[:, k], random) for k, column in enumerate(columns)])

    covering = covering_of(size, graph, replicas, blueprint, hubs_grow, seed.child("lift").generator())
    return covering.plan(size, rows if columns else None)
