"""A form is a row of slots, and a value takes one piece from each. Counting through them never repeats."""

import re
from functools import cache, lru_cache
from itertools import product
from math import prod
from string import ascii_lowercase, ascii_uppercase, digits
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from graphalike.columns.made_up.dealing import ENDLESS, deal
from graphalike.runtime.arrays import Ints

if TYPE_CHECKING:
    from graphalike.sampling.seeds import Seed

Form = list[pl.Series]
"""The pieces of a slot differ by more than case, and have their punctuation in the same places."""
Weighted = list[tuple[Form, int]]

CLASSES = {
    "9": digits,
    "1": digits[1:],
    "b": "01",
    "A": ascii_uppercase,
    "a": ascii_lowercase,
    "N": ascii_uppercase + digits,
    "n": ascii_lowercase + digits,
    "H": digits + "ABCDEF",
    "h": digits + "abcdef",
}
MOST_COUNTED = 64
"""Further characters of one class add no room, and come ready-made."""
READY_MADE = 8
MIXER = np.uint64(0x9E3779B97F4A7C15)


@lru_cache(256)
def slot(*pieces: str) -> pl.Series:
    return pl.Series(pieces, dtype=pl.String)


def laid_out(layout: str) -> Form:
    """The form of a layout such as AA-9999. What is not in `CLASSES` stands for itself."""
    form = []
    for run in re.finditer(r"(.)\1*", layout, re.DOTALL):
        if run[1] not in CLASSES:
            form.append(slot(run[0]))
            continue
        counted, rest = min(len(run[0]), MOST_COUNTED), len(run[0]) - MOST_COUNTED
        form += [_every(run[1], min(counted - done, 3)) for done in range(0, counted, 3)]
        if rest > 0:
            letters = np.frombuffer(CLASSES[run[1]].encode(), np.uint8)
            drawn = np.random.default_rng(rest).choice(letters, (READY_MADE, rest))
            form.append(slot(*dict.fromkeys(row.tobytes().decode() for row in drawn)))
    return form


def disjoint(forms: Weighted, longest: int | None) -> Weighted:
    """Those that fit, from the shortest. Forms of one shape could give the same value, so they merge."""
    merged: dict[str, tuple[Form, int]] = {}
    for form, weight in forms:
        shape = re.sub("[A-Za-z]", "a", re.sub("[0-9]", "9", "".join(pieces[-1] for pieces in form)))
        if longest is None or len(shape) <= longest:
            first, earlier = merged.get(shape, (form, 0))
            merged[shape] = first, earlier + weight
    return [merged[shape] for shape in sorted(merged, key=len)]


def room_in(forms: Weighted) -> int:
    return min(sum(_room(form) for form, _ in forms), ENDLESS)


def spelled(forms: Weighted, keys: Ints, count: int, seed: "Seed") -> pl.Series:
    """A different value for each of `count` keys."""
    weights, rooms = [weight for _, weight in forms], [_room(form) for form, _ in forms]
    parts, order, done = [], np.empty(len(keys), np.int64), 0
    for part, where, places in deal(keys, count, weights, rooms, seed):
        parts.append(_spell(forms[part][0], places))
        order[where] = np.arange(done, done + len(where))
        done += len(where)
    return pl.concat(parts).gather(order)


@cache
def _every(letter: str, width: int) -> pl.Series:
    return slot(*map("".join, product(CLASSES[letter], repeat=width)))


def _counted(form: Form) -> Form:
    """The leading slots, as far as their combinations can be numbered."""
    room = 1
    for number, pieces in enumerate(form):
        room *= len(pieces)
        if room > ENDLESS:
            return form[:number]
    return form


def _room(form: Form) -> int:
    return prod(map(len, _counted(form)))


def _spell(form: Form, places: Ints) -> pl.Series:
    """The counted slots take the digits of a place, and the others a hash of it."""
    counted, left, noise = len(_counted(form)), places, places.astype(np.uint64)
    chosen: list[pl.Expr] = []
    for number, pieces in enumerate(form):
        if len(pieces) == 1 and chosen:
            chosen.append(pl.lit(pieces[0]))
            continue
        if number >= counted:
            noise = (noise ^ (noise >> np.uint64(29))) * MIXER + np.uint64(1)
            left = (noise >> np.uint64(32)).view(np.int64)
        rest = left // len(pieces)
        chosen.append(pl.lit(pieces.gather(pl.Series((left - rest * len(pieces)).astype(np.uint32)))))
        left = rest
    return pl.select(pl.concat_str(chosen)).to_series()
