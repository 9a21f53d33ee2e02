"""Excel workbooks. Each sheet becomes CSV text, and is then read like any other table."""

import csv
import warnings
from collections.abc import Callable, Mapping
from datetime import date
from io import BytesIO, StringIO
from typing import Any

from graphalike.io.headers import plain
from graphalike.io.libraries import optional
from graphalike.io.limits import most_unpacked_bytes, too_large_unpacked
from graphalike.io.raw import Role
from graphalike.io.sources import Source
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import listed

WORKBOOK = "xl/workbook.xml"

_SHEET_NAMES: dict[Role, tuple[str, ...]] = {
    "edges": ("edges", "edge", "edgelist", "links", "ties", "connections"),
    "nodes": ("nodes", "node", "nodelist", "vertices", "elements"),
    "memberships": ("memberships", "membership"),
}
_MOST_ROWS = 2**20  # as in Excel


def read_sheets(
    workbook: Source, members: Mapping[str, Callable[[], Source]], role: Role
) -> dict[Role, Source]:
    """The sheet for `role`, by its name or else the first table. The edges bring the other named sheets."""
    for name, member in members.items():
        if name.endswith((".xml", ".rels")) and b"<!DOCTYPE" in member().data.replace(b"\0", b""):
            raise GraphalikeError(
                f"{workbook.name} declares XML entities, which are never expanded or fetched."
            )
    openpyxl = optional("openpyxl", "xlsx", f"Reading {workbook.name}")
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                BytesIO(workbook.data), read_only=True, data_only=True, keep_links=False
            )
            return {
                role: _as_csv(workbook, sheet)
                for role, sheet in _chosen(workbook, book.worksheets, role).items()
            }
    except GraphalikeError:
        raise
    except Exception as error:  # openpyxl lets every kind of error through on a damaged file
        raise GraphalikeError(f"{workbook.name} is not a sound Excel workbook: {error}.") from None


def _chosen(workbook: Source, sheets: list[Any], wanted: Role) -> dict[Role, Any]:
    named = {role: s for role, names in _SHEET_NAMES.items() for s in sheets if plain(s.title) in names}
    if wanted not in named:
        others = [sheet for sheet in sheets if sheet not in named.values()] or sheets
        filled = sorted((sheet for sheet in others if _width(sheet)), key=lambda sheet: _width(sheet) < 2)
        named = {role: sheet for role, sheet in named.items() if sheet is not (filled or others)[0]}
        named[wanted], *unread = filled or others
        if unread:
            note(
                f"{workbook.name}: read the sheet {named[wanted].title!r}, "
                f"not {listed([sheet.title for sheet in unread])}. "
                f"To choose a sheet, call it {wanted!r}."
            )
    return named if wanted == "edges" else {wanted: named[wanted]}


def _width(sheet: Any) -> int:
    """A sheet of notes has one column."""
    sheet.reset_dimensions()
    rows = sheet.iter_rows(max_row=100, values_only=True)
    return max((sum(cell is not None for cell in row) for row in rows), default=0)


def _as_csv(workbook: Source, sheet: Any) -> Source:
    text, limit = StringIO(), most_unpacked_bytes(len(workbook.data))
    writer = csv.writer(text, lineterminator="\n")
    sheet.reset_dimensions()  # the stated size is often wrong
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number >= _MOST_ROWS or text.tell() > limit:
            raise too_large_unpacked(workbook.name, limit)
        writer.writerow(map(_cell_text, row))
    return Source(f"{workbook.name}, sheet {sheet.title}", text.getvalue().encode())


def _cell_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if isinstance(value, bool):
        return str(value).upper()
    return (
        ""
        if value is None
        else value.isoformat()
        if isinstance(value, date)
        else str(value).replace("\r", "")
    )
