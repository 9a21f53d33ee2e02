"""What wiring one edge type aims at, beside its degrees and blocks, and the engine's targets for that."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from graphalike import rewiring
from graphalike.columns.balance import CLASSES
from graphalike.models.twin.blueprint import StoredTarget
from graphalike.models.twin.tuning import TYPED
from graphalike.models.twin.typed.stage import End, Stage
from graphalike.runtime.arrays import Floats, Ints, distinct_rows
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
            fields = stage.fields[relation.source if self.at_source else relation.target]
            levels = fields[self.column or 0].levels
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

    def targets(self, stage: Stage, name: str, pairs: int) -> list[rewiring.Target]:
        """For about so many pairs. Counts grow with the types that they are of."""
        relation, roles = stage.relations[name], stage.joint_roles(name)

        def growth(*node_types: str) -> float:
            return max(stage.count(each) / len(stage.blocks[each]) for each in node_types)

        found: list[rewiring.Target] = [mixing_of(each, stage, name) for each in self.across]
        found += [replace(siblings_of(each.trait, stage, name), goal=each.excess) for each in self.alike]
        for steps in self.two_steps:
            far = (
                stage.relations[steps.key].target,
                relation.target if steps.key_at_source else relation.source,
            )
            goal = min(steps.count * growth(*far), pairs * (2 if relation.within_a_type else 1))
            found.append(replace(distinct_of(steps, stage, name), goal=goal))
        for closed in self.closed:
            goal = closed.count * 2 * pairs / relation.stubs.sum()
            found.append(
                replace(closing_of(closed, stage, name), goal=goal, unit=goal + TYPED.few_paths * pairs)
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


def mixing_of(table: Across, stage: Stage, name: str) -> rewiring.MixingMatrix:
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


def siblings_of(trait: Trait, stage: Stage, name: str) -> rewiring.Siblings:
    return rewiring.Siblings("alike", trait.by_node(stage, name), trait.at_source, False, 0.0, ALIKE_WEIGHT)


def distinct_of(steps: TwoSteps, stage: Stage, name: str) -> rewiring.Siblings:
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


def closing_of(closed: Closed, stage: Stage, name: str) -> rewiring.Closing:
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
