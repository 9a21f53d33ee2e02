"""A table of an output before it is drawn, and its bytes in each format that is a folder of tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import polars as pl

from graphalike.io.formats.neo4j import Headings, note_import_files, note_unguarded, write_import_table
from graphalike.io.storage.places import Place
from graphalike.io.table_bytes import write_csv, write_parquet
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted

ENCODINGS = {
    "csv": "csv",
    "parquet": "parquet",
    "neo4j": "neo4j",
    "tables": "csv",
    "parquet-tables": "parquet",
}
"""For each such format, that of its files."""


@dataclass(frozen=True)
class PlannedTable:
    rows: float
    chunks: int
    chunk: Callable[[int], pl.DataFrame]
    keys: int
    attributes: int
    """With `keys`, the number of columns."""
    headings: Headings | None = None


def suffix_of(encoding: str) -> str:
    return ".parquet" if encoding == "parquet" else ".csv"


def write_table(
    frame: pl.DataFrame, table: PlannedTable, encoding: str, file: Path | IO[bytes], *, header: bool = True
) -> None:
    """`frame` is all or part of the table."""
    if encoding == "parquet":
        write_parquet(frame, file)
    elif encoding == "neo4j":
        assert table.headings is not None
        write_import_table(frame, table.headings, file, header=header)
    else:
        write_csv(frame, file, header=header)


def note_written(
    tables: Mapping[str, PlannedTable],
    format: str,
    folder: Place,
    directed: bool,
    formulas: int,
    multiline: bool,
) -> None:
    (note_unguarded if format == "neo4j" else note_formulas)(formulas)
    if format == "neo4j" and isinstance(folder, Path):
        headings = {name: table.headings for name, table in tables.items() if table.headings and table.chunks}
        note_import_files(folder, headings, directed, multiline)


def note_formulas(formulas: int) -> None:
    if formulas:
        note(
            f"Put an apostrophe before {counted(formulas, 'value')} that a spreadsheet would run. "
            "graphalike removes it on reading; --format parquet needs none."
        )
