"""What a measure looks like, as plain data.

Every chart holds one entry for each network: the real one first, then the samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from graphalike.runtime.arrays import Floats, Ints

COLOURS = 8


@dataclass(frozen=True)
class Axis:
    label: str
    log: bool = False
    """Values that are not positive are left off a logarithmic axis."""
    percent: bool = False
    zero: bool = False
    """Whether a linear axis must reach 0."""
    plain: bool = False
    """Write ticks in full, as years need."""
    seconds: bool = False
    """Tick a logarithmic axis at a minute, an hour, a day and so on."""


class Points(NamedTuple):
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Lines:
    """Curves over the same `x`, NaN where one has no value. Several samples become a band."""

    x_axis: Axis
    y_axis: Axis
    x: Floats
    ys: Sequence[Floats]
    bins: bool = False
    """Whether `x` holds the centres of a histogram's evenly spaced bins."""


@dataclass(frozen=True)
class Bars:
    """A share for each label."""

    labels: Sequence[str]
    shares: Sequence[Floats]


@dataclass(frozen=True)
class Scatter:
    """A cloud of points for the real network and the first sample, with a fitted line each if given."""

    x_axis: Axis
    y_axis: Axis
    clouds: Sequence[Points]
    fits: Sequence[Points] = ()


@dataclass(frozen=True)
class Matrices:
    """Square tables of values from 0 to 1. The real one is drawn beside the mean of the samples."""

    labels: Sequence[str]
    tables: Sequence[Floats]


@dataclass(frozen=True)
class Week:
    """Tables of shares, with a row for each day and a column for each hour."""

    days: Sequence[str]
    tables: Sequence[Floats]


@dataclass(frozen=True)
class Dots:
    """A value from -1 to 1 for each label, or with `log` any positive one."""

    labels: Sequence[str]
    values: Sequence[Floats]
    more: int = 0
    """How many labels are not shown."""
    log: bool = False


Chart = Lines | Bars | Scatter | Matrices | Week | Dots


class Part(NamedTuple):
    """A node type or an edge type, in the diagram of a schema."""

    name: str
    detail: str
    verdict: str
    ends: tuple[int, int] | None = None
    """For an edge type, the places of its source and target in the outline."""
    directed: bool = True


Outline = Sequence[Part]
"""The node types, then the edge types."""


@dataclass(frozen=True)
class Drawing:
    places: Floats
    """A row of x and y for each node, from 0 to 1."""
    edges: Ints
    """A row of two nodes for each edge drawn, out of `num_edges`."""
    num_edges: int
    degree: Ints
    colour: Ints
    """From 0 to `COLOURS` - 1, or `COLOURS` for none."""


@dataclass(frozen=True)
class Drawings:
    pictures: list[Drawing]
    whole: bool
    column: str | None
    """What the colours stand for; None for communities."""
    legend: list[str]

    other_colour = COLOURS
