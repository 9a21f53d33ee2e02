"""Labels on nodes, and for each pair of labels an edge probability and a mixture of weights."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from scipy import sparse

from graphalike.columns import Rows
from graphalike.models.contract import About
from graphalike.models.labels import node_labels
from graphalike.models.model import Model
from graphalike.models.outline import Covered
from graphalike.models.settings import setting
from graphalike.models.weighted.label_choice import label_pairs, telling_labels
from graphalike.models.weighted.sampling import find_runs
from graphalike.models.weighted.weights import Weights, numeric_columns
from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints, distinct_rows
from graphalike.runtime.errors import require
from graphalike.runtime.feedback import inform
from graphalike.runtime.wording import listed
from graphalike.sampling import Blocks, Edges, Plan, Seed


@dataclass(frozen=True)
class LabelPairs:
    """A label is a combination of values of `label_columns`. Only pairs with an edge are listed, in
    ascending order; without direction, only those whose source label is not the greater."""

    label_columns: list[str]
    priors: Floats
    attributes: Rows
    """Grouped by label."""
    source_label: Ints
    target_label: Ints
    edge_probability: Floats
    num_nodes: int
    """The size at which the probabilities hold."""
    directed: bool
    weights: Weights | None

    def __post_init__(self) -> None:
        priors, probability = self.priors, self.edge_probability
        require(priors.shape == self.attributes.group_sizes.shape, "each label needs a prior")
        require((priors > 0).all() and abs(priors.sum() - 1) < 1e-6, "the priors must sum to 1")
        require(
            self.source_label.shape == self.target_label.shape == probability.shape == (probability.size,),
            "each pair of labels needs a probability",
        )
        require(((probability > 0) & (probability <= 1)).all(), "probabilities lie between 0 and 1")
        ends = np.append(self.source_label, self.target_label)
        require(((ends >= 0) & (ends < len(priors))).all(), "a pair names a label that does not exist")
        require((np.diff(self.pair_keys()) > 0).all(), "pairs of labels must ascend")
        require(self.directed or (self.source_label <= self.target_label).all(), "a pair is reversed")
        require(self.num_nodes > 1, "probabilities need a size")
        require(
            self.weights is None or self.weights.mixtures.num_pairs == len(probability),
            "each pair of labels needs a mixture",
        )

    def pair_keys(self) -> Ints:
        return self.source_label.astype(np.int64) * len(self.priors) + self.target_label

    def blocks(self, count: Ints) -> Blocks:
        """With this many nodes of each label, and probabilities that keep the mean degree."""
        labels, thinning = len(count), (self.num_nodes - 1) / (count.sum() - 1)
        ends = (self.source_label, self.target_label)
        affinity = sparse.csr_array((self.edge_probability * thinning, ends), shape=(labels, labels))
        if not self.directed:
            affinity = affinity.maximum(affinity.T).tocsr()
        return Blocks(count, np.arange(labels), np.ones(labels), np.ones(labels), affinity, self.directed)


@dataclass(eq=False)
class AGWAN(Model[LabelPairs]):
    """Attribute graphs, weighted and numeric (Davis, Liu and Miller 2013).

    Nodes draw labels from smoothed priors. The labels at its ends give a pair of nodes its chance of
    an edge, and the edge a Gaussian mixture for its numbers. Time is proportional to the edges.
    """

    about = About(
        name="agwan",
        summary="An edge probability and a mixture of weights for each pair of labels",
        keeps=("attribute mixing", "weights by pair of labels", "correlations of numeric edge columns"),
        streams=True,
        paper="Davis, Liu and Miller 2013",
    )

    labels: list[str] | None = setting(
        None, "The node columns whose combinations are the labels; by default, the most telling categories"
    )
    smoothing: float = setting(1.0, "Nodes added to each label's count for its prior", minimum=0, maximum=1e9)
    components: int = setting(10, "The most Gaussians in a mixture", minimum=1, maximum=100)
    transform: str = setting(
        "auto", "The scale on which numbers are Gaussian mixtures", choices=("auto", "linear", "log")
    )

    def learn(self, network: Network, seed: Seed) -> LabelPairs:
        numbers = numeric_columns(network)
        if not numbers:
            inform("No edge column holds numbers, so agwan keeps only the edge probabilities.")
        labels = self._labels(network, numbers)
        _, sizes, label = distinct_rows([np.zeros(network.num_nodes, np.int64), *labels.values()])
        pairs, pair, probability = label_pairs(network, label)
        return LabelPairs(
            label_columns=list(labels),
            priors=(sizes + self.smoothing) / (network.num_nodes + self.smoothing * len(sizes)),
            attributes=Rows.learn(network.node_attributes, network.node_kinds, label),
            source_label=pairs[:, 0],
            target_label=pairs[:, 1],
            edge_probability=probability,
            num_nodes=network.num_nodes,
            directed=network.directed,
            weights=Weights.learn(numbers, pair, self.transform, self.components, seed) if numbers else None,
        )

    def covers(self, parameters: LabelPairs) -> Covered:
        numbers = parameters.weights.columns if parameters.weights else []
        return Covered(tuple(parameters.attributes.names), tuple(column.name for column in numbers))

    def findings(self, parameters: LabelPairs) -> dict[str, Any]:
        found: dict[str, Any] = {
            "label_columns": parameters.label_columns,
            "labels": len(parameters.priors),
            "label_pairs": len(parameters.edge_probability),
        }
        if weights := parameters.weights:
            found["gaussians"] = len(weights.mixtures.means)
            found["transforms"] = {column.name: column.transform for column in weights.columns}
        return found

    def plan(self, parameters: LabelPairs, size: int, seed: Seed) -> Plan:
        count = (
            seed.child("labels").generator().multinomial(size, parameters.priors / parameters.priors.sum())
        )
        structure, weights = parameters.blocks(count).plan(seed), parameters.weights
        first_node, pair_keys = np.append(0, np.cumsum(count)), parameters.pair_keys()

        def node_attributes(nodes: Ints, random: np.random.Generator) -> pl.DataFrame:
            return parameters.attributes.draw(np.searchsorted(first_node, nodes, "right") - 1, random)

        def edges(chunk: int) -> Edges:
            assert weights is not None
            drawn = structure.edges(chunk)
            pair, end = np.empty((2, len(drawn.source)), np.int64)
            runs = find_runs(drawn.source, drawn.target, first_node, pair_keys, pair, end)
            return replace(
                drawn, attributes=weights.draw(pair[:runs], end[:runs], seed.child("weights", chunk))
            )

        return replace(
            structure,
            edges=edges if weights else structure.edges,
            node_attributes=node_attributes if parameters.attributes.columns else None,
        )

    def _labels(self, network: Network, numbers: list[pl.Series]) -> dict[str, Ints]:
        labels = node_labels(network, self.labels)
        if self.labels:
            return labels
        chosen = telling_labels(network, labels, numbers[0] if numbers else None)
        if others := [name for name in labels if name not in chosen]:
            inform(
                "The edges are too few for every combination of labels, so they depend on "
                f"{listed(chosen, 8, quoted=True)} and not on {listed(others, 8, quoted=True)}. "
                "Choose with --set labels=A,B."
            )
        return {name: labels[name] for name in chosen}
