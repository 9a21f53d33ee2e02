"""Whether a folder's `events` table is its log, or a file that happens to have that name."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import PurePosixPath

from graphalike.io.headers import EVENTS_NAME, find_column, named_ends
from graphalike.io.raw import Choices
from graphalike.io.record import RECORD, Record, is_ours, manifest
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import muted


def log_among(
    names: Sequence[str],
    has_edges: bool,
    record: Record,
    choices: Choices,
    columns_of: Callable[[str], list[str]],
    folder: str,
) -> str | None:
    """Which of a folder's files is read in place of its edges, if any."""
    if choices.events is False and has_edges:
        return None
    found = [name for name in names if EVENTS_NAME.fullmatch(PurePosixPath(name).name)]
    if is_ours(record) and "events" in record:
        if not found:
            raise GraphalikeError(
                f"{folder} is incomplete: {RECORD} counts events, and their table is missing. "
                "To read the edges alone, use --no-events."
            )
        written = {re.sub("/.*", "", name) for name in manifest(record)}
        found = [name for name in found if PurePosixPath(name).name in written] or found
    elif is_ours(record) and not choices.events:
        return None
    elif has_edges or not choices.events:
        found = [name for name in found if _is_a_log(name, columns_of, choices)]
    if len(found) > 1:
        raise GraphalikeError(f"{folder} has both {found[0]} and {found[1]}. Keep one of the two.")
    return next(iter(found), None)


def _is_a_log(name: str, columns_of: Callable[[str], list[str]], choices: Choices) -> bool:
    with muted(), suppress(GraphalikeError):
        columns = columns_of(name)
        wanted = (choices.source or "source", choices.target or "target", choices.time or "time")
        return all(find_column(columns, each) for each in wanted) or bool(
            choices.events and named_ends(columns)
        )
    return False
