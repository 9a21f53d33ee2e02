"""What the name of a column says about the table that it refers to."""

import re
from enum import IntEnum
from functools import lru_cache

from graphalike.io.headers import words_in

_KEY_WORD = re.compile("id|key|code|no|nr|num|number|uuid|guid|uid|ref|fk|pk|sk")
_JOINED = re.compile(
    r"(?!(?:pa|val|inval|gr|flu|liqu|sol|vo|ac|hybr|rap|mon|tur)(?:id|key)$)(\w{3,}?)(id|key|code)"
)
_FILLER = re.compile("tbl|table|dim|fact|dataset|data|dbo|public|raw|stg|export")
_NATURAL_KEY = re.compile("sku|isbn|iata|icao|iso|slug|symbol|ticker|upc|ean|vin")
_IRREGULAR = {"people": "person", "children": "child", "men": "man", "women": "woman", "indices": "index"}
_UPWARD = re.compile("parent|reply|replies|previous|prev|next|root|predecessor|successor|original")
_STAFF = re.compile("employee|emp|staff|worker|agent|rep|salesperson|teacher|doctor")
_PEOPLE = re.compile(rf"{_STAFF.pattern}|user|person|member|customer|client|account|student|player|author")
_STAFF_ROLE = re.compile("manager|mgr|supervisor|boss|reports|rep|agent|clerk|head|lead|assignee|assigned")
_ROLE = re.compile(
    "owner|author|creator|editor|sender|recipient|receiver|buyer|seller|follower|followee|followed|following"
    "|friend|referrer|mentor|spouse|reviewer|reporter|approver|host|guest|winner|loser|payer|payee|by"
)
_END = re.compile("source|target|src|dst|from|to")


class Evidence(IntEnum):
    NONE = 0
    SOME_KEY = 1
    """It is called a key, but not of what."""
    PERSON = 2
    ROLE = 3
    """As `manager_id` is to a table of employees."""
    PART = 4
    """It has a part of the table's name."""
    SAME_NAME = 5
    TABLE = 6


def is_key_name(column: str) -> bool:
    return _parts(column)[1] or bool(_NATURAL_KEY.fullmatch("".join(_parts(column)[0])))


def is_own_key(column: str, table: str) -> bool:
    """As `id`, `code` and `customer_id` are in `customers`."""
    stem, is_marked = _parts(column)
    return is_marked and (not stem or "".join(stem) == "".join(_table_words(table)))


def evidence(table: str, column: str, parent: str, key: str, *, is_primary: bool) -> Evidence:
    """That `table.column` refers to `parent.key`."""
    (stem, is_marked), (key_stem, _), whole = _parts(column), _parts(key), _table_words(parent)
    if not stem:
        return Evidence.NONE
    is_same = stem == key_stem and (is_marked or words_in(column) == words_in(key))
    if not is_primary:
        in_full = _ends_with(words_in(column), whole + words_in(key)) or (is_same and _ends_with(stem, whole))
        if in_full or (not is_marked and _ends_with(stem, whole)):
            return Evidence.TABLE
        return Evidence.PART if words_in(column) == words_in(key) and is_key_name(key) else Evidence.NONE
    if _ends_with(stem, whole) or _ends_with(stem, whole + key_stem):
        return Evidence.TABLE
    if is_same or (is_marked and key_stem and _ends_with(stem, key_stem)):
        return Evidence.SAME_NAME
    last = _singular(stem[-1])
    if is_marked and whole and (last == whole[-1] or (len(last) > 2 and "".join(whole).startswith(last))):
        return Evidence.PART
    return _of_role(stem, is_marked, whole[-1] if whole else "", is_self=table == parent)


def may_be_a_count(column: str) -> bool:
    """As `items` and `rating` may, though there are tables of those names."""
    return not _parts(column)[1]


def _of_role(stem: list[str], is_marked: bool, thing: str, *, is_self: bool) -> Evidence:
    roles = stem if is_marked or stem[-1] in ("to", "by") else stem[-1:]
    if is_self and any(map(_UPWARD.fullmatch, roles)) and (is_marked or stem[-1] in ("parent", "to")):
        return Evidence.ROLE
    is_staff = any(map(_STAFF_ROLE.fullmatch, roles))
    if is_staff and _STAFF.fullmatch(thing):
        return Evidence.ROLE
    if (is_staff or any(map(_ROLE.fullmatch, roles))) and _PEOPLE.fullmatch(thing):
        return Evidence.PERSON
    return Evidence.SOME_KEY if is_marked or _END.fullmatch("".join(stem)) else Evidence.NONE


@lru_cache(maxsize=4096)
def _parts(column: str) -> tuple[list[str], bool]:
    """The words before a last one such as `id`, and whether there is one. `o_custkey` has `cust`."""
    words = [word for word in words_in(column) if not word.isdigit()]
    words = words[1:] if len(words) > 1 and len(words[0]) == 1 else words
    if words and _KEY_WORD.fullmatch(words[-1]):
        return words[:-1], True
    if words[:1] in (["id"], ["fk"]):
        return words[1:], True
    if words and (joined := _JOINED.fullmatch(words[-1])):
        return [*words[:-1], joined[1]], True
    return words, False


@lru_cache(maxsize=4096)
def _table_words(table: str) -> list[str]:
    words = words_in(table)
    return [_singular(word) for word in [word for word in words if not _FILLER.fullmatch(word)] or words]


def _ends_with(words: list[str], ending: list[str]) -> bool:
    """Word by word, or run together as in `mediatypeid`."""
    wanted = "".join(map(_singular, ending))
    return any("".join(map(_singular, words[start:])) == wanted for start in range(len(words)))


@lru_cache(maxsize=4096)
def _singular(word: str) -> str:
    """Not always a word, but the same for both: `movie` and `movies` give `movy`."""
    word = re.sub("(?<![su])s$", "", _IRREGULAR.get(word, word))
    return re.sub("(?<=[sxzh])e$", "", re.sub("ie$", "y", word))
