"""The geometry of a schema's diagram, in layers (Sugiyama, Tagawa and Toda 1981).

Node types take the even layers. An edge type's label stands in an odd one, which keeps several keys
between two tables apart, and gives a key to the same table its loop. The work is done along the layers
and across them; at the end, along is to the right, or upwards if that fits the page better.
"""

from dataclasses import dataclass, field
from itertools import combinations, pairwise
from statistics import fmean

import numpy as np

from graphalike.report.charts import Outline, Part

PAGE_WIDTH = 1040
LONGEST_NAME = 28
GAP_ALONG, GAP_ACROSS, GAP_OF_PORTS, MARGIN, ARROW = 30, 12, 11, 6, 8
SWEEPS = 12
LOOSE_IN_A_ROW = 5


@dataclass(eq=False)
class Spot:
    """A box, a label, or a point where a line passes through a layer."""

    layer: int
    width: float = 0
    height: float = 0
    x: float = 0
    y: float = 0
    across: float = 0
    linked: list["Spot"] = field(default_factory=list)


@dataclass(frozen=True)
class Diagram:
    width: float
    height: float
    spots: list[Spot]
    """For each part of the outline, with its centre."""
    lines: dict[int, tuple[str, str]]
    """For each edge type, the outlines of its line and of its arrowhead."""


def shortened(name: str) -> str:
    return (
        name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME // 2]}…{name[1 - LONGEST_NAME // 2 :]}"
    )


def diagram(outline: Outline) -> Diagram:
    layers = _layers(outline)
    sideways = _drawn(outline, layers, upright=False)
    if sideways.width <= 1.15 * PAGE_WIDTH:
        return sideways
    return min(sideways, _drawn(outline, layers, upright=True), key=lambda each: each.width)


def _layers(outline: Outline) -> list[int]:
    """Targets come after their sources, unless that closes a cycle, and lines are as short as can be."""
    from scipy.optimize import linprog

    count = sum(part.ends is None for part in outline)
    reaches, arcs = np.eye(count, dtype=bool), []
    for ends in (part.ends for part in outline if part.ends and part.ends[0] != part.ends[1]):
        low, high = ends[::-1] if reaches[ends[1], ends[0]] else ends
        reaches |= np.outer(reaches[:, low], reaches[high])
        arcs.append(np.eye(1, count, low)[0] - np.eye(1, count, high)[0])
    layers = np.zeros(count)
    if arcs:
        layers = linprog(0.001 / count - np.sum(arcs, axis=0), arcs, -np.ones(len(arcs))).x
    loose = np.flatnonzero(reaches.sum(axis=0) + reaches.sum(axis=1) == 2)
    layers[loose] = np.arange(len(loose)) % (round(layers.max()) + 1 if arcs else LOOSE_IN_A_ROW)
    return [2 * round(layer) for layer in layers]


def _sized(part: Part, layer: int) -> Spot:
    """Without a browser, widths are estimates. Capitals are wider, and East Asian letters wider still."""
    letters = sum(
        1.7 if ord(c) > 0x2E7F else 1.3 if c.isupper() or c in "mw" else 1 for c in shortened(part.name)
    )
    if part.ends is None:
        return Spot(layer, max(7.3 * letters, 6 * len(part.detail), 40) + 20, 42)
    return Spot(layer, max(5.6 * letters, 5.4 * len(part.detail)) + 14, 30)


def _drawn(outline: Outline, layers: list[int], upright: bool) -> Diagram:
    spots = [_sized(part, layer) for part, layer in zip(outline, layers, strict=False)]
    routes: dict[int, list[Spot]] = {}
    for at, part in enumerate(outline):
        if part.ends:
            start, end = (spots[box] for box in part.ends)
            step = 1 if start.layer < end.layer else -1
            between = [Spot(layer) for layer in range(start.layer + step, end.layer, step)] or [
                Spot(start.layer + 1)
            ]
            middle = len(between) // 4 * 2
            between[middle] = _sized(part, between[middle].layer)
            spots.append(between[middle])
            routes[at] = [start, *between, end]
    for one, other in (pair for route in routes.values() for pair in pairwise(route)):
        one.linked.append(other)
        other.linked.append(one)
    for box in spots[: len(layers)]:
        ports = GAP_OF_PORTS * (1 + max(len(_beside(box, step)) for step in (-1, 1)))
        box.width, box.height = (
            (max(box.width, ports), box.height) if upright else (box.width, max(box.height, ports))
        )

    every = list(dict.fromkeys([*spots, *(spot for route in routes.values() for spot in route)]))
    rows = [[spot for spot in every if spot.layer == layer] for layer in sorted({s.layer for s in every})]
    frame = _Frame(_untangled(rows), upright)
    lines = {at: frame.line(route, outline[at].directed) for at, route in routes.items()}
    return Diagram(*frame.size, spots, lines)


def _beside(spot: Spot, step: int) -> list[Spot]:
    return [other for other in spot.linked if other.layer == spot.layer + step]


def _untangled(rows: list[list[Spot]]) -> list[list[Spot]]:
    """Each layer in turn is sorted by where its neighbours are. The order with fewest crossings wins."""
    place = {spot: at / len(row) for row in rows for at, spot in enumerate(row)}
    tried = []
    for sweep in range(SWEEPS):
        step = 1 if sweep % 2 else -1
        for row in rows[::step]:
            row.sort(key=lambda s: fmean(place[each] for each in _beside(s, -step) or s.linked or [s]))
            place |= {spot: (at + 0.5) / len(row) for at, spot in enumerate(row)}
        links = ([(place[spot], place[other]) for spot in row for other in _beside(spot, 1)] for row in rows)
        crossings = sum((a - c) * (b - d) < 0 for each in links for (a, b), (c, d) in combinations(each, 2))
        tried.append((crossings, [list(row) for row in rows]))
    return min(tried, key=lambda each: each[0])[1]


class _Frame:
    """Gives every spot its place."""

    def __init__(self, rows: list[list[Spot]], upright: bool) -> None:
        self.upright = upright
        breadth = self._spread(rows)
        self.bands: dict[int, tuple[float, float]] = {}
        reached = MARGIN - GAP_ALONG + 0.0
        for row in rows:
            slant = max((abs(s.across - other.across) for s in row for other in _beside(s, -1)), default=0)
            start = reached + GAP_ALONG + min(slant / 12, 2 * GAP_ALONG)
            reached = start + max(map(self._length, row))
            self.bands[row[0].layer] = start, reached
        self.length = reached + MARGIN
        self.size = (breadth, self.length) if upright else (self.length, breadth)
        for spot in (spot for row in rows for spot in row):
            spot.x, spot.y = self._turned(fmean(self.bands[spot.layer]), spot.across)

    def line(self, route: list[Spot], directed: bool) -> tuple[str, str]:
        is_loop, points = route[0] is route[-1], list[tuple[float, float]]()
        for turn, (one, other) in enumerate(pairwise(route)):
            ends = [self._port(one, other, turn, is_loop), self._port(other, one, turn, is_loop)]
            points += [*ends[0], *ends[1][::-1]]
        (along, across), step = points[-1], 1 if route[-2].layer < route[-1].layer else -1
        head = [(along, across), *((along - step * ARROW, across + side * ARROW / 2.2) for side in (-1, 1))]
        if directed:  # the last curve stops short of the arrowhead
            back = along - step * ARROW
            points[-2:] = [(min(step * points[-2][0], step * back) * step, across), (back, across)]
        curves = (
            "C" + self._text([((a + c) / 2, b), ((a + c) / 2, d), (c, d)])
            for (a, b), (c, d) in pairwise(points)
        )
        return f"M{self._text(points[:1])}{''.join(curves)}", f"M{self._text(head)}z" * directed

    def _port(self, spot: Spot, towards: Spot, turn: int, is_loop: bool) -> list[tuple[float, float]]:
        """Where a line leaves a spot, and where it leaves that spot's layer."""
        step = towards.layer - spot.layer
        others = sorted(_beside(spot, step), key=lambda other: other.across)
        share = (others.index(towards) + turn * is_loop + 1) / (len(others) + 1) - 0.5
        across, band = spot.across + share * self._breadth(spot), self.bands[spot.layer]
        return [(fmean(band) + step * self._length(spot) / 2, across), (band[step > 0], across)]

    def _spread(self, rows: list[list[Spot]]) -> float:
        """Each spot goes as near to its neighbours as its layer's order allows, within the broadest layer."""
        from scipy.optimize import isotonic_regression

        sizes = [np.array([self._breadth(spot) + GAP_ACROSS for spot in row]) for row in rows]
        broadest = max((size.sum() for size in sizes), default=0)
        room = broadest * 1.25 if not self.upright else max(broadest, PAGE_WIDTH)
        for sweep in range(2 * SWEEPS):
            for row, size in list(zip(rows, sizes, strict=True))[:: 1 if sweep % 2 else -1]:
                packed = np.cumsum(size) - size / 2
                wanted = [fmean(other.across for other in spot.linked or [spot]) for spot in row]
                shifts = isotonic_regression(wanted - packed).x if sweep else (room - size.sum()) / 2
                for spot, across in zip(row, packed + np.clip(shifts, 0, room - size.sum()), strict=True):
                    spot.across = float(across)
        every = [spot for row in rows for spot in row]
        low = min((spot.across - self._breadth(spot) / 2 for spot in every), default=0) - MARGIN
        for spot in every:
            spot.across -= low
        return max((spot.across + self._breadth(spot) / 2 for spot in every), default=0) + MARGIN

    def _length(self, spot: Spot) -> float:
        return spot.height if self.upright else spot.width

    def _breadth(self, spot: Spot) -> float:
        return spot.width if self.upright else spot.height

    def _turned(self, along: float, across: float) -> tuple[float, float]:
        return (across, self.length - along) if self.upright else (along, across)

    def _text(self, points: list[tuple[float, float]]) -> str:
        return " ".join(f"{value:.1f}" for point in points for value in self._turned(*point))
