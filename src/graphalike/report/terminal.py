"""Compact summaries for the terminal, as Rich renderables."""

from functools import singledispatch

import numpy as np
from rich import box
from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from graphalike.evaluate.comparison import Comparison
from graphalike.evaluate.description import ModelDescription, NetworkDescription
from graphalike.evaluate.findings import Verdict
from graphalike.evaluate.null_models import NullTest
from graphalike.evaluate.ranking.contest import Ranking
from graphalike.evaluate.result import Result
from graphalike.report import model_words, words

STYLES = {Verdict.KEPT: "green", Verdict.ROUGH: "yellow", Verdict.LOST: "red", Verdict.UNSCORED: "dim"}
SPARKS = " ▁▂▃▄▅▆▇█"
SPARK_BINS = 24


@singledispatch
def table(result: Result) -> RenderableType:
    raise NotImplementedError(type(result))


def plain_text(result: Result) -> str:
    console = Console(width=100, color_system=None, force_jupyter=False)
    with console.capture() as captured:
        console.print(table(result))
    return "\n".join(line.rstrip() for line in captured.get().splitlines())


def text(content: object, style: str = "") -> Text:
    """Users' text can be neither Rich markup nor a terminal's control sequence."""
    return Text("".join(c if c.isprintable() else repr(c)[1:-1] for c in str(content)), style)


def new_table(*headings: str) -> Table:
    """A heading that starts with ">" is that of a right-aligned column."""
    empty = Table(
        box=box.SIMPLE_HEAD if any(headings) else None,
        show_edge=False,
        pad_edge=False,
        collapse_padding=any(headings),
        show_header=any(headings),
    )
    for heading in headings:
        empty.add_column(
            heading.lstrip(">"), justify="right" if heading[:1] == ">" else "left", overflow="fold"
        )
    return empty


@table.register
def comparison_table(comparison: Comparison) -> RenderableType:
    rows = new_table("Property", "Verdict", ">Distance", "What is most wrong")
    for found in comparison.sections:
        distance = words.number(found.largest_distance)
        rows.add_row(
            found.section.title,
            text(found.verdict, STYLES[found.verdict]),
            distance,
            text(words.fault(found)),
        )
    revealed = [
        f"{title.lower()} {words.percent(exposure.share)}"
        + f" ({words.percent(exposure.by_chance)} by chance)" * bool(exposure.by_chance)
        for title, exposure, *_ in words.exposures(comparison.disclosure)
        if exposure
    ]
    return Group(
        text(f"{words.headline(comparison)}: error {comparison.error:.3f} (0 is perfect)", "bold"),
        *[text(words.COPY_WARNING, "bold red")] * comparison.disclosure.is_copy,
        "",
        rows,
        "",
        *(text(remark, "dim") for remark in words.left_out(comparison)),
        text(f"Reveals: {', '.join(revealed)}. " * bool(revealed) + words.NOT_ANONYMOUS),
    )


@table.register
def _network_table(description: NetworkDescription) -> RenderableType:
    facts = new_table("", ">")
    for row in words.network_facts(description.facts).items():
        facts.add_row(*row)
    columns = new_table("Column", "Of", "Kind", ">Missing", "Values")
    for of, name, column in words.columns(description.facts):
        columns.add_row(
            text(name), of, column["kind"], f"{column['missing']:,}", text(words.column_values(column))
        )
    measures = new_table("Measure", ">Value", "")
    for finding in (finding for section in description.sections for finding in section.findings):
        if finding.real_figure is not None or finding.real.value is None:
            notes = filter(None, [finding.measure.form.figure_name, *finding.notes])
            measures.add_row(
                text(finding.label), words.number(finding.real_figure), text("; ".join(notes), "dim")
            )
    remarks = [text(section.remark, "dim") for section in description.sections if section.remark]
    return Group(facts, "", Group(columns, "") if columns.rows else Group(), measures, *remarks)


@table.register
def _model_table(description: ModelDescription) -> RenderableType:
    rows = new_table("", "")
    for name, value in words.flattened(description.summary):
        rows.add_row(text(name, "bold"), text(value))
    return rows


@table.register
def _ranking_table(ranking: Ranking) -> RenderableType:
    rows = new_table("Model", ">Error", ">Nodes\ncopied", ">Edges\nreproduced", ">Seconds", "Remarks")
    for entry in ranking.entries:
        rows.add_row(
            *map(text, model_words.ranking_row(entry, brief=True)), style="" if entry.scores else "dim"
        )
    footer = [text(model_words.unsuited(ranking), "dim")] if ranking.unsuited else []
    return Group(text(model_words.ranking_headline(ranking), "bold"), "", rows, *footer)


@table.register
def _null_test_table(test: NullTest) -> RenderableType:
    rows = new_table("", "")
    for row in model_words.test_facts(test).items():
        rows.add_row(*row)
    counts = np.histogram(test.null_values, min(len(np.unique(test.null_values)), SPARK_BINS))[0]
    levels = np.ceil(counts / counts.max() * (len(SPARKS) - 1)).astype(int)
    if not Console().options.ascii_only:
        rows.add_row("Null distribution", "".join(SPARKS[level] for level in levels))
    remarks = text(" ".join(model_words.test_remarks(test)), "dim")
    return Group(text(model_words.test_headline(test), "bold"), "", rows, "", remarks)
