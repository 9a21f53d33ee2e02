"""Four-cycles, and with them the small dense pockets where they gather."""

import numpy as np

from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.properties.survey import Survey
from graphalike.models.twin.tuning import FIT
from graphalike.rewiring import Correlation, CycleTotal, FourCycles
from graphalike.stats.adjacency import adjacency

NAME = "four-cycles"


def targets(survey: Survey, dearest: tuple[int, int] = FIT.dearest_cycles) -> list[StoredTarget]:
    degrees, goal, (for_one, for_all) = survey.degrees * 1.0, survey.four_cycles, dearest
    reads = degrees @ adjacency(survey.graph).neighbour_sums(degrees) / 2
    if reads <= max(for_one * len(survey.pairs), for_all):
        return [FourCycles(NAME, goal)]
    density = Correlation.of(NAME, survey.pairs, np.sqrt(goal / np.maximum(degrees, 1)), 1.0)
    return [CycleTotal(**vars(density), cycles=goal)]
