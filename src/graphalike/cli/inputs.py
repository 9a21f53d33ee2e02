"""The options that say how to read a network."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from graphalike.runtime.errors import GraphalikeError

if TYPE_CHECKING:
    from graphalike.io.storage.places import Address
    from graphalike.network import Network


def _option(flag: str, metavar: str | None, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, show_default=False, rich_help_panel="Input")


@dataclass(frozen=True)
class InputOptions:
    nodes: Annotated[str | None, _option("--nodes", "FILE", "A table of node ids and attributes.")] = None
    memberships: Annotated[
        str | None, _option("--memberships", "FILE", "A table of node ids and their groups.")
    ] = None
    directed: Annotated[
        bool | None,
        _option("--directed/--undirected", None, "By default what the file says, or else undirected."),
    ] = None
    source: Annotated[str | None, _option("--source", "COL", "The column where edges start.")] = None
    target: Annotated[str | None, _option("--target", "COL", "The column where edges end.")] = None
    weight: Annotated[str | None, _option("--weight", "COL", "The column of edge weights.")] = None
    time: Annotated[str | None, _option("--time", "COL", "The column of arrival or event times.")] = None
    attributes: Annotated[str | None, _option("--attributes", "A,B", "Keep only these attributes.")] = None
    kind: Annotated[
        list[str] | None,
        _option("--kind", "COL=KIND", "Overrule a guess: category, number, time or identifier. Repeatable."),
    ] = None
    events: Annotated[
        bool | None,
        _option(
            "--events/--no-events", None, "Keep each row as an event in time. An event folder needs no flag."
        ),
    ] = None
    count_repeats: Annotated[
        bool, _option("--count-repeats", None, "Weigh each pair by its number of rows.")
    ] = False
    encoding: Annotated[
        str | None,
        _option("--encoding", "NAME", "The code page of text that is not Unicode, such as cp1251."),
    ] = None
    decimal: Annotated[
        str | None, _option("--decimal", "point|comma", "The decimal mark, where 1,234 could be either.")
    ] = None
    date_order: Annotated[
        str | None, _option("--date-order", "dmy|mdy", "The order in dates such as 01/02/2024.")
    ] = None
    sheet: Annotated[str | None, _option("--sheet", "NAME", "A workbook's sheet of edges.")] = None
    two_mode: Annotated[
        bool | None,
        _option("--two-mode/--one-mode", None, "Whether sources and targets are different sorts of node."),
    ] = None
    tables: Annotated[str | None, _option("--tables", "A,B", "Read only these tables of a database.")] = None
    key: Annotated[
        list[str] | None,
        _option("--key", "TABLE.COL=TABLE.COL", "A foreign key, or TABLE.COL=none for no key. Repeatable."),
    ] = None

    def read(self, path: "Address", kinds: dict[str, str] | None = None) -> "Network | Any":
        """A `TypedNetwork` for typed input, and an `EventStream` for events. `kinds` overrule `--kind`."""
        from graphalike.io import read

        options = {name: value for name, value in vars(self).items() if name not in ("kind", "key")}
        kinds = dict(map(_column_and_kind, self.kind or [])) | (kinds or {})
        return read(path, kinds=kinds, keys=self.key, **options)


def _column_and_kind(text: str) -> tuple[str, str]:
    column, _, kind = text.rpartition("=")
    if not column:
        raise GraphalikeError(f"--kind takes COL=KIND, such as age=number, not {text!r}.")
    return column.strip(), kind.strip()
