"""How many real edges a wiring brings back, and how many chance alone would."""

from dataclasses import dataclass

import numpy as np

from graphalike.models.twin.pairs import Pairs
from graphalike.network import Network
from graphalike.runtime.arrays import Ints, runs_of
from graphalike.runtime.jit import kernel
from graphalike.sampling import Seed
from graphalike.sampling.pair_set import add_pair, has_pair, pair_key, pair_set, remove_pair
from graphalike.sampling.rewiring import add_pairs
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import below
from graphalike.stats import communities
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.fingerprints import fingerprints, occurring_once, share_among

PASSES_BY_CHANCE = 3
TOLERATED_ABOVE_CHANCE = 0.12
TOLERATED_MATCHES = 0.04
MATCHES_BY_ACCIDENT = 1


@dataclass(frozen=True)
class Copying:
    """What a trial wiring brings back of the real network, beside what a `random_rewiring` does."""

    reproduced: float
    """The share of the real pairs, each node matched to the one it was modelled on."""
    by_chance: float
    nodes_matched: float
    """Of the real nodes that their neighbours' degrees single out, the share found again."""
    nodes_matched_by_chance: float

    @classmethod
    def of(cls, network: Network, trial: Pairs, rewired: Pairs) -> "Copying":
        keys, telling = Pairs.of(network).keys(), occurring_once(fingerprints(adjacency(network)))
        matched = [share_among(telling, fingerprints(adjacency(each.network()))) for each in (trial, rewired)]
        matched[0] *= round(matched[0] * len(telling)) > MATCHES_BY_ACCIDENT
        return cls(share_among(keys, trial.keys()), share_among(keys, rewired.keys()), *matched)

    @property
    def above_chance(self) -> float:
        return self.reproduced - self.by_chance

    @property
    def matches_few_nodes(self) -> bool:
        return self.nodes_matched <= max(TOLERATED_MATCHES, 1.5 * self.nodes_matched_by_chance)

    @property
    def is_low(self) -> bool:
        return self.above_chance <= TOLERATED_ABOVE_CHANCE and self.matches_few_nodes

    def facts(self) -> dict[str, float]:
        return {"edges_reproduced": self.reproduced, "edges_reproduced_by_chance": self.by_chance}


def random_rewiring(network: Network, seed: Seed) -> Pairs:
    """It keeps the degrees and the pairs between ordinary communities, and ignores direction."""
    real = Pairs.of(network)
    ends = np.column_stack([real.source, real.target]).ravel()
    community = communities(network, seed=seed.integer())[ends]
    places = np.argsort(community, kind="stable")
    first, count = runs_of(community[places], community[places])
    linked, stream = pair_set(len(real)), seed.stream()
    add_pairs(linked, real.source, real.target, False)
    for _ in range(PASSES_BY_CHANCE):
        _exchange_ends(ends, places, first, count, linked, stream)
    return Pairs(ends[::2], ends[1::2], real.one_way, real.num_nodes)


@kernel
def _exchange_ends(ends: Ints, places: Ints, first: Ints, count: Ints, linked: Ints, stream: Stream) -> None:
    """Each end tries to change places with another of its community. Places 2k and 2k + 1 are a pair."""
    for turn in range(len(places)):
        one, other = places[turn], places[first[turn] + below(stream, count[turn])]
        a, b, c, d = ends[one], ends[one ^ 1], ends[other], ends[other ^ 1]
        if (
            a == d
            or c == b
            or has_pair(linked, pair_key(a, d, False))
            or has_pair(linked, pair_key(c, b, False))
        ):
            continue
        remove_pair(linked, pair_key(a, b, False))
        remove_pair(linked, pair_key(c, d, False))
        add_pair(linked, pair_key(a, d, False))
        add_pair(linked, pair_key(c, b, False))
        ends[one], ends[other] = c, a
