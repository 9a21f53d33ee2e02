"""What the options of `read` mean for a typed network."""

from collections.abc import Mapping, Sequence
from dataclasses import fields

from graphalike.io.cleaning.attributes import as_kind
from graphalike.io.headers import plain
from graphalike.io.raw import Choices
from graphalike.network import Kind
from graphalike.runtime.errors import GraphalikeError, unknown

Columns = Mapping[str, Sequence[str]]
"""The names of each table's columns."""

TEXT_OPTIONS = ("encoding", "decimal", "date_order")


def refuse_options(choices: Choices, what: str, *, but: Sequence[str]) -> None:
    for option in fields(choices):
        value = (choices.events or None) if option.name == "events" else getattr(choices, option.name)
        if option.name not in (*but, "kinds") and value is not option.default:
            flag = {"directed": "undirected", "two_mode": "one_mode"}[option.name] if value is False else None
            raise not_for(what, flag or option.name.replace("keys", "key"))


def not_for(what: str, option: str) -> GraphalikeError:
    return GraphalikeError(f"--{option.replace('_', '-')} does not apply to {what}. Leave it out.")


def names_in(asked: str | Sequence[str]) -> list[str]:
    return [name.strip() for name in asked.split(",") if name.strip()] if isinstance(asked, str) else [*asked]


def columns_called(wanted: str, columns: Columns, *, bare: bool = True) -> list[tuple[str, str]]:
    """The column that TABLE.COL means, or all that COL does. Letter case and spacing are forgiven."""
    places = [(table, name) for table, names in columns.items() for name in names]
    for spelled in (str, lambda name: ".".join(plain(part) or part for part in name.split("."))):
        found = [place for place in places if spelled(".".join(place)) == spelled(wanted)]
        found = found or [place for place in places if bare and spelled(place[1]) == spelled(wanted)]
        if found:
            return found
    raise unknown("column", wanted, map(".".join, places))


def asked_kinds(choices: Choices, columns: Columns) -> dict[str, dict[str, Kind]]:
    """By table and column. TABLE.COL overrules a bare COL, in whichever order they come."""
    asked = [
        (wanted, columns_called(wanted, columns), kind) for wanted, kind in (choices.kinds or {}).items()
    ]
    kinds: dict[str, dict[str, Kind]] = {table: {} for table in columns}
    for _, places, kind in sorted(asked, key=lambda each: each[0].count(".")):
        for table, name in places:
            kinds[table][name] = as_kind(kind)
    return kinds


def kept_columns(choices: Choices, columns: Columns) -> Columns:
    if choices.attributes is None:
        return columns
    kept = {place for wanted in names_in(choices.attributes) for place in columns_called(wanted, columns)}
    return {table: [name for name in names if (table, name) in kept] for table, names in columns.items()}
