"""The annealer's tuning.

A figure is what another value added to the error of the fidelity benchmark's scorer (about 0.012), or to
one of its parts, on real networks. "Judged" marks a value that no such comparison chose.
"""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Tuning:
    tries_per_pair: int = 62
    """Time against fidelity. At 54, a network of mean degree 85 lost 0.007."""
    fewest_tries: int = 3_000_000
    """Blended with the above. Small networks gain from it, for about a second of work. Judged."""
    blend: int = 2
    """The norm by which those two are blended. A higher one gives networks of middling size fewer."""
    most_tries_per_pair: int = 1000
    """Keeps tiny graphs quick. Judged."""
    degree_power: float = 0.75
    """Of a node's share of the tries. At 1, hubs starve the rest: clustering by degree +0.012."""
    pressed_attention: int = 3
    """Further shares for the nodes that a controller names. Without: clustering +0.013."""
    miss_attention: tuple[int, int] = (16, 4)
    """Further shares for each unit of relative miss in triangles, and the most. Without: up to +0.0015."""
    rounds: int = 48
    """Goals are steered between rounds, which costs time. At 24: +0.002."""
    first_round_with_triangles: int = 6
    """Rounds before it are cheap, and put labels and cores roughly in place. At 0: +0.001."""
    distance_steering: tuple[int, int] = (13, 4)
    """The first round, and the rounds between searches. From 19, too few steps remain; from 0: +0.002."""
    first_round_steering_clustering: int = 19
    """Earlier, steering chases gaps that are still shrinking. The best of a few tried."""
    first_temperature: float = 0.2
    """Escape from local minima against time to settle. 0.05 and 0.8 did as well."""
    repair_rounds: int = 24
    """The most; they stop once no node needs one. Without: transitivity +0.026, cores +0.015."""
    repair_share: float = 1 / 16
    """Of a round's tries. Repair mends cores at the cost of triangles. Judged."""
    fewest_edges_to_repair: int = 7
    """At a node with fewer, each miss mended costs a triangle. At 0: +0.003."""
    fewest_pairs_to_split: int = 20_000
    """Between two threads, which costs a copy of the counts each round. Judged."""
    further_parts: tuple[int, int, float] = (2, 40_000, 0.2)
    """The most parts, the fewest pairs in each of more than two, and the largest share of pairs between
    blocks that allows more than two. Those pairs wait until their blocks meet in a part. Judged."""
    splits_tried: int = 4
    """For an even split, against the same few splits coming back. Judged; fidelity is the same at 1."""
    whole_rounds: tuple[int, float] = (6, 0.5)
    """Only an unsplit round can move a pair between the parts: how often, and its share of a round's
    tries, which makes it about as long. Judged."""
    always_whole_rounds: bool = True
    """Or only where the two largest blocks would seldom meet in a part."""
    pace: tuple[float, float] = (1.0, 0.01)
    """The least share of its tries that a round gets, and the fall in energy a try that earns all."""
    closing_shares: tuple[float, float] = (0.9, 0.3)
    """Of proposals, at nodes short of triangles and at others. With one share: clustering +0.02."""
    hollow_share: float = 0.1
    """With fewer of its stubs inside, a block is searched directly, which takes one more read. Judged."""
    most_draws: int = 5
    """Among which a closing swap gives up the edge in fewest triangles; each costs time. At 1: +0.008."""
    dearest_swap: int = 3000
    """In neighbours read. Dearer swaps are tried less often, which bounds the cost among hubs. Judged."""
    breakout_growth: float = 1.2
    """Of the weight on a lasting miss, each round, at other targets' expense. At 1: +0.002; 1.5 as 1.2."""
    strict_growth: float = 1.2
    """Likewise, for strict counts."""
    full_pressure_from: int = 0
    """Tries a pair. With fewer, that growth and the repair are eased in proportion, since they break
    triangles that no tries are left to mend. Without, at 22 tries: clustering by degree +0.08."""
    triangle_weight: float = 2.0
    """Against the other targets. At 4: +0.001; 1 did about as well."""
    clique_power: float = 0.5
    """A clique member's weight falls by this power of its triangles. At 1: clustering +0.005."""
    clustering_steering: tuple[float, float] = (0.5, 0.06)
    """The gain and the largest surplus heeded: speed against overshoot. Best of a few; unsteered: +0.008."""
    whole_clique_weight: float = 1.0
    """Times the weight of a member whose clique is whole when triangles are first counted."""
    cycle_checks: tuple[int, int, float] = (4, 3, 0.04)
    """The first round in which four-cycles are counted, the rounds between counts, and the miss tolerated."""
    cycle_weights: tuple[float, float, float] = (0.1, 0.3, 5.0)
    """Of each node's, of those at nodes with few, and of their sum. With the first at 1: clustering +0.05.
    Without the second, a road map has a third of its four-cycles; without the third, 0.2 more or fewer."""
    rare_cycles: tuple[float, float] = (0.0, 0.0)
    """The second weight rises to this times the pairs for each four-cycle, up to a most. Without, other
    targets leave a sparse edge type an eighth of its four-cycles."""
    dearest_cycle: float = 0.3
    """The most that the sum's miss makes one worth."""
    cycle_steering: tuple[float, float] = (0.3, 0.2)
    """The gain, and the largest shortfall heeded."""
    longer_share: float = 0.5
    """Of proposals at nodes short of four-cycles, those that would close one. 0.2 and 0.8 did as well."""
    cycle_probes: tuple[int, float, float] = (64, 0.4, 0.25)
    """For `CycleTotal`: the nodes counted, the correlation for a unit of surplus, and the most in all."""
    length_steering: tuple[int, int, float, float] = (2, 2, 1.5, 3.0)
    """The first round, the rounds between searches, the gain, and the highest price of a squared length."""
    stray_edges: tuple[float, float] = (2.5, 10.0)
    """The length from which an edge is one, and the further shares of tries for each unit beyond."""
    first_length: float = 1.5
    """The first goal for the mean squared length, by the median at the start, which ignores strays."""
    strongest_pull: float = 1.5
    """On path lengths, so that a goal out of reach cannot outweigh the others. Judged."""
    reconnection: tuple[int, int] = (20, 64)
    """The most passes, and the swaps weighed for each piece: time against harm to the targets. Judged."""
    dense_link: float = 0.3
    """The share of all possible pairs between two blocks, from which `ByLinks` deals their stubs evenly."""
    stub_search: tuple[int, int] = (512, 2000)
    """Stubs scanned for a partner, then pairs tried for a split: time against edges lost. Judged."""

    def tries_each(self, pairs: int, difficulty: float) -> float:
        parts = self.fewest_tries / max(pairs, 1), self.tries_per_pair * difficulty
        return min(float(np.linalg.norm(parts, self.blend)), self.most_tries_per_pair)

    def eased(self, tries_per_pair: float) -> "Tuning":
        share = min(tries_per_pair / self.full_pressure_from, 1) if self.full_pressure_from else 1
        growth, rounds = self.strict_growth**share**0.5, round(self.repair_rounds * share)
        return replace(self, strict_growth=growth, repair_rounds=rounds)


TUNING = Tuning()
"""From a random start. Models without a head start were stored under it, and depend on it."""

AFTER_A_HEAD_START = replace(
    TUNING,
    tries_per_pair=20,
    fewest_tries=2_500_000,
    blend=6,
    pressed_attention=1,
    rounds=32,
    first_round_with_triangles=0,
    distance_steering=(7, 3),
    first_round_steering_clustering=10,
    fewest_edges_to_repair=15,
    repair_share=1 / 24,
    clique_power=0,
    further_parts=(8, 40_000, 0.2),
    always_whole_rounds=False,
    pace=(0.25, 0.004),
    breakout_growth=1.29,
    full_pressure_from=150,
    whole_clique_weight=10,
)

BETWEEN_BLOCKS = replace(
    AFTER_A_HEAD_START,
    rounds=16,
    fewest_tries=300_000,
    blend=2,
    first_round_steering_clustering=6,
    cycle_checks=(0, 2, 0.04),
    rare_cycles=(0.3, 10.0),
)
"""For one edge type of a typed network, whose small blocks are its head start."""
