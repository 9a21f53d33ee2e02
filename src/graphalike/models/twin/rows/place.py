"""What a fresh row may depend on of a node's place. Stored models depend on these numbers."""

import numpy as np

from graphalike.columns.trees import Field
from graphalike.models.twin.blueprint import Blueprint
from graphalike.rewiring import OUT
from graphalike.runtime.arrays import Bools, Ints

DEGREE_BANDS, PARTS = 256, 64


def place_of(blueprint: Blueprint, leaf: int) -> list[Field]:
    """The degree, the community if it is large, and what there is of direction or of two sides."""
    named = np.where(in_small_community(blueprint, leaf), -1, blueprint.community)
    communities, community = np.unique(named, return_inverse=True)
    place = [
        Field(degree_band(blueprint.degrees), DEGREE_BANDS, True),
        Field(community, len(communities), False),
    ]
    if blueprint.directed:
        place += [Field(degree_band(each), DEGREE_BANDS, True) for each in blueprint.arcs.T]
        leaving = (blueprint.arcs[:, 0] + 0.5) / (blueprint.arcs.sum(axis=1) + 1)
        place.append(Field((leaving * PARTS).astype(np.int64), PARTS, True))
    if (sends := (blueprint.inside + blueprint.outside)[:, OUT] > 0).any():
        place.append(Field(sends.astype(np.int64), 2, False))
    if blueprint.rules.side is not None:
        place.append(Field(blueprint.rules.side.astype(np.int64), 2, False))
    return place


def in_small_community(blueprint: Blueprint, leaf: int) -> Bools:
    return np.bincount(blueprint.community)[blueprint.community] < leaf


def degree_band(degrees: Ints) -> Ints:
    """Eight to each doubling."""
    return np.asarray(np.minimum(np.round(8 * np.log2(degrees + 1)), DEGREE_BANDS - 1), np.int64)
