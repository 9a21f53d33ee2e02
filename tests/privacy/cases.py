"""Every kind of query, and networks as matrices, whose neighbours are easy to list."""

import numpy as np

from graphalike.privacy import survey
from graphalike.privacy.protected import Protected
from graphalike.privacy.queries.rows import Company, Mixing, Rows
from graphalike.privacy.queries.structure import Degrees, Directions, LowerDegrees, Pieces, Triangles

LEVELS = 3


def structure_queries(nodes):
    """As a fit asks them, and with cuts so close that small graphs pass them all."""
    return {
        "degrees": Degrees(survey.degree_cuts(nodes)),
        "pieces": Pieces(),
        "lower degrees": LowerDegrees(survey.KNOTS),
        "lower degrees, few knots": LowerDegrees(np.array([1, 2, 3])),
        "triangles": Triangles(survey.TRIANGLE_CUTS[[0, -1]]),
        "triangles by degree": Triangles(survey.TRIANGLE_CUTS),
        "triangles, few cuts": Triangles(np.array([2, 3, 4])),
    }


def row_queries(nodes, directed):
    mixing = {
        f"mixing, cap {cap}, {'whole' if whole else 'by level'}": Mixing(
            0, LEVELS, nodes, cap, directed, whole
        )
        for cap in (1, 2, 4, nodes)
        for whole in (True, False)
    }
    return mixing | {"company": Company(0, nodes), "rows": Rows((0, 1), (LEVELS, 2))}


def all_queries(nodes, directed):
    directions = {"directions": Directions(survey.degree_cuts(nodes))} if directed else {}
    return structure_queries(nodes) | row_queries(nodes, directed) | directions


def protected(matrix, label, directed):
    """The second column follows the first, so that a change of row changes both."""
    label = np.asarray(label)
    return Protected.of(*np.nonzero(matrix), directed, np.column_stack([label, label % 2]))


def toggled(matrix, one, other, directed):
    changed = matrix.copy()
    changed[one, other] = not matrix[one, other]
    if not directed:
        changed[other, one] = changed[one, other]
    return changed


def matrix_of(nodes, pairs):
    matrix = np.zeros((nodes, nodes), bool)
    for one, other in pairs:
        matrix[one, other] = matrix[other, one] = True
    return matrix


def change(query, one, other):
    return int(np.abs(query.count(one) - query.count(other)).sum())
