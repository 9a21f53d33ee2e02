"""Degrees and their ties, overlaps between edge types, pairs two steps apart, and four-cycles."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Number
from graphalike.evaluate.sections.small_cycles import ABOUT_NONE, FEW_CYCLES
from graphalike.evaluate.typed.forms import FEWEST_ROWS, Degrees, Ratios, Stretched, Tie, Ties, TypedMeasure
from graphalike.evaluate.typed.view import Scope, TypeName, View, side_name, some_rows
from graphalike.runtime.arrays import Floats, Ints
from graphalike.stats.distributions.ks import Tally
from graphalike.stats.numbers import correlation, ranks
from graphalike.stats.structure.two_steps import parallels


def degrees(scope: Scope) -> Iterator[TypedMeasure]:
    for at, side in enumerate(scope.real.sides):
        name = side_name(side, scope.real)
        yield TypedMeasure(
            "degrees",
            "Degree",
            f"How many edges of this type each {side.here} has.",
            partial(_degrees, at),
            Degrees(Distribution("degree", of="nodes")),
            column=side.here + name.removeprefix(side.edge_type),
            estimate=partial(_stretch_in_words, at),
            types=(TypeName("edge", side.edge_type), TypeName("node", side.here)),
            rows=len(side.degrees),
        )


def degree_ties(scope: Scope) -> Iterator[TypedMeasure]:
    sides = scope.real.sides
    for name, paired in scope.paired_at.items():
        count = scope.real.node_types[name].count
        if count >= FEWEST_ROWS and len(varied := [at for at in paired if np.ptp(sides[at].degrees)]) > 1:
            yield TypedMeasure(
                "degree_ties",
                "Ties between degrees",
                "Whether a node with many edges of one type has many of another (rank correlation).",
                partial(_ties_at_nodes, varied),
                Ties(),
                types=(TypeName("node", name),),
                rows=count,
            )
    for name, both in scope.sides_of.items():
        count = scope.real.edge_types[name].count
        if count >= FEWEST_ROWS and all(sides[at].degrees.max() > 1 for at in both):
            yield TypedMeasure(
                "degree_ties",
                "Degree mixing",
                "The rank correlation of the degrees at an edge's ends: positive if hubs link to hubs.",
                partial(_tie_across, both[0]),
                Ties(),
                types=(TypeName("edge", name),),
                rows=count,
            )


def overlaps(scope: Scope) -> Iterator[TypedMeasure]:
    sides = scope.real.sides
    for name, (at, *_) in scope.sides_of.items():
        here, there, count = sides[at].here, sides[at].there, scope.real.edge_types[name].count
        parallel = [other for other in scope.paired_at[here] if sides[other].there == there and other != at]
        detours = [
            (one, other)
            for paired in scope.paired_at.values()
            for one in paired
            for other in paired
            if (sides[one].there, sides[other].there) == (here, there)
            and (one <= other or not scope.real.edge_types[name].is_symmetric)
            and _keeps_its_paths(scope, one, other)
        ]
        if count >= FEWEST_ROWS and (parallel or detours):
            yield TypedMeasure(
                "overlaps",
                "Overlaps",
                "The share of its pairs that another type links too, and of two-step paths that it closes.",
                partial(_overlaps, at, parallel, detours),
                Ties(),
                types=(TypeName("edge", name),),
                rows=count,
            )


def two_step_pairs(scope: Scope) -> Iterator[TypedMeasure]:
    sides = scope.real.sides
    for name, paired in scope.paired_at.items():
        # Where an end has one edge at most, each path has a pair of its own.
        shared = [at for at in paired if sides[scope.opposite(at)].degrees.max() > 1]
        pairs = [
            pair
            for pair in combinations(shared, 2)
            if all(scope.in_step(name, sides[at].there) for at in pair)
            or (_keeps_its_paths(scope, *pair) and any(scope.in_step(name, sides[at].there) for at in pair))
        ]
        if pairs and (count := scope.real.node_types[name].count) >= FEWEST_ROWS:
            yield TypedMeasure(
                "two_step_pairs",
                "Pairs two steps apart",
                f"Distinct pairs for each path through a {name}: low if the same two meet again and again.",
                partial(_pairs_for_a_path, pairs),
                Ratios(),
                types=(TypeName("node", name),),
                rows=count,
            )


def four_cycles(scope: Scope) -> Iterator[TypedMeasure]:
    sides = scope.real.sides
    for name, both in scope.sides_of.items():
        count = scope.real.edge_types[name].count
        if count >= FEWEST_ROWS and all(sides[at].degrees.max() > 1 for at in both):
            yield TypedMeasure(
                "four_cycles",
                "Four-cycles on an edge",
                "How many closed paths of four such edges the mean edge lies on. They mark dense pockets.",
                partial(_four_cycles, both),
                Number(relative=True, floor=max(ABOUT_NONE, 4 * FEW_CYCLES / count)),
                size_bound=not scope.in_step(sides[both[0]].here, sides[both[0]].there),
                types=(TypeName("edge", name),),
                rows=count,
            )


def _keeps_its_paths(scope: Scope, *sides: int) -> bool:
    """Whether the nodes in the middle keep their degrees. Those of a lookup table grow with the scale."""
    return all(np.isclose(scope.stretch(sample, at), 1, 0.05) for sample in scope.samples for at in sides)


def _degrees(side: int, view: View) -> Stretched:
    return Stretched(Tally.of(view.sides[side].degrees), view.scope.stretch(view.network, side))


def _stretch_in_words(side: int, view: View) -> str:
    stretch = view.scope.stretch(view.network, side)
    return (
        "" if np.isclose(stretch, 1, 0.01) else f"the scale multiplies them by {stretch:.3g}, which is undone"
    )


def _rank_correlation(first: Ints, second: Ints) -> float:
    return float(np.nan_to_num(correlation(ranks(first), ranks(second))))


def _ties_at_nodes(sides: list[int], view: View) -> list[Tie]:
    rows = some_rows(len(view.sides[sides[0]].degrees))
    ranked = {side_name(view.sides[at], view.network): ranks(view.sides[at].degrees[rows]) for at in sides}
    return [
        Tie(f"{one} and {other}", np.nan_to_num(correlation(ranked[one], ranked[other])), len(rows))
        for one, other in combinations(ranked, 2)
    ]


def _tie_across(at: int, view: View) -> list[Tie]:
    side, opposite = view.sides[at], view.sides[view.scope.opposite(at)]
    rows = some_rows(len(side.node))
    strength = _rank_correlation(side.degrees[side.node[rows]], opposite.degrees[side.other[rows]])
    return [Tie(f"{side.here} and {side.there}", strength, len(rows))]


def _share_linked(view: View, side: int, wanted: Ints) -> float:
    cells = view.cells(side)
    if len(cells) == 0 or len(wanted) == 0:
        return 0.0
    return float(np.mean(cells[np.searchsorted(cells[:-1], wanted)] == wanted))


def _overlaps(at: int, parallel: list[int], detours: list[tuple[int, int]], view: View) -> list[Tie]:
    def name(side: int) -> str:
        return side_name(view.sides[side], view.network)

    pairs = view.cells(at)[some_rows(len(view.cells(at)))]
    found = [Tie(f"also {name(other)}", _share_linked(view, other, pairs), len(pairs)) for other in parallel]
    for one, other in detours:
        paths = view.paths(*sorted([one, other]))
        first, last = (paths.first, paths.last) if one <= other else (paths.last, paths.first)
        share = _share_linked(view, at, np.sort(first.astype(np.int64) << 32 | last))
        found.append(Tie(f"closes {name(view.scope.opposite(one))}, {name(other)}", share, len(first)))
    return found


def _parallels(view: View, one: int, other: int) -> Floats:
    first, last, _ = view.paths(one, other)
    of_first, of_last = (view.lists(view.scope.opposite(at)) for at in (one, other))
    return parallels(first, last, of_first, of_last, len(view.sides[one].degrees))


def _pairs_for_a_path(pairs: list[tuple[int, int]], view: View) -> list[Tie]:
    """A pair with c paths is met c times, so the mean of 1 / c is the share of distinct pairs."""
    found = []
    for pair in pairs:
        counts = _parallels(view, *pair)
        name = " and ".join(side_name(view.sides[at], view.network) for at in pair)
        found.append(Tie(name, float((1 / counts).sum() / max(len(counts), 1)), len(counts)))
    return found


def _four_cycles(both: list[int], view: View) -> float:
    """Any two paths with the same ends make a cycle."""
    at = min(both, key=lambda at: np.square(view.sides[at].degrees, dtype=float).sum())
    counts = _parallels(view, at, at)
    if len(counts) == 0:
        return 0.0
    return float(view.paths(at, at).total * (counts.mean() - 1) / len(view.cells(at)))
