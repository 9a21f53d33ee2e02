"""CSV files with typed headers, for `neo4j-admin database import`."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import IO, NamedTuple

import polars as pl

from graphalike.io.headers import unique_names
from graphalike.io.raw import Table
from graphalike.io.sources import Source
from graphalike.io.table_bytes import formula_count, write_rows
from graphalike.network import Network
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted


class Headings(NamedTuple):
    """The headings of a table's key columns, and the column that labels every row."""

    keys: list[str]
    label_heading: str
    label: str

    @classmethod
    def of_nodes(cls, label: str, space: str, key: str = "id") -> "Headings":
        return cls([f"{key}:ID({space})"], ":LABEL", label)

    @classmethod
    def of_edges(cls, label: str, source_space: str, target_space: str) -> "Headings":
        return cls([f":START_ID({source_space})", f":END_ID({target_space})"], ":TYPE", label)


HEADINGS = {
    "nodes": Headings.of_nodes("Node", "Node"),
    "groups": Headings.of_nodes("Group", "Group", "name"),
    "edges": Headings.of_edges("LINKED_TO", "Node", "Node"),
    "memberships": Headings.of_edges("MEMBER_OF", "Node", "Group"),
}
_OUR_NAMES = {"nodes": ["id"], "edges": ["source", "target"], "memberships": ["id", "group"]}
_RESERVED = r'[:(){}",\r\n]|^\s|\s$|^$'


def write_neo4j(network: Network, folder: Path) -> None:
    tables = {"nodes": network.nodes, "edges": network.edges}
    if network.groups is not None and (memberships := network.memberships) is not None:
        tables |= {"groups": network.groups.names.to_frame(), "memberships": memberships}
    note_unguarded(sum(map(formula_count, tables.values())))
    for name, table in tables.items():
        note_changed_headings(table.columns)
        write_import_table(table, HEADINGS[name], folder / f"{name}.csv")


def note_unguarded(formulas: int) -> None:
    if formulas:
        note(
            f"A spreadsheet would run {counted(formulas, 'value')} in these files: do not open them in one. "
            "Neo4j would keep the apostrophe that --format csv puts before such text."
        )


def note_changed_headings(columns: Sequence[str]) -> None:
    if changed := [column for column in columns if re.search(_RESERVED, column)]:
        note(f"A Neo4j header cannot hold some characters in {changed}; each became _.")


def write_import_table(
    table: pl.DataFrame, layout: Headings, file: Path | IO[bytes], *, header: bool = True
) -> None:
    """All or part of a table, with its key columns first."""
    keys, label_heading, label = layout
    if keys[0].partition(":")[0] and table.dtypes[0].is_integer():
        keys = [keys[0] + "{id-type:long}"]  # or Neo4j stores the id 7 as the text "7"
    properties = table.get_columns()[len(keys) :]
    taken = [key.partition(":")[0] for key in keys[:1] if not key.startswith(":")]
    names = unique_names([*taken, *(re.sub(_RESERVED, "_", column.name) for column in properties)])[
        len(taken) :
    ]
    headings = [*keys, *(f"{name}:{_type(column)}" for name, column in zip(names, properties, strict=True))]
    typed = pl.DataFrame(dict(zip(headings, table, strict=True)))
    write_rows(typed.with_columns(pl.lit(label).alias(label_heading)), file, header=header)


def import_command(folder: Path, tables: Mapping[str, Headings], *, multiline: bool = False) -> str:
    """Neo4j reads the names of files as patterns, so the command changes to the folder rather than spell
    out its path."""
    flags = [
        f"--{'nodes' if headings.label_heading == ':LABEL' else 'relationships'}={name}.csv"
        for name, headings in sorted(tables.items(), key=lambda table: table[1].label_heading)
    ]
    if any(";" in headings.label for headings in tables.values()):
        flags.append("--array-delimiter=U+001F")  # or a semicolon would split a label in two
    flags += ["--multiline-fields=true"] if multiline else []
    command = shlex.join(["neo4j-admin", "database", "import", "full", "neo4j", *flags])
    return f"cd {shlex.quote(str(folder.absolute()))} && {command}"


def is_multiline(columns: Iterable[pl.Series]) -> bool:
    texts = (column for column in columns if column.dtype in (pl.String, pl.Categorical, pl.Enum))
    return any(text.cast(pl.String).str.contains("[\r\n]").any() for text in texts)


def note_import_command(network: Network, folder: Path) -> None:
    columns = [*network.nodes, *network.edge_attributes, *([network.groups.names] if network.groups else [])]
    tables = {name: HEADINGS[name] for name in (HEADINGS if network.groups else ("nodes", "edges"))}
    note_import_files(folder, tables, network.directed, is_multiline(columns))


def note_import_files(folder: Path, tables: Mapping[str, Headings], directed: bool, multiline: bool) -> None:
    command = import_command(folder, tables, multiline=multiline)
    direction = "" if directed else " Each undirected edge is one relationship; match it with no arrow."
    note(
        f"To load it into a new Neo4j database, stop the server and run:\n  {command}\n"
        "It fails if the database exists, as `neo4j` does once the server has run. "
        f"To delete that database and replace it, add --overwrite-destination=true.{direction}"
    )


def read_import_table(source: Source, name: str) -> Table:
    """One of our own files, back under its plain column names."""
    try:
        frame = pl.read_csv(source.data, infer_schema=False).drop(HEADINGS[name].label_heading)
    except pl.exceptions.PolarsError:
        raise GraphalikeError(
            f"{source.name} is no longer the Neo4j import file that graphalike wrote."
        ) from None
    keys = _OUR_NAMES[name]
    names = unique_names([*keys, *(heading.rpartition(":")[0] for heading in frame.columns[len(keys) :])])
    return Table(pl.DataFrame(dict(zip(names, frame, strict=False))), source.name, untyped=True, exact=True)


def _type(column: pl.Series) -> str:
    dtype = column.dtype
    if dtype.is_numeric():
        return "long" if dtype.is_integer() else "double"
    if isinstance(dtype, pl.Datetime):
        return "datetime" if dtype.time_zone else "localdatetime"
    return "date" if dtype == pl.Date else "boolean" if dtype == pl.Boolean else "string"
