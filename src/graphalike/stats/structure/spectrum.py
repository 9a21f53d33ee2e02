"""The largest eigenvalues of the adjacency matrix, ignoring direction."""

from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from graphalike.network import Network
from graphalike.runtime.arrays import Floats
from graphalike.runtime.errors import require_some
from graphalike.stats.adjacency import adjacency

MOST_NODES_DENSE = 300
SINGLE_PRECISION_FROM = 1e-3


def top_eigenvalues(network: Network, k: int = 20, *, tolerance: float = 1e-6) -> Floats:
    """The `k` largest eigenvalues, largest first, each to a relative error of about `tolerance`.

    A network with under `k` nodes gives as many as it has nodes. Above 300 nodes this is the Lanczos
    method, which can miss some repeats of an eigenvalue, as identical components have.
    """
    from scipy.sparse.linalg import LinearOperator, eigsh

    require_some(k=k)
    if network.num_edges == 0:
        return np.zeros(min(k, network.num_nodes))
    graph, size = adjacency(network), network.num_nodes
    if size <= max(MOST_NODES_DENSE, 2 * k):
        values = np.linalg.eigvalsh(graph.matrix().toarray())
    else:
        precision = np.float32 if tolerance >= SINGLE_PRECISION_FROM else np.float64
        matrix = LinearOperator((size, size), graph.neighbour_sums, dtype=precision)
        with _linear_algebra().limit(limits=1):  # its threads would round differently and crowd out ours
            values = eigsh(matrix, k, which="LA", rng=0, tol=tolerance, return_eigenvectors=False)
    return np.sort(values)[::-1][:k].astype(np.float64)


@cache
def _linear_algebra() -> ThreadpoolController:
    return ThreadpoolController()
