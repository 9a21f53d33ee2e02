"""What sort of text a column holds, from its values and from its name and its table's."""

import re
from enum import StrEnum

import polars as pl

from graphalike.network.schema import Family


class Sort(StrEnum):
    CODE = "code"
    UUID = "uuid"
    EMAIL = "email"
    URL = "url"
    IPV4 = "ipv4"
    IPV6 = "ipv6"
    JSON = "json"
    GIVEN_NAME = "given name"
    FAMILY_NAME = "family name"
    FULL_NAME = "full name"
    HANDLE = "handle"
    COMPANY = "company"
    STREET = "street"
    CITY = "city"
    WORD = "word"
    TITLE = "title"
    PROSE = "prose"


MOST = 0.8
BY_FAMILY = {Family.UUID: Sort.UUID, Family.JSON: Sort.JSON}
BY_VALUE = {
    Sort.UUID: r"^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$",
    Sort.EMAIL: r"^[^@\s]+@[^@\s]+$",
    Sort.URL: r"^(\w+://|www\.)\S+$",
    Sort.IPV4: r"^([12]?\d?\d\.){3}[12]?\d?\d(/\d+)?$",
    Sort.IPV6: r"^[0-9a-fA-F:]*(::|(:[0-9a-fA-F]{3,4}){3})[0-9a-fA-F:]*(/\d+)?$",
    Sort.JSON: r'(?s)^(\{\s*("|\}$)|\[\s*(["\[{]|[-\d.,\s]*\]$))',
}
_PEOPLE = (
    "actor|artist|author|client|composer|contact|customer|director|doctor|driver|employee|guest|manager"
    "|member|owner|patient|people|person|player|staff|student|teacher|user"
)
_FIRMS = (
    "brand|company|companies|employer|firm|manufacturer|organi[sz]ation|publisher|shipper|supplier|vendor"
)
BY_NAME = {
    Sort.EMAIL: r".*e?mail(address)?\d?",
    Sort.HANDLE: "(user|screen|nick|login)name|handle|login|slug",
    Sort.GIVEN_NAME: ".*(first|given|middle|fore)name|fname",
    Sort.FAMILY_NAME: ".*(last|family|maiden|sur)name|lname",
    Sort.FULL_NAME: f".*(full|display|{_PEOPLE})s?name|composers?|authors?",
    Sort.COMPANY: f".*({_FIRMS})s?name|company|employer",
    Sort.CITY: ".*(city|cities|town)(name)?",
    Sort.PROSE: ".*(bio|body|comment|content|description|message|note|remark|review|summary|text)s?",
    Sort.TITLE: ".*(title|subject)",
}
WHERE_EMPTY = {
    Sort.UUID: ".*[gu]uid",
    Sort.URL: ".*(url|website)",
    Sort.IPV4: "ip(address)?",
    Sort.TITLE: ".*(name|title|subject)",
}
_STREET = r".*(address|street)(line)?\d?"
_WORDS = r"^[\p{L}\p{M}'.-]*[\p{Ll}\p{Lo}]{2}[\p{L}\p{M}'.-]*$|\p{L}{3}.*\s|\s.*\p{L}{3}"


def guess_sort(examples: pl.Series, table: str, family: Family | None) -> Sort:
    """`examples` are distinct, and have the column's name."""
    name, table = (re.sub("[^a-z0-9]", "", text.lower()) for text in (examples.name, table))
    name = table + name if name == "name" else name
    if family in BY_FAMILY:
        return BY_FAMILY[family]
    for sort, pattern in BY_VALUE.items():
        if share(examples, pattern) > MOST:
            return sort
    hints = BY_NAME if len(examples) else BY_NAME | WHERE_EMPTY
    named = next((sort for sort, pattern in hints.items() if re.fullmatch(pattern, name)), None)
    spaced = share(examples, r"\s")
    if named and not (named is Sort.FULL_NAME and len(examples) and spaced < 1 - MOST):
        return named
    if re.fullmatch(_STREET, name) and (spaced > 1 / 2 or examples.is_empty()):
        return Sort.STREET
    if share(examples, _WORDS) < 1 / 2 and not name.endswith("name"):
        return Sort.CODE
    if spaced < 1 - MOST:
        return Sort.WORD
    return Sort.PROSE if share(examples, r"[.!?]$|(\s\p{Ll}\S*){4}") > 1 / 2 else Sort.TITLE


def share(examples: pl.Series, pattern: str) -> float:
    return int(examples.str.contains(pattern).sum()) / max(len(examples), 1)
