"""The measure of one type, and the forms that only typed networks need."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import relative_gap
from graphalike.evaluate.measures.measure import Form, Measure
from graphalike.evaluate.typed.view import TypeName
from graphalike.report.charts import Dots, Lines
from graphalike.runtime.arrays import Floats
from graphalike.stats.distributions.ks import Tally

FEWEST_ROWS = 20
"""Among fewer, ties are mostly luck, and are not measured."""
FAINT = 0.5
"""Gaps are set against the ties' summed strength, or against this if it is more."""
STANDARD_ERRORS = 1.5
"""So much of a tie may be luck, and is taken off it."""
MOST_DRAWN = 6


@dataclass(frozen=True, kw_only=True)
class TypedMeasure(Measure):
    """`take` gets a `View`."""

    types: tuple[TypeName, ...]
    """Those in whose verdict it counts. It is shown with the first."""
    rows: int
    """How many real rows it rests on."""


class Tie(NamedTuple):
    name: str
    strength: float
    rows: float
    """Its noise is about 1 over the root of this."""


@dataclass(frozen=True)
class Ties(Form[list[Tie]]):
    """The same ties on each network, each from -1 to 1, compared by Soergel's distance.

    It sets the gaps against the strengths, so that many pairs with no tie cannot hide the one with a tie.
    """

    figure_name = "mean strength"

    def gaps(self, real: list[Tie], synthetic: list[Tie]) -> Floats:
        luck = STANDARD_ERRORS / np.sqrt(_rows(real, synthetic).min(axis=0))
        ours, theirs = (each - np.clip(each, -luck, luck) for each in map(_strengths, (real, synthetic)))
        return np.abs(ours - theirs)

    def distance(self, real: list[Tie], synthetic: list[Tie]) -> float:
        return min(1.0, float(self.gaps(real, synthetic).sum()) / max(self.weight(real, synthetic), FAINT))

    def weight(self, real: list[Tie], synthetic: list[Tie]) -> float:
        return float(np.abs([_strengths(real), _strengths(synthetic)]).max(axis=0).sum())

    def chance(self, real: list[Tie], synthetic: list[Tie]) -> float:
        variance = (1 / _rows(real, synthetic)).sum(axis=0)
        # Ties near 0 are cut off there, and those near 1 vary little.
        return float(np.sqrt(variance / (2 * np.pi)).sum() / max(self.weight(real, synthetic), FAINT))

    def figure(self, value: list[Tie]) -> float:
        return float(np.abs(_strengths(value)).mean())

    def chart(self, values: Sequence[list[Tie]]) -> Dots:
        table = np.array([_strengths(each) for each in values])
        shown = np.argsort(-np.abs(table).max(axis=0) - np.ptp(table, axis=0), kind="stable")[:MOST_DRAWN]
        return Dots([values[0][at].name for at in shown], list(table[:, shown]), table.shape[1] - len(shown))


@dataclass(frozen=True)
class Ratios(Ties):
    """Shares that matter however small they are."""

    figure_name = "mean"

    def gaps(self, real: list[Tie], synthetic: list[Tie]) -> Floats:
        return np.array(list(map(relative_gap, _strengths(real), _strengths(synthetic))))

    def weight(self, real: list[Tie], synthetic: list[Tie]) -> float:
        return len(real)


class Stretched(NamedTuple):
    tally: Tally
    stretch: float


@dataclass(frozen=True)
class Degrees(Form[Stretched]):
    """Degrees that have grown with the scale are shrunk to those of the network where they are least."""

    plain: Distribution

    figure_name = "mean"

    def keep(self, taken: Stretched) -> Stretched | None:
        return taken if taken.tally.total else None

    def distance(self, real: Stretched, synthetic: Stretched) -> float:
        """A lookup table's few degrees may all differ, but little. Then the earth mover's is used."""
        ours, theirs = _levelled([real, synthetic])
        distance = self.plain.distance(ours, theirs)
        if real.stretch == synthetic.stretch and ours.total >= FEWEST_ROWS:
            return distance
        steps = np.union1d(ours.values, theirs.values)
        moved = np.abs(ours.share_below(steps) - theirs.share_below(steps))[1:] @ np.diff(steps)
        return min(distance, float(moved) / max(self.plain.figure(ours), 1))

    def chance(self, real: Stretched, synthetic: Stretched) -> float:
        return self.plain.chance(real.tally, synthetic.tally)

    def figure(self, value: Stretched) -> float:
        return self.plain.figure(value.tally) / value.stretch

    def chart(self, values: Sequence[Stretched]) -> Lines | None:
        tallies = _levelled(values)
        return self.plain.chart(tallies) if np.ptp(np.concatenate([t.values for t in tallies])) else None


def _levelled(values: Sequence[Stretched]) -> list[Tally]:
    least = min(each.stretch for each in values)
    levelled = []
    for tally, stretch in values:
        degrees, which = np.unique(np.round(tally.values * least / stretch), return_inverse=True)
        levelled.append(Tally(degrees, np.bincount(which, tally.counts).astype(np.int64)))
    return levelled


def _rows(*networks: list[Tie]) -> Floats:
    return np.array([[max(tie.rows, 1) for tie in ties] for ties in networks])


def _strengths(ties: list[Tie]) -> Floats:
    return np.array([tie.strength for tie in ties])
