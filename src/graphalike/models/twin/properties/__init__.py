"""The properties that `twin` keeps beyond degrees, triangles and links between communities.

Each is one module whose `targets` turns a survey of the real network into targets for
`graphalike.rewiring`. To keep something new, write such a module and list it here.
"""

from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.properties import (
    arrival,
    attributes,
    communities,
    cores,
    cycles,
    degree_mixing,
    distances,
)
from graphalike.models.twin.properties.survey import Survey

PROPERTIES = (degree_mixing, communities, cores, cycles, distances, attributes, arrival)


def all_targets(survey: Survey) -> list[StoredTarget]:
    return [target for part in PROPERTIES for target in part.targets(survey)]
