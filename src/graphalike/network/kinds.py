"""What a column holds: a category, a number, a time or an identifier."""

import re
from enum import StrEnum

import numpy as np
import polars as pl

from graphalike.runtime.arrays import Floats, Ints


class Kind(StrEnum):
    CATEGORY = "category"
    NUMBER = "number"
    TIME = "time"
    IDENTIFIER = "identifier"


ALWAYS_FEW = 12
"""This many distinct values are few, however short the column."""
MOST_INTEGER_CATEGORIES = 100
MOST_NUMBERED_CODES = 256
MOST_RARE_LABELS = 1000
NEARLY_ALL = 0.9
SHORTEST_SERIAL, SHORTEST_UNNAMED, SHORTEST_CARD, LONGER_THAN_AMOUNTS = 5, 7, 12, 15  # digits
MOST_SHARING = 5
"""A serial number has fewer rows than this, on average."""
EPOCH, TICKS = (1e8, 1e9, 2.1e9), (1, 1e3, 1e6, 1e9)
"""Unix times start after 1973 and end between 2001 and 2036; in seconds, or finer."""

# Words in a column's name.
_MEASURE = re.compile(
    "age|amount|balance|cost|count|degree|distance|duration|frequency|height|income|length|num|price"
    "|salary|score|seniority|size|tenure|times|total|weight|years"
)
_LARGE_MEASURE = re.compile(
    "area|assets|budget|bytes|easting|followers|northing|pay|population|revenue|sales|turnover|value|volume|wage"
    "|at|birth(day)?|born|created|date(time)?|end|epoch|joined|modified|since|start|time(stamp)?|ts|updated"
)
_KEY = re.compile("account|guid|iban|id|identifier|key|mobile|passport|phone|ssn|telephone|uid|uuid")
_NUMBERED, _NUMBER_OF = re.compile(_KEY.pattern + "|card|fax|tel"), re.compile("no|nr|num|number")
_NAMING = re.compile(_KEY.pattern + "|address|comments?|description|email|label|name|notes?|title|url")
_PERSONAL = re.compile(
    r"(first|last|full|given|family|middle|nick|sur|user|screen|display)?name|e?mail(address)?"
    r"|(home|street|ip)?address|street|(tele)?phone(number)?|ssn"
)
COMPACT_DATE = r"^(1[89]|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d{4}|\d{6})?$"
_CONTACT = r"^[^@\s]+@[^@\s]+\.\w+$"


def guess_kind(column: pl.Series) -> Kind:
    """The likeliest kind, from the column's type, its name and how often its values repeat."""
    numeric = column.dtype.is_numeric()
    if column.dtype in (pl.Date, pl.Datetime) or (numeric and column.name.lower() in ("time", "timestamp")):
        return Kind.TIME
    if column.dtype.is_nested() or column.dtype in (pl.Object, pl.Binary):
        return Kind.IDENTIFIER
    if column.dtype == pl.Duration or (numeric and column.name == "weight"):
        return Kind.NUMBER
    values = column.drop_nulls()
    if values.is_empty() or column.dtype == pl.Boolean:
        return Kind.CATEGORY
    return _kind_of_numbers(values) if numeric else _kind_of_text(values.cast(pl.String))


def is_measure(name: str) -> bool:
    """Whether a column's name suggests an amount or a time."""
    return any(_LARGE_MEASURE.fullmatch(w) or (w != "num" and _MEASURE.fullmatch(w)) for w in words_of(name))


def _kind_of_numbers(values: pl.Series) -> Kind:
    levels = values.unique().cast(pl.Float64).to_numpy()
    if (levels != np.floor(levels)).any():
        return Kind.NUMBER
    distinct, words = len(levels), words_of(values.name)
    if _are_keys(values, levels):
        return Kind.IDENTIFIER
    measure = any(map(_MEASURE.fullmatch, words))
    if distinct == len(values) and (measure or levels.min() < 0):
        return Kind.NUMBER
    if distinct <= ALWAYS_FEW:
        return Kind.CATEGORY
    if measure or _thins_out(values, levels):
        return Kind.NUMBER
    few = distinct <= min(MOST_INTEGER_CATEGORIES, len(values) / 2)
    numbered_codes = np.ptp(levels) / 2 < distinct <= min(MOST_NUMBERED_CODES, len(values) / 20)
    return Kind.CATEGORY if few or numbered_codes else Kind.NUMBER


def _are_keys(values: pl.Series, levels: Floats) -> bool:
    """Whole numbers that name a row: seldom shared, and either called so or long, not round and no amount."""
    words = words_of(values.name)
    head = re.sub(" (at|by|for|in|of|on|per) .*", "", " ".join(words)).rpartition(" ")[2]
    named = _NUMBERED.fullmatch(head) or _PERSONAL.fullmatch("".join(words))
    if not named and np.abs(levels).max() < 10 ** (SHORTEST_SERIAL - 1):
        return False
    counts = values.unique_counts().to_numpy()
    rows = len(values) - counts.max() + 1 if len(levels) > ALWAYS_FEW else len(values)  # less a placeholder
    if named and len(levels) > rows / 2 and not any(map(_MEASURE.fullmatch, set(words) - {"num"})):
        return True
    long = np.abs(levels[np.abs(levels) >= 10 ** (SHORTEST_SERIAL - 1)])
    if len(levels) <= max(ALWAYS_FEW / 2, rows / MOST_SHARING) or not (long % 100).any():
        return False
    if named or (len(words) > 1 and _NUMBER_OF.fullmatch(words[-1])):
        return len(long) > len(levels) / 2
    long = long[long >= 10 ** (SHORTEST_UNNAMED - 1)]
    if len(long) <= NEARLY_ALL * len(levels) or long.max() > 2**64:
        return False
    return _are_serial(long) and (
        long.min() >= 10 ** (LONGER_THAN_AMOUNTS - 1) or not is_measure(values.name)
    )


def _are_serial(numbers: Floats) -> bool:
    """Cards, phones and accounts have like lengths. Amounts thin out towards the top; times are recent."""
    if any(tick * EPOCH[0] < numbers.min() and EPOCH[1] < numbers.max() / tick < EPOCH[2] for tick in TICKS):
        return False
    if (
        pl.Series(numbers)
        .cast(pl.Int64, strict=False)
        .cast(str)
        .str.contains(COMPACT_DATE)
        .all(ignore_nulls=False)
    ):
        return False
    logs = np.log10(numbers)
    if np.sort(np.bincount(logs.astype(np.int64)))[-2:].sum() < NEARLY_ALL * len(logs):
        return False
    low, high, top, topmost = np.quantile(logs, [0.25, 0.75, 0.85, 0.98])
    return bool((logs.min() >= SHORTEST_CARD - 1 and np.ptp(logs) < 1) or topmost - top < (high - low) / 2)


def _thins_out(values: pl.Series, levels: Floats) -> bool:
    """Counts start with their commonest values and end in a sparse tail, which codes seldom do."""
    rows = values.alias("value").value_counts().sort("value")["count"].to_numpy()
    return bool(len(levels) <= np.ptp(levels) and rows[0] >= rows[1] > rows[2:].max())


def _kind_of_text(values: pl.Series) -> Kind:
    levels = values.unique()
    distinct, words = len(levels), words_of(values.name)
    many, mostly_distinct = distinct > ALWAYS_FEW, distinct > max(1, len(values) / 2)
    signs = (
        many and mostly_distinct,
        distinct == len(values) > ALWAYS_FEW / 2,
        distinct > max(MOST_RARE_LABELS, len(values) / 10),
        mostly_distinct and any(map(_NAMING.fullmatch, words[-1:])),
        (many or mostly_distinct) and bool(_PERSONAL.fullmatch("".join(words))),
        (many or mostly_distinct) and levels.str.count_matches(" ").to_numpy().mean() >= 6,
        levels.str.contains(_CONTACT).sum() > distinct / 2,
    )
    return Kind.IDENTIFIER if any(signs) else Kind.CATEGORY


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]


def category_codes(column: pl.Series) -> tuple[Ints, pl.Series]:
    """Each row's index among the column's sorted distinct values, and those values.

    A missing value is a category of its own, the last.
    """
    values = column.unique().sort(nulls_last=True)
    codes = column.rank("dense").fill_null(len(values)).to_numpy().astype(np.int64) - 1
    return codes, values
