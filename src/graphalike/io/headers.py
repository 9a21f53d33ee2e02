"""The usual names of columns, and names for columns that need one."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

_SUFFIXES = r"(\.(csv|tsv|txt|parquet|xlsx))?(\.(gz|bz2|xz|zip))?"
TABLE_NAME = re.compile(f"(?i)(edges|nodes|memberships){_SUFFIXES}")
"""What the tables of a network folder may be called."""
EVENTS_NAME = re.compile(f"(?i)events{_SUFFIXES}")

_THINGS = "node|vertex|id|user|person|actor|author|character|name|gene|protein|page|item|member|account|n|v"
_AROUND = rf"(?:{_THINGS}){{0,2}}"
_END_NAMES = [
    ("source", "target"),
    ("from", "to"),
    ("src|source", "dst|dest|destination|tgt|trg|target"),
    ("start", "end"),
    ("sender", "receiver|recipient"),
    ("origin", "dest|destination"),
    ("citing", "cited"),
    ("follower", "followee|followed|following"),
    ("caller", "callee"),
    ("ego", "alter"),
    ("parent", "child"),
    ("head", "tail"),
    ("quelle|von", "ziel|nach"),
    ("origen|origem", "destino"),
]
_END_MARKS = ("12", "ab", "01", "ij", "uv")
_EITHER_WAY = [("head", "tail")]
"""An arrow runs from its tail, and a fact in a knowledge graph from its head. Each lists its source first."""
_OPPOSITES = [*_END_NAMES, ("1", "2"), ("a", "b"), ("orig", "dest"), ("home", "away"), ("left", "right")]
_WORD = re.compile(r"[0-9]+|[A-Z]+(?![^\W\dA-Z_])|[A-Z]?[^\W\dA-Z_]+")
_MOST_MATCHED, _MOST_PAIRS = 200, 6
_END = re.compile(rf"{_AROUND}({'|'.join(end for pair in _END_NAMES for end in pair)}){_AROUND}")
_MARKED_END = re.compile(rf"(?:{_THINGS}){{1,2}}([{''.join(_END_MARKS)}])(?:id|name)?")
_SHORT_ENDS = {("u", "v"), ("i", "j")}
_IDS = (
    "id",
    "(node|vertex)(id|name|key)?",
    "name",
    f"(?:{_THINGS})id",
    "label|index|person|user|member|actor",
)
_GROUPS = ("group(id|name)?", "(community|circle|affiliation|club|team|tag)(id|name)?")
_WEIGHTS = ("weight", "(edge)?weights?")
_TIMES = (
    "(event|unix|epoch)?(time(stamp)?|datetime|ts)(utc|s|sec|seconds|ms|us|ns)?|t|when|epoch|zeit(stempel)?",
    "(event)?(date|datum)|(sent|created|occurred)(at|on|time|date|utc)?",
    "day|year|(time)?step|start|onset",
)
_HEADINGS = re.compile(
    rf"(?:{_THINGS}|friend|contact|partner|neighbou?r|employee|manager|student|customer|product|company){{1,2}}s?"
    "|weight|type|kind|label|value|count|time|timestamp|date|year|relation|relationship|source|target|from|to"
)
LONGEST_NAME = 60
UNNAMED = "unnamed"


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A header without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name[:LONGEST_NAME].casefold())


def is_usual_heading(name: str) -> bool:
    return len(name) > 1 and bool(_HEADINGS.fullmatch(plain(name)))


def words_in(name: str) -> list[str]:
    """`fromNode_2` has `from`, `node` and `2`."""
    return [word.casefold() for word in _WORD.findall(name[:LONGEST_NAME])]


def named_ends(names: Sequence[str]) -> tuple[str, str] | None:
    """The source and target among these column names, if they have any usual spelling."""
    if "source" in names and "target" in names:
        return "source", "target"
    return next(iter(end_pairs(names)), None)


def end_pairs(names: Sequence[str]) -> list[tuple[str, str]]:
    """Each source and target of a usual spelling, the most usual first."""
    found = ((name, _END.fullmatch(plain(name)) or _MARKED_END.fullmatch(plain(name))) for name in names)
    by_word = {end[1]: name for name, end in reversed(list(found)) if end}
    pairs = []
    for pair in (*_END_NAMES, *_END_MARKS) if len(by_word) > 1 else ():
        sources, targets = ([by_word[w] for w in words.split("|") if w in by_word] for words in pair)
        if sources and targets:
            ends = sources[0], targets[0]
            turned = pair in _EITHER_WAY and names.index(ends[0]) > names.index(ends[1])
            pairs.append(ends[::-1] if turned else ends)
    short = [(names[0], names[1])] if tuple(map(plain, names[:2])) in _SHORT_ENDS else []
    return list(dict.fromkeys(pairs + short))


def matching_pairs(names: Sequence[str]) -> list[tuple[str, str]]:
    """Names that differ in one word for the ends, such as `start_station` and `end_station`."""
    by_words = {tuple(words_in(name)): name for name in names[:_MOST_MATCHED]}
    return [
        (name, partner)
        for words, name in by_words.items()
        for at, word in enumerate(words if len(words) > 1 else ())
        for first, last in _OPPOSITES
        if word in first.split("|")
        for other in last.split("|")
        if (partner := by_words.get((*words[:at], other, *words[at + 1 :])))
    ][:_MOST_PAIRS]


def named_id(names: Sequence[str]) -> str | None:
    if "id" in names:
        return "id"
    return _first_match(names, _IDS[:2]) or _first_match(names[:1], _IDS) or _first_match(names, _IDS[2:3])


def named_group(names: Sequence[str]) -> str | None:
    return _first_match(names, _GROUPS)


def named_weight(names: Sequence[str]) -> str | None:
    return "weight" if "weight" in names else _first_match(names, _WEIGHTS)


def named_times(names: Sequence[str]) -> list[str]:
    """Those with the most usual name for the time of an event."""
    found = ([name for name in names if re.fullmatch(pattern, plain(name))] for pattern in _TIMES)
    return next(filter(None, found), [])


def find_column(names: Sequence[str], wanted: str) -> str | None:
    """The column that the user means, forgiving letter case and spacing."""
    if wanted in names:
        return wanted
    near = [name for name in names if plain(name) == plain(wanted) != ""]
    return near[0] if len(near) == 1 else None


def unused_name(name: str, taken: Iterable[str]) -> str:
    names = set(taken)
    candidates = (name if number == 1 else f"{name}_{number}" for number in range(1, len(names) + 2))
    return next(candidate for candidate in candidates if candidate not in names)


def unique_names(names: Sequence[str]) -> list[str]:
    """A name for every column: `unnamed` where it has none, and a number on each repeat."""
    taken, seen, unique = set(names), Counter[str](), []
    for name in (name or UNNAMED for name in names):
        seen[name] += 1
        candidate = name
        while seen[name] > 1 and (candidate := f"{name}_{seen[name]}") in taken:
            seen[name] += 1
        unique.append(candidate)
    return unique


def _first_match(names: Sequence[str], patterns: Iterable[str]) -> str | None:
    words = [(name, plain(name)) for name in names if not name.isdigit()]
    return next((name for pattern in patterns for name, word in words if re.fullmatch(pattern, word)), None)
