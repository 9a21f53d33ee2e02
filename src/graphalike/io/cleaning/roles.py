"""Give the columns of edges and memberships the names of their roles."""

from dataclasses import replace

import polars as pl

from graphalike.io.cleaning.candidates import Candidate
from graphalike.io.cleaning.ends import EPOCH_SECONDS, ROWS_WEIGHED, choose_ends
from graphalike.io.headers import (
    UNNAMED,
    end_pairs,
    named_group,
    named_id,
    named_times,
    named_weight,
    unused_name,
)
from graphalike.io.raw import Choices, Table
from graphalike.io.text.dates import looks_like_dates
from graphalike.io.text.numbers import parse_numbers
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, note


def with_edge_roles(table: Table, choices: Choices) -> tuple[Table, tuple[str, str]]:
    """The table with its columns called `source`, `target` and maybe `weight`; and the ends' own names."""
    if table.frame.width > 2:
        table = without_row_numbers(table)
    is_open = choices.events and not (choices.time or choices.source or choices.target)
    ends = choose_ends(table, replace(choices, time=_evident_time(table)) if is_open else choices)
    roles = {ends[0]: "source", ends[1]: "target"}
    others = [name for name in table.frame.columns if name not in roles]
    if choices.weight is not None:
        if (weight := table.column_called(choices.weight)) in roles:
            raise GraphalikeError(
                f"{table.origin}: {weight!r} is an end of the edges, and cannot be their weight."
            )
        roles[weight] = "weight"
    elif (named := named_weight(others)) and (named == "weight" or _has_numbers(table.frame[named])):
        roles[named] = "weight"
    spoken_for, customary = {*roles, choices.time, *(choices.kinds or {})}, table.customary
    if not table.headed and not (choices.source or choices.target) and ends != ("1", "2"):
        customary = unnamed_roles(table.frame, *map(table.frame.columns.index, ends))
    if choices.events and not table.headed and len(others) == 1:
        customary = {"time": others[0]}
    for role, name in customary.items():
        has_role = role in roles.values() or role in others or (role == "time" and choices.time is not None)
        is_number = name in others and (table.untyped or table.frame[name].dtype.is_numeric())
        if is_number and name not in spoken_for and not has_role:
            inform(f"{table.origin}: column {name!r} is read as the {role}.")
            roles[name] = role
    return renamed(table, roles), ends


def _evident_time(table: Table) -> str | None:
    """In a log, the column that is no end: by its name or, as in `t i j` and `u v t`, by rising."""
    names = table.frame.columns
    if len(names) < 3:
        return None
    if table.headed:
        ends = {name for pair in end_pairs(names) for name in pair} | ({"t"} if "s" in names else set())
        return next(iter(named_times([name for name in names if name not in ends])), None)
    first, second, third = (Candidate(table.frame[name].head(ROWS_WEIGHED)) for name in names[:3])
    rises = [each.numbers is not None and each.numbers.is_sorted() for each in (first, third)]
    if first.lies_in(*EPOCH_SECONDS) and not second.lies_in(*EPOCH_SECONDS):
        return names[0]
    if rises[0] and _likeness(second, third) > 2 * _likeness(second, first):
        return names[0]
    return names[2] if rises == [False, True] and len(names) == 3 else None


def _likeness(one: Candidate, other: Candidate) -> float:
    return one.shared_with(other) / max(len(one.ids), len(other.ids), 1)


def _has_numbers(column: pl.Series) -> bool:
    return column.dtype != pl.String or not column.count() or column.str.contains(r"^\W*\d|\d\W*$").any()


def unnamed_roles(frame: pl.DataFrame, source: int = 0, target: int = 1) -> dict[str, str]:
    """By custom a number after the ends is the weight. Unix seconds are the time, as is a number before."""
    customary: dict[str, str] = {}
    for at in (*range(source)[-1:], *range(frame.width)[target + 1 : target + 3]):
        column = frame.to_series(at)
        text = column.head(1000).drop_nulls().cast(pl.String)
        numbers = max((parse_numbers(text, mark).drop_nulls() for mark in ".,"), key=len)
        are_numbers = len(numbers) > 0 and len(numbers) >= len(text) / 2  # so that one bad weight is an error
        if at < source:
            numbers_rows = column.dtype.is_integer() and (column.sort().diff() == 1).all()
            if (are_numbers and not numbers_rows) or looks_like_dates(text):
                customary["time"] = column.name
        elif are_numbers and numbers.is_between(*EPOCH_SECONDS).all():
            customary.setdefault("time", column.name)
        elif are_numbers and at == target + 1:
            customary["weight"] = column.name
    return customary


def with_membership_roles(table: Table) -> Table:
    names = (without_row_numbers(table) if table.frame.width > 2 else table).frame.columns
    if len(names) < 2:
        raise GraphalikeError(f"{table.origin} needs two columns, id and group, and has one.")
    group = named_group(names)
    others = [name for name in names if name != group]
    member = named_id(others) or others[0]
    group = group or next(name for name in names if name != member)
    if unused := [name for name in names if name not in (member, group)]:
        note(f"{table.origin}: only {member!r} and {group!r} are read, not {', '.join(unused)}.")
    return replace(
        table, frame=table.frame.select(id=table.frame[member], group=table.frame[group]), key=member
    )


def renamed(table: Table, roles: dict[str, str]) -> Table:
    """Give columns the names of their roles. Another column that has such a name steps aside."""
    names, new_names = table.frame.columns, dict(roles)
    for name in names:
        if name in roles.values() and name not in roles:
            new_names[name] = unused_name(name, names)
            note(f"{table.origin}: the column {name!r} is now called {new_names[name]!r}.")
    return table.holding(pl.DataFrame({new_names.get(c.name, c.name): c for c in table.frame}))


def without_row_numbers(table: Table) -> Table:
    """pandas and R write their row numbers as a first column without a name."""
    first = table.frame.to_series()
    if first.name in (UNNAMED, "Unnamed: 0") and first.dtype.is_integer() and first.is_unique().all():
        return table.holding(pl.DataFrame(table.frame.get_columns()[1:]))
    return table
