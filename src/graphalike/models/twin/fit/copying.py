"""How many real edges a wiring brings back, and how many chance alone would."""

from dataclasses import dataclass

import numpy as np

from graphalike.models.twin.tuning import FIT
from graphalike.network import Network
from graphalike.rewiring import Pairs
from graphalike.rewiring.shuffle import shuffled_within
from graphalike.runtime.arrays import Bools
from graphalike.sampling import Seed
from graphalike.stats import communities
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.fingerprints import (
    FEWEST_NEIGHBOURS,
    fingerprints,
    occurring_once,
    share_among,
)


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
        real = Pairs.of(network)
        shares = (share_among(real.keys(), each.keys()) for each in (trial, rewired))
        return cls(*shares, *matched_nodes(real, [trial, rewired], np.ones(real.num_nodes, bool)))

    @property
    def above_chance(self) -> float:
        return self.reproduced - self.by_chance

    @property
    def matches_few_nodes(self) -> bool:
        share, times_chance = FIT.tolerated_matches
        return self.nodes_matched <= max(share, times_chance * self.nodes_matched_by_chance)

    @property
    def is_low(self) -> bool:
        return self.above_chance <= FIT.tolerated_above_chance and self.matches_few_nodes

    def facts(self) -> dict[str, float]:
        return {"edges_reproduced": self.reproduced, "edges_reproduced_by_chance": self.by_chance}


def matched_nodes(real: Pairs, others: list[Pairs], among: Bools) -> list[float]:
    """In a trial and then a rewiring, the share found of the real nodes that are singled out."""
    graph = adjacency(real.network())
    marks = fingerprints(graph)
    telling = occurring_once(marks)
    telling = telling[np.isin(telling, marks[among[graph.degrees >= FEWEST_NEIGHBOURS]])]
    matched = [share_among(telling, fingerprints(adjacency(each.network()))) for each in others]
    matched[0] *= round(matched[0] * len(telling)) > 1  # one may be an accident
    return matched


def random_rewiring(network: Network, seed: Seed) -> Pairs:
    """It keeps the degrees and the pairs between ordinary communities, and ignores direction."""
    community = communities(network, seed=seed.integer())
    return shuffled_within(Pairs.of(network), community, FIT.passes_by_chance, seed)
