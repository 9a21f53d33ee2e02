"""How much of each node's neighbourhood lies in its own community."""

from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.properties.survey import Survey
from graphalike.models.twin.tuning import FIT
from graphalike.rewiring import NeighbourCount

COMMUNITY = "community"


def targets(survey: Survey) -> list[StoredTarget]:
    return [NeighbourCount.alike(COMMUNITY, survey.pairs, survey.community, FIT.community_weight)]
