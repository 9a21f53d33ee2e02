"""Whether hubs link to hubs: overall, and between each two doublings of degree."""

import numpy as np

from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.properties.survey import Survey
from graphalike.rewiring import Correlation, MixingMatrix


def targets(survey: Survey) -> list[StoredTarget]:
    doubling = np.log2(np.maximum(survey.degrees, 1)).astype(np.int64)
    return [
        Correlation.of("degree assortativity", survey.pairs, survey.degrees, 1.0),
        MixingMatrix.of("degree mixing", survey.pairs, doubling, 1.0),
    ]
