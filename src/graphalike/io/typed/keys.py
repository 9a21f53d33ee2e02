"""The keys of some tables: those declared, those guessed, and those that --key states."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from shlex import quote

from graphalike.io.headers import find_column
from graphalike.io.raw import Choices
from graphalike.io.typed.key_guessing import with_guessed_keys
from graphalike.io.typed.options import Columns, columns_called
from graphalike.io.typed.relations import Frames, is_unique, spelled
from graphalike.network.schema import ForeignKey, Schema, Table
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import counted

NONE, PRIMARY = "none", "primary"
_FORMS = f"TABLE.COL=TABLE.COL, TABLE.A+B=TABLE.A+B, TABLE.COL={PRIMARY} or TABLE.COL={NONE}"


@dataclass
class _Stated:
    """What --key says of one table."""

    primary: list[str] = field(default_factory=list)
    foreign: list[ForeignKey] = field(default_factory=list)
    no_keys: set[str] = field(default_factory=set)

    def overrules(self, key: ForeignKey) -> bool:
        is_replaced = any(set(key.columns) <= set(mine.columns) for mine in self.foreign)
        return is_replaced or not self.no_keys.isdisjoint(key.columns)


def with_keys(schema: Schema, frames: Frames, choices: Choices, *, guess: bool) -> Schema:
    stated = _stated(choices.keys, {name: frame.columns for name, frame in frames.items()})
    tables = [_overruled(table, stated[table.name], frames) for table in schema.tables]
    if guess:
        no_keys = {name: each.no_keys for name, each in stated.items()}
        guessed = with_guessed_keys(tables, frames, no_keys, primary=not schema.dialect)
        _report(tables, guessed, schema.dialect)
        tables = guessed
    return replace(schema, tables=_with_unique_parents(tables))


def _stated(
    keys: str | Sequence[str] | Mapping[str, str | None] | None, columns: Columns
) -> dict[str, _Stated]:
    if isinstance(keys, Mapping):
        keys = [f"{child}={parent or NONE}" for child, parent in keys.items()]
    stated = {table: _Stated() for table in columns}
    for text in [keys] if isinstance(keys, str) else keys or ():
        child, _, parent = (part.strip() for part in str(text).rpartition("="))
        if not child or not ("." in parent or parent.lower() in (NONE, PRIMARY)):
            raise GraphalikeError(f"--key takes {_FORMS}, not {text!r}.")
        table, names = _side(child, columns)
        if parent.lower() == NONE:
            stated[table].no_keys.update(names)
        elif parent.lower() == PRIMARY:
            stated[table].primary = names
        else:
            key = ForeignKey(names, *_side(parent, columns))
            if len(key.references) != len(names) or (key.parent, key.references) == (table, names):
                raise GraphalikeError(f"--key {text}: the two sides must be other columns, and equally many.")
            stated[table].foreign += [key] * (key not in stated[table].foreign)
    return stated


def _side(text: str, columns: Columns) -> tuple[str, list[str]]:
    """A name may itself hold a plus sign or a comma, so it is first tried whole."""
    with suppress(GraphalikeError):
        table, name = columns_called(text, columns, bare=False)[0]
        if len(re.findall("[+,]", text)) == len(re.findall("[+,]", table + name)):
            return table, [name]
    first, *others = (part.strip() for part in re.split("[+,]", text))
    table, name = columns_called(first, columns, bare=False)[0]
    own = {table: columns[table]}
    rest = [find_column(own[table], other) or columns_called(other, own)[0][1] for other in others]
    return table, list(dict.fromkeys([name, *rest]))


def _overruled(table: Table, stated: _Stated, frames: Frames) -> Table:
    if stated.primary and not is_unique(frames[table.name], stated.primary, complete=True):
        name = spelled(table.name, stated.primary)
        raise GraphalikeError(f"{name} has missing or repeated values, so it cannot be the primary key.")
    for key in stated.foreign:
        sides = (table.name, key.columns), (key.parent, key.references)
        if any(frames[name][column].dtype.is_nested() for name, columns in sides for column in columns):
            raise GraphalikeError(f"--key {_option(table, key)}: a column of lists cannot be a key.")
        if not is_unique(frames[key.parent], key.references):
            raise GraphalikeError(
                f"--key {_option(table, key)}: the values on the right repeat, so they name no one row. "
                "Put the child on the left, and its parent's key on the right."
            )
    kept = [key for key in table.foreign_keys if key.parent in frames and not stated.overrules(key)]
    return replace(table, primary_key=stated.primary or table.primary_key, foreign_keys=kept + stated.foreign)


def _with_unique_parents(tables: list[Table]) -> list[Table]:
    """A sample's keys name one row only if its parent's columns are known to be unique."""
    named = {table.name: table for table in tables}
    for key in (key for table in tables for key in table.foreign_keys):
        parent = named[key.parent]
        if set(key.references) not in map(set, parent.candidate_keys):
            named[key.parent] = replace(parent, unique=[*parent.unique, key.references])
    return list(named.values())


def _option(table: Table, key: ForeignKey) -> str:
    return quote(f"{spelled(table.name, key.columns)}={spelled(key.parent, key.references)}")


def _report(before: list[Table], after: list[Table], dialect: str) -> None:
    pairs = list(zip(before, after, strict=True))
    primary = [spelled(new.name, new.primary_key) for old, new in pairs if new.primary_key != old.primary_key]
    if primary:
        inform(f"Guessed primary keys: {', '.join(primary)}. To name another, use --key TABLE.COL={PRIMARY}.")
    found = [
        _option(new, key) for old, new in pairs for key in new.foreign_keys if key not in old.foreign_keys
    ]
    start = "The database declares no foreign keys. " if dialect else ""
    if found:
        note(
            f"{start}Guessed {counted(len(found), 'foreign key')} from names and values. Overrule one with "
            f"--key, where TABLE.COL={NONE} says that a column is no key:"
            + "".join(f"\n  --key {option}" for option in found)
        )
    elif dialect and not any(table.foreign_keys for table in after):
        note(f"{start}None could be guessed, either. Name each with --key TABLE.COL=TABLE.COL.")
