"""Made-up text: its sort and lengths, and the forms that these give, wider as a table needs more values."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from graphalike.columns.made_up import words
from graphalike.columns.made_up.forms import Form, Weighted, disjoint, laid_out, room_in, slot, spelled
from graphalike.columns.made_up.layouts import MOST_LAYOUTS, learn_layouts, learn_prefix, longer
from graphalike.columns.made_up.sorts import MOST, Sort, guess_sort, share
from graphalike.network.schema import Family
from graphalike.runtime.arrays import Ints, evenly
from graphalike.runtime.errors import require

if TYPE_CHECKING:
    from graphalike.sampling.seeds import Seed

MOST_EXAMPLES, LONGEST = 4000, 2**16
WIDENINGS = (0, 1, 2, 3, 4, 6, 8, 12, 20)
ENOUGH_CHARACTERS = 12
WORDY = {  # how to build one, its least length where there is space, and its length if there are no examples
    Sort.GIVEN_NAME: (words.given_name, 5, 7),
    Sort.FAMILY_NAME: (words.family_name, 5, 7),
    Sort.WORD: (words.family_name, 5, 7),
    Sort.FULL_NAME: (words.full_names, 5, 14),
    Sort.HANDLE: (words.handle, 5, 9),
    Sort.EMAIL: (words.email, 18, 25),
    Sort.URL: (words.url, 25, 34),
    Sort.COMPANY: (words.company, 5, 16),
    Sort.STREET: (words.street, 7, 20),
    Sort.CITY: (words.city, 5, 9),
    Sort.TITLE: (words.title, 5, 16),
    Sort.PROSE: (words.prose, 6, 50),
}


@dataclass(frozen=True)
class Text:
    sort: Sort
    longest: int | None = None
    lengths: list[int] = field(default_factory=list)
    """At even steps through the real ones."""
    layouts: dict[str, int] = field(default_factory=dict)
    prefix: str = ""
    case: str = ""
    """Upper or lower, if the real values all are."""

    def __post_init__(self) -> None:
        require(all(0 <= length <= LONGEST for length in self.lengths), "made-up text has a bounded length")
        require(self.layouts if self.sort is Sort.CODE else self.lengths, "made-up text has a form")

    @staticmethod
    def learn(distinct: pl.Series, table: str, family: Family | None, longest: int | None) -> "Text":
        examples = _examples(distinct).str.strip_chars().str.head(LONGEST)
        sort = guess_sort(examples, table, family)
        if sort is Sort.CODE:
            prefix = learn_prefix(examples)
            bodies = examples.str.strip_prefix(prefix)
            return Text(
                sort, longest, layouts=learn_layouts(bodies.filter(bodies != ""), family), prefix=prefix
            )
        lengths = evenly(np.sort(examples.str.len_chars().to_numpy()), MOST_LAYOUTS).tolist()
        lower, upper = share(examples, r"\p{Ll}") > 0, share(examples, r"\p{Lu}") > 0
        case = "" if lower == upper else "upper" if upper else "lower"
        prefix = "[" if sort is Sort.JSON and share(examples, r"^\[") > 1 - MOST else ""
        return Text(
            sort, longest, lengths or [WORDY[sort][2] if sort in WORDY else 0], prefix=prefix, case=case
        )

    def room(self, wanted: int) -> int:
        """How many values there can be, counted no further than `wanted`."""
        most = 0
        for forms in self._choices():
            if (most := max(most, room_in(forms))) >= wanted:
                break
        return most

    def make(self, keys: Ints, count: int, seed: "Seed") -> pl.Series:
        text = spelled(next(forms for forms in self._choices() if room_in(forms) >= count), keys, count, seed)
        if self.case and self.sort is not Sort.JSON:
            return text.str.to_uppercase() if self.case == "upper" else text.str.to_lowercase()
        return text

    @cached_property
    def _built(self) -> dict[int, Weighted]:
        return {}

    def _choices(self) -> Iterator[Weighted]:
        """The forms as learned, then longer ones, and at last any letters and digits."""
        for extra in WIDENINGS:
            if extra not in self._built:
                self._built[extra] = disjoint(self._forms(extra), self.longest)
            yield self._built[extra]
        ending = "@x.test" if self.sort is Sort.EMAIL and (self.longest or LONGEST) > 10 else ""
        most = min((self.longest or LONGEST) - len(ending), ENOUGH_CHARACTERS)
        for letter, shortest in (("A", most), ("N", most), ("N", 1)):
            sizes = range(shortest, most + 1)
            yield [([*laid_out(letter * size), slot(ending)], int(size == most)) for size in sizes]

    def _forms(self, extra: int) -> Weighted:
        longest = self.longest or LONGEST
        if self.sort is Sort.CODE:
            space = longest - len(self.prefix)
            return [
                ([slot(self.prefix), *laid_out(longer(layout, extra, space))], count)
                for layout, count in self.layouts.items()
            ]
        if self.sort not in WORDY:
            return [(self._fixed_form(extra), 1)]
        build, shortest, _ = WORDY[self.sort]
        random = np.random.default_rng(0)
        return [(build(min(max(length, shortest) + extra, longest), random), 1) for length in self.lengths]

    def _fixed_form(self, extra: int) -> Form:
        if self.sort is Sort.UUID:
            return [*laid_out("hhhhhhhh-hhhh-4hhh-"), slot(*"89ab"), *laid_out("hhh-hhhhhhhhhhhh")]
        if self.sort is Sort.JSON:
            before, after = ("[", "]") if self.prefix else ('{"id": ', "}")
            return [slot(before), *laid_out("1" + "9" * (5 + extra)), slot(after)]
        if self.sort is Sort.IPV4 and not extra:
            return [slot("10"), *[slot(*(f".{part}" for part in range(256)))] * 3]
        return [slot("2001:db8:"), *laid_out(":1hhh" * 4)]


@dataclass(frozen=True)
class Bytes:
    lengths: list[int]
    longest: int | None = None

    @staticmethod
    def learn(distinct: pl.Series, longest: int | None) -> "Bytes":
        sizes = np.sort(_examples(distinct).bin.size().to_numpy()).clip(1, longest or LONGEST)
        return Bytes(evenly(sizes, MOST_LAYOUTS).tolist() or [min(16, longest or LONGEST)], longest)

    def room(self, wanted: int) -> int:
        return room_in(self._forms(WIDENINGS[-1]))

    def make(self, keys: Ints, count: int, seed: "Seed") -> pl.Series:
        forms = next(forms for forms in map(self._forms, WIDENINGS) if room_in(forms) >= count)
        return spelled(forms, keys, count, seed).str.decode("hex")

    def _forms(self, extra: int) -> Weighted:
        sizes = Counter(min(length + extra, self.longest or LONGEST, LONGEST) for length in self.lengths)
        return [(laid_out("hh" * size), weight) for size, weight in sizes.items()]


def _examples(distinct: pl.Series) -> pl.Series:
    return distinct.gather(evenly(np.arange(len(distinct)), MOST_EXAMPLES))
