"""The annealer's tuning.

A figure is what another value added to the error of the fidelity benchmark's scorer (about 0.012), or to
one of its parts, on real networks. "Judged" marks a value that no such comparison chose.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    tries_per_pair: int = 62
    """Time against fidelity. At 54, a network of mean degree 85 lost 0.007."""
    fewest_tries: int = 3_000_000
    """Blended with the above. Small networks gain from it, for about a second of work. Judged."""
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
    splits_tried: int = 4
    """For an even split, against the same few splits coming back. Judged; fidelity is the same at 1."""
    whole_rounds: tuple[int, float] = (6, 0.5)
    """Only an unsplit round can move a pair between the halves: how often, and its share of a round's
    tries, which makes it about as long. Judged."""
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
    triangle_weight: float = 2.0
    """Against the other targets. At 4: +0.001; 1 did about as well."""
    clique_power: float = 0.5
    """A clique member's weight falls by this power of its triangles. At 1: clustering +0.005."""
    clustering_steering: tuple[float, float] = (0.5, 0.06)
    """The gain and the largest surplus heeded: speed against overshoot. Best of a few; unsteered: +0.008."""
    strongest_pull: float = 1.5
    """On path lengths, so that a goal out of reach cannot outweigh the others. Judged."""
    reconnection: tuple[int, int] = (20, 64)
    """The most passes, and the swaps weighed for each piece: time against harm to the targets. Judged."""
    stub_search: tuple[int, int] = (512, 2000)
    """Stubs scanned for a partner, then pairs tried for a split: time against edges lost. Judged."""


TUNING = Tuning()
