"""On a first `mimic`, a helper process runs later stages on a made-up network, to compile their kernels."""

from contextlib import AbstractContextManager

import numpy as np
import polars as pl

from graphalike import rewiring, stats
from graphalike.network import Kind, Network
from graphalike.rewiring.shuffle import shuffled_within
from graphalike.runtime.helper import compiling_ahead
from graphalike.sampling import Seed

MOST_NODES = 600


def rehearsing(real: Network, model: str, shareable: bool) -> AbstractContextManager[None]:
    """These arguments are all that the helper learns of the real network."""
    return compiling_ahead(
        rehearse,
        nodes=min(real.num_nodes, MOST_NODES),
        directed=real.directed,
        kinds=[kind for kind in (Kind.CATEGORY, Kind.NUMBER) if real.node_columns(kind)],
        twin=model == "twin",
        shareable=shareable,
    )


def rehearse(nodes: int, directed: bool, kinds: list[str], twin: bool, shareable: bool) -> None:
    """The annealer is left out, because its variant depends on what the fit finds in the real network."""
    real, sample = (made_up(nodes, directed, kinds, seed) for seed in range(2))
    if twin:  # the fit starts with communities, and comes to these next
        stats.hop_distribution(real)
        stats.core_numbers(real)
        stats.triangles(real)
        shuffled_within(rewiring.Pairs.of(real), np.zeros(nodes, np.int64), 1, Seed(0))
        rewiring.wire(rewiring.stub_counts([1, 1]), rewiring.Constraints(), [], Seed(0))
    from graphalike.evaluate import compare

    compare(real, sample).html(shareable=shareable)


def made_up(nodes: int, directed: bool, kinds: list[str], seed: int) -> Network:
    """Each node links to a few of those just before it."""
    random = np.random.default_rng(seed)
    source = np.repeat(np.arange(1, nodes), 3)
    source, target = np.unique([source, np.maximum(source - random.integers(1, 12, len(source)), 0)], axis=1)
    values = {Kind.CATEGORY: random.choice(["a", "b", "c"], nodes), Kind.NUMBER: random.random(nodes)}
    columns = pl.DataFrame({str(kind): values[Kind(kind)] for kind in kinds})
    return Network(source, target, nodes, directed=directed, node_attributes=columns)
