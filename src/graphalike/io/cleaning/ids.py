"""Ids as exports leave them: written as 2.0, missing at one end, or several to a cell."""

from dataclasses import replace

import numpy as np
import polars as pl

from graphalike.io.raw import Table, is_flat
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted

ENDS = ("source", "target")
ROWS_SCREENED = 1000

_WHOLE = r"^-?[0-9]+(\.0+)?$"
_NO_VALUE = r"(?i)^(null|n/a|nan|none|\\n)$"
_ITEM = r"""[^,;|\[\]{}'"]+"""


def id_column(table: Table, name: str) -> pl.Series:
    """With no id missing."""
    column = _present(table, name)
    for row in column.is_null().arg_true().head(1) if column.has_nulls() else ():
        raise table.error(row, f"the {name} is missing. Fill it in or delete the row.")
    return column


def with_tidy_ends(edges: Table, *, is_log: bool = False) -> Table:
    """Without comments; with NULL for nobody as a missing end; and with a row for each target in a list."""
    if not edges.untyped or edges.exact or all(edges.frame[end].dtype != pl.String for end in ENDS):
        return edges
    edges = _without_comments(edges)
    for end, other in (ENDS, ENDS[::-1]):
        column = edges.frame[end]
        if column.dtype == pl.String and len(column) > 3 and _never_repeats(edges.frame[other]):
            words = _NO_VALUE + "|^NA$" * edges.frame[other].dtype.is_integer()
            nobody = column.str.contains(words).fill_null(False)
            if nobody.any() and not edges.frame[other].cast(pl.String).str.contains(words).any():
                edges = edges.holding(edges.frame.with_columns(column.set(nobody, None)))
    return _with_a_row_for_each_target(edges, is_log)


def without_point_zero(
    edges: Table, nodes: Table | None, members: Table | None
) -> tuple[Table, Table | None, Table | None]:
    """pandas writes 2 as 2.0 in a column with gaps. Where every id is a whole number, the two are one."""
    columns = [edges.frame[end] for end in ENDS] + [each.frame["id"] for each in (nodes, members) if each]
    texts = [column for column in columns if column.dtype == pl.String]
    if not all(
        column[:rows].str.contains(_WHOLE).all() for rows in (ROWS_SCREENED, None) for column in texts
    ):
        return edges, nodes, members
    return _whole(edges, *ENDS), nodes and _whole(nodes, "id"), members and _whole(members, "id")


def whole_ids(table: Table, name: str) -> Table:
    """Likewise for one column."""
    column = table.frame[name]
    return _whole(table, name) if column.dtype == pl.String and column.str.contains(_WHOLE).all() else table


def without_lone_ends(edges: Table) -> tuple[Table, list[pl.Series]]:
    """The rows that have both ends, and the ids in those that have one, which are nodes all the same."""
    source, target = (_present(edges, end) for end in ENDS)
    if not (source.has_nulls() or target.has_nulls()):
        return edges, []
    # A row with a target alone is an error, unless each target has one row, as under its manager.
    lone = source.is_null() != target.is_null()
    lone &= target.is_null() | (
        target.is_unique().all() and target.is_in(source.cast(target.dtype, strict=False).implode()).any()
    )
    if lone.all():
        return edges, []
    if edges.cut_short and lone[-1]:
        end = ENDS[source[-1] is not None]
        raise edges.error(
            len(lone) - 1, f"the {end} is missing, and the file may be cut short. Complete the row."
        )
    if lone.any():
        lost = " Their other cells are left out." * (edges.frame.width > 2)
        note(
            f"{edges.origin}: {counted(int(lone.sum()), 'row')} with one end only, first on "
            f"{edges.locate(lone.arg_true()[0])}, gave a node but no edge.{lost}"
        )
    ids = [end.filter(lone).drop_nulls() for end in (source, target)]
    return edges.rows(np.flatnonzero(~lone.to_numpy())), [each for each in ids if len(each)]


def _whole(table: Table, *names: str) -> Table:
    texts = [table.frame[name] for name in names if table.frame[name].dtype == pl.String]
    marked = [each for text in texts for each in text.filter(text.str.contains(".", literal=True)).head(1)]
    if table.exact or not table.untyped or not marked:
        return table
    note(f"{table.origin}: ids such as {marked[0]!r} are read as {marked[0].partition('.')[0]!r}.")
    return table.holding(table.frame.with_columns(text.str.replace(r"\.0+$", "") for text in texts))


def _present(table: Table, name: str) -> pl.Series:
    column = table.frame[name]
    if not is_flat(column):
        raise GraphalikeError(f"{table.origin}: the {name} column holds {column.dtype}, not numbers or text.")
    return column.fill_nan(None) if column.dtype.is_float() else column


def _never_repeats(column: pl.Series) -> bool:
    return is_flat(column) and all(
        part.n_unique() == len(part) for part in (column.head(20 * ROWS_SCREENED), column)
    )


def _without_comments(edges: Table) -> Table:
    """Among names, `#red` is one. Among numbers it is a comment, and so is a lone `#` anywhere."""
    source = edges.frame["source"]
    if source.dtype != pl.String or not (marked := source.str.starts_with("#").fill_null(False)).any():
        return edges
    if marked.all() or not source.filter(~marked).str.contains(_WHOLE).all():
        marked = source.eq_missing("#") & (not edges.headed)
    if not marked.any():
        return edges
    count, first = counted(int(marked.sum()), "comment"), edges.locate(marked.arg_true()[0])
    note(f"{edges.origin}: skipped {count} among the rows, first on {first}.")
    return edges.rows(np.flatnonzero(~marked.to_numpy()))


def _with_a_row_for_each_target(edges: Table, is_log: bool) -> Table:
    """In a log or where sources never repeat, if targets such as `2;3` or `[2, 3]` are made of sources."""
    source, target = (edges.frame[end] for end in ENDS)
    if target.dtype != pl.String or not (is_log or _never_repeats(source)):
        return edges
    if (some := target.filter(target.str.contains(r"[,;| \[]"))).is_empty():
        return edges
    known = source.cast(pl.String).unique().implode()
    for item in (_ITEM, _ITEM.replace("^", r"^\s")):
        items = some.str.extract_all(item).explode(empty_as_null=False).str.strip_chars()
        if items.is_in(known).sum() > max(2 * some.is_in(known).sum(), (items != "").sum() / 2):
            lists = target.str.extract_all(item).list.eval(
                pl.element().str.strip_chars().replace("", None).drop_nulls()
            )
            rows = np.repeat(np.arange(len(lists)), lists.list.len().fill_null(0).clip(1).to_numpy())
            note(f"{edges.origin}: targets such as {some[0]!r} are read as lists, with an edge to each.")
            edges = edges.rows(rows)
            return replace(edges, frame=edges.frame.with_columns(lists.explode(empty_as_null=True)))
    return edges
