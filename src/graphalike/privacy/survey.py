"""Which counts are released, and how the budget is split. Only public and released values decide that."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from graphalike.privacy.accountant import Accountant, Release
from graphalike.privacy.protected import Protected
from graphalike.privacy.public import Public
from graphalike.privacy.queries.rows import Company, Mixing, Rows
from graphalike.privacy.queries.structure import Degrees, Directions, LowerDegrees, Pieces, Triangles
from graphalike.runtime.arrays import Ints

WEIGHTS = {
    "degrees": 20,
    "directions": 20,
    "pieces": 8,
    "degree mixing": 15,
    "triangles": 10,
    "triangles by degree": 22,
    "mixing": 18,
    "company": 7,
}
"""An edge's budget is shared out by these, among the counts that apply. Columns share the last two."""
ROWS_SHARE = Fraction(1, 4)
"""Of a row's budget, for the rows themselves. The rest is for their mixing."""
LEAST_CAP, PAIRS_PER_CAP = 4, 100
"""Of the mixing of private rows. The second keeps the noise near 2% of a level's pairs."""
MOST_LEVELS, MOST_MIXED = 128, 8
"""Mixing is released for the first so many columns that have no more levels than that."""
MOST_CELLS, MOST_TOGETHER = 4096, 12
"""In the table of several columns together."""
BAND_RATIO = 1.2
KNOTS = 3 ** np.arange(8)
TRIANGLE_CUTS = np.array([2, 4, 8, 16, 32, 64, 128, 256, 4096])

StoredQuery = Degrees | Directions | Pieces | LowerDegrees | Triangles | Mixing | Company | Rows


@dataclass(frozen=True)
class Asked:
    """A release with the fields of its query, so that a stored model does not depend on the numbers above."""

    name: str
    query: StoredQuery
    release: Release


def survey(public: Public, data: Protected, epsilon: float) -> list[Asked]:
    private_rows, nodes = public.rows is None, public.num_nodes
    accountant, found = Accountant(data, epsilon, private_rows), list[Asked]()
    mixed = [k for k, column in enumerate(public.columns) if 1 < column.width <= MOST_LEVELS][:MOST_MIXED]
    applies = {"directions": public.directed, "mixing": mixed, "company": mixed and not private_rows}
    weights = {name: weight for name, weight in WEIGHTS.items() if applies.get(name, True)}
    share = {name: Fraction(weight, sum(weights.values())) for name, weight in weights.items()}

    def ask(name: str, query: StoredQuery, for_an_edge: Fraction, for_a_row: Fraction = Fraction(0)) -> None:
        found.append(Asked(name, query, accountant.release(query, for_an_edge, for_a_row)))

    cuts = degree_cuts(nodes)
    structure: dict[str, StoredQuery] = {
        "degrees": Degrees(cuts),
        "directions": Directions(cuts),
        "pieces": Pieces(),
        "degree mixing": LowerDegrees(KNOTS),
        "triangles": Triangles(TRIANGLE_CUTS[[0, -1]]),
        "triangles by degree": Triangles(TRIANGLE_CUTS),
    }
    for name in filter(share.__contains__, structure):
        ask(name, structure[name], share[name])
    pairs = float(found[0].release.values.sum()) / 2
    for k in mixed:
        column, shares = public.columns[k], (share["mixing"] / len(mixed), (1 - ROWS_SHARE) / len(mixed))
        mixing = _mixing(public, k, pairs, shares[0] * epsilon, shares[1] * epsilon)
        ask(f"mixing of {column.name}", mixing, *shares)
        if not private_rows:
            ask(f"company of {column.name}", Company(k, nodes), share["company"] / len(mixed))
    groups = _grouped(public, epsilon) if private_rows else []
    for rows in groups:
        names = ", ".join(public.columns[k].name for k in rows.columns)
        ask(f"rows of {names}", rows, Fraction(0), (ROWS_SHARE if mixed else Fraction(1)) / len(groups))
    return found


def degree_cuts(nodes: int) -> Ints:
    cuts = BAND_RATIO ** np.arange(math.ceil(math.log(nodes, BAND_RATIO)) + 1)
    return np.unique(np.append(0, cuts.astype(np.int64)).clip(max=nodes - 1))


def _mixing(public: Public, column: int, pairs: float, for_an_edge: float, for_a_row: float) -> Mixing:
    """In as much detail as the released number of `pairs` promises to stand out of the noise."""
    nodes, width = public.num_nodes, public.columns[column].width
    cap, signal = nodes, pairs * for_an_edge
    if public.rows is None:  # a higher cap slights the hubs less, and needs more noise
        cap = int(min(max(LEAST_CAP, 2 * pairs / nodes, pairs * for_a_row / (PAIRS_PER_CAP * width)), nodes))
        signal = pairs / 2 * min(for_an_edge / 3, for_a_row / (2 * cap))
    return Mixing(column, width, nodes, cap, public.directed, signal > width**2)


def _grouped(public: Public, epsilon: float) -> list[Rows]:
    """Neighbouring columns are counted together while a cell's mean is well above its noise."""
    most = min(public.num_nodes * min(epsilon, 10) * ROWS_SHARE / (20 * len(public.columns) or 1), MOST_CELLS)
    groups = list[Rows]()
    for k, column in enumerate(public.columns):
        widths = (*groups[-1].widths, column.width) if groups else ()
        joins = groups and math.prod(widths) <= most and len(widths) <= MOST_TOGETHER
        last = groups.pop() if joins else Rows((), ())
        groups.append(Rows((*last.columns, k), (*last.widths, column.width)))
    return groups
