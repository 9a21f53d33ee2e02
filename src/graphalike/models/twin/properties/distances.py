"""Path lengths and connectedness, through each node's farness: its distances from 64 landmarks, summed."""

from dataclasses import replace

import numpy as np

from graphalike.models.twin.blueprint import FARNESS, StoredTarget
from graphalike.models.twin.properties.survey import Survey
from graphalike.models.twin.tuning import FIT
from graphalike.rewiring import Correlation, Firmness, NeighbourCount
from graphalike.stats.structure.hops import farness

WAY_IN = "way in"


def targets(survey: Survey) -> list[StoredTarget]:
    """Far nodes link to each other, and a node with a more central neighbour keeps one."""
    far, pairs = farness(survey.graph, survey.random), survey.pairs
    rank = np.unique(far, return_inverse=True)[1]
    way_in = NeighbourCount(
        WAY_IN, rank, np.zeros_like(rank), rank - 1, rank, FIT.way_in_weight, 0.0, Firmness.STRICT
    )
    in_largest = np.where(survey.component == 0, far, np.nan)
    return [
        replace(way_in, goal=np.minimum(way_in.counts(pairs), 1)),
        Correlation.of(FARNESS, pairs, in_largest, 1.0),
    ]
