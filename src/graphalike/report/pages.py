"""Self-contained HTML pages, filled in from the templates with everything escaped."""

import html
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from graphalike.evaluate.comparison import GRADES, Comparison
from graphalike.evaluate.description import ModelDescription, NetworkDescription
from graphalike.evaluate.findings import KEPT_UP_TO, ROUGHLY_KEPT_UP_TO, Finding
from graphalike.evaluate.group_anomalies import Anomalies
from graphalike.evaluate.null_models import NullTest
from graphalike.evaluate.plots.drawing import COLOURS, draw
from graphalike.evaluate.ranking.contest import Ranking
from graphalike.evaluate.result import Result
from graphalike.io import replacing_file
from graphalike.report import anomalies, model_words, words
from graphalike.report.figures import drawing_paths, figure, null_figure
from graphalike.version import __version__

SIGNATURE = b'<meta name="generator" content="graphalike'
TEMPLATES: dict[type[Result], str] = {
    Comparison: "comparison.html",
    NetworkDescription: "network.html",
    ModelDescription: "model.html",
    Ranking: "ranking.html",
    NullTest: "null_test.html",
    Anomalies: "anomalies.html",
}


def page(result: Result) -> str:
    rendered = _environment().get_template(TEMPLATES[type(result)]).render(result=result)
    return re.sub(r"\n{2,}", "\n", rendered)


def framed_page(result: Result) -> str:
    """For a notebook: a frame keeps the page's styles and the notebook's apart."""
    inner = page(result).replace("<head>", '<head><base href="about:srcdoc">', 1)
    style = "width:100%;height:720px;border:0;resize:vertical"
    return (
        f'<iframe title="graphalike report" sandbox style="{style}" srcdoc="{html.escape(inner)}"></iframe>'
    )


@contextmanager
def page_file(path: str | PathLike[str] | None, *, overwrite: bool) -> Iterator[Callable[[Result], object]]:
    """Check the path at once, and yield the function that writes a result there. None writes nothing."""
    if path is None:
        yield lambda result: None
        return
    with replacing_file(path, overwrite=overwrite, is_ours=_is_report) as temporary:
        yield lambda result: temporary.write_text(page(result), encoding="utf-8", errors="replace")


def _is_report(path: Path) -> bool:
    with path.open("rb") as file:
        return SIGNATURE in file.read(1000)


def _by_column(findings: list[Finding]) -> dict[str | None, list[tuple[Finding, Any]]]:
    """Each finding with its figure, if it has one; a column with several gets a heading, after the rest."""
    counts = Counter(finding.measure.column for finding in findings)
    columns: dict[str | None, list[tuple[Finding, Any]]] = {None: []}
    for finding in findings:
        chart = finding.chart()
        column = finding.measure.column if counts[finding.measure.column] > 1 else None
        columns.setdefault(column, []).append((finding, chart and figure(chart)))
    return columns


def _gauge_place(error: float) -> float:
    """Each grade has an equal stretch of the gauge."""
    return float(np.interp(error, [0, *GRADES.values()], np.linspace(0, 1, len(GRADES) + 1)))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("graphalike.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"number": words.number, "percent": words.percent}
    environment.globals |= {
        "words": words,
        "model_words": model_words,
        "anomalies": anomalies,
        "version": __version__,
        "grades": GRADES,
        "limits": (KEPT_UP_TO, ROUGHLY_KEPT_UP_TO),
        "by_column": _by_column,
        "colours": COLOURS,
        "draw": draw,
        "drawing_paths": drawing_paths,
        "null_figure": null_figure,
        "gauge_place": _gauge_place,
    }
    return environment
