"""mKPGM's fit by simulated moments (Moreno, Neville and Kirshner 2013).

The edge count fixes the initiator's scale. Its shape and the tied levels are searched by the
cross-entropy method: draw candidates, simulate each, and draw the next around the best.
"""

from dataclasses import dataclass

import numpy as np

from graphalike import stats
from graphalike.models.hierarchical.tying import tied_plan
from graphalike.network import Network
from graphalike.run import collect
from graphalike.runtime.arrays import Floats
from graphalike.runtime.feedback import muted, progress
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Seed
from graphalike.sampling.kronecker import Window
from graphalike.stats.structure.hops import mean_distance

MOMENTS = ("edges", "clustering", "mean distance", "largest component", "linked nodes")
SMALLEST_SCALE = np.array([1, 0.02, 1, 0.1, 0.1])
HOP_SOURCES = 64
CANDIDATES, BEST = 32, 6
REPEATS_OF_BEST = 3
LOWEST_ENTRY = 0.02
FEWEST_BLOCKS = 200  # sampled above the tied levels; with fewer, edge counts swing widely between samples
SETTLED_GAIN = 0.02


@dataclass(frozen=True)
class Match:
    initiator: Floats
    tied: int
    misses: Floats
    """Each moment's relative error, as a root mean square over simulations."""

    @property
    def error(self) -> float:
        return float(np.linalg.norm(self.misses))


def moments_of(network: Network) -> Floats:
    return np.array(
        [
            network.num_edges,
            stats.local_clustering(network).mean(),
            mean_distance(network, HOP_SOURCES),
            np.mean(stats.components(network) == 0),
            np.mean(stats.degrees(network) > 0),
        ]
    )


def match_moments(
    network: Network, order: int, tied: int | None, rounds: int, seed: Seed
) -> tuple[Match, bool]:
    """The best match, and whether the search had stopped gaining."""
    from scipy.stats import qmc  # slow to import, and most commands never need it

    search, random = _Search(network, order, tied, seed), seed.child("candidates").generator()
    points = qmc.LatinHypercube(search.dimensions, seed=random).random(CANDIDATES)
    kept: list[tuple[float, Floats]] = []
    errors: list[float] = []
    with progress("Matching moments", rounds) as advance, muted():
        while len(errors) < rounds and not _settled(errors):
            tried = zip((match.error for match in map_in_order(search.match, points)), points, strict=True)
            kept = sorted([*kept, *tried], key=lambda pair: pair[0])[:BEST]
            best = np.array([point for _, point in kept])
            errors.append(float(np.mean([error for error, _ in kept])))
            steps = random.normal(size=(CANDIDATES // 2, search.dimensions)) * (best.std(axis=0) + 0.03)
            points = np.clip(best[random.integers(BEST, size=len(steps))] + steps, 0, 1)
            advance(1)
    finalists = map_in_order(lambda point: search.match(point, REPEATS_OF_BEST), best)
    return min(finalists, key=lambda match: match.error), _settled(errors)


def _settled(errors: list[float]) -> bool:
    return len(errors) > 3 and errors[-3] - errors[-1] < SETTLED_GAIN


class _Search:
    """A candidate is a point of the unit cube: the initiator's entries, then the tied levels."""

    def __init__(self, network: Network, order: int, tied: int | None, seed: Seed) -> None:
        self.window, self.tied, self.seed = Window(order, network.num_nodes, network.directed), tied, seed
        self.real = moments_of(network)
        self.free = np.triu_indices(order, -order if network.directed else 0)
        self.dimensions = len(self.free[0]) + 1

    def match(self, point: Floats, repeats: int = 1) -> Match:
        shape = np.zeros((self.window.order,) * 2)
        shape[self.free[::-1]] = shape[self.free] = LOWEST_ENTRY + point[:-1]
        initiator = self.window.scaled_to(shape, self.real[0])
        tied = round(point[-1] * self._most_tied(initiator)) if self.tied is None else self.tied
        plans = (tied_plan(initiator, self.window, tied, self.seed.child(repeats, k)) for k in range(repeats))
        gaps = np.array([moments_of(collect(plan)) - self.real for plan in plans])
        return Match(initiator, tied, np.sqrt((gaps**2).mean(axis=0)) / np.maximum(self.real, SMALLEST_SCALE))

    def _most_tied(self, initiator: Floats) -> int:
        growth = np.log(max(initiator.sum(), 1.1))
        return int(np.clip(np.log(self.real[0] / FEWEST_BLOCKS) / growth, 0, self.window.levels - 1))
