"""`twin`, the whole method.

1. Fit (`fit/`). Measure a blueprint: each node's role, and the targets that `properties/` lists.
2. Scale (`scale/`). Choose the roles of one or more replicas of the blueprint.
3. Wire (`Blueprint.wired`). Hand each replica's degrees, constraints and targets to `rewiring`.
4. Fill in columns (`attributes/`) and memberships (`groups/`).

A sample of more than `tiles` replicas is then a covering graph of those.
"""

from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from graphalike.models.contract import About
from graphalike.models.model import Model
from graphalike.models.outline import Covered
from graphalike.models.settings import Stage, setting
from graphalike.models.twin.attributes.homophily import dialled, require_categories
from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.fit.detail import DETAILS
from graphalike.models.twin.fit.learning import TwinParameters, learn_twin
from graphalike.models.twin.scale.covering import copied_to, least_linked_last
from graphalike.models.twin.scale.replicas import Replicas, wire_replicas
from graphalike.models.twin.scale.resampling import roles_of_replicas
from graphalike.network import Network
from graphalike.runtime.feedback import inform
from graphalike.runtime.memory import require_memory
from graphalike.sampling import Plan, Seed

BYTES_PER_NODE_AND_PAIR = 400


@dataclass(eq=False)
class Twin(Model[TwinParameters]):
    """Structure and attributes together.

    A fit records each node's role: its degrees, community, triangles, core, farness and
    attributes, but no edge. A sample wires those roles afresh. Time and memory are linear in the edges.
    """

    about = About(
        name="twin",
        summary="Structure and attributes together; the default",
        keeps=(
            *("exact degrees", "degree mixing", "clustering", "cores", "communities", "distances"),
            *("attribute mixing", "weights", "groups", "time"),
        ),
        direction="keeps in- and out-degrees and reciprocity",
        streams=True,
    )

    effort: float = setting(1.0, "More is slower and closer", Stage.SAMPLE, minimum=0.01, maximum=100)
    tiles: int = setting(
        4, "Most replicas wired afresh; larger samples reuse them", Stage.SAMPLE, minimum=1, maximum=10**6
    )
    homophily: dict[str, float] = setting(
        {}, "homophily.COLUMN=R gives a category the assortativity R", Stage.SAMPLE
    )
    detail: int | None = setting(
        None,
        "How much is kept of single nodes; by default the most that brings back few real edges",
        minimum=0,
        maximum=len(DETAILS) - 1,
    )

    def learn(self, network: Network, seed: Seed) -> TwinParameters:
        return learn_twin(network, self.detail, self.effort, seed)

    def covers(self, parameters: TwinParameters) -> Covered:
        nodes = [*parameters.node_columns.names, *(f.column.name for f in parameters.features.features)]
        edges = parameters.edge_columns.rows.names if parameters.edge_columns else []
        return Covered(tuple(nodes), tuple(edges), memberships=True)

    def findings(self, parameters: TwinParameters) -> dict[str, Any]:
        return {
            "detail": parameters.detail,
            "communities": int(parameters.blueprint.community[-1]) + 1,
            **parameters.copying.facts(),
            "targets": [target.name for target in parameters.blueprint.targets],
        }

    def plan(self, parameters: TwinParameters, size: int, seed: Seed) -> Plan:
        blueprint, wiring_seed = parameters.blueprint, seed.child("wiring")
        require_categories(self.homophily, parameters.node_columns)
        wired_size = self._size_to_wire(blueprint, size)
        roles = roles_of_replicas(blueprint, wired_size, wiring_seed.child("roles").generator())
        replicas = least_linked_last(wire_replicas(blueprint, roles, self.effort, wiring_seed))
        network = self._filled_in(parameters, replicas, seed)
        plan = copied_to(size, network, replicas, blueprint, seed.child("lift").generator())
        return replace(plan, provenance=parameters.copying.facts())

    def _size_to_wire(self, blueprint: Blueprint, size: int) -> int:
        copies = -(-size // (blueprint.num_nodes * self.tiles))
        if copies > 1:
            inform(f"Linking {copies:,} copies of what is wired. Set more tiles for more variety.")
        size = -(-size // copies)
        needed = size * (1 + blueprint.degrees.mean() / 2) * BYTES_PER_NODE_AND_PAIR
        require_memory(needed, f"Wiring {size:,} nodes", "Set fewer tiles.")
        return size

    def _filled_in(self, parameters: TwinParameters, replicas: Replicas, seed: Seed) -> Network:
        """The wired graph with its columns and groups."""
        graph, role = replicas.pairs.network(parameters.blueprint.directed), replicas.role
        columns = parameters.node_columns.for_nodes(role)
        for name, goal in self.homophily.items():
            index = columns.names.index(name)
            columns.levels[:, index] = dialled(
                name, columns.levels[:, index], goal, replicas.pairs, graph.directed, seed.child("dial", name)
            )
        nodes = columns.draw(replicas.pairs, seed.child("node columns").generator())
        if parameters.features.features:
            nodes += parameters.features.draw(graph, columns, seed.child("features"))
        network = replace(graph, node_attributes=pl.DataFrame(nodes))
        if parameters.edge_columns:
            table = parameters.edge_columns.draw(graph, role, self.effort, seed.child("edge columns"))
            network = replace(network, edge_attributes=table)
        if parameters.groups:
            groups = parameters.groups.draw(replicas, parameters.blueprint, self.effort, seed.child("groups"))
            network = replace(network, groups=groups)
        return network
