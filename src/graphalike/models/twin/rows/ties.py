"""The targets on nodes' traits, kept without any node, and set anew for fresh traits."""

from dataclasses import dataclass, replace

import numpy as np

from graphalike.columns.trees import Field, Tree
from graphalike.models.twin.blueprint import AGES, Blueprint, StoredTarget
from graphalike.models.twin.properties.arrival import LATER
from graphalike.models.twin.properties.attributes import ALIKE, CORRELATION, MIXING
from graphalike.models.twin.rows.place import DEGREE_BANDS, degree_band
from graphalike.models.twin.rows.traits import Traits
from graphalike.models.twin.tuning import FIT, ROWS
from graphalike.rewiring import IN, MUTUAL, Correlation, Firmness, MixingMatrix, NeighbourCount, Pairs
from graphalike.runtime.arrays import Floats, Ints, numbered_by_size

PARTS = ROWS.parts_of_a_share


@dataclass(frozen=True)
class Ties:
    targets: list[StoredTarget]
    tallies: dict[str, Tree]
    """For each count of neighbours, by its target's name: the share of a node's neighbours that it counts."""
    ranks: dict[str, Ints]
    """For each column, how many of its labels are commoner than each. Tables of labels go by that."""

    @classmethod
    def learn(
        cls, blueprint: Blueprint, traits: Traits, pairs: Pairs, leaf: int, random: np.random.Generator
    ) -> "Ties":
        targets, tallies = [each for each in blueprint.targets if is_tie(each)], {}
        for target in (each for each in targets if isinstance(each, NeighbourCount)):
            least = _least(target, blueprint)
            share = np.maximum(target.counts(pairs) - least, 0) / np.maximum(blueprint.degrees - least, 1)
            outcome = Field(np.round(share * PARTS).astype(np.int64), PARTS + 1, True)
            tallies[target.name] = Tree.learn(
                dict(enumerate(_hints(target, blueprint))), outcome, leaf, 0, random
            )
        ranks = {}
        for name, label in traits.columns.labels().items():
            ranks[name] = np.zeros(label.max() + 1, np.int64)
            ranks[name][label] = numbered_by_size(label)
        return cls([each.for_nodes(np.zeros(0, np.int64)) for each in targets], tallies, ranks)

    def ranked(self, labels: dict[str, Ints]) -> dict[str, Ints]:
        return {name: self.ranks[name][label] for name, label in labels.items()}

    def set_for(
        self, blueprint: Blueprint, traits: Traits, random: np.random.Generator
    ) -> list[StoredTarget]:
        labels = traits.columns.labels()
        values: dict[str, Ints | Floats] = {ALIKE + name: label for name, label in labels.items()}
        values |= {
            MIXING + name: np.minimum(rank, FIT.most_labels - 1) for name, rank in self.ranked(labels).items()
        }
        values |= {CORRELATION + name: value for name, value in traits.numbers(blueprint.arcs).items()}
        period, times = traits.arrival() or (blueprint.community, np.zeros(0))
        values |= {AGES: period, LATER: period}

        def recast(target: StoredTarget) -> StoredTarget:
            value = values[target.name]
            if isinstance(target, Correlation):
                return target.on(value, blueprint.degrees)
            key = value.astype(np.int64)
            if isinstance(target, MixingMatrix):
                return replace(target, label=key)
            assert isinstance(target, NeighbourCount)
            low, high = (key + 1, np.full_like(key, len(times) - 2)) if target.name == LATER else (key, key)
            if target.name != LATER and len(labels) > ROWS.most_labels_pressed:
                target = replace(target, firmness=Firmness.SOFT)
            return self._with_goals(replace(target, key=key, low=low, high=high, goal=key), blueprint, random)

        return [recast(target) for target in self.targets]

    def _with_goals(
        self, target: NeighbourCount, blueprint: Blueprint, random: np.random.Generator
    ) -> NeighbourCount:
        tree, least = self.tallies[target.name], _least(target, blueprint)
        leaves = tree.leaves(np.column_stack([hint.levels for hint in _hints(target, blueprint)]))
        share = tree.deal(leaves, random.random(len(leaves)), random) / PARTS
        return replace(target, goal=least + np.round(share * (blueprint.degrees - least)).astype(np.int64))


def is_tie(target: StoredTarget) -> bool:
    return target.name.startswith((ALIKE, MIXING, CORRELATION)) or target.name in (AGES, LATER)


def _least(target: NeighbourCount, blueprint: Blueprint) -> Ints:
    """Every arc that arrives may come from a later node."""
    least: Ints = (blueprint.inside + blueprint.outside)[:, [MUTUAL, IN]].sum(axis=1) * (target.name == LATER)
    return least


def _hints(target: NeighbourCount, blueprint: Blueprint) -> list[Field]:
    """What makes a node's share likely: its label, degree and clustering, and its community's labels."""
    inside, degrees = blueprint.inside.sum(axis=1), blueprint.degrees
    width = int(max(target.key.max(), target.high.max())) + 2
    start = blueprint.community.astype(np.int64) * width
    order = np.argsort(start + target.key, kind="stable")
    reached, ascending = np.append(0, np.cumsum(inside[order])), (start + target.key)[order]

    def stubs(low: Ints | int, high: Ints | int) -> Ints:
        """Of the others in each node's community, with keys in this range."""
        found = (
            reached[np.searchsorted(ascending, start + high, "right")]
            - reached[np.searchsorted(ascending, start + low)]
        )
        others: Ints = np.maximum(found - inside * ((low <= target.key) & (target.key <= high)), 0)
        return others

    company = stubs(target.low, target.high) / np.maximum(stubs(0, width - 1), 1)
    shares = (
        company,
        inside / np.maximum(degrees, 1),
        company * inside / np.maximum(degrees, 1),
        2 * blueprint.triangles / np.maximum(degrees * (degrees - 1), 1),
    )
    return [
        Field(target.key, width, target.name == LATER),
        Field(degree_band(degrees), DEGREE_BANDS, True),
        *(Field(np.round(share * PARTS).astype(np.int64), PARTS + 1, True) for share in shares),
    ]
