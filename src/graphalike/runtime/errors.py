"""The one exception that stands for a user's mistake."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_NAMES_LISTED = 30


class GraphalikeError(ValueError):
    """Bad input. The message names the cause and the remedy; the command line exits with status 2."""


def unknown(what: str, name: str, known: Iterable[str]) -> GraphalikeError:
    """The error for a name that is not among the `known` ones, with the nearest as a hint."""
    names = list(known)
    if not names:
        return GraphalikeError(f"Unknown {what} {name!r}: there are none to choose from.")
    hint = "".join(f" Did you mean {near!r}?" for near in get_close_matches(name, names, n=1))
    listed = ", ".join(names[:MOST_NAMES_LISTED]) + (", ..." if len(names) > MOST_NAMES_LISTED else "")
    return GraphalikeError(f"Unknown {what} {name!r}.{hint} Choose from: {listed}.")


def require(holds: object, rule: str) -> None:
    """Check parameters before a kernel trusts them. A failure means a damaged model file."""
    if not holds:
        raise GraphalikeError(f"The parameters do not fit together: {rule}.")


def require_some(**counts: int) -> None:
    for name, count in counts.items():
        if count < 1:
            raise GraphalikeError(f"{name} must be at least 1, not {count}.")
