"""A file or folder that fsspec reaches, with the methods of `Path` that we use."""

import errno
import posixpath
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

from graphalike.io.storage import passwords
from graphalike.io.storage.failures import StorageError
from graphalike.runtime.errors import GraphalikeError

_BUCKETS = {"s3", "gs", "gcs", "abfs", "az", "oss"}
_WEB = {"http", "https"}


@dataclass(frozen=True)
class Url:
    """Plain text, so it travels to workers. Each process opens the file system with its own credentials."""

    given: str
    """The URL that the user gave, which names the file system."""
    path: str
    shown: str = field(compare=False)

    @classmethod
    def parse(cls, text: str, purpose: str) -> "Url":
        from fsspec.core import url_to_fs

        try:
            with cls(text, "", text)._reaching(passing=(ImportError, ValueError)):
                url = cls(text, url_to_fs(text)[1].rstrip("/"), text.rstrip("/"))
        except StorageError:
            raise
        except (ImportError, ValueError) as error:
            if isinstance(error, ImportError) and ("s3://" in text or "s3a://" in text):
                remedy = "S3 needs s3fs. Install it: pip install 'graphalike[s3]'."
            else:
                remedy = f"{_cause(error)}. Check the URL, and install the fsspec package for its protocol."
            raise GraphalikeError(f"Cannot {purpose} {passwords.shown(text)}: {remedy}") from None
        return url

    def __str__(self) -> str:
        return self.shown

    def __truediv__(self, name: str) -> "Url":
        return replace(self, path=f"{self.path}/{name}", shown=f"{self.shown}/{name}")

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix

    @property
    def parent(self) -> "Url":
        if "/" not in self.path:
            return self
        return replace(self, path=self.path.rpartition("/")[0], shown=self.shown.rpartition("/")[0])

    @property
    def is_flat(self) -> bool:
        """An object store: it has no real folders and no rename, and an object appears whole or never."""
        return bool(self._protocols & {*_BUCKETS, "memory"})

    def absolute(self) -> "Url":
        return self

    def can_list(self) -> bool:
        """A web server, or a store that only grants reading this object, shows nothing beside it."""
        if self._protocols & _WEB:
            return False
        try:
            with self._reaching(passing=(FileNotFoundError, NotADirectoryError, PermissionError)) as system:
                system.ls(self.path, detail=False)
        except PermissionError:
            return False
        except (FileNotFoundError, NotADirectoryError):
            pass
        return True

    def require_store(self) -> None:
        if self._protocols & _WEB:
            raise GraphalikeError(f"Cannot write to {self}: a web address can only be read.")
        if self._protocols & _BUCKETS:
            bucket = self.path.partition("/")[0]
            try:
                with self._reaching(passing=(FileNotFoundError, PermissionError)) as system:
                    system.info(bucket)
            except PermissionError:  # credentials for one prefix may not ask about the bucket
                pass
            except FileNotFoundError:
                raise GraphalikeError(
                    f"Cannot write to {self}: the bucket {bucket} does not exist. Create it first."
                ) from None

    def facts(self) -> dict[str, Any]:
        """What the store says of this name; nothing if it is not there."""
        with suppress(FileNotFoundError, NotADirectoryError), self._reaching() as system:
            return dict(system.info(self.path))
        return {}

    def exists(self) -> bool:
        return bool(self.facts())

    def is_file(self) -> bool:
        facts = self.facts()
        return facts.get("type") == "file" and facts["size"] != 0  # an empty object may mark a folder

    def is_dir(self) -> bool:
        if self._protocols & _WEB:
            return False
        facts = self.facts()
        return facts.get("type") == "directory" or (facts.get("size") == 0 and bool(self.sizes()))

    def is_symlink(self) -> bool:
        return False

    def iterdir(self) -> list["Url"]:
        with self._reaching() as system:
            names = {self._below(facts["name"]).rstrip("/") for facts in system.ls(self.path, detail=True)}
        return [self / name for name in sorted(names) if not _marks_a_folder(name)]

    def sizes(self) -> dict[str, int]:
        """Every file below this folder, by its name from here."""
        with self._reaching() as system:
            found = system.find(self.path, detail=True)
        sizes = {self._below(path): facts["size"] for path, facts in found.items() if facts["type"] == "file"}
        folders = {str(above) for name in sizes for above in PurePosixPath(name).parents}
        return {n: size for n, size in sizes.items() if size or not (_marks_a_folder(n) or n in folders)}

    def read_bytes(self, most: int | None = None) -> bytes:
        with self._reaching() as system:
            return bytes(system.cat_file(self.path, end=most))[:most]

    def write_bytes(self, content: bytes) -> None:
        with self._creating() as system:
            system.pipe_file(self.path, content)

    @contextmanager
    def open(self, mode: str) -> Iterator[IO[bytes]]:
        reach = self._creating if "w" in mode else self._reaching
        with reach() as system, system.open(self.path, mode) as file:
            yield file

    def upload(self, file: Path) -> None:
        with self._creating() as system:
            system.put_file(str(file), self.path)

    def move_to(self, target: "Url") -> None:
        """An object store copies instead, and keeps this one."""
        with target._creating() as system:
            (system.cp_file if self.is_flat else system.mv)(self.path, target.path)

    def unlink(self) -> None:
        with self._reaching() as system:
            system.rm_file(self.path)

    def rmdir(self) -> None:
        if not self.is_flat:
            with self._reaching() as system:
                system.rmdir(self.path)

    def remove_tree(self) -> None:
        # `rm` would read `[` or `*` in the path as a pattern.
        for name in (names := self.sizes()):
            with suppress(FileNotFoundError):
                (self / name).unlink()
        if not self.is_flat and (names or self.is_dir()):
            for folder in self.iterdir():
                folder.remove_tree()
            self.rmdir()

    @property
    def _protocols(self) -> set[str]:
        with self._reaching() as system:
            return {system.protocol} if isinstance(system.protocol, str) else set(system.protocol)

    def _below(self, path: str) -> str:
        return path.lstrip("/").removeprefix(self.path.lstrip("/")).lstrip("/")

    @contextmanager
    def _creating(self) -> Iterator[Any]:
        is_flat = self.is_flat
        with self._reaching() as system:
            if not is_flat:  # there, `makedirs` would create a misspelt bucket
                system.makedirs(self.parent.path, exist_ok=True)
            yield system

    @contextmanager
    def _reaching(
        self, passing: tuple[type[Exception], ...] = (FileNotFoundError, NotADirectoryError)
    ) -> Iterator[Any]:
        from fsspec.core import url_to_fs

        try:
            system = url_to_fs(self.given)[0]
            system.invalidate_cache()
            yield system
        except (GraphalikeError, MemoryError):
            raise
        except passing:
            raise
        except Exception as error:  # each driver has errors of its own, with no common base
            number = errno.EACCES if isinstance(error, PermissionError) else getattr(error, "errno", None)
            raise StorageError(
                f"Cannot use {self.given}: {_cause(error)}. "
                "Check the address, the connection, the credentials and the store's free space.",
                number if isinstance(number, int) else None,
            ) from error


def _marks_a_folder(name: str) -> bool:
    """Consoles make an empty object `name/`, and Hadoop makes `name_$folder$`."""
    return not name or name.endswith(("/", "_$folder$"))


def _cause(error: Exception) -> str:
    return str(error).partition("\n")[0].rstrip(". ") or type(error).__name__
