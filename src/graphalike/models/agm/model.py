"""AGM itself: what it learns, and which way it samples."""

import math
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from graphalike.columns import Rows
from graphalike.models.agm.acceptance import Factor
from graphalike.models.agm.features import MOST_LABELS, Feature
from graphalike.models.agm.folding import fold
from graphalike.models.agm.proposer import Proposer
from graphalike.models.classic.chung_lu import ChungLu
from graphalike.models.contract import About
from graphalike.models.labels import node_labels
from graphalike.models.model import Model
from graphalike.models.outline import Covered
from graphalike.models.settings import Stage, setting
from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints, distinct_rows, sums_by
from graphalike.runtime.errors import GraphalikeError, require
from graphalike.runtime.feedback import inform, note
from graphalike.sampling import Edges, Plan, Seed, apportion
from graphalike.sampling.covering import Covering

EDGES_PER_JOINT_CELL = 20
MOST_FOLDED_COMBINATIONS = 1024
MOST_FOLDED_STRIPS = 30_000_000
FEWEST_BASE_EDGES = 250_000
NOTABLE_MISS = 0.05


@dataclass(frozen=True)
class Mixing:
    structure: Proposer[Any]
    """The proposer, fitted."""
    attributes: Rows
    """Grouped by the combination of the modelled attributes."""
    features: list[Feature]

    def __post_init__(self) -> None:
        combinations = len(self.attributes.group_sizes)
        require(
            all(len(f.label) == combinations for f in self.features), "a feature must label each combination"
        )


@dataclass(eq=False)
class AGM(Model[Mixing]):
    """The attributed graph model (Pfeiffer, Moreno, La Fond, Neville and Gallagher 2014).

    Nodes draw their attributes from the joint distribution. The proposer offers edges, and each is
    accepted by the labels at its ends, so that pairs of labels occur as often as they really do.
    """

    about = About(
        name="agm",
        summary="Proposed edges, accepted so that attributes mix as they really do",
        needs=("a node attribute",),
        paper="Pfeiffer, Moreno, La Fond, Neville and Gallagher 2014",
    )

    proposer: Proposer[Any] = field(default_factory=ChungLu)
    attributes: list[str] | None = setting(
        None, "The node columns whose mixing is kept; by default, the categories"
    )
    table: str = setting(
        "auto",
        "One joint table of edge features, or factors for each attribute; auto is joint if the edges fill it",
        choices=("auto", "joint", "factors"),
    )
    patience: int = setting(
        16, "Bounds the proposals for each edge, at four times this", Stage.SAMPLE, minimum=1, maximum=1000
    )

    def __post_init__(self) -> None:
        if not isinstance(self.proposer, Proposer):
            raise GraphalikeError(
                f"AGM wraps an edge proposer, such as ChungLu() or TCL(), not {self.proposer!r}."
            )
        super().__post_init__()

    @property
    def name(self) -> str:
        return f"agm-{self.proposer.name_as_proposer or self.proposer.name}"

    def described(self) -> About:
        inner = self.proposer.described()
        return replace(
            self.about,
            name=self.name,
            summary=f"Edges from {inner.name}, accepted so that attributes mix as they really do",
            keeps=(*inner.keeps, "attribute mixing"),
            direction=inner.direction,
            streams=type(self.proposer) is ChungLu,
        )

    def unmet_need(self, network: Network) -> str | None:
        if not network.node_kinds:
            return f"a node attribute. Give a node table with --nodes, or use {self.proposer.name}."
        return self.proposer.unmet_need(network)

    def learn(self, network: Network, seed: Seed) -> Mixing:
        structure = Network(network.source, network.target, network.num_nodes, directed=network.directed)
        proposer = copy(self.proposer).fit(structure, seed=seed.integer())
        labels = node_labels(network, self.attributes)
        combinations, sizes, combination = distinct_rows(list(labels.values()))
        tables = dict(zip(labels, combinations.T, strict=True))
        if len(labels) > 1 and self._is_joint(len(sizes), network.num_edges):
            tables = {", ".join(labels): np.arange(len(sizes))}
        directed = proposer.density(proposer.fitted()[0])[1]
        ends = combination[network.source], combination[network.target]
        features = [Feature.learn(name, label, sizes, *ends, directed) for name, label in tables.items()]
        return Mixing(
            proposer, Rows.learn(network.node_attributes, network.node_kinds, combination), features
        )

    def covers(self, parameters: Mixing) -> Covered:
        return Covered(tuple(parameters.attributes.names))

    def findings(self, parameters: Mixing) -> dict[str, Any]:
        return {
            "mixing_tables": [feature.name for feature in parameters.features],
            "combinations": len(parameters.attributes.group_sizes),
            **parameters.structure.summary()["learned"],
        }

    def plan(self, parameters: Mixing, size: int, seed: Seed) -> Plan:
        proposer = parameters.structure.with_settings(self.proposer.settings(Stage.SAMPLE), Stage.SAMPLE)
        if type(proposer) is ChungLu:
            if _can_fold(proposer, parameters, size):
                return _folded_plan(proposer, parameters, size, seed)
            if (base := _base_size(proposer, size)) < size:
                inform(
                    "The attributes have too many combinations to draw every pair of them apart, so the "
                    f"sample is a random covering graph of one with {base:,} nodes."
                )
                return _covering_plan(
                    accept_reject_plan(proposer, parameters, base, seed, self.patience), size, seed
                )
        return accept_reject_plan(proposer, parameters, size, seed, self.patience)

    def _is_joint(self, combinations: int, edges: int) -> bool:
        if self.table == "joint" and combinations > MOST_LABELS:
            raise GraphalikeError(
                f"A joint table holds {MOST_LABELS} combinations of values, and these attributes have "
                f"{combinations:,}. Set table=factors, or choose fewer with --attributes."
            )
        filled = combinations <= MOST_LABELS and combinations**2 / 2 * EDGES_PER_JOINT_CELL <= edges
        if self.table == "auto" and not filled:
            inform(
                f"The attributes have {combinations:,} combinations, too many for a joint table of {edges:,} "
                "edges. Each attribute gets its own factor, and the factors are fitted together."
            )
        return self.table == "joint" or (self.table == "auto" and filled)


def _can_fold(proposer: ChungLu, parameters: Mixing, size: int) -> bool:
    """The lifted sampler visits a strip for each class of nodes and each combination."""
    combinations = len(parameters.attributes.group_sizes)
    classes = min(size, len(proposer.fitted()[0].count) * combinations)
    return combinations <= MOST_FOLDED_COMBINATIONS and classes * combinations <= MOST_FOLDED_STRIPS


def _base_size(proposer: ChungLu, size: int) -> int:
    """The nodes to make by accept-reject: no fewer than the real network has, and all of a small sample."""
    real = proposer.fitted()[1]
    fewest = max(real.num_nodes * max(1, FEWEST_BASE_EDGES / real.num_edges), math.sqrt(size))
    return size // max(1, int(size / fewest))


def _folded_plan(proposer: ChungLu, parameters: Mixing, size: int, seed: Seed) -> Plan:
    degrees, rows = proposer.fitted()[0], parameters.attributes
    structure = degrees.blocks(degrees.counts_at(size, seed), correct=proposer.correct)
    blocks = fold(structure, rows.group_sizes, parameters.features, seed.child("labels").generator())
    pairs = np.divmod(np.arange(len(rows.group_sizes) ** 2), len(rows.group_sizes))
    for feature in parameters.features:
        expected = sums_by(feature.cells(*pairs), blocks.expectation().between_blocks, len(feature.shares))
        _note_miss(feature, expected, noise=0)

    def attributes(nodes: Ints, random: np.random.Generator) -> pl.DataFrame:
        return rows.draw(blocks.block[blocks.class_at(nodes)], random)

    return replace(blocks.plan(seed), node_attributes=attributes)


def accept_reject_plan(
    proposer: Proposer[Any], parameters: Mixing, size: int, seed: Seed, patience: int
) -> Plan:
    rows, features = parameters.attributes, parameters.features

    def cells(feature: Feature, source: Ints, target: Ints) -> Ints:
        return feature.cells(combination[source], combination[target])

    factors = [Factor(partial(cells, feature), feature.shares) for feature in features]
    plan = proposer.filtered_plan(proposer.fitted()[0], size, seed, factors, patience)
    random = seed.child("labels").generator()
    counts = apportion(rows.group_sizes, size, random)
    combination = random.permutation(np.repeat(np.arange(len(counts), dtype=np.int32), counts))

    def edges(chunk: int) -> Edges:
        drawn = plan.edges(chunk)
        for feature in features:
            reached = np.bincount(cells(feature, drawn.source, drawn.target), minlength=len(feature.shares))
            _note_miss(
                feature, reached * 1.0, noise=np.sqrt(feature.shares / max(reached.sum(), 1)).sum() / 2
            )
        return drawn

    return replace(
        plan, edges=edges, node_attributes=lambda nodes, random: rows.draw(combination[nodes], random)
    )


def _note_miss(feature: Feature, counts: Floats, noise: float) -> None:
    miss = np.abs(counts / max(counts.sum(), 1e-12) - feature.shares).sum() / 2
    if miss > NOTABLE_MISS + noise:
        note(
            f"The mixing of {feature.name} is {miss:.2f} from the real one in total variation: the proposer "
            "offers too few of some pairs of labels. A larger sample, or more patience, comes closer."
        )


def _covering_plan(base: Plan, size: int, seed: Seed) -> Plan:
    """Every edge crosses between copies, so short cycles open up, as they do in a large Chung-Lu graph."""
    copies, edges = size // base.num_nodes, base.edges(0)
    stride, shift = seed.child("matchings").generator().integers(copies, size=(2, len(edges.source)))
    stride[np.gcd(stride, copies) != 1] = 1
    graph = Network(edges.source, edges.target, base.num_nodes, directed=base.directed)
    every = np.ones(graph.num_edges, bool)
    covering = Covering(graph, copies, every, stride, shift, every, by_node=False)
    return covering.plan(size, base.node_attributes)
