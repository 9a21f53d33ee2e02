"""Anomalous groups: the words, the terminal's tables and the charts of their page."""

import numpy as np
from rich.console import Group, RenderableType

from graphalike.evaluate.charts import Axis, Points, Scatter
from graphalike.evaluate.group_anomalies import Anomalies, Anomaly, expectation
from graphalike.evaluate.sections.affiliation_laws import LAW_NAMES, WORDS
from graphalike.report import words
from graphalike.report.figures import figure
from graphalike.report.terminal import new_table, table, text
from graphalike.stats.groups.laws import LAWS
from graphalike.stats.groups.subgraphs import subgraphs

HEADINGS = ("Group", ">Score", ">Members", ">Found", ">Expected", "Reason")
LINE_POINTS = 40


def heading(anomalies: Anomalies, name: str) -> str:
    law = anomalies.laws[name]
    formula = f"{WORDS[name]} = {law.coefficient:.3g} * {WORDS[LAWS[name]]}^{law.exponent:.2f}"
    return f"{LAW_NAMES[name].capitalize()} law: {formula}"


def row(anomaly: Anomaly) -> tuple[str, ...]:
    figures = map(words.number, (anomaly.nodes, getattr(anomaly, anomaly.law), anomaly.expected))
    return str(anomaly.group), f"{anomaly.score:.1f}", *figures, anomaly.reason


def law_figure(anomalies: Anomalies, name: str) -> object:
    """Every group and then those listed. Both axes count one more, so that zeros show."""
    found, base = subgraphs(anomalies.network), LAWS[name]
    every = Points(getattr(found, base) + 1.0, getattr(found, name) + 1.0)
    listed = Points(
        *(np.array([getattr(a, key) + 1.0 for a in anomalies.of_law(name)]) for key in (base, name))
    )
    across = np.geomspace(every.x.min(), every.x.max(), LINE_POINTS)
    line = Points(across, expectation(name, anomalies.laws[name], across - 1) + 1)
    axes = (Axis(f"{WORDS[key]} + 1", log=True) for key in (base, name))
    return figure(Scatter(next(axes), next(axes), [every, listed], [line]))


@table.register
def _anomalies_table(anomalies: Anomalies) -> RenderableType:
    parts: list[RenderableType] = []
    for name in anomalies.laws:
        rows = new_table(*HEADINGS)
        for anomaly in anomalies.of_law(name):
            rows.add_row(*map(text, row(anomaly)))
        parts += [text(heading(anomalies, name), "bold"), "", rows, ""]
    return Group(*parts[:-1])
