"""How close samples came to a real event stream."""

from collections.abc import Sequence
from functools import cached_property
from statistics import fmean
from typing import Any

from graphalike.evaluate.comparison import Comparison
from graphalike.evaluate.disclosure import Disclosure, disclosure_of
from graphalike.evaluate.events.exposure import event_disclosure
from graphalike.evaluate.events.sections import EVENT_SECTIONS
from graphalike.evaluate.events.view import views_of
from graphalike.evaluate.findings import findings_by_section
from graphalike.evaluate.profile import Profile, measurable
from graphalike.network import EventStream
from graphalike.report import words
from graphalike.report.terminal import Block
from graphalike.runtime.wording import listed


class EventComparison(Comparison):
    """`real` and `samples` are the merged graphs."""

    template = "event_comparison.html"

    def __init__(self, real: EventStream, samples: Sequence[EventStream]) -> None:
        self.logs, self.views = [real, *samples], views_of(real, samples)
        self.shortest = min(view.span for view in self.views)
        compared = [view.log for view in self.views] if self.shortest < 1 else self.logs
        ours, *theirs = (measurable(log.merged()) for log in compared)
        super().__init__(Profile(ours), theirs)
        timing = Profile(self.views[0], EVENT_SECTIONS)
        readings = [timing.read(view, "Measuring a sample's timing") for view in self.views[1:]]
        self.parts = {"timing": findings_by_section(timing, readings, self.resized), "merged": self.sections}
        self.sections = [*self.parts["timing"], *self.parts["merged"]]

    @property
    def error(self) -> float:
        """The larger of the timing's mean distance and the merged graph's: neither can hide the other."""
        return max(self.part_errors.values())

    @property
    def part_errors(self) -> dict[str, float]:
        return self._by_part(self.distances)

    @property
    def sample_errors(self) -> list[float]:
        return [max(self._by_part(self.distances_of(at)).values()) for at in range(len(self.samples))]

    @property
    def error_sentence(self) -> str:
        timing, merged = self.part_errors.values()
        return (
            f"The error is the larger of the timing's ({timing:.3f}) and the merged graph's ({merged:.3f})."
        )

    @property
    def remarks(self) -> list[str]:
        spans = sorted({view.span for view in self.views[1:]} - {1})
        which = (
            "the real period"
            if self.shortest == 1
            else f"the first {words.percent(self.shortest)} of the real period"
        )
        on_span = (
            f"The synthetic period is {listed([f'{span:g}' for span in spans], prose=True)} times as long. "
            f"So timing is compared within {which}, and the number of events in proportion."
        )
        return [on_span] * bool(spans) + super().remarks

    @cached_property
    def disclosure(self) -> Disclosure:
        real, *samples = (log.merged() for log in self.logs)
        return event_disclosure(disclosure_of(real, samples), self.views[0], self.views[1:])

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"part_errors": self.part_errors}

    def _opening_blocks(self) -> list[Block]:
        headline, *rest = super()._opening_blocks()
        return [headline, self.error_sentence, *rest]

    def _by_part(self, distances: dict[str, float]) -> dict[str, float]:
        keys = {
            part: {finding.measure.key for section in sections for finding in section.findings}
            for part, sections in self.parts.items()
        }
        return {part: fmean(d for key, d in distances.items() if key in own) for part, own in keys.items()}
