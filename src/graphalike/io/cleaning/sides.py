"""Two-mode tables, such as users and films, where one id may name a node on each side."""

import re
from dataclasses import replace
from typing import cast

import polars as pl

from graphalike.io.cleaning.numbering import as_ids
from graphalike.io.headers import end_pairs, matching_pairs, words_in
from graphalike.io.matrices import SIDES, sided
from graphalike.io.raw import Table
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note

ENOUGH_BY_CHANCE, FEWEST_ROWS = 4, 20

_PERSON = re.compile(
    "actor|agent|author|borrower|buyer|client|commenter|customer|director|donor|employee|guest|lender|listener"
    "|member|owner|patient|person|player|producer|reader|reviewer|seller|shopper|student|u|user|viewer|voter|worker"
)
_THING = re.compile(
    "ad|album|anime|article|artist|bill|board|book|business|category|class|club|comment|committee"
    "|community|company|course|disease|doc(ument)?|drug|event|film|forum|game|gene|genre|group|hotel|i"
    "|ingredient|isbn|item|job|keyword|location|merchant|movie|order|page|paper|place|playlist|post"
    "|product|project|question|recipe|repo(sitory)?|restaurant|school|shop|skill|sku|song|store|tag|team"
    "|term|thread|topic|track|venue|video|word"
)
_RELATIVE = re.compile(
    "boss|child|cited|co(author|worker)|colleague|contact|counterparty|follow(er|ee|s)|friend|manager|mgr|mentor"
    "|neighbou?r|next|other|parent|partner|peer|prev(ious)?|ref(erence)?|related|reply|reports|similar|spouse"
    "|supervisor|to"
)
_KEY = re.compile("id|no|nr|num|number|key|code|index|idx|name")


def is_two_mode(edges: Table, names: tuple[str, str]) -> bool:
    """Whether the ids that sources and targets share name different nodes. `names` are the file's own."""
    source, target = edges.frame["source"], edges.frame["target"]
    if not edges.headed or end_pairs(names) or matching_pairs(names):
        is_apart = _numbered_apart(source, target)
        if is_apart or (
            not edges.headed and source.dtype == target.dtype == pl.Int64 and (source == target).any()
        ):
            _doubt(edges, names, ask=is_apart and not edges.headed)
        return False
    subjects = [_subject(name) for name in names]
    is_relative = any(_RELATIVE.fullmatch(word) for name in names for word in words_in(name))
    if is_relative or subjects[0] == subjects[1] or not _share_ids(source, target):
        return False
    people, things = ([bool(sort.fullmatch(each)) for each in subjects] for sort in (_PERSON, _THING))
    source, target = as_ids(source), as_ids(target)
    are_numbers = source.dtype == target.dtype == pl.Int64
    are_known = any(things) and all(map(max, people, things))
    if are_known and not _never_meet(source, target) and (are_numbers or _seldom_shared(source, target)):
        note(
            f"{edges.origin}: {names[0]!r} and {names[1]!r} are read as two sorts of node, with ids such as "
            f"{SIDES[0]}:{source[0]} and {SIDES[1]}:{target[0]}. If they are one sort, use --one-mode."
        )
        return True
    if are_known or (are_numbers and not _never_meet(source, target)):
        _doubt(edges, names, ask=are_numbers and (any(things) or (source == target).any()))
    return False


def with_sides(
    edges: Table, nodes: Table | None, members: Table | None, names: tuple[str, str]
) -> tuple[Table, Table, Table | None]:
    """The tables with `side` among the nodes' columns, and the side in each id if any is on both."""
    ends = [as_ids(edges.frame[end]).cast(pl.String) for end in ("source", "target")]
    if _share_ids(*ends):
        nodes, members = (table and _on_its_side(table, ends, names) for table in (nodes, members))
        ends = [sided(end, side) for end, side in zip(ends, SIDES, strict=True)]
    edges = edges.holding(edges.frame.with_columns(ends))
    if nodes and "side" in nodes.frame.columns:
        return edges, nodes, members
    sides = pl.concat(
        end.drop_nulls().unique().sort().to_frame("id").with_columns(side=pl.lit(side))
        for end, side in zip(ends, SIDES, strict=True)
    )
    if nodes is None:
        return edges, Table(sides, edges.origin, from_edges=True), members
    listing = nodes.frame.with_columns(as_ids(nodes.frame["id"]).cast(pl.String))
    frame = listing.join(sides, "id", "full", coalesce=True, maintain_order="left_right")
    stated = pl.col("id").str.extract(f"^({'|'.join(SIDES)}):")
    frame = frame.with_columns(pl.col("side").fill_null(stated))
    return edges, replace(nodes, frame=frame, lines=None, from_edges=True), members


def _on_its_side(table: Table, ends: list[pl.Series], names: tuple[str, str]) -> Table:
    """A table of one side's nodes says which by its id column's name, or by having just that side's ids."""
    ids = as_ids(table.frame["id"]).cast(pl.String)
    if ids.str.contains(f"^({'|'.join(SIDES)}):").all():
        return table
    by_name = [
        side for side, name in zip(SIDES, names, strict=True) if _subject(name) == _subject(table.key) != ""
    ]
    by_ids = [side for side, end in zip(SIDES, ends, strict=True) if end.is_in(ids.implode()).all()]
    if len(sides := by_name or by_ids) == 1:
        return table.holding(table.frame.with_columns(sided(ids, sides[0])))
    if table.frame.width == 1:
        return Table(pl.concat(sided(ids, side) for side in SIDES).to_frame(), table.origin)
    raise GraphalikeError(
        f"{table.origin}: cannot tell which side of the two-mode network it lists. Call its id column "
        f"{names[0]!r} or {names[1]!r}, or write ids as {SIDES[0]}:1 and {SIDES[1]}:1; or use --one-mode."
    )


def _doubt(edges: Table, names: tuple[str, str], ask: bool) -> None:
    columns = f"{edges.origin}: the columns {names[0]!r} and {names[1]!r} have ids in common"
    if ask:
        raise GraphalikeError(
            f"{columns}. Use --one-mode if such an id is one node, or --two-mode if it is two."
        )
    note(f"{columns}, and each such id is one node. If they are two sorts of node, use --two-mode.")


def _subject(name: str) -> str:
    """The word that says what a column's ids are of: `group` in `user_group_ids`."""
    words = (re.sub(r"(?<=[^s])s$", "", word) for word in reversed(words_in(name)))
    return next((re.sub(r"(?<=...)id$", "", word) for word in words if not _KEY.fullmatch(word)), "")


def _seldom_shared(*ends: pl.Series) -> bool:
    """A user may be called as a tag is. Where many names are on both sides, they name the same nodes."""
    fewer, more = sorted((end.cast(pl.String).unique() for end in ends), key=len)
    return 10 * fewer.is_in(more.implode()).sum() < len(fewer)


def _share_ids(source: pl.Series, target: pl.Series) -> bool:
    if source.dtype != target.dtype:
        source, target = (as_ids(end).cast(pl.String) for end in (source, target))
    return any(target.is_in(some.implode()).any() for some in (source.head(100), source))


def _never_meet(source: pl.Series, target: pl.Series) -> bool:
    """Sides that are numbered apart have rows such as 7,7 by chance. One sort of node avoids them."""
    if source.dtype != target.dtype or (source == target).any():
        return False
    counts = [end.alias("id").value_counts() for end in (source, target)]
    both = counts[0].join(counts[1], "id").select(pl.col("count").cast(pl.Float64).dot("count_right"))
    return bool(both.item() >= ENOUGH_BY_CHANCE * len(source))


def _numbered_apart(source: pl.Series, target: pl.Series) -> bool:
    """Whether each end counts up from 0 or 1 with few gaps, one much further, and some row is like 7,7."""
    if not source.dtype == target.dtype == pl.Int64 or min(source.count(), target.count()) < FEWEST_ROWS:
        return False
    (low, high), (other_low, other_high) = (
        cast(tuple[int, int], (e.min(), e.max())) for e in (source, target)
    )
    if low != other_low or low not in (0, 1) or 5 * min(high, other_high) > 4 * max(high, other_high):
        return False
    complete = source.n_unique() > 0.9 * high and target.n_unique() > 0.9 * other_high
    return complete and bool((source == target).any()) and len(source) >= 2 * max(high, other_high)
