"""Outbreaks, as bond percolation. Direction is ignored.

Edges open from the luckiest to the unluckiest, so one union-find pass serves every chance
(Newman and Ziff 2000).
"""

import numpy as np
from numpy.typing import ArrayLike

from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import GraphalikeError, require_some
from graphalike.runtime.jit import kernel
from graphalike.runtime.threads import map_in_order
from graphalike.stats.adjacency import adjacency

EDGES_PER_PART = 500_000


def outbreak_sizes(network: Network, chances: ArrayLike, *, rounds: int = 16, seed: int = 0) -> Floats:
    """The share of nodes in the largest piece, when each edge passes an infection with a given chance.

    There is a row for each round and a column for each of the `chances`.
    """
    require_some(rounds=rounds)
    wanted = np.asarray(chances, np.float64)
    if wanted.ndim != 1 or not ((wanted >= 0) & (wanted <= 1)).all():
        raise GraphalikeError("chances must be a list of numbers from 0 to 1.")
    steps, column = np.unique(wanted, return_inverse=True)
    graph = adjacency(network)
    owners, size = graph.owners, graph.num_nodes
    once = owners < graph.neighbours
    pairs = owners[once].astype(np.int64) << 32 | graph.neighbours[once]
    each = 1 + EDGES_PER_PART // max(len(pairs) + size, 1)

    def of_part(first: int) -> Ints:
        random = np.random.default_rng([seed, first])
        largest = np.zeros((min(each, rounds - first), len(steps)), np.int64)
        for row in largest:
            opened = np.cumsum(random.multinomial(len(pairs), np.diff(steps, prepend=0, append=1)))
            _join(random.permutation(pairs), opened, np.full(size, -1, np.int32), row)
        return largest

    largest = np.concatenate(list(map_in_order(of_part, range(0, rounds, each))))
    return np.asarray(np.minimum(largest[:, column], size) / max(size, 1))


@kernel
def _join(pairs: Ints, opened: Ints, parent: Ints, largest: Ints) -> None:
    """A root's `parent` is minus the size of its piece."""
    done, most = 0, 1
    for step in range(len(largest)):
        for at in range(done, opened[step]):
            one, other = pairs[at] >> 32, pairs[at] & 0xFFFFFFFF
            while parent[one] >= 0:  # the smaller piece goes under the larger, so no climb exceeds log n
                one = parent[one]
            while parent[other] >= 0:
                other = parent[other]
            if one != other:
                if parent[one] > parent[other]:
                    one, other = other, one
                parent[one] += parent[other]
                parent[other] = one
                most = max(most, -parent[one])
        done, largest[step] = opened[step], most
