"""How close samples came to a real network."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from statistics import fmean
from typing import Any

import numpy as np

from graphalike.evaluate.disclosure import Disclosure, disclosure_of
from graphalike.evaluate.findings import (
    GRADES,
    KEPT_UP_TO,
    ROUGHLY_KEPT_UP_TO,
    Finding,
    SectionFindings,
    Verdict,
    findings_by_section,
    grade_by_error,
)
from graphalike.evaluate.plots.drawing import drawings_of
from graphalike.evaluate.profile import Profile
from graphalike.evaluate.result import Result
from graphalike.evaluate.sections import time
from graphalike.evaluate.significance import between_models
from graphalike.evaluate.usefulness import Task, usefulness_of
from graphalike.network import Network
from graphalike.report import words
from graphalike.report.charts import Drawings
from graphalike.report.pages import page, page_file
from graphalike.report.terminal import Block, Line, Table
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import listed

SAME_SIZE_WITHIN = 1.25
STYLES = {Verdict.KEPT: "green", Verdict.ROUGH: "yellow", Verdict.LOST: "red", Verdict.UNSCORED: "dim"}


class Comparison(Result):
    """The result of `compare`. Public are `error`, `distances`, `to_dict`, `html` and `to_html`."""

    template, shareable_template = "comparison.html", "shareable.html"
    grades, limits = GRADES, (KEPT_UP_TO, ROUGHLY_KEPT_UP_TO)
    real: Any
    samples: Sequence[Any]
    sections: Sequence[SectionFindings]

    def __init__(self, profile: Profile, samples: Sequence[Network]) -> None:
        self.real, self.samples = profile.network, samples
        ratios = [sample.num_nodes / self.real.num_nodes for sample in samples]
        self.resized = max(max(ratios), 1 / min(ratios)) > SAME_SIZE_WITHIN
        readings = [profile.read(sample, "Measuring a sample") for sample in samples]
        self.sections = findings_by_section(profile, readings, self.resized)

    @property
    def error(self) -> float:
        """The mean of `distances`: 0 is a perfect match, and 1 has nothing in common."""
        return fmean(self.distances.values())

    @property
    def distances(self) -> dict[str, float]:
        """The distance of each measure in the error, as a mean over samples and over columns."""
        return {key: fmean(fmean(f.distances) for f in found) for key, found in self._in_error.items()}

    @property
    def sample_errors(self) -> list[float]:
        return [fmean(self.distances_of(at).values()) for at in range(len(self.samples))]

    def distances_of(self, sample: int) -> dict[str, float]:
        return {key: fmean(f.distances[sample] for f in found) for key, found in self._in_error.items()}

    @property
    def findings(self) -> list[Finding]:
        return [finding for section in self.sections for finding in section.findings]

    @property
    def left_out(self) -> list[Finding]:
        """Measures that would be scored if they were defined and fair here."""
        return [finding for finding in self.findings if finding.measure.scored and not finding.scored]

    @property
    def finer_faults(self) -> list[Finding]:
        """Measures outside the error that were scored and fell short of being kept."""
        return [f for f in self.findings if f.scored and not f.measure.in_error and f.verdict != Verdict.KEPT]

    @property
    def grade(self) -> str:
        """A low mean earns no good grade while a property is lost, nor the best while the shape is off."""
        grade = grade_by_error(self.error, any(section.verdict == Verdict.LOST for section in self.sections))
        return "Close" if grade == "Near perfect" and self.finer_faults else grade

    @property
    def reservation(self) -> str:
        """Names what the error does not show."""
        on_time = time.on_merged_rows(self.real) if isinstance(self.real, Network) else ""
        return " ".join(filter(None, [on_time, self._on_finer_shape]))

    @property
    def _on_finer_shape(self) -> str:
        if not (faults := self.finer_faults):
            return ""
        names = listed([f"{_in_prose(f)} ({words.number(f.distance)})" for f in faults], prose=True)
        sentence = f"The error leaves out the finer shape, which is off in {names}."
        if self.grade == grade_by_error(self.error):
            return sentence
        return f"{sentence} By the error alone, the match would be {grade_by_error(self.error).lower()}."

    @cached_property
    def disclosure(self) -> Disclosure:
        return disclosure_of(self.real, self.samples)

    @cached_property
    def usefulness(self) -> list[Task]:
        return usefulness_of(self.real, self.samples[0])

    @property
    def headline(self) -> str:
        match, exposure = f"A {self.grade.lower()} match", self.disclosure.exposure
        if self.disclosure.is_copy:
            return f"{match}, but a copy"
        return f"{match}, with {exposure} exposure"

    @property
    def gauge_place(self) -> float:
        """Each grade has an equal stretch of the page's gauge."""
        return float(np.interp(self.error, [0, *GRADES.values()], np.linspace(0, 1, len(GRADES) + 1)))

    @property
    def by_verdict(self) -> dict[Verdict, str]:
        """The properties that earned each verdict, worst verdict first."""
        titles = {
            verdict: [found.section.title.lower() for found in self.sections if found.verdict == verdict]
            for verdict in (Verdict.LOST, Verdict.ROUGH, Verdict.KEPT)
        }
        return {verdict: listed(names, prose=True) for verdict, names in titles.items() if names}

    @property
    def remarks(self) -> list[str]:
        """A sentence for each reason why measures are not scored."""
        reasons: dict[tuple[str, str], list[str]] = {}
        for finding in self.left_out:
            reason = (
                "undefined on the real network" if finding.real.value is None else "bound to change with size"
            )
            whole = "error" if finding.measure.in_error else "grade"
            reasons.setdefault((whole, reason), []).append(_in_prose(finding))
        sentences = [
            f"Left out of the {whole}, as {why}: {listed(labels, prose=True)}."
            for (whole, why), labels in reasons.items()
        ]
        return sentences + [found.remark for found in self.sections if found.remark]

    def drawings(self) -> Drawings:
        return drawings_of([self.real, self.samples[0]])

    def html(self, *, shareable: bool = False) -> str:
        """A `shareable` page has the verdicts and distances, but no real value, chart or drawing."""
        return page(self.shareable_template if shareable else self.template, self)

    def to_html(self, path: str | PathLike[str], *, overwrite: bool = False, shareable: bool = False) -> None:
        """Write the page. `overwrite` replaces an earlier report, and never any other file."""
        with page_file(path, overwrite=overwrite) as write:
            write(self.html(shareable=shareable))
        if not shareable:
            note(f"{path} {words.REAL_DATA}. For a page without them, pass shareable=True.")

    def blocks(self) -> list[Block]:
        rows = [
            (s.section.title, Line(s.verdict, STYLES[s.verdict]), words.number(s.largest_distance), s.fault)
            for s in self.sections
        ]
        table = Table(("Property", "Verdict", ">Distance", "What is most wrong"), rows)
        return [*self._opening_blocks(), "", table, "", *self._closing_blocks()]

    def to_dict(self) -> dict[str, Any]:
        return {
            "error": self.error,
            "grade": self.grade.lower(),
            "distances": self.distances,
            "shape_distances": {
                f.measure.key: f.distance for f in self.findings if f.scored and not f.measure.in_error
            },
            "sample_errors": self.sample_errors,
            "between_models": between_models(self.samples, self.sample_errors),
            "sections": {found.section.key: found.verdict.value for found in self.sections},
            "measures": {finding.measure.name: finding.to_dict() for finding in self.findings},
            "reveals": self.disclosure.to_dict(),
            "remarks": [*filter(None, [self.reservation]), *self.remarks],
            "usefulness": [task.to_dict() for task in self.usefulness],
        }

    def __repr__(self) -> str:
        return f"<Comparison: error {self.error:.3f}, {self.grade.lower()} match>"

    def _opening_blocks(self) -> list[Block]:
        exposure = self.disclosure.exposure
        return [
            Line(f"{self.headline}: error {self.error:.3f} (0 is perfect)", "bold"),
            *filter(None, [self.reservation]),
            Line(f"Exposure is {exposure}. {self.disclosure.summary}", "bold red" * (exposure == "high")),
        ]

    def _closing_blocks(self) -> list[Block]:
        revealed = [
            f"{title.lower()} {words.percent(found.share)}"
            + f" ({words.percent(found.by_chance)} by chance)" * bool(found.by_chance)
            for title, found, *_ in self.disclosure.reappearances()
            if found
        ]
        attacks = [
            (
                title,
                words.percent(attack.success),
                words.percent(attack.control),
                Line("high", "red") if attack.is_high else Line("low", "green"),
            )
            for title, attack, _ in self.disclosure.outcomes()
            if attack
        ]
        return [
            *(Line(remark, "dim") for remark in self.remarks),
            *(Table(("Attack", ">Succeeds", ">In the control", "Exposure"), attacks), "") * bool(attacks),
            *filter(None, [self.disclosure.rare_sentence]),
            f"Reveals: {', '.join(revealed)}. " * bool(revealed) + words.NOT_ANONYMOUS,
        ]

    @cached_property
    def _in_error(self) -> dict[str, list[Finding]]:
        by_key = defaultdict(list)
        for finding in self.findings:
            if finding.scored and finding.measure.in_error:
                by_key[finding.measure.key].append(finding)
        return by_key


def _in_prose(finding: Finding) -> str:
    return finding.label[0].lower() + finding.label[1:]
