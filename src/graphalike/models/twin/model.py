"""`twin`, the whole method.

1. Fit (`fit/`). Measure a blueprint: each node's role, and the targets that `properties/` lists.
2. Scale (`scale/`). Choose the roles of one or more replicas of the blueprint.
3. Cast (`rows/`). Draw each node's attributes, given its role.
4. Wire (`wiring.py`, `start/`). Hand each replica's degrees, constraints and targets to `rewiring`.
5. Fill in columns (`attributes/`) and memberships (`groups/`).

A sample of more than `tiles` replicas is then a covering graph of those. `typed/` has all of this for
a typed network, and `events/` puts a log's events on the graph.
"""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.models.contract import About
from graphalike.models.model import Model
from graphalike.models.outline import Covered
from graphalike.models.settings import Stage, setting
from graphalike.models.twin.attributes.homophily import dialled, require_categories
from graphalike.models.twin.events.parameters import learn_events
from graphalike.models.twin.events.sampling import plan_events
from graphalike.models.twin.fit.detail import DETAILS
from graphalike.models.twin.fit.learning import TwinParameters, learn_twin
from graphalike.models.twin.rows.cast import Cast
from graphalike.models.twin.rows.copies import Copies
from graphalike.models.twin.rows.sides import naming_columns
from graphalike.models.twin.rows.traits import Traits
from graphalike.models.twin.scale.covering import copied_to, covering_of, least_linked_last
from graphalike.models.twin.scale.hubs import with_hubs_grown
from graphalike.models.twin.scale.larger_map import as_one_replica, wired_as_one_map
from graphalike.models.twin.scale.replicas import Replicas, size_to_wire, wire_replicas
from graphalike.models.twin.scale.resampling import roles_of_replicas
from graphalike.models.twin.tuning import ROWS
from graphalike.models.twin.typed.fit.learning import learn_typed
from graphalike.models.twin.typed.parameters import TypedParameters
from graphalike.models.twin.typed.sample.sampling import plan_typed
from graphalike.models.twin.wiring import wired
from graphalike.network import EventStream, Network, TypedNetwork
from graphalike.rewiring import Pairs
from graphalike.run import collect
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import muted, note
from graphalike.sampling import Plan, Seed
from graphalike.sampling.typed_plan import TypedPlan


@dataclass(eq=False)
class Twin(Model[TwinParameters]):
    """Structure and attributes together.

    A fit records each node's role: its degrees, community, triangles, core and farness, but no edge and
    no row. A sample draws rows for those roles and wires them afresh, in time and memory linear in the edges.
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
    hubs: str = setting(
        "fixed",
        "Whether the largest degrees stay the real ones, or grow with the scale",
        Stage.SAMPLE,
        choices=("fixed", "grow"),
    )
    scale: dict[str, float] = setting(
        {},
        "scale.TYPE=X gives one node type of a typed network its own scale",
        Stage.SAMPLE,
        minimum=1e-9,
        maximum=1e12,
    )
    span: float = setting(
        1.0,
        "For a log: so many times as long a period, at the same rate",
        Stage.SAMPLE,
        minimum=1e-6,
        maximum=1e6,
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
    rows: str = setting(
        "fresh",
        "Whether attribute rows are drawn anew, or are the real ones",
        choices=("fresh", "real"),
        formerly="real",
    )
    leaf: int = setting(
        ROWS.leaf,
        "The fewest real nodes behind any distribution of fresh rows; more reveals less",
        minimum=FEWEST_HOLDERS,
    )

    @property
    def copies_rows(self) -> bool:
        return self.rows == "real"

    @property
    def draws_fresh_rows(self) -> bool:
        return not self.copies_rows

    def learn(self, network: Network, seed: Seed) -> TwinParameters:
        return learn_twin(network, self.detail, None if self.copies_rows else self.leaf, self.effort, seed)

    def learn_events(self, log: EventStream, merged: Network, seed: Seed) -> TwinParameters:
        def learn_graph(graph: Network) -> tuple[TwinParameters, Network]:
            parameters = self.learn(graph, seed)
            with muted():
                trial = Twin(effort=self.effort).plan(parameters, graph.num_nodes, seed.child("trial graph"))
            return parameters, collect(trial)

        graph, events = learn_events(
            log, merged, learn_graph, self.leaf, self.rare == "replace", seed.child("events")
        )
        return replace(graph, events=events)

    def learn_typed(self, network: TypedNetwork, seed: Seed) -> TypedParameters:
        self._refuse_plain_settings()
        return learn_typed(network, self.leaf, self.rare == "replace", seed)

    def plan_typed(
        self, parameters: TypedParameters, scale: float | None, size: int | None, seed: Seed
    ) -> TypedPlan:
        self._refuse_plain_settings()
        scale = (scale or 1.0) if size is None else parameters.scale_for(size, self.scale)
        return plan_typed(parameters, scale, self.scale, self.tiles, self.effort, seed)

    def _refuse_plain_settings(self) -> None:
        for name in ("hubs", "span", "homophily", "detail", "rows"):
            if getattr(self, name) != getattr(Twin(), name):
                raise GraphalikeError(f"The setting {name} does not apply to a typed network. Leave it out.")

    def covers(self, parameters: TwinParameters) -> Covered:
        nodes = [*parameters.node_columns.names, *(f.column.name for f in parameters.features.features)]
        edges = parameters.edge_columns.rows.names if parameters.edge_columns else []
        return Covered(tuple(nodes), tuple(edges), memberships=True)

    def findings(self, parameters: TwinParameters) -> dict[str, Any]:
        targets = [
            *parameters.blueprint.targets,
            *(parameters.fresh.ties.targets if parameters.fresh else ()),
        ]
        blueprint = parameters.blueprint
        habits = tuple(parameters.events.habits) if parameters.events else ()
        rules = blueprint.rules.in_words(blueprint.inside + blueprint.outside, blueprint.directed)
        return {
            **(parameters.events.findings() if parameters.events else {}),
            "detail": parameters.detail,
            "communities": int(blueprint.community[-1]) + 1,
            **({"graph_rules": rules} if rules else {}),
            **({"space": asdict(blueprint.space)} if blueprint.space else {}),
            **({"union_of_cliques": True} if blueprint.mates is not None else {}),
            **parameters.copying.facts(),
            "targets": [target.name for target in targets if not target.name.endswith(habits)],
        }

    def plan(self, parameters: TwinParameters, size: int, seed: Seed) -> Plan:
        blueprint, wiring_seed = parameters.blueprint, seed.child("wiring")
        if self.scale:
            raise GraphalikeError("The setting scale is for the types of a typed network. Use --scale.")
        if self.span != 1 and not parameters.events:
            raise GraphalikeError("The setting span is for a log of events. Fit the model with --events.")
        require_categories(self.homophily, parameters.node_columns)
        wired_size = size_to_wire(blueprint, size, self.tiles)
        roles = roles_of_replicas(blueprint, wired_size, wiring_seed.child("roles").generator())
        roles = [as_one_replica(blueprint, roles)] if blueprint.space else roles
        cast = Cast.of(blueprint, parameters.traits, parameters.fresh, roles, seed.child("rows"))
        replicas = self._wired(cast, -(-size // wired_size), wiring_seed)
        if hubs_grow := self.hubs == "grow" and size > blueprint.num_nodes and not blueprint.space:
            replicas = with_hubs_grown(replicas, blueprint, seed.child("hubs").generator())
        replicas, order = least_linked_last(replicas, blueprint)
        traits = cast.traits.for_nodes(order)
        if parameters.fresh:
            traits = parameters.fresh.settled(traits, replicas.pairs, seed.child("times").generator())
        traits = self._dialled(traits, replicas.pairs, blueprint.directed, seed)
        network = self._filled_in(parameters, traits, replicas, seed)
        copies = Copies(network, replicas, traits, parameters, varied=size > wired_size)
        pinned, events = (*self.homophily, *naming_columns(blueprint, traits.columns)), parameters.events
        rows = copies.node_rows((*pinned, *(events.habits if events else ())), seed.child("copies"))
        random = seed.child("lift").generator()
        covering = covering_of(size, network, replicas, blueprint, hubs_grow, random)
        if events:
            plan = plan_events(events, covering, replicas.pairs, size, rows, self.span, seed.child("events"))
        else:
            plan = copied_to(size, covering, rows, replicas, blueprint, random)
            plan = copies.with_edge_rows(plan, seed.child("copies"))
        return replace(
            plan, pinned_columns=pinned, provenance={**parameters.copying.facts(), **plan.provenance}
        )

    def _wired(self, cast: Cast, copies: int, seed: Seed) -> Replicas:
        if space := cast.blueprint.space:
            if self.hubs == "grow":
                note("hubs=grow does nothing here: a map has no hubs.")
            pairs, shift = wired_as_one_map(cast.blueprint_of(0), space, copies, self.effort, seed)
            return Replicas(pairs, cast.roles[0], np.zeros_like(cast.roles[0]), shift)

        def one(replica: int) -> Pairs:
            return wired(cast.blueprint_of(replica), self.effort, seed.child("replica", replica))

        return wire_replicas(cast.blueprint, cast.roles, one, cast.peers, seed)

    def _dialled(self, traits: Traits, pairs: Pairs, directed: bool, seed: Seed) -> Traits:
        levels = traits.columns.levels.copy()
        for name, goal in self.homophily.items():
            index = traits.columns.names.index(name)
            levels[:, index] = dialled(
                name, levels[:, index], goal, pairs, directed, seed.child("dial", name)
            )
        return replace(traits, columns=replace(traits.columns, levels=levels))

    def _filled_in(
        self, parameters: TwinParameters, traits: Traits, replicas: Replicas, seed: Seed
    ) -> Network:
        """The wired graph with its columns and groups."""
        graph = replicas.pairs.network(parameters.blueprint.directed)
        nodes = traits.columns.draw(replicas.pairs, seed.child("node columns").generator())
        if parameters.features.features:
            nodes += parameters.features.draw(graph, traits.columns, seed.child("features"))
        network = replace(graph, node_attributes=pl.DataFrame(nodes))
        if traits.edges:
            network = replace(
                network, edge_attributes=traits.edges.draw(graph, self.effort, seed.child("edge columns"))
            )
        if traits.groups:
            groups = traits.groups.draw(replicas, parameters.blueprint, self.effort, seed.child("groups"))
            network = replace(network, groups=groups)
        return network
