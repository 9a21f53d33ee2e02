"""Fresh rows: each column is drawn from a tree on those before it (Nowok, Raab and Dibben 2016)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from graphalike.columns.balance import CLASSES, Balance, association, classes_of
from graphalike.columns.levels import Levels, learn_levels
from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.columns.siblings import Kin, family_standing, loadings_of
from graphalike.columns.trees import VALUE, Field, Tree
from graphalike.network import Kind
from graphalike.runtime.arrays import Floats, Ints, evenly
from graphalike.runtime.errors import require

MOST_PREDICTORS, MOST_RELATED, MOST_PARTNERS = 32, 6, 12
ROWS_SCREENED = 5000
LEAST_GAINS = (24, 6)
"""Of a fork, for a category and for a number, whose forks chance mimics less easily. One that gains less
mostly records accidents: at 12 for a category, 3% more of the real rows came back."""


@dataclass(frozen=True)
class Link:
    column: int
    tree: Tree
    balance: Balance
    loadings: Floats = field(default_factory=lambda: np.zeros(0))
    """For each way that the rows form families, its share in the variance of standing within a leaf."""


@dataclass(frozen=True)
class Chain:
    """Rows are tables of levels: first the given columns, such as a node's degree, then the drawn ones."""

    links: list[Link]
    """In the order of drawing."""
    classes: list[Ints]
    """For each column, the class of each level in the tables that balance it."""

    def __post_init__(self) -> None:
        drawn = sorted(link.column for link in self.links)
        require(drawn == list(range(self.given, len(self.classes))), "each column is drawn once")
        require(all(((each >= 0) & (each < CLASSES)).all() for each in self.classes), "a class is unknown")
        for link in self.links:
            require(
                link.tree.pools[:, VALUE].max() < len(self.classes[link.column]),
                "a leaf has an unknown level",
            )
            require(np.isin(link.balance.partners, range(len(self.classes))).all(), "a partner is unknown")

    @classmethod
    def learn(
        cls,
        given: list[Field],
        drawn: list[Field],
        order: list[int],
        mass: Floats,
        leaf: int,
        random: np.random.Generator,
        *,
        kin: Kin | None = None,
    ) -> "Chain":
        """`order` lists the indices of `drawn`. Each value keeps its share of the rows' `mass`, and no
        distribution rests on fewer than `leaf` rows.

        With `kin`, siblings stay as alike as they are, and of the many given columns each drawn one heeds the
        first and those most related to it.
        """
        fields, known, links = [*given, *drawn], list(range(len(given))), []
        classes = [classes_of(field, leaf) for field in fields]
        lines = np.column_stack([each[field.levels] for each, field in zip(classes, fields, strict=True)])
        for column in (len(given) + index for index in order):
            ranked = _most_related(lines, known, column) if kin else known
            heeded = known[:1] + ranked[:MOST_RELATED] if kin else known[:MOST_PREDICTORS] + known[-1:]
            predictors, partners = {k: fields[k] for k in heeded}, np.array(ranked[:MOST_PARTNERS], np.int64)
            if sides := {k: side for k, side in enumerate(given) if _same_halves(side, fields[column])}:
                tree = Tree.learn(sides, fields[column], FEWEST_HOLDERS, 0, random)
            else:
                tree = Tree.learn(
                    predictors, fields[column], leaf, LEAST_GAINS[fields[column].ordered], random
                )
            link = Link(
                column, tree, Balance.learn(partners, lines[:, partners], lines[:, column], mass, leaf)
            )
            links.append(_among_kin(link, kin, fields, lines, leaf) if kin else link)
            known.append(column)
        return cls(links, classes)

    @property
    def given(self) -> int:
        return len(self.classes) - len(self.links)

    def draw(
        self,
        given: Ints,
        mass: Floats,
        random: np.random.Generator,
        standing: Callable[[int], Floats] | None = None,
        parents: Sequence[Ints] = (),
    ) -> Ints:
        """The drawn columns for these rows of given ones.

        Rows of one leaf get like values if they have like `standing` for that drawn column. Without it, or
        where it is NaN, a row stands anywhere.
        """
        table = np.zeros((len(given), len(self.classes)), np.int32)
        table[:, : self.given] = given
        lines = np.zeros_like(table)
        for column in range(self.given):
            lines[:, column] = self.classes[column].take(table[:, column], mode="clip")
        for link in self.links:
            leaves = link.tree.leaves(table)
            placed = standing(link.column - self.given) if standing else np.full(len(table), np.nan)
            free, start = np.isnan(placed), family_standing(parents, link.loadings, len(table), random)
            levels = link.tree.deal(leaves, np.where(free, start, placed), random)
            traders = np.where(free, leaves, -1 - np.arange(len(table)))
            own = self.classes[link.column][levels]
            giver = link.balance.order(lines[:, link.balance.partners], own, mass, traders, random, parents)
            table[:, link.column], lines[:, link.column] = levels[giver], own[giver]
        return table[:, self.given :]

    def varied(self, given: Ints, drawn: Ints, shares: Floats, random: np.random.Generator) -> Ints:
        """These rows with a share of each drawn column drawn again, and whatever that moves to another leaf.

        A column whose share is 0 stays as it is. The last columns may be left out, of `shares` too.
        """
        before = np.hstack([given, drawn]).astype(np.int32)
        table = before.copy()
        for link in (link for link in self.links if link.column - self.given in np.flatnonzero(shares)):
            leaves = link.tree.leaves(table)
            chosen = random.random(len(table)) < shares[link.column - self.given]
            rows = np.flatnonzero(chosen | (leaves != link.tree.leaves(before)))
            table[rows, link.column] = link.tree.at(leaves[rows], random.random(len(rows)))
        return table[:, self.given :]


@dataclass(frozen=True)
class FreshTable:
    """A table whose rows depend on nothing else."""

    columns: list[Levels]
    chain: Chain

    def __post_init__(self) -> None:
        require([c.count for c in self.columns] == list(map(len, self.chain.classes)), "columns need trees")

    @classmethod
    def learn(
        cls, table: pl.DataFrame, kinds: Mapping[str, Kind], leaf: int, random: np.random.Generator
    ) -> "FreshTable":
        learned = [learn_levels(table[name], kind) for name, kind in kinds.items()]
        fields = [Field.of(*each) for each in learned]
        return cls(
            [column for column, _ in learned],
            Chain.learn([], fields, list(range(len(fields))), np.ones(table.height), leaf, random),
        )

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def levels(self, count: int, random: np.random.Generator) -> Ints:
        return self.chain.draw(np.zeros((count, 0), np.int32), np.ones(count), random)


def _among_kin(link: Link, kin: Kin, fields: list[Field], lines: Ints, leaf: int) -> Link:
    partners, held = link.balance.partners, [*fields[: len(fields) - len(kin.as_held)], *kin.as_held]
    real = np.column_stack([classes_of(held[k], leaf)[held[k].levels] for k in (*partners, link.column)])
    balance = link.balance.with_means(lines[:, partners], lines[:, link.column], leaf)
    leaves = link.tree.leaves(np.column_stack([each.levels.astype(np.int32) for each in fields]))
    loadings = loadings_of(kin.parents, leaves, fields[link.column].levels)
    return replace(
        link, balance=balance.with_families(kin.parents, real[:, :-1], real[:, -1]), loadings=loadings
    )


def _most_related(lines: Ints, known: list[int], column: int) -> list[int]:
    some = evenly(lines, ROWS_SCREENED)
    return sorted(known, key=lambda k: -association(some[:, k], some[:, column]))


def _same_halves(side: Field, field: Field) -> bool:
    """A column that only names a given half, such as a side of a two-mode network, tells nothing new."""
    return side.width == field.width == 2 and np.ptp(side.levels ^ field.levels) == 0
