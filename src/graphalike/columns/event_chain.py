"""Rows for events: each column from a tree on those before it, with memory within a pair."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from graphalike.columns.chain import LEAST_GAINS, MOST_PREDICTORS
from graphalike.columns.levels import EventEnds, Levels, Numbers, is_ordered, learn_levels
from graphalike.columns.memory import Chances, Histories, Memory
from graphalike.columns.quantiles import FEWEST_HOLDERS, as_floats
from graphalike.columns.trees import VALUE, Field, Tree
from graphalike.network import Kind
from graphalike.runtime.arrays import Floats, Ints, earlier_equals
from graphalike.runtime.errors import require

BUSY_CLASSES = 8
MOST_FITTED_A_PAIR = 20


@dataclass(frozen=True)
class DrawnColumn:
    levels: Levels
    tree: Tree
    """It reads how busy the pair is, and then the levels of the columns drawn before."""
    memory: Memory

    def __post_init__(self) -> None:
        require(self.tree.pools[:, VALUE].max() < self.levels.count, "a leaf has an unknown level")
        require(self.memory.ordered == isinstance(self.levels, Numbers), "a column has another's memory")

    def draw(self, known: Ints, histories: Histories, chances: Chances) -> tuple[Ints, pl.Series]:
        leaves = self.tree.leaves(known)
        fractions = self.memory.fractions(histories, leaves, self._numbers, chances)
        levels, within = self.tree.places(leaves, fractions)
        if isinstance(self.levels, Numbers):
            return levels, self.levels.within(levels, within)
        return levels, self.levels.values.gather(levels)

    def _numbers(self, leaves: Ints, fractions: Floats) -> Floats:
        levels, within = self.tree.places(leaves, fractions)
        if isinstance(self.levels, Numbers):
            return as_floats(self.levels.within(levels, within))
        return levels.astype(np.float64)


@dataclass(frozen=True)
class EventChain:
    columns: list[DrawnColumn] = field(default_factory=list)
    """In the order of drawing."""

    @classmethod
    def learn(
        cls,
        real: pl.DataFrame,
        safe: pl.DataFrame,
        kinds: Mapping[str, Kind],
        ends: EventEnds,
        leaf: int,
        random: np.random.Generator,
    ) -> "EventChain":
        """Only the memory comes from the `real` values, since the `safe` ones have lost their repeats."""
        histories = Histories.of(*ends)
        # The trees see a few events of each pair, so that every leaf rests on several pairs.
        usual = int(np.clip(np.median(np.bincount(histories.pair)), 1, MOST_FITTED_A_PAIR))
        most, order = max(usual, leaf // FEWEST_HOLDERS), random.permutation(safe.height)
        fitted, leaf = order[earlier_equals(histories.pair[order]) < most], max(leaf, most * FEWEST_HOLDERS)
        fields, columns = [Field(_busy_classes(histories, random), BUSY_CLASSES, True)], []
        for name in sorted(kinds, key=lambda name: is_ordered(safe[name], kinds[name])):
            levels, codes = learn_levels(safe[name], kinds[name])
            own = Field.of(levels, codes)
            predictors = dict(enumerate(fields[:MOST_PREDICTORS])) | {len(fields) - 1: fields[-1]}
            tree = Tree.learn(predictors, own, leaf, LEAST_GAINS[own.ordered], random, fitted=fitted)
            columns.append(
                DrawnColumn(levels, tree, Memory.learn(real[name], own.ordered, histories, random))
            )
            fields.append(own)
        return cls(columns)

    @property
    def names(self) -> list[str]:
        return sorted(column.levels.name for column in self.columns)

    def draw(
        self, ends: EventEnds, random: np.random.Generator, of_pairs: np.random.Generator
    ) -> pl.DataFrame:
        if not self.columns:
            return pl.DataFrame()
        histories = Histories.of(*ends)
        known, drawn = np.zeros((len(histories.pair), len(self.columns) + 1), np.int32), []
        known[:, 0], chances = (
            _busy_classes(histories, of_pairs),
            Chances(random, of_pairs, random.random(len(known))),
        )
        for k, column in enumerate(self.columns, 1):
            known[:, k], values = column.draw(known, histories, chances)
            drawn.append(values)
        return pl.DataFrame(drawn)


def _busy_classes(histories: Histories, random: np.random.Generator) -> Ints:
    """Each event's class by its pair's count. The classes share the events equally, whatever the counts."""
    pair, counts = histories.pair, np.bincount(histories.pair)
    order, classes = np.argsort(counts + histories.luck(random)), np.empty(len(counts), np.int32)
    classes[order] = (np.cumsum(counts[order]) - counts[order] / 2) * BUSY_CLASSES // max(len(pair), 1)
    return classes[pair]
