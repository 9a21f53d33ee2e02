"""CSV, TSV and whitespace tables, with or without a header."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from graphalike.io.headers import find_column, matching_pairs, named_ends, named_group, named_id, unique_names
from graphalike.io.limits import ALWAYS_GUESSED_COLUMNS, check_guessed_columns
from graphalike.io.raw import Choices, Role, Table
from graphalike.io.sources import Source
from graphalike.io.table_bytes import unguarded
from graphalike.io.text.cells import SPACE, read_cells, split_rows
from graphalike.io.text.decoding import is_utf8
from graphalike.io.text.layout import Layout, Recognise, find_layout
from graphalike.io.text.numbers import decimal_mark, parse_numbers
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import counted

TOTAL = re.compile(r"(grand )?totals?:?|sum:?|summe|gesamt|totale|totaal", re.IGNORECASE)
_LAST_BYTES = 2**16
_OUR_HEADER = re.compile(rb'(source,target|id)(,("[^"]*+"|[^,"\r\n])*+)*+\n')
_OUR_KEYLESS_HEADER = re.compile(rb'(?!\xef\xbb\xbf)("[^"]*+"|[^"\r\n])++\n')


def read_table(text: Source, role: Role, choices: Choices, separator: str | None = None) -> Table:
    return table_in(text, layout_of(text, role, choices, separator))


def read_headed_table(text: Source, role: Role, choices: Choices, separator: str | None = None) -> Table:
    """A table of any columns, whose header may be words above rows of words."""
    layout = find_layout(text.data, lambda cells: None, 1, separator)
    if layout.separator == SPACE:  # one column, whose values have spaces
        layout = find_layout(text.data, lambda cells: None, 1, ",")
    if layout.header is None and layout.data:
        first = layout.data[0]
        if parse_numbers(pl.Series(first.cells), ".").count():
            raise text.error(first.line, "this is no header. Name the columns in the first row.")
        layout = replace(layout, header=first.cells, data=layout.data[1:])
    return table_in(text, layout)


def layout_of(text: Source, role: Role, choices: Choices, separator: str | None = None) -> Layout:
    layout = find_layout(text.data, _recogniser(role, choices), 2 if role == "edges" else 1, separator)
    if (
        layout.header
        and len(layout.header) > ALWAYS_GUESSED_COLUMNS
        and not (choices.attributes or choices.kinds)
    ):
        check_guessed_columns(
            text.data.rstrip().count(b"\n"), len(layout.header) - 1 - (role == "edges"), text.name
        )
    asked = _asked(choices) if role == "edges" and layout.header is None else []
    if choices.events and layout.header is None and role == "edges" and not (choices.time or "1").isdigit():
        asked.append(str(choices.time))
    is_named = asked and layout.data and all(find_column(layout.data[0].cells, name) for name in asked)
    return replace(layout, header=layout.data[0].cells, data=layout.data[1:]) if is_named else layout


def table_in(text: Source, layout: Layout) -> Table:
    if not layout.data:
        return Table(
            pl.DataFrame(schema=dict.fromkeys(unique_names(layout.header or []), pl.String)), text.name
        )
    if layout.titles:
        first = layout.titles[0].text.strip()[:40]
        tell = inform if layout.header else note
        tell(f"{text.name}: skipped {counted(len(layout.titles), 'line')} above the data, from {first!r}.")
    table = read_cells(text, layout.separator, layout.data[0].line, layout.width)
    cells = (cell for row in layout.data for cell in row.cells)
    table = replace(table, decimal_mark=decimal_mark(cells, layout.separator))
    if layout.header is None:
        filled = [column for column in table.frame if column.null_count() < len(column)]
        return _without_footer(replace(table, frame=pl.DataFrame(filled), headed=False))
    last = text.data[-_LAST_BYTES:].rstrip(b"\n").rpartition(b"\n")[2]
    cut_short = layout.separator != SPACE and last.count(layout.separator.encode()) + 1 < len(layout.header)
    table = _without_repeated_header(
        replace(table, cut_short=cut_short and len(last) < _LAST_BYTES / 2), layout.header
    )
    return _without_footer(_named(table, _with_row_names(layout)))


def read_our_table(source: Source, *, keyless: bool = False) -> Table | None:
    """A CSV file as we write it, taken to the letter. None if it has been saved in another way since."""
    header = (_OUR_KEYLESS_HEADER if keyless else _OUR_HEADER).match(source.data)
    if header is None or not is_utf8(source.data):
        return None
    width = len(next(split_rows(header[0].decode(), ",")).cells)
    headings = read_cells(Source(source.name, header[0]), ",", 1, width, exact=True).frame.row(0)
    table = read_cells(source, ",", header[0].count(b"\n") + 1, width, exact=True)
    _refuse_extra_cells(table, width)
    names = unique_names(["" if name is None else str(name) for name in headings])
    return table.holding(unguarded(pl.DataFrame(dict(zip(names, table.frame, strict=False)))))


def _recogniser(role: Role, choices: Choices) -> Recognise:
    def key_names(cells: Sequence[str]) -> Sequence[str] | None:
        if role == "edges":
            found = [cell for name in _asked(choices) if (cell := find_column(cells, name))]
            return found or named_ends(cells) or next(iter(matching_pairs(cells)), None)
        names = [named_id(cells), named_group(cells) if role == "memberships" else None]
        return [name for name in names if name] or None

    return key_names


def _asked(choices: Choices) -> list[str]:
    return [name for name in (choices.source, choices.target) if name and not name.isdigit()]


def _with_row_names(layout: Layout) -> list[str]:
    """R's `write.table` numbers the rows in quotes, and gives that column no heading at all."""
    header = layout.header or []
    numbered = all(row.text.startswith(f'"{number}"') for number, row in enumerate(layout.data, start=1))
    return ["", *header] if numbered and layout.width == len(header) + 1 else header


def _named(table: Table, header: Sequence[str]) -> Table:
    _refuse_extra_cells(table, len(header))
    kept = [
        (unicodedata.normalize("NFC", name), column)
        for name, column in zip(header, table.frame, strict=False)
        if name or column.null_count() < len(column)
    ]
    names = unique_names([name for name, _ in kept])
    for (name, _), unique in zip(kept, names, strict=True):
        if name and name != unique:
            note(f"{table.origin} has several columns called {name!r}. One is now called {unique!r}.")
    return table.holding(pl.DataFrame([c.alias(name) for name, (_, c) in zip(names, kept, strict=True)]))


def _refuse_extra_cells(table: Table, width: int) -> None:
    rows = [
        row for column in table.frame.get_columns()[width:] for row in column.is_not_null().arg_true().head(1)
    ]
    if rows:
        raise table.error(
            min(rows),
            f"there are more cells than the header's {width}. Quote any value that holds the separator.",
        )


def _without_repeated_header(table: Table, header: Sequence[str]) -> Table:
    """Files that were joined end to end repeat their header."""
    pairs = [(column, name) for column, name in zip(table.frame, header, strict=False) if name]
    if len(pairs) < 2 or any(column.dtype != pl.String for column, _ in pairs):
        return table
    repeats = np.logical_and.reduce([column.eq_missing(name).to_numpy() for column, name in pairs])
    if not repeats.any():
        return table
    note(f"{table.origin}: skipped {counted(int(repeats.sum()), 'repeat')} of the header.")
    return table.rows(np.flatnonzero(~repeats))


def _without_footer(table: Table) -> Table:
    last = table.frame.height - 1
    if last < 1:
        return table
    words = [cell for cell in table.frame.row(last) if isinstance(cell, str)]
    if words == ["```"] or (any(map(TOTAL.fullmatch, words)) and _ends_with_a_sum(table)):
        note(f"{table.origin}: skipped {table.locate(last)}, which closes the table.")
        return table.rows(np.arange(last))
    return table


def _ends_with_a_sum(table: Table) -> bool:
    for column in table.frame:
        numbers = parse_numbers(column.cast(pl.String), table.decimal_mark or ".")
        above = numbers.head(-1).drop_nulls()
        if (
            len(above) > 1
            and numbers[-1] is not None
            and np.isclose(above.to_numpy().sum(), numbers[-1], rtol=1e-3)
        ):
            return True
    return False
