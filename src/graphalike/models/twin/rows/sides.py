"""A category that names the two sides of a graph goes on naming them, however few nodes a side has."""

from dataclasses import replace

import numpy as np

from graphalike.columns import Categories
from graphalike.models.twin.attributes.node_columns import NodeColumns
from graphalike.models.twin.blueprint import Blueprint
from graphalike.runtime.arrays import Ints


def naming_columns(blueprint: Blueprint, columns: NodeColumns) -> list[str]:
    labels = [column for column in columns.columns if column.name != columns.time]
    naming = blueprint.rules.naming
    return [each.name for k, each in enumerate(labels) if k == naming and isinstance(each, Categories)]


def with_sides_named(columns: NodeColumns, blueprint: Blueprint, role: Ints) -> NodeColumns:
    side, levels = blueprint.rules.sides(blueprint.inside + blueprint.outside), columns.levels.copy()
    for name in naming_columns(blueprint, columns):
        if side is not None:
            k = columns.names.index(name)
            levels[:, k] = np.where(blueprint.degrees[role] > 0, side[role], levels[:, k])
    return replace(columns, levels=levels)
