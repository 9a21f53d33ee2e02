"""How node attributes mix across edges. An undirected edge counts once in each direction."""

import numpy as np
import polars as pl

from graphalike.network import Kind, Network, category_codes
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import unknown
from graphalike.runtime.memory import require_memory
from graphalike.stats.numbers import as_numbers, correlation


def mixing_matrix(network: Network, column: str) -> Floats:
    """Entry (a, b) is the share of edges that run from the a-th value of `column` to the b-th.

    Values are in sorted order, and a missing value is a category of its own, the last.
    """
    codes, values = category_codes(node_column(network, column))
    require_memory(
        16 * len(values) ** 2, f"The mixing matrix of {column!r}", "Choose a column with fewer values."
    )
    return mixing_of(network, codes, len(values))


def assortativity(network: Network, column: str) -> float:
    """How much more often than by chance edges join alike nodes (Newman 2003), from -1 to 1.

    For a number or a time it is `edge_correlation`. Among categories, a missing value is one of
    its own. NaN where all linked nodes have the same value.
    """
    values = node_column(network, column)
    if network.node_kinds[column] in (Kind.NUMBER, Kind.TIME):
        return edge_correlation(network, column)
    return assortativity_of(network, category_codes(values)[0])


def edge_correlation(network: Network, column: str, other: str | None = None) -> float:
    """Pearson's correlation of `column` at an edge's source with `other` (or itself) at its target.

    Each holds numbers, times or two categories, which count as 0 and 1 in sorted order. Edges
    with a missing value are left out. NaN where either is constant.
    """
    here, there = (as_numbers(node_column(network, name)) for name in (column, other or column))
    source, target = both_ways(network)
    return correlation(here[source], there[target])


def mixing_of(network: Network, codes: Ints, levels: int) -> Floats:
    cells = codes[network.source] * levels + codes[network.target]
    counts = np.bincount(cells, minlength=levels**2).reshape(levels, levels)
    counts = counts if network.directed else counts + counts.T
    return counts / max(counts.sum(), 1)


def assortativity_of(network: Network, codes: Ints) -> float:
    if network.num_edges == 0:
        return np.nan
    here, there = codes[network.source], codes[network.target]
    leaving, entering = (np.bincount(end, minlength=codes.max() + 1) / len(end) for end in (here, there))
    if not network.directed:
        leaving = entering = (leaving + entering) / 2
    by_chance = (leaving * entering).sum()
    return float(((here == there).mean() - by_chance) / (1 - by_chance)) if by_chance < 1 else np.nan


def both_ways(network: Network) -> tuple[Ints, Ints]:
    if network.directed:
        return network.source, network.target
    return np.append(network.source, network.target), np.append(network.target, network.source)


def node_column(network: Network, name: str) -> pl.Series:
    if name not in network.node_kinds:
        raise unknown("node attribute", name, network.node_kinds)
    return network.node_attributes[name]
