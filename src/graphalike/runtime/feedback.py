"""Notes and progress. The library reports them; the command line decides how they look."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from graphalike.runtime.threads import holding

Advance = Callable[[float], None]
ProgressDisplay = Callable[[str, float], AbstractContextManager[Advance]]

logger = logging.getLogger("graphalike")
_display: ContextVar[ProgressDisplay | None] = ContextVar("progress_display", default=None)
_muted: ContextVar[bool] = ContextVar("muted", default=False)


def note(message: str) -> None:
    """Something the user must not miss, such as a dropped column. Python shows it by default."""
    if not _muted.get():
        logger.warning(message)


def inform(message: str) -> None:
    """Something good to know. The command line shows it; Python does at logging level INFO."""
    if not _muted.get():
        logger.info(message)


@contextmanager
def progress(task: str, total: float) -> Iterator[Advance]:
    """Yield a function to call with each amount of work done, out of `total`."""
    display = _display.get()
    if display is None or _muted.get():
        yield lambda amount: None
    else:
        with display(task, total) as advance:
            yield advance


def showing_progress(display: ProgressDisplay) -> AbstractContextManager[None]:
    return holding(_display, display)


def muted() -> AbstractContextManager[None]:
    """Silence notes and progress, for trial runs that the user never sees."""
    return holding(_muted, True)
