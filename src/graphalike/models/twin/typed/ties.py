"""What wiring one edge type aims at, beside its degrees and blocks: measured on the real network, and set
as targets for a sample."""

from dataclasses import dataclass, field, replace
from itertools import permutations, product
from typing import Any

import numpy as np

from graphalike import rewiring
from graphalike.columns.balance import CLASSES, association
from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.columns.trees import Field
from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.properties import cycles
from graphalike.models.twin.properties.survey import Detail, Survey
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.stage import End, Stage
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints, distinct_rows, evenly, numbered_by_size
from graphalike.runtime.errors import require

TABLE_WEIGHT, ALIKE_WEIGHT, DISTINCT_WEIGHT, CLOSING_WEIGHT = TYPED.weights


@dataclass(frozen=True)
class Trait:
    """A column of the nodes at one end, or their degree in some edge type, in a few classes."""

    at_source: bool
    column: int | None
    degree: End | None
    classes: Ints
    """For each level."""

    def __post_init__(self) -> None:
        require(((self.classes >= 0) & (self.classes < CLASSES)).all(), "a class is unknown")

    def by_node(self, stage: Stage, name: str) -> Ints:
        relation = stage.relations[name]
        if self.degree:
            levels = stage.degree_levels(self.degree)
        else:
            levels = stage.fields[relation.source if self.at_source else relation.target][
                self.column or 0
            ].levels
        return _among_all(self.classes[levels], self.at_source, stage, name)


@dataclass(frozen=True)
class Across:
    """The share of the pairs between each class at the source and each at the target."""

    source: Trait
    target: Trait
    shares: Floats


@dataclass(frozen=True)
class Alike:
    """How much more often than by chance two nodes linked with one node are of one class."""

    trait: Trait
    excess: float


@dataclass(frozen=True)
class TwoSteps:
    """The distinct pairs of a node at one end and the parent, by another `key`, of one at the other."""

    key: str
    key_at_source: bool
    count: float
    through: str | None = None
    """With this key of its own children, the parent is the one that most of those have: an album's genre."""


@dataclass(frozen=True)
class Closed:
    """The paths that the edges close: from their source along one edge type and, if there is `arriving`,
    on to their target along another."""

    leaving: End
    arriving: End | None
    count: float


@dataclass(frozen=True)
class Ties:
    across: list[Across] = field(default_factory=list)
    alike: list[Alike] = field(default_factory=list)
    two_steps: list[TwoSteps] = field(default_factory=list)
    closed: list[Closed] = field(default_factory=list)
    by_role: list[StoredTarget] = field(default_factory=list)
    triangles: Ints | None = None

    @classmethod
    def learn(
        cls, stage: Stage, name: str, earlier: list[str], pairs: Pairs, random: np.random.Generator
    ) -> "Ties":
        """`earlier` are wired before this type. A key is wired before any row is drawn."""
        if len(pairs) == 0:
            return cls()
        relation = stage.relations[name]
        most = int(np.clip(TYPED.ties[0] / len(pairs), *TYPED.ties[1:]))
        sources, targets = (_traits(stage, name, at_source) for at_source in (True, False))
        ties = cls(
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

    def targets(self, stage: Stage, name: str, pairs: int) -> list[rewiring.Target]:
        """For about so many pairs. Counts grow with the types that they are of."""
        relation, roles = stage.relations[name], stage.joint_roles(name)

        def growth(*node_types: str) -> float:
            return max(stage.count(each) / len(stage.blocks[each]) for each in node_types)

        found: list[rewiring.Target] = [_matrix(each, stage, name) for each in self.across]
        found += [replace(_siblings(each.trait, stage, name), goal=each.excess) for each in self.alike]
        for steps in self.two_steps:
            far = (
                stage.relations[steps.key].target,
                relation.target if steps.key_at_source else relation.source,
            )
            goal = min(steps.count * growth(*far), pairs * (2 if relation.within_a_type else 1))
            found.append(replace(_distinct(steps, stage, name), goal=goal))
        for closed in self.closed:
            goal = closed.count * 2 * pairs / relation.stubs.sum()
            found.append(
                replace(_closing(closed, stage, name), goal=goal, unit=goal + TYPED.few_paths * pairs)
            )
        ends = growth(relation.source), growth(relation.target)
        keeps_degrees = max(ends) <= TYPED.like_scales * min(ends)
        found += [
            each.for_nodes(roles)
            for each in self.by_role
            if keeps_degrees or type(each) is rewiring.Correlation
        ]
        return (
            found
            if self.triangles is None
            else [*found, rewiring.Triangles("triangles", self.triangles[roles])]
        )


def _among_all(values: Ints, at_source: bool, stage: Stage, name: str) -> Ints:
    """For the nodes at one end; 0 for those at the other."""
    relation = stage.relations[name]
    others = 0 if relation.within_a_type else stage.count(relation.target if at_source else relation.source)
    return np.pad(values, (0, others) if at_source else (others, 0))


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
            counts = _matrix(table, stage, name).counts(pairs)
            found.append(replace(table, shares=counts / len(pairs)))
    return found


def _matrix(table: Across, stage: Stage, name: str) -> rewiring.MixingMatrix:
    """A node's label is both of its classes. A mutual pair counts as running from the lower label."""
    rows, columns = (int(trait.classes.max()) + 1 for trait in (table.source, table.target))
    label = table.source.by_node(stage, name) * columns + table.target.by_node(stage, name)
    one, other = np.indices((rows * columns, rows * columns), np.int32)
    mutual, one_way = (
        a // columns * columns + b % columns
        for a, b in ((np.minimum(one, other), np.maximum(one, other)), (one, other))
    )
    shares = table.shares if len(table.shares) else np.zeros(2 * rows * columns)
    return rewiring.MixingMatrix(
        "across", label, np.stack([mutual, one_way + rows * columns]), shares, TABLE_WEIGHT
    )


def _alike(stage: Stage, name: str, pairs: Pairs, most: int) -> list[Alike]:
    """Measured where the real values are, rare ones too, since it keeps nothing of which node has which."""
    relation, found = stage.relations[name], []
    for at_source in [True] if relation.is_symmetric else [True, False]:
        for k, (moved, held) in enumerate(
            zip(*(_columns(each, name, at_source) for each in (stage, stage.as_held())), strict=True)
        ):
            real = _siblings(
                Trait(at_source, k, None, _classes(held, fewest_holders=1)), stage.as_held(), name
            )
            if (trait := Trait(at_source, k, None, _classes(moved, fewest_holders=1))).classes.any():
                found.append(Alike(trait, real.of(pairs).goal))
    return sorted(found, key=lambda each: -abs(each.excess))[:most]


def _siblings(trait: Trait, stage: Stage, name: str) -> rewiring.Siblings:
    return rewiring.Siblings("alike", trait.by_node(stage, name), trait.at_source, False, 0.0, ALIKE_WEIGHT)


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
    return [replace(each, count=_distinct(each, stage, name).of(pairs).goal) for each in chosen]


def _distinct(steps: TwoSteps, stage: Stage, name: str) -> rewiring.Siblings:
    label = stage.parents(steps.key) + 1
    if steps.through:
        child, parent = stage.edges[steps.through]
        cells, counts, _ = distinct_rows([parent, label[child]])
        label, rising = (
            np.zeros(stage.count(stage.relations[name].source), np.int64),
            cells[np.argsort(counts, kind="stable")],
        )
        label[rising[:, 0]] = rising[:, 1]
    label = _among_all(label, steps.key_at_source, stage, name)
    return rewiring.Siblings("two steps", label, steps.key_at_source, True, 0.0, DISTINCT_WEIGHT)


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
    return [replace(each, count=_closing(each, stage, name).reached(pairs)) for each in candidates[:most]]


def _closing(closed: Closed, stage: Stage, name: str) -> rewiring.Closing:
    """Where the paths are few, they are listed beforehand."""
    from scipy.sparse import eye_array

    relation = stage.relations[name]
    leaving: Any = stage.matrix(closed.leaving)
    arriving: Any = eye_array(stage.count(relation.target), dtype=np.int32, format="csr")
    if closed.arriving:
        onward = stage.matrix(closed.arriving)
        paths = leaving.sum(axis=0).astype(np.float64) @ onward.sum(axis=0)
        is_few = paths <= TYPED.paths_listed * (leaving.nnz + onward.nnz)
        leaving, arriving = (leaving @ onward.T, arriving) if is_few else (leaving, onward)
    row = np.concatenate([np.arange(stage.offset(name)), np.arange(stage.count(relation.target))])
    return rewiring.Closing("closed", row, leaving, arriving, 0.0, 1.0, CLOSING_WEIGHT)
