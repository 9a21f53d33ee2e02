"""Measure the ties of one edge type on the real network."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np

from graphalike import rewiring
from graphalike.columns.balance import association
from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.columns.trees import Field
from graphalike.models.twin.properties import cycles
from graphalike.models.twin.properties.survey import Detail, Survey
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.stage import Stage
from graphalike.models.twin.typed.ties import (
    Across,
    Alike,
    Closed,
    Ties,
    Trait,
    TwoSteps,
    closing_of,
    distinct_of,
    mixing_of,
    siblings_of,
)
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints, evenly, numbered_by_size


def find_ties(stage: Stage, name: str, earlier: list[str], pairs: Pairs, random: np.random.Generator) -> Ties:
    """`earlier` are wired before this type. A key is wired before any row is drawn."""
    if len(pairs) == 0:
        return Ties()
    relation = stage.relations[name]
    most = int(np.clip(TYPED.ties[0] / len(pairs), *TYPED.ties[1:]))
    sources, targets = (_traits(stage, name, at_source) for at_source in (True, False))
    ties = Ties(
        _across(stage, name, pairs, list(product(sources, targets)), most),
        _alike(stage, name, pairs, most),
        _two_steps(stage, name, earlier, pairs),
        _closed(stage, name, earlier, pairs, most),
    )
    if relation.is_key:
        return ties
    none = np.zeros(pairs.num_nodes, np.int64)
    survey = Survey(pairs, none, relation.block, {}, {}, None, Detail(1.0), random)
    ranks = [_ranks(relation.degrees(at_source)) for at_source in (True, False)]
    degrees = _ranks(survey.degrees) if relation.within_a_type else np.concatenate(ranks)
    by_role = [
        rewiring.Correlation.of("degrees", pairs, degrees, 1.0),
        *cycles.targets(survey, TYPED.dearest_cycles),
    ]
    return replace(ties, by_role=by_role, triangles=survey.triangles if relation.within_a_type else None)


def _ranks(values: Ints) -> Floats:
    """Among the edges' ends, about 0."""
    ends = np.bincount(values, values)
    ranks: Floats = ((np.cumsum(ends) - ends / 2) / max(ends.sum(), 1) - 0.5)[values]
    return ranks


def _columns(stage: Stage, name: str, at_source: bool) -> list[Field]:
    relation = stage.relations[name]
    fields = stage.fields[relation.source if at_source else relation.target]
    return [] if relation.is_key else fields[: TYPED.columns_of_a_parent]


def _traits(stage: Stage, name: str, at_source: bool) -> list[Trait]:
    relation = stage.relations[name]
    node_type = relation.source if at_source else relation.target
    found = [
        Trait(at_source, k, None, _classes(each)) for k, each in enumerate(_columns(stage, name, at_source))
    ]
    for end, each in zip(stage.ends_at(node_type), stage.place(node_type)[1:], strict=False):
        if end.edge_type == name:  # classes of like shares of the edges, so that hubs have their own
            mass = relation.degrees(end.at_source)
            found.append(Trait(at_source, None, end, _classes(each, mass)))
        elif relation.is_key:
            found.append(Trait(at_source, None, end, _classes(each)))
    return [trait for trait in found if trait.classes.any()]


def _classes(column: Field, mass: Ints | None = None, fewest_holders: int = FEWEST_HOLDERS) -> Ints:
    counts, (fewest, most, values) = np.bincount(column.levels, mass, column.width), TYPED.classes
    if not column.ordered:
        return np.minimum(
            numbered_by_size(np.arange(column.width), counts), min(values, (counts >= fewest_holders).sum())
        )
    ranges = min(np.clip(len(column.levels) // 25, fewest, most), len(column.levels) // FEWEST_HOLDERS)
    cut = ((np.cumsum(counts) - counts / 2) / max(counts.sum(), 1) * ranges).astype(np.int64)
    seen = np.unique(cut[counts > 0])
    return np.minimum(np.searchsorted(seen, cut), max(len(seen) - 1, 0))


def _across(
    stage: Stage, name: str, pairs: Pairs, candidates: list[tuple[Trait, Trait]], most: int
) -> list[Across]:
    source, target = (evenly(each, TYPED.pairs_screened) for each in pairs.arcs())
    classes = {id(trait): trait.by_node(stage, name) for both in candidates for trait in both}
    strength = [
        association(classes[id(one)][source], classes[id(other)][target]) for one, other in candidates
    ]
    found = []
    for k in np.argsort(strength)[::-1][:most]:
        if strength[k] > TYPED.least_tie:
            table = Across(candidates[k][0], candidates[k][1], np.zeros(0))
            counts = mixing_of(table, stage, name).counts(pairs)
            found.append(replace(table, shares=counts / len(pairs)))
    return found


def _alike(stage: Stage, name: str, pairs: Pairs, most: int) -> list[Alike]:
    """Measured where the real values are, rare ones too, since it keeps nothing of which node has which."""
    relation, found = stage.relations[name], []
    for at_source in [True] if relation.is_symmetric else [True, False]:
        for k, (moved, held) in enumerate(
            zip(*(_columns(each, name, at_source) for each in (stage, stage.as_held())), strict=True)
        ):
            real = siblings_of(
                Trait(at_source, k, None, _classes(held, fewest_holders=1)), stage.as_held(), name
            )
            if (trait := Trait(at_source, k, None, _classes(moved, fewest_holders=1))).classes.any():
                found.append(Alike(trait, real.of(pairs).goal))
    return sorted(found, key=lambda each: -abs(each.excess))[:most]


def _two_steps(stage: Stage, name: str, earlier: list[str], pairs: Pairs) -> list[TwoSteps]:
    relation = stage.relations[name]
    ends = [
        (True, relation.source),
        *([] if relation.is_key or relation.is_symmetric else [(False, relation.target)]),
    ]
    steps = [
        TwoSteps(key, at_source, 0.0)
        for (at_source, node_type), key in product(ends, earlier)
        if stage.relations[key].source == node_type and stage.relations[key].at_most_one[0]
    ]
    keys = {key: stage.relations[key] for key in earlier if relation.is_key and stage.relations[key].is_key}
    below = [
        TwoSteps(key, True, 0.0, through)
        for through, key in permutations(keys, 2)
        if keys[through].target == relation.source and keys[key].source == keys[through].source
    ]
    chosen = steps[-TYPED.most_keys :] + below[: TYPED.most_keys]
    return [replace(each, count=distinct_of(each, stage, name).of(pairs).goal) for each in chosen]


def _closed(stage: Stage, name: str, earlier: list[str], pairs: Pairs, most: int) -> list[Closed]:
    relation = stage.relations[name]
    leaving, arriving = (
        [end for end in stage.ends_at(each) if end.edge_type in earlier]
        for each in (relation.source, relation.target)
    )
    candidates = [Closed(end, None, 0.0) for end in leaving if stage.far_type(end) == relation.target]
    candidates += [
        Closed(a, b, 0.0) for a, b in product(leaving, arriving) if stage.far_type(a) == stage.far_type(b)
    ]
    return [replace(each, count=closing_of(each, stage, name).reached(pairs)) for each in candidates[:most]]
