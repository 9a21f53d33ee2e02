"""Codes, phone numbers and hashes as layouts of character classes, such as AA-9999."""

import re
from collections import Counter

import polars as pl

from graphalike.columns.made_up.sorts import share
from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.network.schema import Family

MOST_LAYOUTS = 48
FEWEST_WITH_PREFIX, NEARLY_ALL = 10, 0.95
USUAL = "AA999999"
_PREFIX = r"^(0x|[A-Za-z]+[-_:#/ ]|[A-Za-z]+\d)."
_UNUSUAL = r"""[^0-9A-Za-z !-/:-@\[-`{-~]"""


def learn_prefix(examples: pl.Series) -> str:
    """Letters that nearly all of many values start with, such as ORD-."""
    found = Counter(examples.str.extract(_PREFIX).str.strip_chars_end("0123456789").drop_nulls())
    prefix, count = found.most_common(1)[0] if found else ("", 0)
    return prefix if count >= max(FEWEST_WITH_PREFIX, NEARLY_ALL * len(examples)) else ""


def learn_layouts(examples: pl.Series, family: Family | None) -> dict[str, int]:
    """How many have each layout. Rare ones are left out where the common ones cover half."""
    if examples.is_empty():
        return {USUAL: 1}
    plain = examples.str.replace_all(_UNUSUAL, "a")
    case = str.lower if share(plain, "[a-z]") > share(plain, "[A-Z]") else str.upper
    layouts = plain.str.replace_all("[a-z]", "a").str.replace_all("[A-Z]", "A").str.replace_all("[0-9]", "9")
    if family is Family.OTHER and share(plain, "^[01]+$") == 1:
        layouts = layouts.str.replace_all("9", "b")
    elif share(plain, "[a-fA-F]") > 1 / 2 and share(plain, r"^[0-9a-fA-F:-]{6,}$") == 1 and _vary(layouts):
        layouts = layouts.str.replace_all("[aA9]", case("h"))
    elif share(plain, "[a-zA-Z]") > 1 / 2 and _vary(layouts):
        layouts = layouts.str.replace_all("[aA9]", case("n"))
    if not share(plain, r"^\+?0"):
        layouts = layouts.str.replace(r"^(\+?)9", "${1}1")
    counts = Counter(layouts).most_common(MOST_LAYOUTS)
    common = {layout: count for layout, count in counts if count >= FEWEST_HOLDERS}
    return common if 2 * sum(common.values()) >= len(layouts) else dict(counts)


def longer(layout: str, extra: int, longest: int | None) -> str:
    """With more of its last class of character, as far as there is space."""
    extra = extra if longest is None else max(min(extra, longest - len(layout)), 0)
    last = re.search(r"[0-9A-Za-z](?=[^0-9A-Za-z]*$)", layout)
    if last is None:
        return layout + "9" * extra
    return layout[: last.end()] + last[0].replace("1", "9") * extra + layout[last.end() :]


def _vary(layouts: pl.Series) -> bool:
    """Whether letters and digits fall anywhere, as in a hash, so that few values share a layout."""
    outlines = layouts.str.replace_all("[aA9]", "n").n_unique()
    return layouts.n_unique() > min(2 * outlines + 1, len(layouts) / 2 + 1) or bool(
        share(layouts, "(9[aA].*){4}") > 1 / 2
    )
