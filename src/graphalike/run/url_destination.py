"""A folder on any file system that fsspec knows, such as an object store.

Object stores cannot rename or append. So files go straight to their places while a marker says that
the folder is unfinished, and the stretches of a text file wait beside the marker to be joined at the end.
"""

import json
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from graphalike.io.record import ENSEMBLE_RECORD, FOLDER_FORMAT, RECORD, Record, manifest, record_bytes
from graphalike.io.writing.output import UNFINISHED
from graphalike.run.destination import CHECKPOINT
from graphalike.runtime.errors import GraphalikeError

MARKER = f"{UNFINISHED}/started"
STRETCHES = f"{UNFINISHED}/text"
_PARTS = re.compile(r"(\d+/)?(graph\.json|(edges|nodes|memberships|groups)(\.csv|(/part-\d+)?\.parquet))")


class UrlFolder:
    def __init__(self, url: str) -> None:
        self.url = url
        self._open()

    def __str__(self) -> str:
        return self.url

    def is_unfinished(self) -> bool:
        return self._read(MARKER) is not None

    def record(self, name: str) -> Record | None:
        with suppress(ValueError):
            record = json.loads(self._read(name) or b"")
            return record if isinstance(record, dict) else None
        return None

    def checkpoint(self) -> bytes | None:
        return self._read(f"{UNFINISHED}/{CHECKPOINT}")

    def check(self, *, overwrite: bool) -> None:
        present = self._sizes()
        if foreign := sorted(present.keys() - self._our_files()):
            raise GraphalikeError(
                f"{self.url} holds {foreign[0]}, which graphalike did not write. Choose an empty folder."
            )
        if present and not overwrite:
            raise GraphalikeError(
                f"{self.url} already exists. Use --overwrite to replace it, or choose another."
            )

    def free_bytes(self) -> int | None:
        return None

    def holds(self, sizes: Mapping[str, int]) -> bool:
        present = self._sizes()
        for name, size in present.copy().items():
            if name.startswith(STRETCHES):
                whole = name.removeprefix(f"{STRETCHES}/").rpartition("/")[0]
                present[whole] = present.get(whole, 0) + size
        return all(present.get(name, -1) >= size for name, size in sizes.items())

    @contextmanager
    def opened(self, *, afresh: bool) -> Iterator[None]:
        earlier = self._our_files() - {MARKER} if afresh else set()
        self.put(MARKER, b"graphalike has not finished writing this folder.\n")
        self._remove(earlier)
        yield

    def is_visible(self) -> bool:
        return self.is_unfinished()

    def put(self, name: str, content: bytes) -> None:
        system, path = self._locate(name)
        system.makedirs(path.rpartition("/")[0], exist_ok=True)
        system.pipe_file(path, content)

    def put_at(self, name: str, offset: int, content: bytes) -> None:
        if content:
            self.put(f"{STRETCHES}/{name}/{offset:020}", content)

    def save_checkpoint(self, content: bytes) -> None:
        self.put(f"{UNFINISHED}/{CHECKPOINT}", content)

    def abandon(self) -> None:
        self._remove(self._our_files() - {MARKER})
        self._unmark()

    def finish(self, sizes: Mapping[str, int], record: Record, name: str) -> None:
        for file in sizes:
            if file.endswith(".csv"):
                self._join(file)
        self.put(name, record_bytes({"folder_format": FOLDER_FORMAT, **record, "files": sorted(sizes)}))
        self._unmark()

    def _join(self, name: str) -> None:
        system, path = self._locate(name)
        system.makedirs(path.rpartition("/")[0], exist_ok=True)
        with system.open(path, "wb") as whole:
            for stretch in sorted(system.find(self._locate(f"{STRETCHES}/{name}")[1])):
                with system.open(stretch, "rb") as text:
                    shutil.copyfileobj(text, whole)

    def _our_files(self) -> set[str]:
        """An unfinished folder held nothing foreign when the run began, so its tables are ours."""
        ours, present = set(), self._sizes()
        for name in (RECORD, ENSEMBLE_RECORD):
            if "folder_format" in (record := self.record(name) or {}):
                ours |= {name, *manifest(record)}
        if MARKER in present:
            ours |= {name for name in present if name.startswith(f"{UNFINISHED}/") or _PARTS.fullmatch(name)}
        return ours & present.keys()

    def _sizes(self) -> dict[str, int]:
        system, root = self._locate("")
        system.invalidate_cache()
        found = system.find(root, detail=True)
        return {path.removeprefix(root): int(facts["size"]) for path, facts in found.items()}

    def _read(self, name: str) -> bytes | None:
        system, path = self._locate(name)
        try:
            return bytes(system.cat_file(path))
        except (FileNotFoundError, NotADirectoryError):
            return None

    def _remove(self, names: set[str]) -> None:
        for name in sorted(names, key=lambda name: name in (RECORD, ENSEMBLE_RECORD)):  # the manifest last
            system, path = self._locate(name)
            system.rm_file(path)

    def _unmark(self) -> None:
        system, path = self._locate(UNFINISHED)
        system.rm(path, recursive=True)

    def _locate(self, name: str) -> tuple[Any, str]:
        system, root = self._open()
        return system, f"{root.rstrip('/')}/{name}"

    def _open(self) -> tuple[Any, str]:
        """Each process opens the file system itself, with its own credentials. fsspec keeps it."""
        try:
            from fsspec.core import url_to_fs

            system, root = url_to_fs(self.url)
        except (ImportError, ValueError) as error:
            raise GraphalikeError(
                f"Cannot write to {self.url}: {error}. A URL needs `pip install 'graphalike[dask]'` "
                "and the fsspec package for its protocol, such as s3fs."
            ) from None
        return system, root
