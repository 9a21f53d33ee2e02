"""Choose the attribute columns, give each its type, and settle its kind."""

from collections.abc import Mapping, Sequence
from shlex import quote

import polars as pl

from graphalike.io.cleaning.roles import renamed
from graphalike.io.headers import UNNAMED, find_column, unused_name
from graphalike.io.limits import check_guessed_columns
from graphalike.io.raw import Choices, Table, is_flat
from graphalike.io.text.values import typed, with_spellings_merged
from graphalike.network import Kind
from graphalike.network.kinds import guess_kind
from graphalike.runtime.errors import unknown
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import counted, listed

KEYS = {"node": ("id",), "edge": ("source", "target")}
_PLACEHOLDERS = ("weight", "time", "timestamp", "label", "timeset")
"""Tools such as Gephi write these columns even when they have nothing to put in them."""


class Attributes:
    """The attribute columns of the node table or the edge table, under the user's choices."""

    def __init__(self, table: Table, of: str, stated: Mapping[str, str]) -> None:
        self.table, self.of = without_pattern_names(table), of
        self.names = [name for name in self.table.frame.columns if name not in KEYS[of]]
        self.kinds = {name: as_kind(stated[name]) for name in self.names if name in stated}

    def call_time(self, name: str) -> None:
        self.table = renamed(self.table, {name: "time"})
        self.names = [name for name in self.table.frame.columns if name not in KEYS[self.of]]
        self.kinds.pop(name, None)

    def frame(self, choices: Choices) -> pl.DataFrame:
        guessed = sum(name not in self.kinds for name in self.names)
        check_guessed_columns(self.table.frame.height, guessed, self.table.origin)
        columns = [self.table.frame[name] for name in self.names]
        nested = [c.name for c in columns if not is_flat(c)]
        empty = [c.name for c in columns if is_flat(c) and _is_empty(c) and not self._kept_if_empty(c.name)]
        for names, what in ((nested, "columns without single values"), (empty, "empty columns")):
            if names:
                note(f"{self.table.origin}: left out {what}: {listed(names)}.")
        unusable = {*nested, *empty}
        return pl.DataFrame([self._typed(c, choices) for c in columns if c.name not in unusable])

    def _kept_if_empty(self, name: str) -> bool:
        """An empty column without a name comes from a stray separator."""
        named = self.table.headed and not name.startswith(UNNAMED)
        return name in self.kinds or (named and name.lower() not in _PLACEHOLDERS)

    def _typed(self, column: pl.Series, choices: Choices) -> pl.Series:
        if (self.of, column.name) == ("edge", "weight"):
            return _weights(typed(self.table, column, Kind.NUMBER, choices))
        kind = self.kinds.get(column.name)
        if kind is None and column.dtype in (pl.Categorical, pl.Enum):
            kind = self.kinds[column.name] = Kind.CATEGORY
        column = typed(self.table, column, kind, choices)
        typed_by_hand = kind is None and self.table.untyped and column.dtype == pl.String
        return (
            with_spellings_merged(column) if typed_by_hand and guess_kind(column) is Kind.CATEGORY else column
        )


def apply_choices(nodes: Attributes, edges: Attributes, choices: Choices) -> None:
    both = (nodes, edges)
    for wanted, kind in (choices.kinds or {}).items():
        for side, name in _matches(both, _role_or_name(wanted, choices)):
            side.kinds[name] = as_kind(kind)
    if choices.events and choices.time is not None:
        _settle_time([nodes], None)
        edges.call_time(choices.time)
    else:
        _settle_time(both, choices.time)
    if choices.attributes is not None:
        _keep_only(nodes, edges, choices)


def as_kind(name: str) -> Kind:
    try:
        return Kind(str(name).lower())
    except ValueError:
        raise unknown("kind", str(name), [kind.value for kind in Kind]) from None


def report_kinds(kinds: Mapping[str, Kind], table: pl.DataFrame, of: str) -> None:
    if not kinds:
        return
    inform(f"{of.title()} columns: {listed([f'{name} ({kind})' for name, kind in kinds.items()], 40)}.")
    if hidden := [name for name, kind in kinds.items() if kind is Kind.IDENTIFIER]:
        other = "number" if table[hidden[0]].dtype.is_numeric() else "category"
        note(
            f"Identifiers reach no model or sample: {listed(hidden)}. "
            f"To keep one, use --kind {quote(f'{hidden[0]}={other}')}."
        )


def without_pattern_names(table: Table) -> Table:
    """Polars takes a name like `^a$` for a pattern, and then cannot find the column. It needs a name too."""
    for name in table.frame.columns:
        if not name or (name.startswith("^") and name.endswith("$")):
            new = unused_name(name.lstrip("^") or UNNAMED, table.frame.columns)
            note(f"{table.origin}: the column {name!r} is now called {new!r}.")
            table = renamed(table, {name: new})
    return table


def _is_empty(column: pl.Series) -> bool:
    return column.null_count() == len(column)


def _weights(weight: pl.Series) -> pl.Series:
    if weight.has_nulls():
        note(f"{counted(weight.null_count(), 'edge')} without a weight got weight 1.")
    floats = weight.fill_null(1).cast(pl.Float64)
    adds_up_safely = weight.dtype.is_integer() and floats.abs().sum() < 2**62
    return weight.fill_null(1).cast(pl.Int64) if adds_up_safely else floats


def _settle_time(sides: Sequence[Attributes], wanted: str | None) -> None:
    if wanted is None:
        for side in sides:
            if (name := find_column(side.names, "time")) and name != "time" and name not in side.kinds:
                side.call_time(name)
        return
    for side, name in _matches(sides, wanted):
        if name != "time":
            inform(f"The {side.of} column {name!r} is the arrival time, and is now called 'time'.")
        side.call_time(name)
        side.kinds["time"] = Kind.TIME


def _keep_only(nodes: Attributes, edges: Attributes, choices: Choices) -> None:
    """Arrival times and weights always stay. So do all edge columns, unless one is asked for."""
    asked = choices.attributes or []
    wanted = [name.strip() for name in asked.split(",") if name.strip()] if isinstance(asked, str) else asked
    wanted = ["time" if name == choices.time else _role_or_name(name, choices) for name in wanted]
    found = [match for name in wanted for match in _matches((nodes, edges), name)]
    for side, always in ((nodes, ["time"]), (edges, ["weight", "time"])):
        chosen = [name for owner, name in found if owner is side]
        if chosen or side is nodes:
            side.names = list(dict.fromkeys([*chosen, *(name for name in always if name in side.names)]))


def _role_or_name(wanted: str, choices: Choices) -> str:
    return "weight" if wanted == choices.weight else wanted


def _matches(sides: Sequence[Attributes], wanted: str) -> list[tuple[Attributes, str]]:
    found = [(side, name) for side in sides if (name := find_column(side.names, wanted)) is not None]
    if not found:
        raise unknown("column", wanted, dict.fromkeys(name for side in sides for name in side.names))
    return found
