"""Very large samples: many copies of one wired graph, with its loose edges running between copies."""

import numpy as np

from graphalike.network import Network
from graphalike.runtime.arrays import Bools, Ints
from graphalike.sampling import Plan
from graphalike.sampling.covering import Covering

MULTIPLIERS = 64


def lift(base: Network, size: int, pair: Ints, loose: Bools, random: np.random.Generator) -> Plan:
    """`pair` numbers each edge's pair of nodes, and `loose` goes by pair."""
    copies = -(-size // base.num_nodes)
    stride, shift = _permutations(copies, loose, random)
    covering = Covering(base, copies, loose[pair], stride[pair], shift[pair], base.source < base.target, True)
    return covering.plan(size, (lambda nodes, _: base.node_attributes[nodes]) if base.node_kinds else None)


def _permutations(copies: int, loose: Bools, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Copy k goes to (k * stride + shift) mod copies. Small strides keep the product within 64 bits."""
    strides = np.arange(1, MULTIPLIERS + 1)
    strides = strides[np.gcd(strides, copies) == 1]
    shift = random.integers(copies, size=len(loose))
    stride = random.choice(strides, len(loose))
    first = np.flatnonzero(loose)[:1]
    stride[first], shift[first] = 1, 1 % copies  # one pair runs through every copy in turn
    return stride, shift
