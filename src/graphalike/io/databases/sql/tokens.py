"""Split SQL into tokens, and quote names and text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from graphalike.runtime.errors import GraphalikeError

_PATTERN = r"""
      (?P<space> \s+ | --[^\n]* | /\*.*?(?:\*/|\Z) )
    | (?P<blob> x'[0-9a-f]*' )
    | (?P<text> '(?:[^']|'')*' )
    | (?P<name> "(?:[^"]|"")*" | `(?:[^`]|``)*` %s )
    | (?P<number> 0x[0-9a-f]+ | (?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)? )
    | (?P<word> [a-z_\x80-\U0010ffff][\w$\x80-\U0010ffff]* )
    | (?P<mark> :: | [<>!=]= | <> | << | >> | \|\| | && | @> | <@ | ->>? | !?~~?\*? | . )
"""
_FLAGS = re.VERBOSE | re.IGNORECASE | re.DOTALL | re.ASCII
_STANDARD, _SQLITE = (re.compile(_PATTERN % more, _FLAGS) for more in ("", r"| \[[^\]]*\]"))


class Token(NamedTuple):
    kind: str
    text: str
    start: int = 0

    @property
    def word(self) -> str:
        """A keyword in capitals, or a mark. Whatever is quoted is neither."""
        return self.text.upper() if self.kind in ("word", "mark") and self.text.isascii() else ""

    @property
    def value(self) -> str:
        """Without its quotes."""
        if self.kind not in ("name", "text"):
            return self.text
        return self.text[1:-1].replace(self.text[-1] * 2, self.text[-1])


END = Token("end", "")


def tokens_of(sql: str, dialect: str) -> list[Token]:
    matches = (_SQLITE if dialect == "sqlite" else _STANDARD).finditer(sql)
    return [Token(str(m.lastgroup), m[0], m.start()) for m in matches if m.lastgroup != "space"]


def quoted(name: str, mark: str = '"') -> str:
    if "\0" in name:
        raise GraphalikeError(f"No database takes the name {name!r}, which holds a NUL character.")
    return mark + name.replace(mark, mark * 2) + mark


def literal(text: str) -> str:
    return quoted(text, "'")


def names(columns: Iterable[str]) -> str:
    return ", ".join(map(quoted, columns))


def folded(name: str) -> str:
    """SQLite and DuckDB ignore the case of ASCII letters, and of no others."""
    return name.encode().lower().decode()
