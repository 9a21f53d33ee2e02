"""A node and all its neighbours on each line: adjacency lists, and Cytoscape's SIF."""

import re

import numpy as np
import polars as pl

from graphalike.io.cleaning.numbering import number_ids
from graphalike.io.raw import RawNetwork, Table
from graphalike.io.sources import Source
from graphalike.io.text.cells import SPACE
from graphalike.io.text.layout import Layout
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, note

SUFFIX = ".adjlist"
FEWEST_EVEN_ROWS, BYTES_SCREENED = 6, 2**17

_MULTILINE = re.compile(r"\S+ [0-9]+\n\S+ \{.*\}\s*")
_AFTER_A_COLON = re.compile(r"\s*[^\s:,]+ ?(:|->)(\s|$)")


def read_sif(text: Source) -> RawNetwork:
    """`source relation target ...`. A file with any tab has spaces in its names."""
    cells = _cells(text, "\t" if b"\t" in text.data else SPACE, 1)
    for line in cells.filter(width=2)["line"].head(1):
        raise text.error(line, "a SIF line has a source, a relation and its targets, or one node alone.")
    return _network(text, cells.with_columns(relation=pl.col("cell").slice(1, 1).first().over("line")), 2)


def adjacency_list_in(text: Source, layout: Layout) -> RawNetwork | None:
    """The network, if each line starts with another node and the rest of it draws on the same ids."""
    rows, stated = layout.rows, text.suffix == SUFFIX
    if len(rows) > 1 and _MULTILINE.fullmatch(rows[0].text + rows[1].text):
        raise text.error(
            rows[1].line, "NetworkX's multiline adjacency lists cannot be read. Use write_edgelist."
        )
    if layout.header and not stated:
        return _nominations(text, layout)
    if not rows:
        return None
    if len(rows) > 1 and all(_AFTER_A_COLON.match(row.text) for row in rows):
        text = Source(text.name, re.sub(rb"(?m)^([^\s:,]+) ?(?::|->)|[,;\[\]]", rb"\1 ", text.data))
        return _adjacency_list(text, _cells(text, SPACE, rows[0].line))
    lists = [[cell for cell in row.cells if cell] for row in rows]
    has_gaps = any(row.cells[: len(cells)] != cells for row, cells in zip(rows, lists, strict=True))
    is_too_even = len({len(cells) for cells in lists}) == 1 and len(rows) < FEWEST_EVEN_ROWS
    if not stated and (has_gaps or is_too_even or layout.width < 3 or _starts_repeat(text, layout.separator)):
        return None
    cells = _cells(text, layout.separator, rows[0].line)
    return _adjacency_list(text, cells) if stated or _lists_neighbours(text, cells) else None


def _nominations(text: Source, layout: Layout) -> RawNetwork | None:
    """A survey's `name,friend1,friend2`. Three columns of numbers may be a row's and its ends'."""
    stems = {re.sub("[0-9]+$", "#", name) for name in (layout.header or [])[1:]}
    if len(stems) != 1 or not stems.pop().endswith("#") or layout.width < 3 or not layout.data:
        return None
    firsts = [row.cells[0] for row in layout.data]
    if len(set(firsts) - {""}) < len(firsts) or (layout.width == 3 and firsts[0].isdigit()):
        return None
    cells = _cells(text, layout.separator, layout.data[0].line)
    named = cells.filter(pl.col("place") > 0)["cell"]
    are_nodes = named.is_in(cells.filter(place=0)["cell"].implode()).sum() >= len(named) / 2
    return _adjacency_list(text, cells) if are_nodes and _seldom_repeat(cells) else None


def _starts_repeat(text: Source, separator: str) -> bool:
    """A quick look at the top, so that a long edge table is not parsed twice."""
    ends = b" \t" if separator == SPACE else re.escape(separator).encode()
    starts = re.findall(rb"\n *([^#%\n" + ends + rb"]+)[" + ends + rb"]", b"\n" + text.data[:BYTES_SCREENED])
    return len(set(starts)) < len(starts)


def _seldom_repeat(cells: pl.DataFrame) -> bool:
    return bool(cells.select(pl.struct("line", "cell").is_duplicated().mean()).item() <= 0.1)


def _lists_neighbours(text: Source, cells: pl.DataFrame) -> bool:
    """Otherwise the cells after the second are an edge's weight, time and so on."""
    heads, later = cells.filter(place=0), cells.filter(pl.col("place") > 1)["cell"]
    widths, known = heads["width"].unique(), cells.filter(pl.col("place") < 2)["cell"].implode()
    if later.is_empty() or heads["cell"].is_duplicated().any() or not _seldom_repeat(cells):
        return False
    share, are_numbers = later.is_in(known).sum() / len(later), later.str.contains(r"^[0-9]+$").all()
    if len(widths) > 3 and (are_numbers or share):
        return True
    if share <= (0.5 if len(widths) > 1 else 0.9):
        return False
    if len(widths) > 2 or not are_numbers or (widths > 4).any():
        return True
    tops = [each.cast(pl.Float64, strict=False).top_k(1).item() or 0 for each in (later, heads["cell"])]
    if later.n_unique() <= min(len(later), heads.height) / 3 or tops[0] < 0.8 * tops[1]:
        return False
    doubt = (
        f"{text.name} may be an adjacency list, or edges with weights. For edges, use --source 1 --target 2; "
        f"for an adjacency list, end its name in {SUFFIX}."
    )
    if len(widths) > 1:
        raise GraphalikeError(doubt)
    note(f"{doubt} It is read as edges.")
    return False


def _adjacency_list(text: Source, cells: pl.DataFrame) -> RawNetwork:
    tell = inform if text.suffix == SUFFIX else note
    tell(f"{text.name} is read as an adjacency list: on each line a node, then its neighbours.")
    return _network(text, cells, 1)


def _cells(text: Source, separator: str, first_line: int) -> pl.DataFrame:
    """A row for each cell, since one line may have a million."""
    lines = pl.Series("cell", [text.data.decode()]).str.split("\n").explode(empty_as_null=True)
    gap = r"\s" if separator == SPACE else rf"\x{ord(separator):02x}"
    return (
        lines.to_frame()
        .with_row_index("line", 1)
        .slice(first_line - 1)
        .with_columns(pl.col("cell").str.extract_all(rf' *"[^"]*"|[^{gap}]+'))
        .explode("cell", empty_as_null=False)
        .with_columns(pl.col("cell").str.strip_chars().str.replace(r'^"(.*)"$', "$1").str.normalize("NFC"))
        .filter(pl.col("cell") != "")
        .with_columns(place=pl.int_range(pl.len()).over("line"), width=pl.len().over("line"))
    )


def _network(text: Source, cells: pl.DataFrame, first_target: int) -> RawNetwork:
    rows = cells.with_columns(source=pl.col("cell").first().over("line")).filter(
        pl.col("place") >= first_target
    )
    edges = rows.select("source", pl.col("cell").alias("target"), pl.selectors.matches("^relation$"))
    ids, _ = number_ids(None, [cells.filter(place=0)["cell"], edges["target"]])
    lines = rows["line"].to_numpy().astype(np.int64)
    return RawNetwork(Table(edges, text.name, lines), Table(ids.to_frame("id"), text.name, from_edges=True))
