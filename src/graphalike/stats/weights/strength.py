"""Strengths and singular values. Without a `weight` column every edge weighs 1; a missing weight is 0."""

from typing import Any

import numpy as np
import polars as pl

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, sums_by
from graphalike.runtime.errors import require_some, unknown
from graphalike.stats.structure.degree import Mode
from graphalike.stats.structure.spectrum import MOST_NODES_DENSE


def edge_weights(network: Network) -> Floats:
    if "weight" not in network.edge_kinds:
        return np.ones(network.num_edges)
    column = network.edge_attributes["weight"].to_physical()
    weights = column.cast(pl.Float64, strict=False).to_numpy()
    return np.where(np.isfinite(weights), weights, 0.0)


def relative_weights(network: Network) -> tuple[Floats, float]:
    """The weights over the largest in size, so that no product overflows; and that size."""
    weights = edge_weights(network)
    largest = float(np.abs(weights).max(initial=0)) or 1.0
    return weights / largest, largest


def strengths(network: Network, mode: Mode = "all") -> Floats:
    """The total weight of each node's edges: "all", or those that come "in" or go "out".

    Without direction the three modes agree.
    """
    if mode not in ("all", "in", "out"):
        raise unknown("mode", mode, ("all", "in", "out"))
    ends = {"all": (network.source, network.target), "in": (network.target,), "out": (network.source,)}
    weights, total = edge_weights(network), np.zeros(network.num_nodes)
    with np.errstate(over="ignore", invalid="ignore"):
        for end in ends[mode if network.directed else "all"]:
            total += sums_by(end, weights, network.num_nodes)
    return total


def singular_values(network: Network, k: int = 20, *, tolerance: float = 1e-6) -> Floats:
    """The `k` largest singular values of the weighted adjacency matrix, largest first.

    A network with under `k` nodes gives as many as it has nodes.
    """
    require_some(k=k)
    return decomposition(network, k, tolerance)[0]


def first_singular_vector(network: Network) -> Floats:
    """The size of each node's entry in the left singular vector of the largest singular value."""
    return decomposition(network, 1, 1e-8)[1]


def decomposition(network: Network, k: int, tolerance: float) -> tuple[Floats, Floats]:
    """The top singular values and the first left vector, which is 0 where the matrix is."""
    from scipy.sparse import csr_array
    from threadpoolctl import threadpool_limits

    size, (weights, largest) = network.num_nodes, relative_weights(network)
    if not weights.any():
        return np.zeros(min(k, size)), np.zeros(size)
    matrix = csr_array((weights, (network.source, network.target)), shape=(size, size))
    matrix = matrix if network.directed else matrix + matrix.T
    with threadpool_limits(1), np.errstate(over="ignore"):
        if size <= max(MOST_NODES_DENSE, 2 * k):
            vectors, values, _ = np.linalg.svd(matrix.toarray())
        else:
            vectors, values = _by_lanczos(matrix, k, tolerance)
        return values[:k] * largest, np.abs(vectors[:, 0])


def _by_lanczos(matrix: Any, k: int, tolerance: float) -> tuple[Floats, Floats]:
    from scipy.sparse.linalg import LinearOperator, eigsh

    transposed = matrix.T.tocsr()
    gram = LinearOperator(matrix.shape, lambda vector: matrix @ (transposed @ vector), dtype=np.float64)
    first_guess = np.random.default_rng(0).uniform(size=matrix.shape[0])
    squares, vectors = eigsh(gram, k, which="LA", v0=first_guess, tol=tolerance)
    order = np.argsort(-squares)
    return vectors[:, order], np.sqrt(squares[order].clip(0))
