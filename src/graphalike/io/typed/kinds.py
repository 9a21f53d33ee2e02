"""The kinds of a typed network's columns. An identifier gets made-up values; a category's values reappear."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from shlex import quote

import polars as pl

from graphalike.io.headers import words_in
from graphalike.io.raw import is_flat
from graphalike.network import EdgeType, Kind, NodeType, TypedNetwork
from graphalike.network.ends import guess_edge_kind
from graphalike.network.kinds import ALWAYS_FEW, guess_kind, is_measure
from graphalike.network.schema import Family, Table
from graphalike.runtime.arrays import Ints
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import listed

MOST_PRICES = 5
"""A decimal column with no more values than this is a category."""
MOST_RARE_VALUES, MOST_RARE_LABELS, RARE = 50, 200, 2
"""Text is an identifier if more values than this, and most of them, are in so few rows. Labels get more."""
LONGEST_CODE = 3
"""Text this short, such as "AB" or "yes", names nobody, and turns up in other columns by chance."""
SPACES_IN_PROSE = 6

# Words in a column's name.
_NUMBERED = "zip|zipcode|post(al)?code|plz|(tele|cell)?phone|tel|mobile|fax|ssn|iban|passport|pin"
_PERSONAL = re.compile(
    rf"{_NUMBERED}|postal|\w*name|e?mail\w*|address\w*|addr|street|login|handle|ip|url|website"
    "|password|passwd|pwd|hash|salt|token|secret|phonenumber|nom|prenom|nombre|apellido|adresse|strasse|telefon"
    "|comments?|notes?|remarks?|description|bio|biography|body|message|text|content|summary|review|feedback"
)
_PERSONAL_NUMBER = re.compile(rf"(.* )?({_NUMBERED}|post(al)? code)( (code|no|nr|num|number))?")
_LABEL = re.compile(
    "country|nationality|state|province|region|continent|status|type|kind|category|class|gender|sex"
    "|currency|language|locale|colou?r|role|level|tier|segment|priority|method|mode|channel|format|unit"
    "|department|job|occupation|day|weekday|month|event|flag|verified"
)
_PERSON = re.compile(
    "author|composer|writer|artist|director|actor|owner|manager|supervisor|contact|customer|client|patient"
    "|doctor|teacher|student|employee|user|person|salesperson|rep|agent|driver|sender|recipient|assignee|by"
)
_FULL_NAME = r"^\p{Lu}[\p{L}.'-]*,?( \p{L}[\p{L}.'-]*)+$"
_CONTACT = (
    r"[^@\s]+@[^@\s]+\.\w+|^https?://|^\d+(\.\d+){3}$|^[+(]*(\d[ ()./-]{0,2}){9,}$"
    r"|^[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$"
)


@dataclass(frozen=True)
class Attributes:
    """Of one node type or edge type."""

    frame: pl.DataFrame
    stated: Mapping[str, Kind]
    table: Table | None = None
    ends: tuple[Ints, Ints] | None = None
    """Of edges, with no number that stands for two nodes."""


def settled_kinds(types: Sequence[Attributes]) -> list[dict[str, Kind]]:
    """All types at once, because a column may repeat the values of another's identifier."""
    found = [{c.name: each.stated.get(c.name) or _kind(c, each) for c in each.frame} for each in types]
    texts = [
        (column, kinds, each)
        for each, kinds in zip(types, found, strict=True)
        for column in each.frame
        if column.dtype == pl.String
    ]
    doubtful = [
        (column.drop_nulls().unique(), kinds)
        for column, kinds, each in texts
        if kinds[column.name] is Kind.CATEGORY
        and column.name not in each.stated
        and not _is_label(column.name)
    ]
    if doubtful:
        values = pl.concat([levels for levels, _ in doubtful])
        values = values.filter(values.str.len_chars() > LONGEST_CODE).implode()
        hidden = [c.filter(c.is_in(values)) for c, kinds, _ in texts if kinds[c.name] is Kind.IDENTIFIER]
        secrets = pl.concat([pl.Series(dtype=pl.String), *hidden]).unique().implode()
        for levels, kinds in doubtful:
            if levels.is_in(secrets).sum() > len(levels) / 2:
                kinds[levels.name] = Kind.IDENTIFIER
    return found


def report_kinds(network: TypedNetwork) -> None:
    hidden = []
    types: list[tuple[str, NodeType | EdgeType]] = [*network.node_types.items(), *network.edge_types.items()]
    for name, each in types:
        if each.kinds:
            inform(f"{name}: {listed([f'{column} ({kind})' for column, kind in each.kinds.items()], 40)}.")
        key = network.schema.table(name).primary_key if network.schema and each.kinds else []
        hidden += [
            (f"{name}.{column.name}", "number" if column.dtype.is_numeric() else "category")
            for column in each.attributes
            if each.kinds[column.name] is Kind.IDENTIFIER and [column.name] != key
        ]
    if hidden:
        note(
            f"These identifiers get made-up values: {listed([name for name, _ in hidden], 40)}. "
            f"To keep the real values of one, use --kind {quote('='.join(hidden[0]))}."
        )


def _kind(column: pl.Series, of: Attributes) -> Kind:
    table, name, dtype = of.table, column.name, column.dtype
    family = table and table.column(name).family
    if family in (Family.UUID, Family.BINARY, Family.JSON) or not is_flat(column):
        return Kind.IDENTIFIER
    if dtype.is_temporal():
        return Kind.NUMBER if dtype == pl.Duration else Kind.TIME
    if dtype == pl.Boolean or (table and dtype == pl.String and _has_listed_values(table, name)):
        return Kind.CATEGORY
    if table and [name] in table.candidate_keys:
        is_amount = dtype.is_numeric() and (is_measure(name) or not dtype.is_integer())
        return Kind.NUMBER if is_amount and table.primary_key != [name] else Kind.IDENTIFIER
    names_a_row = dtype == pl.String and words_in(name)[-1:] == ["id"] and column.n_unique() > ALWAYS_FEW
    if names_a_row and not (table and name in table.primary_key):  # of a table that was not read
        return Kind.IDENTIFIER
    guess = partial(guess_edge_kind, source=of.ends[0], target=of.ends[1]) if of.ends else guess_kind
    return (_of_numbers if dtype.is_numeric() else _of_text)(column, guess)


def _has_listed_values(table: Table, name: str) -> bool:
    """By an enum or a CHECK, which no made-up value would pass."""
    listing = re.compile(rf"(?i)(?<!\w){re.escape(name)}[\"`\])]*(::[\w ]+?)?\s*(\bIN\b|=\s*ANY)\s*\(")
    return bool(table.column(name).labels) or any(listing.search(check.expression) for check in table.checks)


def _of_numbers(column: pl.Series, guess: Callable[[pl.Series], Kind]) -> Kind:
    words, values = words_in(column.name), column.drop_nulls()
    distinct = values.n_unique()
    named = _PERSONAL_NUMBER.fullmatch(" ".join(word for word in words if not word.isdigit()))
    if named and not (distinct and values.cast(pl.Float64).abs().le(1).all()):  # not a flag such as has_phone
        return Kind.IDENTIFIER
    are_few = 0 < distinct <= len(values) / 2
    if column.dtype.is_integer():
        kind = guess(column)
        return Kind.NUMBER if kind is Kind.CATEGORY and not are_few else kind
    kind = guess(column.cast(pl.Float64))
    if kind is Kind.TIME or (kind is Kind.IDENTIFIER and words[-1:] in (["id"], ["no"], ["number"])):
        return kind
    return Kind.CATEGORY if are_few and distinct <= MOST_PRICES else Kind.NUMBER


def _of_text(column: pl.Series, guess: Callable[[pl.Series], Kind]) -> Kind:
    words, values = words_in(column.name), column.drop_nulls().cast(pl.String)
    levels, counts = values.unique(maintain_order=True), values.unique_counts()
    is_label, repeats = _is_label(column.name), len(levels) < len(values)

    def most(found: pl.Series, share: float = 0.5) -> bool:
        return found.sum() > share * len(levels)

    if not is_label and (any(map(_PERSONAL.fullmatch, words)) or _PERSONAL.fullmatch("".join(words))):
        return Kind.IDENTIFIER
    if (counts <= RARE).sum() > max(MOST_RARE_LABELS if is_label else MOST_RARE_VALUES, len(levels) / 2):
        return Kind.IDENTIFIER
    if most(levels.str.contains(_CONTACT), 0.1) or most(levels.str.count_matches(" ") >= SPACES_IN_PROSE):
        return Kind.IDENTIFIER
    if is_label and (repeats or len(levels) <= ALWAYS_FEW) and words[-1] != "name":
        return Kind.CATEGORY
    if words[-1:] == ["title"] and repeats and len(levels) <= ALWAYS_FEW:  # of jobs, or Dr and Ms
        return Kind.CATEGORY
    if (
        words
        and _PERSON.fullmatch(words[-1])
        and (words[-1] == "by" or most(levels.str.contains(_FULL_NAME)))
    ):
        return Kind.IDENTIFIER
    if not repeats and most(levels.str.len_chars() > LONGEST_CODE):
        return Kind.IDENTIFIER
    return guess(column)


def _is_label(name: str) -> bool:
    """As `billing_country`, `email_status` and `country_name` are, and `state_phone` is not."""
    words = [word for word in words_in(name) if not word.isdigit()]
    words = words[:-1] if words[-1:] in (["name"], ["code"], ["title"]) else words
    return bool(words and _LABEL.fullmatch(words[-1]))
