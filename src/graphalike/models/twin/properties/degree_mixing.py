"""Whether hubs link to hubs: overall, and between each two doublings of degree."""

import numpy as np

from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.properties.survey import Survey
from graphalike.rewiring import Correlation, MixingMatrix

WEIGHT_OF_CORRELATION = 1.0
WEIGHT_OF_TABLE = 0.3


def targets(survey: Survey) -> list[StoredTarget]:
    doubling = np.log2(np.maximum(survey.degrees, 1)).astype(np.int64)
    return [
        Correlation.of("degree assortativity", survey.pairs, survey.degrees, WEIGHT_OF_CORRELATION),
        MixingMatrix.of("degree mixing", survey.pairs, doubling, WEIGHT_OF_TABLE),
    ]
