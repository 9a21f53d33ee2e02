"""From readings to distances and verdicts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from statistics import fmean
from typing import Any

import numpy as np

from graphalike.evaluate.measures.measure import Measure, Section
from graphalike.evaluate.profile import Profile, Reading
from graphalike.report.charts import Chart
from graphalike.report.words import number

ROUNDING_NOISE = 1e-12
KEPT_UP_TO = 0.05
ROUGHLY_KEPT_UP_TO = 0.15
GRADES = {"Near perfect": 0.01, "Close": 0.05, "Rough": 0.15, "Poor": 1.0}
"""The largest error that earns each."""


class Verdict(StrEnum):
    KEPT = "kept"
    ROUGH = "roughly kept"
    LOST = "not kept"
    UNSCORED = "not scored"


def verdict_on(distance: float, chance: float) -> Verdict:
    if distance <= max(KEPT_UP_TO, chance):
        return Verdict.KEPT
    return Verdict.ROUGH if distance <= ROUGHLY_KEPT_UP_TO + chance / 2 else Verdict.LOST


def grade_by_error(error: float, has_lost_something: bool = False) -> str:
    if has_lost_something and error <= GRADES["Close"]:
        return "Partial"
    return next(grade for grade, limit in GRADES.items() if error <= limit)


@dataclass(frozen=True)
class Finding:
    """One measure on the real network and on each sample, if there are any."""

    measure: Measure
    real: Reading
    samples: Sequence[Reading]
    resized: bool

    @cached_property
    def distances(self) -> list[float]:
        """One for each sample, or none if the real value is undefined. A sample without it is at 1."""
        if self.real.value is None:
            return []
        distance = self.measure.form.distance
        each = [1.0 if s.value is None else distance(self.real.value, s.value) for s in self.samples]
        return [0.0 if value < ROUNDING_NOISE else value for value in each]

    @property
    def distance(self) -> float | None:
        return fmean(self.distances) if self.distances else None

    @cached_property
    def other_distances(self) -> dict[str, float | None]:
        """The mean of each over the samples that have the measure, or None where it is undefined."""
        values = [s.value for s in self.samples if s.value is not None and self.real.value is not None]
        each = [self.measure.form.other_distances(self.real.value, value) for value in values]
        means = {name: fmean(found[name] for found in each) for name in (each[0] if each else ())}
        return {name: mean if np.isfinite(mean) else None for name, mean in means.items()}

    @property
    def scored(self) -> bool:
        return self.measure.scored and bool(self.distances) and not self._unfair

    @property
    def verdict(self) -> Verdict:
        return verdict_on(fmean(self.distances), self.chance) if self.scored else Verdict.UNSCORED

    @property
    def notes(self) -> list[str]:
        """All that qualifies the distance."""
        notes = {
            "undefined on the real network": self.real.value is None,
            "absent from the synthetic network": any(s.absent for s in self.samples),
            "undefined on the synthetic network": any(s.value is None and not s.absent for s in self.samples),
            "changes with size": self._unfair,
            "within chance for so few values": self.verdict == Verdict.KEPT
            and fmean(self.distances) > KEPT_UP_TO,
        }
        estimates = dict.fromkeys(r.estimate for r in (self.real, *self.samples) if r.estimate)
        return [note for note, holds in notes.items() if holds] + [f"estimated: {how}" for how in estimates]

    @property
    def label(self) -> str:
        return self.measure.title + ("" if self.measure.column is None else f" of {self.measure.column}")

    @property
    def real_figure(self) -> float | None:
        return self._figure([self.real])

    @property
    def synthetic_figure(self) -> float | None:
        return self._figure(self.samples)

    @property
    def figures_tell(self) -> bool:
        """Two distributions can differ although their means agree."""
        if self._widest_gap:
            return True
        real, synthetic = self.real_figure, self.synthetic_figure
        if real is None or synthetic is None:
            return False
        if not self.measure.in_error and self.measure.form.figure_name:  # their means say little of the gap
            return False
        return not self.measure.form.figure_name or abs(real - synthetic) > 0.03 * abs(real)

    @property
    def gap_in_words(self) -> str:
        if self._widest_gap:
            return f"{self.label}: {self._widest_gap}."
        if not self.figures_tell:
            return f"{self.label}: a distance of {number(self.distance)}."
        name = f"{self.label} ({self.measure.form.figure_name})".removesuffix(" ()")
        spelled = self.measure.form.spelled
        return f"{name}: {spelled(self.synthetic_figure)} instead of {spelled(self.real_figure)}."

    def chart(self) -> Chart | None:
        if self.real.value is None:
            return None
        return self.measure.form.chart([r.value for r in (self.real, *self.samples) if r.value is not None])

    def to_dict(self) -> dict[str, Any]:
        return {
            "real": self.real_figure,
            "synthetic": self.synthetic_figure,
            "distance": self.distance,
            **self.other_distances,
            "verdict": self.verdict.value,
            "notes": self.notes,
        }

    @cached_property
    def _widest_gap(self) -> str:
        """In the sample that is furthest off."""
        value = self.samples[int(np.argmax(self.distances))].value if self.distances else None
        return "" if value is None else self.measure.form.widest_gap(self.real.value, value)

    @property
    def _unfair(self) -> bool:
        return self.resized and self.measure.size_bound

    @cached_property
    def chance(self) -> float:
        """Capped, so that a handful of values cannot excuse any distance."""
        chance = self.measure.form.chance
        each = [0.0 if s.value is None else chance(self.real.value, s.value) for s in self.samples]
        return min(fmean(each), ROUGHLY_KEPT_UP_TO)

    def _figure(self, readings: Sequence[Reading]) -> float | None:
        figures = [self.measure.form.figure(r.value) for r in readings if r.value is not None]
        return fmean(figures) if figures and np.isfinite(figures).all() else None


@dataclass(frozen=True)
class SectionFindings:
    section: Section
    findings: Sequence[Finding]
    remark: str

    @property
    def worst(self) -> Finding | None:
        scored = [finding for finding in self.findings if finding.scored]
        return max(scored, key=lambda f: (list(Verdict).index(f.verdict), f.distance), default=None)

    @property
    def largest_distance(self) -> float | None:
        return max((fmean(finding.distances) for finding in self.findings if finding.scored), default=None)

    @property
    def verdict(self) -> Verdict:
        """That of its worst measure, so that good measures cannot hide a bad one."""
        return self.worst.verdict if self.worst else Verdict.UNSCORED

    @property
    def fault(self) -> str:
        """What is most wrong with a property that was not kept."""
        worst = self.worst
        if worst is None or worst.verdict == Verdict.KEPT:
            return ""
        if all(sample.absent for finding in self.findings for sample in finding.samples):
            return "Absent from the synthetic network."
        if any(sample.value is None for sample in worst.samples):
            return f"{worst.label}: absent or undefined in the synthetic network."
        failing = (f for f in self.findings if f.verdict == worst.verdict and f.figures_tell)
        return max(failing, key=lambda finding: finding.distance or 0, default=worst).gap_in_words

    def charts(self) -> list[tuple[Finding, Chart | None]]:
        return [(finding, finding.chart()) for finding in self.findings]

    def by_column(self) -> dict[str | None, list[tuple[Finding, Chart | None]]]:
        """Each finding with its chart. A column with several gets a heading, after the rest."""
        counts = Counter(finding.measure.column for finding in self.findings)
        columns: dict[str | None, list[tuple[Finding, Chart | None]]] = {None: []}
        for finding, chart in self.charts():
            column = finding.measure.column if counts[finding.measure.column] > 1 else None
            columns.setdefault(column, []).append((finding, chart))
        return columns


def findings_by_section(
    profile: Profile, samples: Sequence[Sequence[Reading]] = (), resized: bool = False
) -> list[SectionFindings]:
    sections: dict[str, tuple[Section, list[Finding]]] = {}
    for (section, measure), real, *theirs in zip(profile.measures, profile.readings, *samples, strict=True):
        sections.setdefault(section.key, (section, []))[1].append(Finding(measure, real, theirs, resized))
    return [SectionFindings(each, found, each.remark(profile.network)) for each, found in sections.values()]
