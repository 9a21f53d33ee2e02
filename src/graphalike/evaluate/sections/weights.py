"""Edge weights, node strengths, and where the heavy edges lie."""

from collections.abc import Iterator

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Tails
from graphalike.evaluate.measures.forms import Number
from graphalike.evaluate.measures.measure import Measure
from graphalike.evaluate.sections.attributes import MOST_COLUMNS
from graphalike.network import Kind, Network, category_codes
from graphalike.runtime.arrays import Floats
from graphalike.stats.adjacency import adjacency, once_per_network
from graphalike.stats.numbers import correlation, numbers_in, ranks
from graphalike.stats.structure.common_neighbours import common_neighbours

MOST_EDGES_EXACT = 1_000_000


def found_in(network: Network) -> bool:
    return "weight" in network.edge_kinds


def weights_of(network: Network) -> Floats:
    """NaN where missing."""
    return numbers_in(network.edge_attributes["weight"])


def measures(real: Network) -> Iterator[Measure]:
    yield Measure("weight", "Weight", "The weight of each edge.", weights_of, Tails("weight", of="edges"))
    yield Measure(
        "strength", "Strength", "The total weight of each node's edges.", stats.strengths, Tails("strength")
    )
    yield Measure(
        "weight_by_node",
        "Heavy edges together",
        "The rank correlation of an edge's weight with the other weights at its two ends.",
        _weight_by_node,
        Number(),
    )
    yield Measure(
        "weight_by_overlap",
        "Heavy edges among friends",
        "The rank correlation of an edge's weight with the share of neighbours that its ends have in common.",
        _weight_by_overlap,
        Number(),
        estimate=lambda network: f"from {MOST_EDGES_EXACT:,} edges" * (network.num_edges > MOST_EDGES_EXACT),
    )
    if columns := real.node_columns(Kind.CATEGORY)[:MOST_COLUMNS]:
        column = max(columns, key=lambda name: abs(np.nan_to_num(_weight_by_likeness(real, name) or 0)))
        yield Measure(
            "weight_by_likeness",
            "Heavy edges among alike nodes",
            f"The rank correlation of an edge's weight with its ends having the same {column}.",
            lambda network: _weight_by_likeness(network, column),
            Number(),
        )


@once_per_network
def _weight_ranks(network: Network) -> Floats:
    return ranks(weights_of(network))


def _sums_at_nodes(network: Network, values: Floats) -> Floats:
    at_source, at_target = (
        np.bincount(end, values, network.num_nodes) for end in (network.source, network.target)
    )
    return (at_source + at_target).astype(np.float64)


def _weight_by_node(network: Network) -> float:
    rank = _weight_ranks(network)

    def of_other_edges(values: Floats) -> Floats:
        sums = _sums_at_nodes(network, values)
        return sums[network.source] + sums[network.target] - 2 * values

    others = of_other_edges(np.isfinite(rank).astype(np.float64))
    return correlation(rank, of_other_edges(np.nan_to_num(rank)) / np.where(others > 0, others, np.nan))


def _weight_by_overlap(network: Network) -> float:
    edges = np.random.default_rng(0).permutation(network.num_edges)[:MOST_EDGES_EXACT]
    source, target, degree = network.source[edges], network.target[edges], stats.degrees(network)
    common = common_neighbours(adjacency(network), source, target)
    return correlation(
        _weight_ranks(network)[edges], ranks(common / (degree[source] + degree[target] - common))
    )


def _weight_by_likeness(network: Network, column: str) -> float | None:
    if column not in network.node_kinds:
        return None
    codes = category_codes(network.node_attributes[column])[0]
    return correlation(
        _weight_ranks(network), (codes[network.source] == codes[network.target]).astype(np.float64)
    )
