"""Counts and lists, as notes, errors and reports spell them."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 12, *, quoted: bool = False, prose: bool = False) -> str:
    """The first `most` names and how many more there are. In `prose`, all, with "and" before the last."""
    shown = [repr(name) if quoted else name for name in (names if prose else names[:most])]
    if len(shown) < len(names):
        shown, prose = [*shown, f"{len(names) - most:,} more"], True
    return ", ".join([*shown[:-2], (" and " if prose else ", ").join(shown[-2:])])
