"""Every measure that suits a real network, and its value there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from graphalike.evaluate.measures.measure import Measure, Section
from graphalike.evaluate.sections import SECTIONS
from graphalike.io import as_network
from graphalike.network import Network
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import progress


@dataclass(frozen=True)
class Reading:
    """One measure on one network."""

    value: Any = None
    """None if it is undefined or `absent`."""
    absent: bool = False
    estimate: str = ""


class Profile:
    """Measured once, however many samples are then held against it. `real` is whatever the sections take."""

    def __init__(
        self, real: Any, sections: Sequence[Section] = SECTIONS, *, error_only: bool = False
    ) -> None:
        self.network = real
        self.measures = [
            (section, measure)
            for section in sections
            if section.found_in(real)
            for part in section.parts
            for measure in part(real)
            if (measure.scored and measure.in_error) or not error_only
        ]
        self.readings = self.read(real, "Measuring the real network")

    def read(self, network: Any, task: str) -> list[Reading]:
        """The same measures on another network."""
        readings = []
        with progress(task, len(self.measures)) as advance:
            for section, measure in self.measures:
                readings.append(_read(section, measure, network))
                advance(1)
        return readings


def measurable(source: Any) -> Network:
    """A network, a path or another library's graph, as a `Network` with something in it."""
    network = as_network(source)
    if network.num_nodes == 0:
        raise GraphalikeError("The network has no nodes, so there is nothing to measure.")
    return network


def _read(section: Section, measure: Measure, network: Any) -> Reading:
    taken = measure.take(network) if section.found_in(network) else None
    if taken is None:
        return Reading(absent=True)
    return Reading(measure.form.keep(taken), estimate=measure.estimate(network))
