"""A disk or a store that fails, as one message."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from graphalike.runtime.errors import GraphalikeError

DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class StorageError(GraphalikeError, OSError):
    """Also an `OSError` with its `errno`, which is what programs catch around a write."""

    def __init__(self, message: str, number: int | None = None) -> None:
        super().__init__(message)
        self.errno, self.strerror = number, os.strerror(number) if number else None

    def __str__(self) -> str:
        return str(self.args[0])

    def __reduce__(self) -> tuple[type, tuple[str, int | None]]:
        return StorageError, (str(self), self.errno)


@contextmanager
def writing_to(place: object, then: str = "try again") -> Iterator[None]:
    """Name the output and the remedy in whatever the system refuses."""
    try:
        yield
    except GraphalikeError:
        raise
    except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        if (number := _errno(error)) is None:
            raise
        cause = os.strerror(number)
        if number in DISK_FULL:
            message = f"There is no space left for {place} ({cause}). Make room, then {then}."
        else:
            message = f"Cannot write to {place} ({cause}). Check the path and its disk, then {then}."
        raise StorageError(message, number) from error


def _errno(error: BaseException) -> int | None:
    """Polars gives the number only in its text, even in an `OSError`."""
    if isinstance(error, OSError) and error.errno:
        return error.errno
    found = re.search(r"(?:\(os error |Os \{ code: |\[Errno )(\d+)", str(error))
    return int(found[1]) if found else None
