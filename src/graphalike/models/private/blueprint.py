"""Draw a blueprint like `twin`'s from the released counts. Its roles are made up, and are no real node's."""

import numpy as np

from graphalike.models.private import communities, shape
from graphalike.models.private.degrees import degrees_of, stubs_of, with_pieces
from graphalike.models.private.homophily import like_neighbours
from graphalike.models.private.parameters import PrivateParameters
from graphalike.models.private.rows import placed, rows_of
from graphalike.models.private.tables import Table, mixing_target
from graphalike.models.private.tuning import PRIORS
from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.properties.attributes import ALIKE, MIXING
from graphalike.privacy.queries.rows import Mixing
from graphalike.rewiring import Firmness, NeighbourCount
from graphalike.runtime.arrays import Floats, Ints
from graphalike.sampling import Seed


def drawn_blueprint(parameters: PrivateParameters, seed: Seed) -> tuple[Blueprint, Ints]:
    """Also each role's levels."""
    random = seed.generator()
    stubs, rows = stubs_of(parameters, degrees_of(parameters), random), rows_of(parameters, random)
    tables = [Table.of(*each, rows, stubs.sum(axis=1)) for each in parameters.released(Mixing)]
    tables.sort(key=lambda table: -table.assortativity)
    rows = placed(rows, stubs, tables, random)
    leading = tables[0] if tables and tables[0].assortativity > PRIORS.leading else None
    lead = rows[:, leading.column] if leading else np.zeros(len(rows), np.int64)
    stubs, component = with_pieces(parameters, stubs, lead, random)
    degrees = stubs.sum(axis=1)

    bands = shape.Bands.of(degrees)
    joint = shape.joint_degrees(parameters, bands)
    clustering = shape.clustering(parameters, bands, joint)
    targets, alike = shape.degree_targets(bands, joint), degrees
    mixing: Floats = np.ones((1, 1))
    for table in tables:
        name, label = parameters.public.columns[table.column].name, rows[:, table.column]
        shares, weight = table.among(label, stubs), len(tables) ** -0.5
        goal = like_neighbours(parameters, table.column, shares, label, degrees, random)
        firmness = Firmness.AT_EXTREMES if table is tables[0] else Firmness.SOFT
        targets.append(NeighbourCount(ALIKE + name, label, label, label, goal, weight, weight, firmness))
        targets.append(mixing_target(MIXING + name, label, shares, stubs, weight))
        mixing, alike = (shares, goal) if table is leading else (mixing, alike)

    at_random, stretch = communities.distances(degrees, component, clustering, seed.child("distances"))
    triangles = shape.triangle_goals(clustering, degrees, random) * (component == 0)
    is_lone, lead = component < 0, np.where(component == 0, lead, -1)
    component = np.where(is_lone, component.max() + 1, component)
    community = communities.communities(lead.clip(0), degrees, component, random)
    kept = communities.kept_inside(community, degrees, alike, triangles, stretch, random)
    targets.append(communities.farness(degrees, component, stretch, random))

    order = np.argsort(community, kind="stable")
    community, inside, links = communities.partition(
        community[order], lead[order], stubs[order], alike[order], kept[order], mixing, seed.child("links")
    )
    blueprint = Blueprint(
        component=component[order],
        connected=np.bincount(component, is_lone) == 0,
        community=community,
        inside=inside,
        outside=stubs[order] - inside,
        links=links,
        triangles=triangles[order],
        targets=[target.for_nodes(order) for target in targets],
        mean_distance=at_random * (1 + stretch),
        directed=parameters.public.directed,
        starts_in_pockets=True,
    )
    return blueprint, rows[order]
