"""Hand a blueprint to the rewiring engine."""

import numpy as np

from graphalike import rewiring
from graphalike.models.twin.blueprint import AGES, FARNESS, Blueprint
from graphalike.models.twin.start.maps import wired_on_a_map
from graphalike.models.twin.start.pockets import fresh_pockets
from graphalike.models.twin.tuning import FIT
from graphalike.rewiring import Pairs
from graphalike.rewiring.tuning import AFTER_A_HEAD_START, TUNING
from graphalike.sampling import Seed


def wired(blueprint: Blueprint, effort: float, seed: Seed, whole: int = 0) -> Pairs:
    """A part of a network of `whole` pairs gets as many tries for each as that would."""
    if blueprint.space:
        return wired_on_a_map(blueprint, blueprint.space, effort, seed)[0]
    targets: list[rewiring.Target] = [rewiring.Triangles("triangles", blueprint.triangles)]
    for each in blueprint.targets:
        if isinstance(each, rewiring.Correlation) and each.name == FARNESS:
            largest = np.flatnonzero(blueprint.component == 0)
            each = rewiring.MeanDistance(**vars(each), hops=blueprint.mean_distance, measured=largest)
        targets.append(each)
    difficulty = FIT.difficulty_of_time if any(target.name == AGES for target in targets) else 1
    pockets = fresh_pockets(blueprint, seed.child("pockets")) if blueprint.starts_in_pockets else None
    stubs = blueprint.inside + blueprint.outside
    tuning = AFTER_A_HEAD_START if pockets else TUNING
    if whole:
        effort *= tuning.tries_each(whole, difficulty) / tuning.tries_each(stubs.sum() // 2, difficulty)
    return rewiring.wire(
        stubs, blueprint.constraints(), targets, seed, effort, difficulty, pockets, tuning=tuning
    )
