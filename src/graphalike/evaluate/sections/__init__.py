"""The sections of a comparison, in the order that reports show them.

To add measures, write a file here with `def measures(real: Network) -> Iterator[Measure]` and put
that function among the parts of a section below, or of a new one. `clustering.py` is a short
example. `compare`, `describe`, `rank`, the JSON and the report then all have them; `rank` takes only
those in the error. A test asks for a row in docs/measures.md for each key.
"""

from graphalike.evaluate.measures.measure import Section
from graphalike.evaluate.sections import (
    affiliation_laws,
    attributes,
    clustering,
    communities,
    degrees,
    distances,
    edge_attributes,
    groups,
    growth,
    joint_shape,
    small_cycles,
    spreading,
    time,
    weighted_structure,
    weights,
)
from graphalike.stats.temporal.arrivals import has_time

SECTIONS = [
    Section(
        "degrees",
        "Degrees",
        "How many neighbours nodes have, and whether hubs link to hubs.",
        [degrees.measures, growth.degree_measures],
    ),
    Section(
        "clustering",
        "Clustering",
        "Whether a node's neighbours are linked to each other.",
        [clustering.measures, growth.clustering_measures],
    ),
    Section(
        "distances",
        "Distances",
        "Whether nodes can reach each other, and in how many steps.",
        [distances.measures, joint_shape.measures],
    ),
    Section(
        "communities",
        "Communities",
        "How clearly the network falls into densely linked parts.",
        [communities.measures],
    ),
    Section(
        "small_cycles",
        "Small cycles",
        "Whether edges lie in tight pockets of triangles and four-cycles.",
        [small_cycles.measures],
    ),
    Section(
        "spreading",
        "Spreading",
        "Which nodes carry the shortest paths, and how far an infection gets.",
        [spreading.measures],
    ),
    Section(
        "attributes",
        "Attributes",
        "What nodes are like, and who links to whom.",
        [attributes.measures, growth.attribute_measures],
        found_in=attributes.found_in,
        remark=attributes.remark,
    ),
    Section(
        "weights",
        "Weights",
        "How heavy edges are, and where the heavy ones lie.",
        [weights.measures, weighted_structure.measures],
        found_in=weights.found_in,
    ),
    Section(
        "edge_attributes",
        "Edge attributes",
        "The values in the other columns of the edge table.",
        [edge_attributes.measures],
        found_in=edge_attributes.found_in,
    ),
    Section(
        "groups",
        "Groups",
        "How large groups are, who joins them, and whether members link to each other.",
        [groups.measures],
        found_in=groups.found_in,
    ),
    Section(
        "affiliation_laws",
        "Affiliation laws",
        "How the edges and triangles inside a group grow with its size.",
        [affiliation_laws.measures],
        found_in=groups.found_in,
        remark=affiliation_laws.remark,
    ),
    Section(
        "time",
        "Time",
        "When nodes arrive, and how far back in time their edges reach.",
        [time.measures, growth.time_measures],
        found_in=has_time,
        remark=time.remark,
    ),
]
