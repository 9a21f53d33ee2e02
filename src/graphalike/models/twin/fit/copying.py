"""How many real edges a wiring brings back, and how many chance alone would."""

from dataclasses import dataclass

from graphalike.models.twin.tuning import FIT
from graphalike.network import Network
from graphalike.rewiring import Pairs
from graphalike.rewiring.shuffle import shuffled_within
from graphalike.sampling import Seed
from graphalike.stats import communities
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.fingerprints import fingerprints, occurring_once, share_among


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
        matched[0] *= round(matched[0] * len(telling)) > 1  # one may be an accident
        return cls(share_among(keys, trial.keys()), share_among(keys, rewired.keys()), *matched)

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


def random_rewiring(network: Network, seed: Seed) -> Pairs:
    """It keeps the degrees and the pairs between ordinary communities, and ignores direction."""
    community = communities(network, seed=seed.integer())
    return shuffled_within(Pairs.of(network), community, FIT.passes_by_chance, seed)
