"""Find out whether a network is spatial, and what box it fits."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from graphalike.models.twin.blueprint import FARNESS, Blueprint
from graphalike.models.twin.fit.detail import Trial
from graphalike.models.twin.properties.communities import COMMUNITY
from graphalike.models.twin.properties.cores import LIMIT, SUPPORT
from graphalike.models.twin.properties.distances import WAY_IN
from graphalike.models.twin.space import Space
from graphalike.models.twin.tuning import MAP
from graphalike.network import Network
from graphalike.runtime.arrays import Floats
from graphalike.stats import hop_distribution


def looks_spatial(blueprint: Blueprint) -> bool:
    """No hubs, and paths far longer than a random graph with these degrees would have."""
    degrees = blueprint.degrees[blueprint.component == 0] * 1.0
    if not blueprint.starts_in_pockets or blueprint.rules.forest or len(degrees) < MAP.fewest_nodes:
        return False
    branching = (degrees**2).sum() / max(degrees.sum(), 1) - 1
    has_hubs = degrees.var() > MAP.hubs_from * degrees.mean() ** 2
    at_random = np.log(len(degrees)) / np.log(max(branching, 1.01))
    return not has_hubs and bool(blueprint.mean_distance >= MAP.long_paths * at_random)


def on_a_map(blueprint: Blueprint, space: Space) -> Blueprint:
    """Without the targets that tell where on the real map a node lies."""
    dropped = COMMUNITY, FARNESS, WAY_IN, SUPPORT, LIMIT
    kept = [each for each in blueprint.targets if each.name not in dropped]
    return replace(blueprint, targets=kept, mates=None, space=space)


def best_map(network: Network, usual: Trial, trial_on: Callable[[Space], Trial]) -> Trial | None:
    """A trial on a map, if the `usual` one has the hops wrong and a map has them truer.

    Where edges cannot be short enough for the real mean, the box is made longer instead.
    """
    real, nodes = (
        hop_distribution(network, MAP.sources),
        int(np.count_nonzero(usual.blueprint.component == 0)),
    )

    def hops_in(trial: Trial) -> Floats:
        return hop_distribution(trial.wired.network(), MAP.sources) if trial.wired else real

    (too_far, close_enough), best = MAP.gaps, None
    if (least := _largest_gap(real, hops_in(usual))) < too_far:
        return None
    space = best_space(real, nodes)
    for _ in range(MAP.trials):
        hops = hops_in(trial := trial_on(space))
        if (gap := _largest_gap(real, hops)) < least:
            best, least = trial, gap
        if gap <= close_enough or _mean(hops) > _mean(real):
            break
        space = best_space(
            real, nodes, space.stretch * _mean(hops) / space.hops(nodes).mean(), space.dimension
        )
    return best


def best_space(hops: Floats, nodes: int, stretch: float | None = None, dimension: int = 3) -> Space:
    """For this distribution of hops, with at most this dimension. Without a stretch, it has their mean."""

    def box(dimension: int, aspect: float) -> Space:
        fitting = stretch or _mean(hops) / Space(dimension, aspect, 1.0).hops(nodes).mean()
        return Space(dimension, aspect, float(fitting))

    def misfit(space: Space) -> float:
        expected = np.bincount(np.round(space.hops(nodes)).astype(np.int64))
        return _largest_gap(hops, expected / expected.sum()) + MAP.for_a_third_dimension * (
            space.dimension - 2
        )

    aspects = np.geomspace(1, nodes, MAP.aspects_tried).round(2).tolist()
    return min((box(each, aspect) for each in range(2, dimension + 1) for aspect in aspects), key=misfit)


def _mean(hops: Floats) -> float:
    return float(hops @ np.arange(len(hops)))


def _largest_gap(one: Floats, other: Floats) -> float:
    gaps = np.pad(one, (0, len(other))) - np.pad(other, (0, len(one)))
    return float(np.abs(np.cumsum(gaps)).max())
