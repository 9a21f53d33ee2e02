"""Which column holds the sources, the targets, the weights, the ids or the groups."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import polars as pl

from graphalike.io.headers import (
    UNNAMED,
    find_column,
    named_ends,
    named_group,
    named_id,
    named_weight,
    plain,
    unused_name,
)
from graphalike.io.raw import Choices, Table, is_flat
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import listed

_NEVER_AN_END = re.compile("weights?|time|timestamp|date|count|rating|score")
_SAMPLE = 10_000


def with_edge_roles(table: Table, choices: Choices) -> Table:
    """The table with its columns called `source`, `target` and, if it has one, `weight`."""
    if table.frame.width > 2:
        table = _without_row_numbers(table)
    source, target = _ends(table, choices)
    roles = {source: "source", target: "target"}
    others = [name for name in table.frame.columns if name not in roles]
    if choices.weight is not None:
        roles[_require(table, others, choices.weight)] = "weight"
    elif weight := named_weight(others):
        roles[weight] = "weight"
    spoken_for = {*roles, choices.time, *(choices.kinds or {})}
    for role, name in table.customary.items():
        has_role = role in roles.values() or role in others or (role == "time" and choices.time is not None)
        is_number = name in others and (table.untyped or table.frame[name].dtype.is_numeric())
        if is_number and name not in spoken_for and not has_role:
            inform(f"{table.origin}: column {name!r} is read as the {role}.")
            roles[name] = role
    return renamed(table, roles)


def with_node_roles(table: Table, edges: Table) -> Table:
    """The table with its ids called `id`: the column so named, unless the edges plainly mean another."""
    ends = _as_text(edges.frame["source"].head(_SAMPLE)).append(_as_text(edges.frame["target"].head(_SAMPLE)))
    ends = ends.unique()

    def ends_found_in(name: str) -> int:
        return int(ends.is_in(_as_text(table.frame[name]).implode()).sum())

    names = table.frame.columns
    key = named_id(names) or names[0]
    if (
        table.headed
        and table.untyped
        and not named_id(names)
        and key in ends
        and key not in _as_text(table.frame[key])
    ):
        return with_node_roles(_with_header_as_data(table), edges)
    if not ends_found_in(key):
        better = (
            n for n in names[:10] if ends_found_in(n) > len(ends) / 2 and table.frame[n].is_unique().all()
        )
        if (found := next(better, None)) is not None:
            note(f"{table.origin}: the ids that the edges use are in the column {found!r}, not {key!r}.")
            key = found
    return renamed(table if key == names[0] else _without_row_numbers(table), {key: "id"})


def with_membership_roles(table: Table) -> Table:
    names = (_without_row_numbers(table) if table.frame.width > 2 else table).frame.columns
    if len(names) < 2:
        raise GraphalikeError(f"{table.origin} needs two columns, id and group, and has one.")
    group = named_group(names)
    others = [name for name in names if name != group]
    member = named_id(others) or others[0]
    group = group or next(name for name in names if name != member)
    if unused := [name for name in names if name not in (member, group)]:
        note(f"{table.origin}: only {member!r} and {group!r} are read, not {', '.join(unused)}.")
    return table.holding(table.frame.select(id=table.frame[member], group=table.frame[group]))


def renamed(table: Table, roles: dict[str, str]) -> Table:
    """Give columns the names of their roles. Another column that has such a name steps aside."""
    names, new_names = table.frame.columns, dict(roles)
    for name in names:
        if name in roles.values() and name not in roles:
            new_names[name] = unused_name(name, names)
            note(f"{table.origin}: the column {name!r} is now called {new_names[name]!r}.")
    return table.holding(pl.DataFrame([c.alias(new_names.get(c.name, c.name)) for c in table.frame]))


def _as_text(column: pl.Series) -> pl.Series:
    return column.cast(pl.String) if is_flat(column) else pl.Series(dtype=pl.String)


def _with_header_as_data(table: Table) -> Table:
    columns = {
        str(number): pl.Series([None if column.name == UNNAMED else column.name], dtype=pl.String).append(
            _as_text(column)
        )
        for number, column in enumerate(table.frame, start=1)
    }
    lines = None if table.lines is None else np.r_[table.lines[0] - 1, table.lines]
    return replace(table, frame=pl.DataFrame(columns), lines=lines, headed=False)


def _without_row_numbers(table: Table) -> Table:
    """pandas and R write their row numbers as a first column without a name."""
    first = table.frame.to_series()
    if first.name in (UNNAMED, "Unnamed: 0") and first.dtype.is_integer() and first.is_unique().all():
        return table.holding(pl.DataFrame(table.frame.get_columns()[1:]))
    return table


def _ends(table: Table, choices: Choices) -> tuple[str, str]:
    names = table.frame.columns
    if len(names) < 2:
        raise table.error(0, "an edge needs two columns, a source and a target, and there is only one.")
    source, target = (
        None if wanted is None else _require(table, names, wanted)
        for wanted in (choices.source, choices.target)
    )
    if source is not None and source == target:
        raise GraphalikeError(f"--source and --target both name {source!r}. Give two different columns.")
    if source is not None and target is not None:
        return source, target
    usual = named_ends(names) or _ends_by_position(table)
    if source is not None:
        return source, usual[1] if usual[1] != source else usual[0]
    if target is not None:
        return usual[0] if usual[0] != target else usual[1], target
    return usual


def _ends_by_position(table: Table) -> tuple[str, str]:
    """The first two columns, unless their names or their values suggest other ones."""
    first, second = table.frame.columns[:2]
    if not table.headed and all(dtype != pl.String for dtype in table.frame.dtypes[1:3]):
        return first, second
    numbered = table.frame.width > 2 and plain(first) in (UNNAMED, "id", "edge", "edgeid", "index", "row")
    sharing = _pairs_sharing_values(table.frame)
    misnamed = any(_NEVER_AN_END.fullmatch(plain(name)) for name in (first, second))
    if numbered or misnamed or (sharing and (first, second) not in sharing):
        raise GraphalikeError(
            f"{table.origin}: cannot tell which of the columns {listed(table.frame.columns)} "
            "are the ends of an edge. Name them with --source and --target."
        )
    if table.headed:
        inform(f"{table.origin}: edges run from {first!r} to {second!r}.")
    return first, second


def _pairs_sharing_values(frame: pl.DataFrame) -> list[tuple[str, str]]:
    values = {
        column.name: set(column.drop_nulls())
        for column in frame.head(_SAMPLE).get_columns()[:10]
        if (column.dtype == pl.String or column.dtype.is_integer())
        and not _NEVER_AN_END.fullmatch(plain(column.name))
    }
    return [(one, other) for one, other in combinations(values, 2) if values[one] & values[other]]


def _require(table: Table, names: Sequence[str], wanted: str) -> str:
    if (found := find_column(names, wanted)) is None:
        raise GraphalikeError(f"{table.origin}: {unknown('column', wanted, names)}")
    return found
