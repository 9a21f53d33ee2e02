"""Edge tables in text, with the customs of SNAP, KONECT and NetworkX; and plain edge lists to write."""

import ast
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from graphalike.io.cleaning.roles import unnamed_roles
from graphalike.io.formats.adjacency import adjacency_in
from graphalike.io.formats.delimited import layout_of, table_in
from graphalike.io.formats.incidence import incidence_in
from graphalike.io.formats.neighbour_lists import adjacency_list_in, read_sif
from graphalike.io.headers import named_ends
from graphalike.io.limits import check_declared_nodes
from graphalike.io.matrices import two_mode
from graphalike.io.omissions import note_all_but_weights
from graphalike.io.raw import Choices, RawNetwork, Table
from graphalike.io.rows import Rows
from graphalike.io.sources import Source
from graphalike.io.text.cells import SPACE, read_cells
from graphalike.network import Network
from graphalike.runtime.feedback import note

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_COUNTS = re.compile(r"%\s*[0-9]+\s+([0-9]{1,18})\s+([0-9]{1,18})")
_SNAP = re.compile(r"[#%\s]*(un)?directed\b(?! *[:=])", re.IGNORECASE)
_DOUBLE_COLONS = re.compile(rb"[0-9]+(::[0-9.]+)+(\n|\Z)")
_WITH_DICTIONARY = re.compile(r"(\S+) (\S+) (\{(?:'.*)?\})")


def read_edge_list(text: Source, choices: Choices, separator: str | None = None) -> RawNetwork:
    if _WITH_DICTIONARY.fullmatch(text.data[:10_000].partition(b"\n")[0].decode(errors="ignore")):
        return RawNetwork(_with_dictionaries(text))
    if text.suffix == ".sif":
        return read_sif(text)
    if _DOUBLE_COLONS.match(text.data):
        text = Source(text.name, text.data.replace(b"::", b"\t"))
    layout = layout_of(text, "edges", choices, separator)
    konect = _KONECT.match(layout.comments[0]) if layout.comments else None
    stated = next(filter(None, map(_SNAP.match, layout.comments)), None)
    directed = None if stated is None else not stated[1]
    is_open = not (konect or choices.source or choices.target or choices.events)
    may_list = is_open and not (choices.weight or named_ends(layout.header or []))
    if is_open:
        if matrix := adjacency_in(text, layout, choices):
            return matrix
        if may_list and (lists := adjacency_list_in(text, layout)):
            return replace(lists, directed=directed)
        if matrix := incidence_in(text, layout, choices):
            return matrix
    edges = table_in(text, layout)
    longer = replace(layout, least_width=edges.frame.width)
    if may_list and layout.width < longer.width and (lists := adjacency_list_in(text, longer)):
        return replace(lists, directed=directed)
    if konect and not edges.headed:
        edges = replace(edges, customary={"weight": "3", "time": "4"})
        counts = _KONECT_COUNTS.fullmatch("".join(layout.comments[1:2]))
        return _konect(edges, konect[1], counts, len(text.data))
    if not edges.headed:
        edges = replace(edges, customary=unnamed_roles(edges.frame))
        _note_doubtful_first_row(edges)
    return RawNetwork(edges, directed=directed)


def read_our_edge_list(source: Source) -> RawNetwork:
    edges = read_cells(source, SPACE, 1, 2, exact=True)
    return RawNetwork(replace(edges, headed=False, customary={"weight": "3"}))


def write_edge_list(network: Network, path: Path) -> None:
    """`source target [weight]` and nothing else, which is all that the strictest readers take."""
    ids = network.nodes["id"].cast(pl.String) if network.ids is not None else pl.Series(dtype=pl.String)
    if ids.str.contains(r'^$|[\s\x00-\x1f#"]').any():
        note("An edge list cannot hold ids with spaces, quotes or #, so the nodes are numbered from 0.")
        network = replace(network, ids=None)
    isolated = network.num_nodes - len(np.union1d(network.source, network.target))
    note_all_but_weights(network, "An edge list", isolated=isolated, direction=network.directed)
    columns = [name for name in ("source", "target", "weight") if name in network.edges.columns]
    edges = network.edges.select(columns)
    edges = edges.with_columns(pl.col("weight").fill_null(1)) if "weight" in columns else edges
    edges.write_csv(path, include_header=False, separator=" ", quote_style="never")


def _note_doubtful_first_row(edges: Table) -> None:
    ends = edges.frame.get_columns()[:2]
    if len(ends) < 2 or edges.frame.height < 3 or any(end.dtype != pl.String for end in ends):
        return
    first = [end[0] for end in ends]
    if all(first) and not any(end.slice(1).is_in(first).any() for end in ends):
        note(
            f"{edges.origin} seems to have no header, so {edges.locate(0)} is read as an edge. "
            f"If it is the header, use --source {first[0]!r} --target {first[1]!r}."
        )


def _konect(edges: Table, shape: str, counts: re.Match[str] | None, file_bytes: int) -> RawNetwork:
    """Nodes are numbered from 1. In a two-mode network, each side is numbered by itself."""
    ends = edges.frame.get_columns()[:2]
    if len(ends) < 2:
        return RawNetwork(edges)
    sides = [end.drop_nulls().unique().sort() for end in ends]
    if counts:
        sizes = [int(count) for count in counts.groups()]
        check_declared_nodes(sum(sizes) if shape == "bip" else max(sizes), edges.origin, file_bytes)
        if all(s.dtype == pl.Int64 and s.is_between(1, n).all() for s, n in zip(sides, sizes, strict=True)):
            sides = [pl.int_range(1, size + 1, eager=True) for size in sizes]
        else:
            counts = None
    if shape == "bip":
        return two_mode(edges, *sides, from_edges=not counts)
    nodes = Table(max(sides, key=len).to_frame("id"), edges.origin) if counts else None
    return RawNetwork(edges, nodes, directed=shape == "asym")


def _with_dictionaries(text: Source) -> Table:
    """What NetworkX's `write_edgelist` writes by default: `1 2 {'weight': 3}`."""
    edges = Rows(text.name, "source", "target")
    for line, row in enumerate(text.data.decode().split("\n"), start=1):
        if row.strip():
            found = _WITH_DICTIONARY.fullmatch(row.strip())
            values = _literal(found[3]) if found else None
            if not found or not isinstance(values, dict):
                raise text.error(line, "expected two ids and a dictionary of plain values, as on line 1.")
            edges.add(found.groups()[:2], values, line)
    return edges.table()


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(re.sub(r"np\.(?:float|int)\d+\(([-+.\w]+)\)", r"\1", text[:10_000]))
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return None
