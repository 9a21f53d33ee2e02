"""`twin` itself: what it learns, and how a sample is put together."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from graphalike.columns import Categories
from graphalike.models.contract import About
from graphalike.models.model import Model
from graphalike.models.outline import Covered
from graphalike.models.settings import Stage, setting
from graphalike.models.twin.detail import DETAILS
from graphalike.models.twin.fitting import Likeness, learn_likeness
from graphalike.models.twin.groups import share_a_group
from graphalike.models.twin.homophily import dialled
from graphalike.models.twin.lifting import lift
from graphalike.models.twin.node_columns import NodeColumns
from graphalike.models.twin.tiles import Tiling, loose_pairs, wire_tiles
from graphalike.network import Network
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import inform
from graphalike.sampling import Plan, Seed


@dataclass(eq=False)
class Twin(Model[Likeness]):
    """Structure and attributes together.

    A fit records each node's role: its degrees, community, triangles, core, remoteness and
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
        4, "Most tiles wired independently; larger samples reuse them", Stage.SAMPLE, minimum=1, maximum=10**6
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

    def learn(self, network: Network, seed: Seed) -> Likeness:
        return learn_likeness(network, self.detail, self.effort, seed)

    def covers(self, parameters: Likeness) -> Covered:
        nodes = [*parameters.node_columns.names, *(f.column.name for f in parameters.features.features)]
        edges = parameters.edge_columns.rows.names if parameters.edge_columns else []
        return Covered(tuple(nodes), tuple(edges), memberships=True)

    def findings(self, parameters: Likeness) -> dict[str, Any]:
        return {
            "detail": parameters.detail,
            "communities": int(parameters.blueprint.community[-1]) + 1,
            **parameters.copying.facts(),
            "targets": [target.name for target in parameters.blueprint.targets],
        }

    def plan(self, parameters: Likeness, size: int, seed: Seed) -> Plan:
        blueprint, random = parameters.blueprint, seed.child("lift").generator()
        self._require_dials(parameters.node_columns)
        copies = -(-size // (blueprint.num_nodes * self.tiles))
        if copies > 1:
            inform(f"Linking {copies:,} copies of what is wired. Set more tiles for more variety.")
        tiling = _least_linked_last(
            wire_tiles(blueprint, -(-size // copies), self.effort, seed.child("wiring"))
        )
        base, pairs = self._dressed(parameters, tiling, seed), tiling.pairs

        loose = np.zeros(len(pairs), bool)
        if copies > 1:
            held = share_a_group(pairs, base.groups) if base.groups else None
            loose = loose_pairs(tiling, blueprint, random, held)
        pair = np.append(np.arange(len(pairs)), np.flatnonzero(~pairs.one_way & blueprint.directed))
        return replace(lift(base, size, pair, loose, random), provenance=parameters.copying.facts())

    def _dressed(self, parameters: Likeness, tiling: Tiling, seed: Seed) -> Network:
        """The wired graph with its columns and groups."""
        graph, role = tiling.pairs.network(parameters.blueprint.directed), tiling.role
        columns = parameters.node_columns.for_nodes(role)
        for name, goal in self.homophily.items():
            index = columns.names.index(name)
            columns.levels[:, index] = dialled(
                name, columns.levels[:, index], goal, tiling.pairs, graph.directed, seed.child("dial", name)
            )
        nodes = columns.draw(tiling.pairs, seed.child("node columns").generator())
        if parameters.features.features:
            nodes += parameters.features.draw(graph, columns, seed.child("features"))
        network = replace(graph, node_attributes=pl.DataFrame(nodes))
        if parameters.edge_columns:
            table = parameters.edge_columns.draw(graph, role, self.effort, seed.child("edge columns"))
            network = replace(network, edge_attributes=table)
        if parameters.groups:
            groups = parameters.groups.draw(tiling, parameters.blueprint, self.effort, seed.child("groups"))
            network = replace(network, groups=groups)
        return network

    def _require_dials(self, columns: NodeColumns) -> None:
        categories = [column.name for column in columns.columns if isinstance(column, Categories)]
        for name in self.homophily:
            if name in columns.names and name not in categories:
                raise GraphalikeError(
                    f"Homophily can be set for a category, and {name!r} is a number. "
                    f"Fit with --kind {name}=category."
                )
            if name not in categories:
                raise unknown("category", name, categories)


def _least_linked_last(tiling: Tiling) -> Tiling:
    """The lift leaves the last node out of some copies, to come to the exact size."""
    order = np.arange(len(tiling.role))
    least = int(tiling.pairs.degrees().argmin())
    order[[least, -1]] = order[[-1, least]]
    return Tiling(tiling.pairs.renumbered(order.astype(np.int32)), tiling.role[order], tiling.tile[order])
