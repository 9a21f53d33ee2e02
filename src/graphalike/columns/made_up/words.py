"""Forms that read as names and prose, each of a given length.

Every value has an invented word, whose last three letters hardly any real name or word ends in. That keeps
it from being a real value by chance, though no real value is at hand to check against.
"""

from functools import cache

import numpy as np
import polars as pl

from graphalike.columns.made_up.forms import READY_MADE, Form, laid_out, slot

Random = np.random.Generator

SHORTEST = 4
VOWELS, CONSONANTS = "aeiou", "bdfghjklmnprstvz"
CLUSTERS = "bl br cl cr dr fl fr gl gr pl pr sk sl sp st th tr"
GIVEN = """beo dae dei fae fyl fyn geo kae kei keo koa kyl kys lua lyo lyr lyx myo myr myx niu nyn nyr ryo soa
syo syr vyl vyo vyr vys wyn xae zae zeo ziu zua zya zyl zyn zyo"""
FAMILY = """boz bux byx duk dym dyr dyx fek fov gef gek gox goz kex koz kyr lox loz lym mev mox moz nox rur
rux rym tev toz tuk tux tym tyx vek vex vox vur wex zev zex zuk"""
COMMON = """air bay day far fox ice key new oak old one red sea sky sun two
blue calm cold dawn deep east fire from gold hill home lake last long moon over rain road song star tide west
wild wind with after amber brave cloud dream early field glass green light night north paper quiet river
south stone storm under water autumn before beyond bright broken circle forest garden golden harbor hidden
island little meadow mirror second shadow silver simple summer valley window winter against between distant
evening forever journey lantern letters morning quietly silence station thunder weather whisper"""
STREETS = "St Rd Ave Way Row Lane Road Walk Drive Court Place Street Avenue Square"
TOWNS = "bury dale ford gate mont port stad vale wick"
FIRMS = "Co AB SA Inc LLC Ltd Corp GmbH Labs Group Works Trade"
LONGEST_WORDY = 120
"""Further text comes ready-made."""


def invented(length: int, endings: str = FAMILY, capital: bool = True) -> Form:
    """One word, of at least `SHORTEST` letters."""
    stem = max(length, SHORTEST) - 3
    first = _openings(1 if stem == 1 else 2 + stem % 2, capital)
    return [first, *[_openings(2, False)] * (stem // 2 - 1), _sized(endings, 3)]


def given_name(length: int, random: Random) -> Form:
    return invented(length, GIVEN)


def family_name(length: int, random: Random) -> Form:
    return invented(length)


def full_names(length: int, random: Random) -> Form:
    """One name, or where that would be too long a list of them."""
    people = max(min(length, 4 * LONGEST_WORDY) // 14, 1)
    form: Form = []
    for size in np.diff(np.arange(people + 1) * min(length + 2, 16 * people + 14) // people).tolist():
        form += [slot(", "), *_two_names(size - 2, " ", random)]
    return form[1:]


def handle(length: int, random: Random) -> Form:
    if length < 2 * SHORTEST + 3:
        return invented(length, GIVEN, False)
    return _two_names(length, "_", random, False)


def email(length: int, random: Random) -> Form:
    domain = _domains("@") if length >= SHORTEST + len("@example.com") else slot("@x.test")
    local = length - len(domain[0])
    two = local >= 2 * SHORTEST + 3
    return [*(_two_names(local, ".", random, False) if two else invented(local, GIVEN, False)), domain]


def url(length: int, random: Random) -> Form:
    site = [_domains("https://"), slot("/")] if length >= 24 else [slot("http://x.test/")]
    path = min(length, LONGEST_WORDY) - sum(len(pieces[0]) for pieces in site)
    return [*site, *_phrase(path, random, False, "-")]


def city(length: int, random: Random) -> Form:
    return invented(length) if length < 11 else [*invented(length - 4), _sized(TOWNS, 4)]


def street(length: int, random: Random) -> Form:
    figures, way = int(random.integers(1, 4)), min(max(length // 5, 2), 6)
    if length < SHORTEST + figures + way + 2:
        return [*laid_out("1 "), *invented(length - 2)]
    name = title(length - figures - way - 2, random)
    return [*laid_out("1" + "9" * (figures - 1) + " "), *name, slot(" "), _sized(STREETS, way)]


def company(length: int, random: Random) -> Form:
    kind = min(max(length // 4, 2), 5)
    if length < SHORTEST + kind + 1:
        return invented(length)
    return [*title(length - kind - 1, random), slot(" "), _sized(FIRMS, kind)]


def title(length: int, random: Random) -> Form:
    return _phrase(length, random, True)


def prose(length: int, random: Random) -> Form:
    first, *rest = _phrase(length - 1, random, False)
    return [first.str.to_titlecase(), *rest, slot(".")]


def _two_names(length: int, between: str, random: Random, capital: bool = True) -> Form:
    if length <= 2 * SHORTEST:
        return invented(length, capital=capital)
    given = max((length - 1) // 2 - int(random.integers(2)), SHORTEST)
    return [*invented(given, GIVEN, capital), slot(between), *invented(length - given - 1, capital=capital)]


def _phrase(length: int, random: Random, capital: bool, between: str = " ") -> Form:
    """Common words, and among the first three an invented one."""
    wordy = LONGEST_WORDY if length > LONGEST_WORDY + 20 else length
    own = wordy if wordy < 10 else min(int(random.integers(6, 10)), wordy - 4)
    words, left = [], wordy - own
    while left > 0:
        size = left - 1 if left <= 8 else int(random.integers(3, min(left - 4, 8)))
        words.append([_sized(COMMON, size, capital)])
        left -= size + 1
    words.insert(int(random.integers(min(len(words), 2) + 1)), invented(own, capital=capital))
    if length > wordy:
        words.append([_ready_made(length - wordy - 1)])
    return [pieces for word in words for pieces in (slot(between), *word)][1:]


def _ready_made(length: int) -> pl.Series:
    return slot(
        *((text * (length // len(text) + 1))[:length].rstrip().ljust(length, "s") for text in _passages())
    )


@cache
def _passages() -> list[str]:
    return [" ".join(row) + " " for row in np.random.default_rng(0).choice(COMMON.split(), (READY_MADE, 400))]


@cache
def _sized(words: str, length: int, capital: bool = False) -> pl.Series:
    return slot(*(word.title() if capital else word for word in words.split() if len(word) == length))


@cache
def _openings(length: int, capital: bool) -> pl.Series:
    onsets = {1: [""], 2: list(CONSONANTS), 3: CLUSTERS.split()}[length]
    pieces = [onset + vowel for onset in onsets for vowel in VOWELS]
    if length == 3:
        pieces += [first + onset + vowel for first in "aeio" for onset in "dlmnrsv" for vowel in "aeio"]
    return slot(*(piece.title() if capital else piece for piece in pieces))


def _domains(before: str) -> pl.Series:
    """Those that are reserved for examples."""
    return slot(*(f"{before}example.{end}" for end in ("com", "net", "org")))
