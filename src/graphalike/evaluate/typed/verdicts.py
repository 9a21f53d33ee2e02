"""Every measure of a typed network, and the verdicts on each property and each type."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

import numpy as np

from graphalike.evaluate.findings import Finding, SectionFindings, Verdict, grade_by_error, verdict_on
from graphalike.evaluate.measures.measure import Section
from graphalike.evaluate.profile import Reading
from graphalike.evaluate.typed import columns, structure
from graphalike.evaluate.typed.forms import Ties, TypedMeasure
from graphalike.evaluate.typed.rules import BrokenRule
from graphalike.evaluate.typed.view import Scope, TypeName, View
from graphalike.report.words import number
from graphalike.runtime.feedback import progress

PROPERTIES: dict[str, tuple[str, Callable[[Scope], Iterator[TypedMeasure]]]] = {
    "degrees": ("Degrees", structure.degrees),
    "degree_ties": ("Ties between degrees", structure.degree_ties),
    "values": ("Values", columns.values),
    "column_ties": ("Ties within rows", columns.within_rows),
    "columns_and_degrees": ("Ties of columns to degrees", columns.with_degrees),
    "columns_across_edges": ("Ties across edges", columns.across_edges),
    "siblings": ("Siblings", columns.siblings),
    "edge_columns": ("Edge columns", columns.on_edges),
    "overlaps": ("Overlaps", structure.overlaps),
    "two_step_pairs": ("Two-step pairs", structure.two_step_pairs),
    "four_cycles": ("Four-cycles", structure.four_cycles),
}
HALF_WEIGHT_ROWS = 30
"""A measure on so many rows counts half, since a small table differs much by luck."""


@dataclass(frozen=True)
class TypedFinding(Finding):
    measure: TypedMeasure

    @cached_property
    def weight(self) -> float:
        """Ties count by their strength, as they would if all types' were one list."""
        form, values = self.measure.form, [s.value for s in self.samples if s.value is not None]
        strength = (
            fmean(form.weight(self.real.value, v) for v in values) if isinstance(form, Ties) and values else 1
        )
        return max(strength, 0.01) * self.measure.rows / (self.measure.rows + HALF_WEIGHT_ROWS)

    @property
    def miss(self) -> str:
        """In a sentence, with real figures."""
        if any(sample.value is None for sample in self.samples):
            return f"{self.label}: absent or undefined in the synthetic network."
        if isinstance(form := self.measure.form, Ties):
            at = int(np.argmax(sum(form.gaps(self.real.value, sample.value) for sample in self.samples)))
            real, synthetic = self.real.value[at], fmean(sample.value[at].strength for sample in self.samples)
            return f"{self.label}, {real.name}: {number(synthetic)} instead of {number(real.strength)}."
        return self.gap_in_words


def findings_of(scope: Scope) -> list[TypedFinding]:
    measures = [measure for _, part in PROPERTIES.values() for measure in part(scope)]
    readings = []
    with progress("Measuring", len(measures) * (1 + len(scope.samples))) as advance:
        for network in (scope.real, *scope.samples):
            view, found = View(network, scope), []
            for measure in measures:
                found.append(Reading(measure.form.keep(measure.take(view)), estimate=measure.estimate(view)))
                advance(1)
            readings.append(found)
    return [
        TypedFinding(measure, real, theirs, resized=True)
        for measure, real, *theirs in zip(measures, *readings, strict=True)
        if real.value is not None
    ]


@dataclass(frozen=True)
class Pool(SectionFindings):
    """Judged as a whole. By its worst measure, a schema of many tables would keep nothing."""

    findings: Sequence[TypedFinding]

    @cached_property
    def scored(self) -> list[TypedFinding]:
        return [finding for finding in self.findings if finding.scored]

    def means(self, of: Callable[[TypedFinding], float]) -> dict[str, float]:
        """For each property, the weighted mean."""
        by_key = defaultdict(list)
        for finding in self.scored:
            by_key[finding.measure.key].append(finding)
        return {key: fmean(map(of, found), [f.weight for f in found]) for key, found in by_key.items()}

    @cached_property
    def error(self) -> float | None:
        return fmean(self.means(lambda f: fmean(f.distances)).values()) if self.scored else None

    @property
    def verdict(self) -> Verdict:
        if self.error is None:
            return Verdict.UNSCORED
        return verdict_on(self.error, fmean(self.means(lambda finding: finding.chance).values()))

    @property
    def worst(self) -> TypedFinding | None:
        return max(self.scored, key=lambda f: (list(Verdict).index(f.verdict), f.distance), default=None)

    @property
    def fault(self) -> str:
        """Of a property: the type that adds most to its distance."""
        if self.verdict in (Verdict.KEPT, Verdict.UNSCORED):
            return ""
        worst = max(self.scored, key=lambda finding: finding.weight * fmean(finding.distances))
        return f"In {worst.measure.types[0].name}. {worst.miss}"


@dataclass(frozen=True)
class TypeFindings(Pool):
    type: TypeName
    counts: tuple[int, int]
    """In the real network and in the first sample."""
    broken: list[BrokenRule]

    @property
    def verdict(self) -> Verdict:
        if self.broken:
            return Verdict.LOST
        return Verdict.ROUGH if super().verdict == Verdict.KEPT and self._has_lost else super().verdict

    @property
    def grade(self) -> str | None:
        return None if self.error is None else grade_by_error(self.error, self._has_lost).lower()

    @property
    def fault(self) -> str:
        if self.broken:
            return f"Breaks a rule: {self.broken[0].text}."
        return self.worst.miss if self.worst and self.worst.verdict != Verdict.KEPT else ""

    @property
    def shown(self) -> SectionFindings:
        """Without the findings that another type shows."""
        own = [finding for finding in self.findings if finding.measure.types[0] == self.type]
        return SectionFindings(self.section, own, "")

    def to_dict(self) -> dict[str, Any]:
        return {
            "error": self.error,
            "grade": self.grade,
            "verdict": self.verdict.value,
            "misses_most": self.fault or None,
            "distances": self.means(lambda finding: fmean(finding.distances)),
            "measures": {finding.measure.name: finding.to_dict() for finding in self.shown.findings},
        }

    @property
    def _has_lost(self) -> bool:
        return bool(self.broken) or any(finding.verdict == Verdict.LOST for finding in self.scored)


def by_property(findings: list[TypedFinding]) -> list[Pool]:
    return [
        Pool(Section(key, title, "", []), found, "")
        for key, (title, _) in PROPERTIES.items()
        if (found := [finding for finding in findings if finding.measure.key == key])
    ]


def by_type(scope: Scope, findings: list[TypedFinding], broken: list[BrokenRule]) -> list[TypeFindings]:
    return [
        TypeFindings(
            Section(f"type-{at}", type.name, "", []),
            [finding for finding in findings if type in finding.measure.types],
            "",
            type,
            (type.rows(scope.real).count, type.rows(scope.samples[0]).count),
            [rule for rule in broken if rule.type == type],
        )
        for at, type in enumerate(scope.classes)
    ]
