"""How much of each node's neighbourhood lies in its own community."""

from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.properties.survey import Survey
from graphalike.rewiring import NeighbourCount

WEIGHT = 0.2


def targets(survey: Survey) -> list[StoredTarget]:
    return [NeighbourCount.alike("community", survey.pairs, survey.community, WEIGHT)]
