"""Columns alone, and tied to each other, to degrees, across an edge and among siblings."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np
import polars as pl

from graphalike.evaluate.sections.attributes import cramers_v, values_of
from graphalike.evaluate.typed.forms import FEWEST_ROWS, Tie, Ties, TypedMeasure
from graphalike.evaluate.typed.view import Coded, Scope, TypeName, View, side_name, some_rows
from graphalike.runtime.arrays import Ints
from graphalike.stats.numbers import correlation

STRENGTH = "(Cramér's V; the trend of two numbers is their correlation)"


def values(scope: Scope) -> Iterator[TypedMeasure]:
    for type, columns in scope.classes.items():
        for name, classes in columns.items():
            take, form = values_of(name, classes, f"{type.of}s")
            yield TypedMeasure(
                "values",
                "Values",
                "How common each value is.",
                partial(_values, type, name, take),
                form,
                column=name,
                types=(type,),
                rows=type.rows(scope.real).count,
            )


def within_rows(scope: Scope) -> Iterator[TypedMeasure]:
    for type, columns in scope.classes.items():
        if len(columns) > 1:
            explanation = f"How strongly two columns of a row go together {STRENGTH}."
            take = partial(_within_rows, type)
            yield from _measure(scope, type, "column_ties", "Ties between columns", explanation, take)


def with_degrees(scope: Scope) -> Iterator[TypedMeasure]:
    for name, paired in scope.paired_at.items():
        type, varied = TypeName("node", name), [at for at in paired if np.ptp(scope.real.sides[at].degrees)]
        if scope.classes[type] and varied:
            explanation = f"How strongly a column goes with a node's number of edges {STRENGTH}."
            take = partial(_with_degrees, type, varied)
            yield from _measure(scope, type, "columns_and_degrees", "Columns and degrees", explanation, take)


def across_edges(scope: Scope) -> Iterator[TypedMeasure]:
    for name, (at, *_) in scope.sides_of.items():
        side, type = scope.real.sides[at], TypeName("edge", name)
        if all(scope.classes[TypeName("node", end)] for end in (side.here, side.there)):
            explanation = f"How strongly a column at one end goes with one at the other {STRENGTH}."
            take = partial(_across_edges, at)
            yield from _measure(
                scope, type, "columns_across_edges", "Columns across edges", explanation, take
            )


def siblings(scope: Scope) -> Iterator[TypedMeasure]:
    for name, both in scope.sides_of.items():
        sides, type = scope.real.sides, TypeName("edge", name)
        shared = [at for at in both if sides[at].degrees.max(initial=0) > 1]
        if shared := [at for at in shared if scope.classes[TypeName("node", sides[at].there)]]:
            explanation = "How much more than by chance two neighbours of one node are alike: 1 is always."
            take = partial(_siblings, shared)
            yield from _measure(scope, type, "siblings", "Likeness of siblings", explanation, take)


def on_edges(scope: Scope) -> Iterator[TypedMeasure]:
    for name, both in scope.sides_of.items():
        if scope.classes[type := TypeName("edge", name)]:
            explanation = "How alike one node's edges are, and how strongly they go with that node's columns."
            take = partial(_on_edges, type, both)
            yield from _measure(scope, type, "edge_columns", "Edge columns and their ends", explanation, take)


def _measure(
    scope: Scope, type: TypeName, key: str, title: str, explanation: str, take: Callable[[View], list[Tie]]
) -> Iterator[TypedMeasure]:
    if (count := type.rows(scope.real).count) >= FEWEST_ROWS:
        yield TypedMeasure(key, title, explanation, take, Ties(), types=(type,), rows=count)


def _values(type: TypeName, name: str, take: Callable[[pl.Series], Any], view: View) -> Any:
    return take(type.rows(view.network).attributes[name])


def _ties(pairs: Iterable[tuple[Coded, Coded]]) -> list[Tie]:
    """V cannot tell a rise from a fall, so two numbers also get a correlation."""
    found = []
    for one, other in pairs:
        name, rows = f"{one.name} and {other.name}", len(one.codes)
        found.append(Tie(name, cramers_v(one.codes, other.codes) if rows else 0.0, rows))
        if one.ranges and other.ranges:
            known = (np.where(each.codes < each.ranges, each.codes, np.nan) for each in (one, other))
            found.append(Tie(f"{name} (trend)", float(np.nan_to_num(correlation(*known))), rows))
    return found


def _likeness(name: str, node: Ints, codes: Ints) -> Tie:
    """Fleiss's kappa, with a node's edges as its raters. Each edge that has a sibling counts once."""
    size = np.bincount(node)
    has_sibling = size[node] > 1
    node, codes = node[has_sibling], codes[has_sibling]
    if len(node) == 0:
        return Tie(name, 0.0, 0)
    width = int(codes.max()) + 1
    cells, counts = np.unique(node.astype(np.int64) * width + codes, return_counts=True)
    alike = (counts * (counts - 1) / (size[cells // width] - 1)).sum() / len(node)
    totals = np.bincount(codes)
    chance = (totals * (totals - 1.0)).sum() / (len(node) * (len(node) - 1))
    return Tie(name, float(np.clip((alike - chance) / (1 - chance), -1, 1)) if chance < 1 else 0.0, len(node))


def _within_rows(type: TypeName, view: View) -> list[Tie]:
    rows = some_rows(type.rows(view.network).count)
    return _ties(combinations([column.at(rows) for column in view.columns(type)], 2))


def _with_degrees(type: TypeName, sides: list[int], view: View) -> list[Tie]:
    rows = some_rows(type.rows(view.network).count)
    columns = [column.at(rows) for column in view.columns(type)]
    return _ties(product(columns, [view.degree(at).at(rows) for at in sides]))


def _at_end(view: View, node_type: str, nodes: Ints, called: str) -> list[Coded]:
    return [
        column.at(nodes, f"{called}.{column.name}") for column in view.columns(TypeName("node", node_type))
    ]


def _ends(view: View, at: int) -> tuple[str, str]:
    """What to call a side's nodes, and those at its other end."""
    side = view.sides[at]
    if side_name(side, view.network) == side.edge_type:
        return side.here, side.there
    return ("source", "target") if side.from_source else ("target", "source")


def _across_edges(at: int, view: View) -> list[Tie]:
    side, (here, there) = view.sides[at], _ends(view, at)
    rows = some_rows(len(side.node))
    ours, theirs = (
        _at_end(view, side.here, side.node[rows], here),
        _at_end(view, side.there, side.other[rows], there),
    )
    if view.network.edge_types[side.edge_type].is_symmetric:
        return _ties((one, other) for k, one in enumerate(ours) for other in theirs[k:])
    return _ties(product(ours, theirs))


def _siblings(sides: list[int], view: View) -> list[Tie]:
    return [
        _likeness(f"{column.name}, by {here}", side.node, column.codes)
        for at in sides
        for side, (here, there) in [(view.sides[at], _ends(view, at))]
        for column in _at_end(view, side.there, side.other, there)
    ]


def _on_edges(type: TypeName, sides: list[int], view: View) -> list[Tie]:
    found = []
    for at in sides:
        side, here, edge = view.sides[at], _ends(view, at)[0], view.edge_rows(at)
        rows, columns = some_rows(len(edge)), view.columns(type)
        found += [_likeness(f"{each.name}, by {here}", side.node, each.codes[edge]) for each in columns]
        ends = _at_end(view, side.here, side.node[rows], here)
        found += _ties(product([each.at(edge[rows]) for each in columns], ends))
    return found
