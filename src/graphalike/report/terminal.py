"""Lines and tables, as plain data and as Rich renders them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import rich.table
from rich import box
from rich.console import Console, Group
from rich.text import Text

from graphalike.runtime.arrays import Floats

SPARKS = " ▁▂▃▄▅▆▇█"
SPARK_BINS = 24


class Line(NamedTuple):
    text: str
    style: str = ""


class Table(NamedTuple):
    headings: Sequence[str]
    """One that starts with ">" is that of a right-aligned column."""
    rows: Sequence[Sequence[str | Line]]


Block = str | Line | Table


def rendered(blocks: Sequence[Block]) -> Group:
    return Group(*(_table(block) if isinstance(block, Table) else _text(block) for block in blocks))


def plain_text(blocks: Sequence[Block]) -> str:
    console = Console(width=100, color_system=None, force_jupyter=False)
    with console.capture() as captured:
        console.print(rendered(blocks))
    return "\n".join(line.rstrip() for line in captured.get().splitlines())


def sparkline(values: Floats) -> str:
    """A histogram in one line; empty where the terminal cannot show it."""
    counts = np.histogram(values, min(len(np.unique(values)), SPARK_BINS))[0]
    levels = np.ceil(counts / counts.max() * (len(SPARKS) - 1)).astype(int)
    return "" if Console().options.ascii_only else "".join(SPARKS[level] for level in levels)


def _text(line: str | Line) -> Text:
    """Users' text can be neither Rich markup nor a terminal's control sequence."""
    content, style = line if isinstance(line, Line) else Line(line)
    return Text("".join(c if c.isprintable() else repr(c)[1:-1] for c in content), style)


def _table(table: Table) -> rich.table.Table:
    headed = any(table.headings)
    rule = box.SIMPLE_HEAD if headed else None
    grid = rich.table.Table(
        box=rule, show_edge=False, pad_edge=False, collapse_padding=headed, show_header=headed
    )
    for title in table.headings:
        grid.add_column(title.lstrip(">"), justify="right" if title[:1] == ">" else "left", overflow="fold")
    for row in table.rows:
        grid.add_row(*map(_text, row))
    return grid
