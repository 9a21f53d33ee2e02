"""How close samples came to a real typed network."""

from collections.abc import Sequence
from functools import cached_property
from statistics import fmean
from typing import Any

from graphalike.evaluate.comparison import STYLES, Comparison
from graphalike.evaluate.disclosure import Disclosure
from graphalike.evaluate.findings import Verdict, grade_by_error
from graphalike.evaluate.measures.measure import Section
from graphalike.evaluate.typed.alignment import aligned, with_plain_columns
from graphalike.evaluate.typed.exposure import typed_disclosure
from graphalike.evaluate.typed.outline import outline_of
from graphalike.evaluate.typed.rules import broken_rules, rules_of
from graphalike.evaluate.typed.verdicts import Pool, by_property, by_type, findings_of
from graphalike.evaluate.typed.view import MOST_COLUMNS, MOST_SIDES, Scope, described_columns
from graphalike.network import TypedNetwork
from graphalike.report import words
from graphalike.report.charts import Outline
from graphalike.report.terminal import Block, Line, Table
from graphalike.runtime.wording import counted, listed


class TypedComparison(Comparison):
    template, shareable_template = "typed_comparison.html", "typed_shareable.html"
    sections: Sequence[Pool]

    def __init__(self, real: TypedNetwork, samples: Sequence[TypedNetwork]) -> None:
        self.real = with_plain_columns(real)
        self.samples = [aligned(sample, self.real) for sample in samples]
        self.scope = Scope(self.real, self.samples)
        self.rules = rules_of(self.real)
        self.broken_rules = broken_rules(self.rules, self.samples)
        findings = findings_of(self.scope)
        self.whole = Pool(Section("", "", "", []), findings, "")
        self.sections = by_property(findings)
        self.types = by_type(self.scope, findings, self.broken_rules)

    @property
    def error(self) -> float:
        return self.whole.error or 0.0

    @property
    def distances(self) -> dict[str, float]:
        """The distance of each property, as a weighted mean over types."""
        return self.whole.means(lambda finding: fmean(finding.distances))

    @property
    def sample_errors(self) -> list[float]:
        return [
            fmean(self.whole.means(lambda finding: finding.distances[at]).values() or [0])  # noqa: B023
            for at in range(len(self.samples))
        ]

    @property
    def grade(self) -> str:
        lost = any(found.verdict == Verdict.LOST for found in self.sections)
        return grade_by_error(self.error, lost or bool(self.broken_rules))

    @cached_property
    def disclosure(self) -> Disclosure:
        return typed_disclosure(self.real, self.samples)

    @property
    def rules_sentence(self) -> str:
        rules, broken = counted(len(self.rules), "rule"), len(self.broken_rules) or "none"
        return f"The sample breaks {broken} of the {rules} that the real data obeys."

    @property
    def remarks(self) -> list[str]:
        scope = self.scope
        wide = [t.name for t in scope.classes if len(described_columns(t.rows(self.real))) > MOST_COLUMNS]
        busy = [name for name, sides in scope.sides_at.items() if len(sides) > MOST_SIDES]
        uneven = [
            name
            for name, e in self.real.edge_types.items()
            if not scope.in_step(e.source_type, e.target_type)
        ]
        sentences = {
            f"Only {MOST_COLUMNS} columns are measured in {{}}, categories first.": wide,
            f"Only the {MOST_SIDES} largest edge types are measured in pairs at {{}}.": busy,
            "The two ends of {} have grown unequally, so degrees are compared after undoing that, "
            "and cycles and paths that must change with it are not scored.": uneven,
        }
        found = [sentence.format(listed(names, 6)) for sentence, names in sentences.items() if names]
        return found + ["There are no edges and no columns to measure."] * (self.whole.error is None)

    def outline(self) -> Outline:
        return outline_of(self.real, self.samples[0], [found.verdict for found in self.types])

    def blocks(self) -> list[Block]:
        properties = [
            (s.section.title, Line(s.verdict, STYLES[s.verdict]), words.number(s.error))
            for s in self.sections
        ]
        types = [
            (t.type.name, t.type.of, Line(t.verdict, STYLES[t.verdict]), words.number(t.error), t.fault)
            for t in self.types
        ]
        broken = [(rule.text, f"{rule.breaches:,}") for rule in self.broken_rules]
        return [
            *self._opening_blocks(),
            Line(self.rules_sentence, "bold red" * bool(broken)),
            *("", Table(("Broken rule", ">Breaches"), broken)) * bool(broken),
            *("", Table(("Property", "Verdict", ">Distance"), properties)),
            *("", Table(("Type", "Of", "Verdict", ">Error", "What misses most"), types), ""),
            *self._closing_blocks(),
        ]

    def to_dict(self) -> dict[str, Any]:
        return {
            "error": self.error,
            "grade": self.grade.lower(),
            "distances": self.distances,
            "sample_errors": self.sample_errors,
            "sections": {found.section.key: found.verdict.value for found in self.sections},
            **{
                f"{of}_types": {
                    found.type.name: found.to_dict() for found in self.types if found.type.of == of
                }
                for of in ("node", "edge")
            },
            "broken_rules": [rule.to_dict() for rule in self.broken_rules],
            "reveals": self.disclosure.to_dict(),
        }
