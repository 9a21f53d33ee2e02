"""The geometry of charts and drawings. `templates/figures.html` turns it into SVG.

A report has up to a hundred charts and a few seconds to make them, which rules out a plotting
library. Drawing them from a template also keeps their text as text, escaped like the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from graphalike.report.charts import Axis, Bars, Chart, Dots, Drawing, Lines, Matrices, Points, Scatter, Week
from graphalike.report.scales import Scale
from graphalike.runtime.arrays import Floats

LEFT, RIGHT, TOP, BOTTOM = 56, 312, 6, 164
MOST_MARKERS = 25
DRAWING_SIZE = 1000
LEAST_DOT_RANGE = 0.25  # so that faint ties look faint
ROLES = ("real", "synthetic")


@dataclass
class Plot:
    x: Scale
    y: Scale
    paths: list[tuple[str, str]] = field(default_factory=list)
    """The CSS classes and the outline of each, from back to front."""

    kind = "plot"


def figure(chart: Chart) -> Any:
    match chart:
        case Lines():
            return _lines(chart)
        case Scatter():
            return _scatter(chart)
        case Bars():
            return _bars(chart)
        case Matrices():
            return _matrices(chart)
        case Week():
            return _matrices(Matrices(chart.days, chart.tables)) | {"kind": "week"}
        case Dots():
            return _dot_plot(chart)


def _lines(chart: Lines) -> Plot:
    x, ys = _steps(chart) if chart.bins else (chart.x, np.array(chart.ys))
    plot = _empty_plot(chart, x, ys.ravel())
    x, real, samples = plot.x.place(x), plot.y.place(ys[0]), np.ma.masked_invalid(ys[1:])
    if chart.bins:
        plot.paths.append(("area real", _line(x, real)))
    if len(samples) > 1:
        low, high = (plot.y.place(edge.filled(np.nan)) for edge in (samples.min(axis=0), samples.max(axis=0)))
        plot.paths.append(("band", _line(np.append(x, x[::-1]), np.append(high, low[::-1]))))
    curves = {} if chart.bins else {"real": real}
    if len(samples):
        curves["synthetic"] = plot.y.place(samples.mean(axis=0).filled(np.nan))
    for role, y in curves.items():
        plot.paths.append((f"line {role}", _line(x, y)))
        if len(x) <= MOST_MARKERS and not chart.bins:
            plot.paths.append((f"markers {role}", _dots(x, y)))
    return plot


def marked_histogram(chart: Lines, marked: float) -> Plot:
    x, (shares,) = _steps(chart)
    plot = _empty_plot(chart, np.append(x, marked), shares)
    plot.paths.append(("area synthetic", _line(plot.x.place(x), plot.y.place(shares))))
    plot.paths.append(("line real", _line(plot.x.place(np.full(2, marked)), np.array([BOTTOM, TOP], float))))
    return plot


def _steps(chart: Lines) -> tuple[Floats, Floats]:
    """The outlines of histograms, which start and end at 0."""
    half = (chart.x[1] - chart.x[0]) / 2 if len(chart.x) > 1 else 0.5
    borders = np.append(chart.x - half, chart.x[-1] + half)
    return np.repeat(borders, 2), np.pad(np.repeat(chart.ys, 2, axis=1), ((0, 0), (1, 1)))


def _scatter(chart: Scatter) -> Plot:
    clouds = chart.clouds[: len(ROLES)]
    plot = _empty_plot(chart, *map(np.concatenate, zip(*clouds, strict=True)))
    for role, cloud in zip(ROLES, clouds, strict=False):
        distinct = np.unique(np.round(_placed(plot, cloud)), axis=1)  # at most one to a pixel
        plot.paths.append((f"cloud {role}", _dots(*distinct)))
    for role, fit in zip(ROLES, chart.fits, strict=False):
        plot.paths.append((f"fit {role}", _line(*_placed(plot, fit))))
    return plot


def _empty_plot(chart: Lines | Scatter, x: Floats, y: Floats) -> Plot:
    return Plot(Scale.covering(chart.x_axis, x, LEFT, RIGHT), Scale.covering(chart.y_axis, y, BOTTOM, TOP))


def _placed(plot: Plot, points: Points) -> tuple[Floats, Floats]:
    return plot.x.place(points.x), plot.y.place(points.y)


def _bars(chart: Bars) -> dict[str, Any]:
    shares = _real_and_mean(chart.shares)
    return {
        "kind": "bars",
        "labels": chart.labels,
        "shares": np.transpose(shares).tolist(),
        "most": np.max(shares),
    }


def _matrices(chart: Matrices) -> dict[str, Any]:
    tables = np.array(_real_and_mean(chart.tables))
    shades = np.sqrt(tables / (tables.max() or 1))  # so that small cells show beside a heavy diagonal
    return {"kind": "matrices", "labels": chart.labels, "tables": tables, "shades": shades}


def _dot_plot(chart: Dots) -> dict[str, Any]:
    values = np.array(_real_and_mean(chart.values))
    covered = np.append(values, 1 if chart.log else LEAST_DOT_RANGE)
    scale = Scale.covering(Axis("", log=chart.log, zero=True), covered, 6, RIGHT)
    rows = zip(chart.labels, values.T.tolist(), scale.place(values.T).round(1).tolist(), strict=True)
    return {"kind": "dots", "rows": list(rows), "x": scale, "more": chart.more}


def _real_and_mean(values: Sequence[Floats]) -> list[Floats]:
    return [values[0], np.mean(values[1:], axis=0)] if len(values) > 1 else [values[0]]


def drawing_paths(drawing: Drawing) -> dict[str, Any]:
    """Edges in a few translucent layers, then one path for each colour and size of node."""
    x, y = np.round(DRAWING_SIZE * (0.02 + 0.96 * drawing.places)).astype(int).T
    strokes = [f"M{x[one]} {y[one]} {x[other]} {y[other]}" for one, other in drawing.edges.tolist()]
    sizes = np.round(np.log2(1 + drawing.degree / max(drawing.degree.mean(), 1))).astype(int)
    base = np.clip(260 / np.sqrt(len(x)), 3.5, 18)
    nodes = [
        (colour, round(base * 1.3**size, 1), _dots(x[chosen], y[chosen]))
        for size, colour in sorted(set(zip(sizes.tolist(), drawing.colour.tolist(), strict=True)))
        for chosen in [(sizes == size) & (drawing.colour == colour)]
    ]
    opacity = round(float(np.clip(20 / np.sqrt(len(strokes) or 1), 0.15, 0.6)), 2)
    return {"edges": ["".join(strokes[layer::4]) for layer in range(4)], "opacity": opacity, "nodes": nodes}


def _line(x: Floats, y: Floats) -> str:
    pairs = _pairs(x, y)
    return "M" + " ".join(pairs) if pairs else ""


def _dots(x: Floats, y: Floats) -> str:
    """Strokes of no length, which round caps turn into dots."""
    return "".join(f"M{pair}h0" for pair in _pairs(x, y))


def _pairs(x: Floats, y: Floats) -> list[str]:
    points = np.column_stack([x, y])
    return [f"{across:g} {up:g}" for across, up in points[np.isfinite(points).all(axis=1)].round(1).tolist()]
