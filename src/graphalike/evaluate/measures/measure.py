"""The contract for measures and sections. `sections/__init__.py` says how to add one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from graphalike.report import words
from graphalike.report.charts import Chart

Value = TypeVar("Value")


class Form(ABC, Generic[Value]):
    """A kind of value, such as a number or a distribution: how to compare, sum up and draw it."""

    figure_name = ""
    """What `figure` gives, such as "mean", if it is not the value itself."""

    def keep(self, taken: Any) -> Value | None:
        """What to remember of the result of `Measure.take`, or None if that is undefined."""
        return taken  # type: ignore[no-any-return]

    @abstractmethod
    def distance(self, real: Value, synthetic: Value) -> float:
        """From 0, for a perfect match, to 1."""

    def chance(self, real: Value, synthetic: Value) -> float:
        """The distance that two draws from one source would typically show."""
        return 0.0

    def other_distances(self, real: Value, synthetic: Value) -> dict[str, float]:
        """Distances that are reported beside the main one and never scored, by their names in JSON."""
        return {}

    def figure(self, value: Value) -> float:
        """One number that stands for the value in a table, or NaN."""
        return np.nan

    def spelled(self, figure: float | None) -> str:
        return words.number(figure)

    def widest_gap(self, real: Value, synthetic: Value) -> str:
        """Where the two differ most, if that says more than their figures do."""
        return ""

    def chart(self, values: Sequence[Value]) -> Chart | None:
        """A picture of the real value, which comes first, and the samples' values."""
        return None


@dataclass(frozen=True)
class Measure:
    key: str
    """Its name in JSON, for ever. Measures of several columns share a key."""
    title: str
    explanation: str
    """One line, for someone who has not read the papers."""
    take: Callable[[Any], Any]
    """The value on one network, as `form` expects it; None if the network lacks what it needs."""
    form: Form[Any]
    _: KW_ONLY
    column: str | None = None
    scored: bool = True
    """Whether it gets a verdict. If not, it is only shown."""
    in_error: bool = True
    """Whether, if scored, it counts towards the error. If not, it must be kept for the best grade."""
    size_bound: bool = False
    """Whether it must change with size, and so is not scored between networks of different size."""
    estimate: Callable[[Any], str] = lambda network: ""
    """How the value on a network is estimated; empty if it is exact."""

    @property
    def name(self) -> str:
        return self.key if self.column is None else f"{self.key}:{self.column}"


@dataclass(frozen=True)
class Section:
    """One property of networks, and the measures that show whether it was kept."""

    key: str
    title: str
    explanation: str
    parts: Sequence[Callable[[Any], Iterable[Measure]]]
    """Each yields the measures that suit a given real network."""
    _: KW_ONLY
    found_in: Callable[[Any], bool] = lambda network: True
    """A real network without the property has no such section; a sample without it loses it."""
    remark: Callable[[Any], str] = lambda network: ""
    """What the section leaves out of a given real network."""
