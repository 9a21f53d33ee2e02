"""What one network, or one fitted model, is like."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from graphalike.evaluate.findings import Finding, SectionFindings, findings_by_section
from graphalike.evaluate.measures.classes import as_text
from graphalike.evaluate.plots.drawing import drawings_of
from graphalike.evaluate.profile import Profile
from graphalike.evaluate.result import Result
from graphalike.evaluate.sections import time, weights
from graphalike.models.preparation import RowRules
from graphalike.network import Kind, Network
from graphalike.report import words
from graphalike.report.charts import Drawings
from graphalike.report.terminal import Block, Line, Table


class ModelDescription(Result):
    template = "model.html"

    def __init__(self, summary: dict[str, Any]) -> None:
        self.summary = summary

    def to_dict(self) -> dict[str, Any]:
        return self.summary

    @property
    def rows(self) -> list[tuple[str, str]]:
        others = {key: value for key, value in self.summary.items() if key not in ("rules", "privacy")}
        for key in others.keys() & {"node_types", "edge_types"}:
            others[key] = {name: words.fitted_type(facts) for name, facts in others[key].items()}
        rules = [(f"rule of {rule['of']}", rule["text"]) for rule in self.summary.get("rules", ())]
        promise = [
            (name.replace("_", " "), words.in_a_line(value))
            for name, value in self.summary.get("privacy", {}).items()
        ]
        return [*words.flattened(others), *rules, *promise]

    def blocks(self) -> list[Block]:
        return [Table(("", ""), [(Line(name, "bold"), text) for name, text in self.rows])]

    def __repr__(self) -> str:
        return f"<Description of a model: {self.summary.get('model')}>"


class NetworkDescription(Result):
    template = "network.html"

    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def sections(self) -> list[SectionFindings]:
        return findings_by_section(Profile(self.network))

    @cached_property
    def facts(self) -> dict[str, Any]:
        network = self.network
        with np.errstate(over="ignore", invalid="ignore"):  # a total past the largest float is given as null
            total = float(np.nansum(weights.weights_of(network))) if weights.found_in(network) else None
        return {
            "nodes": network.num_nodes,
            "edges": network.num_edges,
            "directed": bool(network.directed),
            "self_loops": int(network.self_loops),
            "repeated_edges": int(network.repeated_edges),
            "total_weight": network.num_edges if total is None else _json_number(total),
            "groups": len(network.groups.names) if network.groups else 0,
            "memberships": len(network.groups.node) if network.groups else 0,
            "attributes": column_facts(network.node_attributes, network.node_kinds),
            "edge_attributes": column_facts(network.edge_attributes, network.edge_kinds),
            "rules": RowRules.of(network).to_list(),
        }

    @property
    def reservation(self) -> str:
        return time.on_merged_rows(self.network)

    @property
    def counts(self) -> dict[str, str]:
        return words.network_facts(self.facts)

    @property
    def findings(self) -> list[Finding]:
        """Those that are one figure, or undefined."""
        every = (finding for section in self.sections for finding in section.findings)
        return [finding for finding in every if finding.real_figure is not None or finding.real.value is None]

    def drawings(self) -> Drawings:
        return drawings_of([self.network])

    def blocks(self) -> list[Block]:
        columns = [
            (name, of, column["kind"], f"{column['missing']:,}", words.column_values(column))
            for of, name, column in words.columns(self.facts)
        ]
        rules, measures = [(rule["text"], rule["of"]) for rule in self.facts["rules"]], []
        for finding in self.findings:
            notes = "; ".join(filter(None, [finding.measure.form.figure_name, *finding.notes]))
            measures.append(
                (finding.label, finding.measure.form.spelled(finding.real_figure), Line(notes, "dim"))
            )
        return [
            *(Table(("", ">"), list(self.counts.items())), ""),
            *(Table(("Column", "Of", "Kind", ">Missing", "Values"), columns), "") * bool(columns),
            *(Table(("Rule that every row obeys", "Of"), rules), "") * bool(rules),
            Table(("Measure", ">Value", ""), measures),
            *(Line(section.remark, "dim") for section in self.sections if section.remark),
            *filter(None, [self.reservation]),
        ]

    def to_dict(self) -> dict[str, Any]:
        return self.facts | {
            "measures": {
                finding.measure.name: {"value": finding.real_figure, "notes": finding.notes}
                for finding in self.findings
            },
            "provenance": dict(self.network.provenance),
        }

    def __repr__(self) -> str:
        return f"<Description of {self.network.num_nodes:,} nodes and {self.network.num_edges:,} edges>"


def column_facts(table: pl.DataFrame, kinds: Mapping[str, Kind]) -> dict[str, dict[str, Any]]:
    return {column.name: _column(column, kinds[column.name]) for column in table}


def _column(column: pl.Series, kind: Kind) -> dict[str, Any]:
    known = column.drop_nulls().drop_nans()
    facts: dict[str, Any] = {
        "kind": kind.value,
        "missing": len(column) - len(known),
        "distinct": known.n_unique(),
    }
    if kind == Kind.CATEGORY:
        counts = as_text(known).alias("value").value_counts()
        facts["counts"] = dict(counts.sort("count", "value", descending=[True, False]).rows())
    elif kind != Kind.IDENTIFIER and len(known):
        ends: dict[str, Any] = {"min": known.min(), "max": known.max()}
        if known.dtype.is_numeric():
            ends["mean"] = known.cast(pl.Float64).mean()
        plain = _json_number if known.dtype.is_numeric() else str
        facts |= {name: plain(value) for name, value in ends.items()}
    return facts


def _json_number(value: Any) -> float | None:
    if not np.isfinite(number := float(value)):
        return None
    return value if isinstance(value, int) else number
