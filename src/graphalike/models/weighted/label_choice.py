"""Which of several node labels to combine. The table of all combinations would be a copy of the network."""

import numpy as np
import polars as pl

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints, distinct_rows, sums_by

EDGES_PER_PAIR = 10


def label_pairs(network: Network, label: Ints) -> tuple[Ints, Ints, Floats]:
    """The sorted pairs of labels that have an edge, each edge's pair, and each pair's edge probability."""
    ends = label[network.source], label[network.target]
    pairs, edges, pair = distinct_rows(
        list(ends) if network.directed else [np.minimum(*ends), np.maximum(*ends)]
    )
    sizes, alike = np.bincount(label).astype(np.float64), pairs[:, 0] == pairs[:, 1]
    cells = sizes[pairs[:, 0]] * (sizes[pairs[:, 1]] - alike) / (1 if network.directed else 1 + alike)
    return pairs, pair, edges / cells


def telling_labels(network: Network, labels: dict[str, Ints], weight: pl.Series | None) -> list[str]:
    """The label that best explains edges and weights, then the next best while edges fill the table."""
    if len(labels) < 2:
        return list(labels)
    known = None if weight is None else weight.to_physical().rank().fill_null(strategy="mean")
    ranks = None if known is None else known.to_numpy().astype(np.float64)
    best, *others = sorted(labels, key=lambda name: -_explained(network, labels[name], ranks))
    chosen, combination = [best], labels[best]
    for name in others:
        _, sizes, finer = distinct_rows([combination, labels[name]])
        if _table_size(network, len(sizes)) * EDGES_PER_PAIR <= network.num_edges:
            chosen, combination = [*chosen, name], finer
    return [name for name in labels if name in chosen]


def _table_size(network: Network, labels: int) -> int:
    return labels**2 if network.directed else labels * (labels + 1) // 2


def _explained(network: Network, label: Ints, ranks: Floats | None) -> float:
    """The log-likelihood of a rate and a mean weight for each pair, less the Bayesian penalty for them."""
    _, pair, probability = label_pairs(network, label)
    edges = np.bincount(pair)
    likelihood = edges @ np.log(probability)
    if ranks is not None and ranks.var() > 0:
        unexplained = (ranks - (sums_by(pair, ranks) / edges)[pair]).var() / ranks.var()
        likelihood -= network.num_edges / 2 * np.log(max(unexplained, 1 / network.num_edges))
    return float(likelihood - _table_size(network, int(label.max()) + 1) * np.log(network.num_edges) / 2)
