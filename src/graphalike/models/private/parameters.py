"""All that a fitted `private` model knows."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from graphalike.privacy.accountant import Release
from graphalike.privacy.public import Public
from graphalike.privacy.queries.query import Query
from graphalike.privacy.queries.rows import Company, Mixing, Rows
from graphalike.privacy.queries.structure import Degrees, Directions, LowerDegrees, Pieces, Triangles
from graphalike.privacy.survey import Asked
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require

Kind = TypeVar("Kind", bound=Query)

LONGEST_TABLE = 2**13


@dataclass(frozen=True)
class PrivateParameters:
    public: Public
    asked: list[Asked]

    def __post_init__(self) -> None:
        needed = {Degrees, Pieces, LowerDegrees, Triangles, *[Directions] * self.public.directed}
        require(needed <= {type(each.query) for each in self.asked}, "a release is missing")
        for each in self.asked:
            require(len(each.release.noisy) == self._cells(each.query), "a release must fit its query")

    def _cells(self, query: Query) -> int | None:
        """None for a query that no fit with these public facts would ask."""
        nodes, widths = self.public.num_nodes, dict(enumerate(each.width for each in self.public.columns))
        match query:
            case Degrees(cuts) | Triangles(cuts) if _rise(cuts, max(nodes, LONGEST_TABLE)):
                return len(cuts) - 1
            case Directions(cuts) if _rise(cuts, nodes):
                return 2 * len(cuts) - 1
            case LowerDegrees(knots) if _rise(knots, LONGEST_TABLE):
                return len(knots)
            case Mixing() if (query.width, query.nodes) == (widths.get(query.column), nodes):
                return int(query.cells.max()) + 1 if query.width < LONGEST_TABLE and query.cap > 0 else None
            case Rows(columns) if query.widths == tuple(map(widths.get, columns)):
                return math.prod(query.widths)
        return {Pieces: 1, Company: 2}.get(type(query))

    def released(self, kind: type[Kind]) -> list[tuple[Kind, Release]]:
        return [(each.query, each.release) for each in self.asked if isinstance(each.query, kind)]


def _rise(cuts: Ints, most: int) -> bool:
    return cuts.ndim == 1 and len(cuts) > 1 and bool((np.diff(cuts, prepend=-1, append=most + 1) > 0).all())
