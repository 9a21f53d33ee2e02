"""Wire candidate blueprints as a sample would, and choose among them by what comes back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from graphalike.models.twin.attributes.edge_columns import EdgeColumns
from graphalike.models.twin.attributes.node_columns import NodeColumns
from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.fit.copying import Copying, random_rewiring
from graphalike.models.twin.fit.detail import DETAILS, Trial, best_trial, likeliest_detail
from graphalike.models.twin.fit.part_trial import cut_off, estimated_copying, part_of
from graphalike.models.twin.fit.roles import Measured, measure_blueprint
from graphalike.models.twin.fit.spatial import best_map, looks_spatial, on_a_map
from graphalike.models.twin.rows.cast import Cast
from graphalike.models.twin.rows.fresh import FreshRows
from graphalike.models.twin.rows.ties import is_tie
from graphalike.models.twin.space import Space
from graphalike.models.twin.tuning import FIT
from graphalike.models.twin.wiring import wired
from graphalike.network import Network
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Ints
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Seed
from graphalike.stats.structure.fingerprints import share_among


@dataclass
class Trials:
    network: Network
    columns: NodeColumns
    edges: EdgeColumns | None
    leaf: int | None
    effort: float
    seed: Seed
    _learned: dict[int, tuple[Measured, FreshRows | None]] = field(default_factory=dict)

    def chosen(self, stated_detail: int | None) -> Trial:
        network, edges_per_node = self.network, self.network.num_edges / self.network.num_nodes
        first = likeliest_detail(edges_per_node) if stated_detail is None else stated_detail
        jobs: list[Callable[[], Any]] = [lambda: self._rewired, lambda: self._learn(first)]
        rewired, (measured, _) = map_in_order(lambda job: job(), jobs)

        @cache
        def trial_at(detail: int) -> Trial:
            return (None if may_be_spatial else self._of_a_part(detail)) or self._whole(detail)

        may_be_spatial = network.groups is None and looks_spatial(measured.blueprint)
        if may_be_spatial and (mapped := best_map(network, trial_at(first), partial(self._whole, first))):
            return mapped
        if stated_detail is not None:
            return trial_at(stated_detail)
        return best_trial(trial_at, edges_per_node, share_among(Pairs.of(network).keys(), rewired.keys()))

    @cached_property
    def _rewired(self) -> Pairs:
        return random_rewiring(self.network, self.seed.child("chance"))

    def _learn(self, detail: int) -> tuple[Measured, FreshRows | None]:
        """With fresh rows, the blueprint and the traits keep nothing of the real ones."""
        if detail not in self._learned:
            seed, fresh = self.seed.child("blueprint"), None
            measured = measure_blueprint(self.network, self.columns, self.edges, DETAILS[detail], seed)
            blueprint, traits, pairs, order = measured
            if self.leaf is not None and (self.columns.names or traits.amounts()):
                fresh = FreshRows.learn(
                    blueprint, traits, pairs, self.leaf, self.seed.child("rows").generator()
                )
                untied = replace(blueprint, targets=[each for each in blueprint.targets if not is_tie(each)])
                measured = Measured(untied, traits.for_nodes(order[:0]), pairs, order)
            self._learned[detail] = measured, fresh
        return self._learned[detail]

    def _cast(self, detail: int, blueprint: Blueprint, nodes: Ints) -> Blueprint:
        measured, fresh = self._learn(detail)
        return Cast.of(
            blueprint, measured.traits, fresh, [nodes], self.seed.child("trial rows")
        ).blueprint_of(0)

    def _whole(self, detail: int, space: Space | None = None) -> Trial:
        (blueprint, traits, _, order), fresh = self._learn(detail)
        blueprint = on_a_map(blueprint, space) if space else blueprint
        cast = self._cast(detail, blueprint, np.arange(len(order)))
        pairs = wired(cast, self.effort, self.seed.child("trial")).renumbered(order)
        return Trial(detail, blueprint, traits, Copying.of(self.network, pairs, self._rewired), fresh, pairs)

    def _of_a_part(self, detail: int) -> Trial | None:
        """None unless the network is large, and the estimate leaves no doubt that little comes back."""
        (blueprint, traits, real, order), fresh = self._learn(detail)
        if (nodes := part_of(blueprint, self.seed.child("part").generator())) is None:
            return None
        part = wired(
            cut_off(self._cast(detail, blueprint, nodes)), self.effort, self.seed.child("trial"), len(real)
        )
        copying = estimated_copying(blueprint, real, nodes, part, self._rewired.renumbered(np.argsort(order)))
        at_most = replace(copying, reproduced=copying.reproduced + FIT.doubt_of_a_part)
        return Trial(detail, blueprint, traits, copying, fresh) if at_most.is_low else None
