"""Where a streamed run writes. This is a folder; `url_destination` is its twin for other file systems."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Protocol
from uuid import uuid4

from graphalike.io.record import Record, load_record
from graphalike.io.writing.output import Output
from graphalike.runtime.errors import GraphalikeError

CHECKPOINT = "checkpoint.json"


class Destination(Protocol):
    """Workers get a copy, and call `is_visible` and `put`. Names are relative to the finished folder."""

    def is_unfinished(self) -> bool: ...

    def record(self, name: str) -> Record | None:
        """The `graph.json` or `ensemble.json` of an earlier run."""

    def checkpoint(self) -> bytes | None: ...

    def check(self, *, overwrite: bool) -> None: ...

    def free_bytes(self) -> int | None: ...

    def holds(self, sizes: Mapping[str, int]) -> bool:
        """Whether an earlier run's files are still there, with at least these sizes."""

    def opened(self, *, afresh: bool) -> AbstractContextManager[None]:
        """Mark the output unfinished, and keep other runs out of it."""

    def is_visible(self) -> bool: ...

    def put(self, name: str, content: bytes) -> None:
        """Write a whole file in one step."""

    def put_at(self, name: str, offset: int, content: bytes) -> None:
        """Go on with a file from `offset`, dropping whatever an earlier run wrote past it."""

    def save_checkpoint(self, content: bytes) -> None: ...

    def abandon(self) -> None: ...

    def finish(self, sizes: Mapping[str, int], record: Record, name: str) -> None: ...


class Folder:
    def __init__(self, path: Path) -> None:
        self.shown, self.output = Output(path, is_folder=True), Output(path.absolute(), is_folder=True)
        self.is_new = not path.exists()
        # Files pass through here. It is this run's own, so the stray workers of another cannot deliver.
        self.scratch = self.output.stage / f"scratch-{uuid4().hex}"

    def __str__(self) -> str:
        return str(self.shown.path)

    def is_unfinished(self) -> bool:
        return self.output.stage.exists()

    def record(self, name: str) -> Record | None:
        with suppress(OSError, GraphalikeError):
            return load_record(self.output.path / name)
        return None

    def checkpoint(self) -> bytes | None:
        file = self.output.stage / CHECKPOINT
        return file.read_bytes() if file.is_file() else None

    def check(self, *, overwrite: bool) -> None:
        self.shown.check(overwrite=overwrite)

    def free_bytes(self) -> int | None:
        path = self.output.path
        return shutil.disk_usage(next(place for place in (path, *path.parents) if place.exists())).free

    def holds(self, sizes: Mapping[str, int]) -> bool:
        files = {self.output.staged_files / name: size for name, size in sizes.items()}
        return all(file.is_file() and file.stat().st_size >= size for file, size in files.items())

    @contextmanager
    def opened(self, *, afresh: bool) -> Iterator[None]:
        self.output.stage.mkdir(parents=True, exist_ok=True)
        with _locked(self.output.stage, f"Another run is writing to {self}. Wait for it, or end it first."):
            for earlier in self.output.stage.glob("scratch-*"):
                shutil.rmtree(earlier, ignore_errors=True)
            if afresh:
                (self.output.stage / CHECKPOINT).unlink(missing_ok=True)
                self.output.begin()
            self.scratch.mkdir()
            yield

    def is_visible(self) -> bool:
        return self.scratch.is_dir() and os.access(self.scratch, os.W_OK)

    def put(self, name: str, content: bytes) -> None:
        self._replace(self.output.staged_files / name, content)

    def put_at(self, name: str, offset: int, content: bytes) -> None:
        path = self.output.staged_files / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("r+b" if offset else "wb") as file:
            file.truncate(offset)
            file.seek(offset)
            file.write(content)

    def save_checkpoint(self, content: bytes) -> None:
        self._replace(self.output.stage / CHECKPOINT, content)

    def abandon(self) -> None:
        shutil.rmtree(self.output.stage, ignore_errors=True)
        if self.is_new:
            with suppress(OSError):
                self.output.path.rmdir()

    def finish(self, sizes: Mapping[str, int], record: Record, name: str) -> None:
        self.output.finish(record, name)

    def _replace(self, path: Path, content: bytes) -> None:
        temporary = self.scratch / uuid4().hex
        try:
            temporary.write_bytes(content)
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)


@contextmanager
def _locked(folder: Path, refusal: str) -> Iterator[None]:
    """The lock ends with its process, however that ends. A system without locks goes without."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise GraphalikeError(refusal) from None
        except OSError:
            pass
        yield
    finally:
        os.close(descriptor)
