"""Put finished files in place, without ever harming a file that graphalike did not write.

Files are written into a stage beside their destination. While the stage exists, the output counts
as unfinished. They then move into place, and the record that lists them comes last.
"""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from uuid import uuid4

from graphalike.io.headers import TABLE_NAME
from graphalike.io.record import (
    ENSEMBLE_RECORD,
    FOLDER_FORMAT,
    RECORD,
    Record,
    is_ours,
    load_record,
    manifest,
    save_record,
)
from graphalike.runtime.errors import GraphalikeError

UNFINISHED = "graphalike-unfinished"


@dataclass(frozen=True)
class Output:
    """A folder, or one file with companions beside it whose names start with its own."""

    path: Path
    is_folder: bool

    @property
    def home(self) -> Path:
        return self.path if self.is_folder else self.path.parent

    @property
    def stage(self) -> Path:
        return self.home / self.name_for(UNFINISHED)

    @property
    def staged_files(self) -> Path:
        """Write here: `finish` moves whatever it holds into `home`."""
        return self.stage / "files"

    def name_for(self, companion: str) -> str:
        return companion if self.is_folder else f"{self.path.name}.{companion}"

    def check(self, *, overwrite: bool, extras: Iterable[str] = ()) -> None:
        """Refuse now whatever `finish` can be foreseen to refuse."""
        _require_writable(self.home)
        if self.is_folder:
            present = sorted(child.name for child in self.path.iterdir()) if self.path.exists() else []
            needed = [n for n in present if TABLE_NAME.fullmatch(n) or n in (RECORD, ENSEMBLE_RECORD)]
        else:
            needed = [self.path.name, self.name_for(RECORD)]
            present = [
                name for name in (self.path.name, self.stage.name) if os.path.lexists(self.home / name)
            ]
        self._refuse_foreign([*needed, *map(self.name_for, extras)])
        if present and not overwrite:
            state = "holds an unfinished run" if self.stage.exists() else "already exists"
            raise GraphalikeError(
                f"{self.path} {state}. Use --overwrite to replace it, or choose another path."
            )

    @contextmanager
    def staging(self, *, overwrite: bool) -> Iterator[Path]:
        """Yield an empty folder to fill before calling `finish`. On an error, nothing is left of it."""
        self.check(overwrite=overwrite)
        home_is_new = not self.home.exists()
        self.begin()
        try:
            yield self.staged_files
        except BaseException:
            if not self._journal.exists():
                shutil.rmtree(self.stage, ignore_errors=True)
                if home_is_new:
                    with suppress(OSError):
                        self.home.rmdir()
            raise

    def begin(self) -> None:
        """Mark the output unfinished, and clear away what an earlier run left on the stage."""
        if self.staged_files.exists():
            shutil.rmtree(self.staged_files)
        self.staged_files.mkdir(parents=True)

    def finish(self, record: Record, record_name: str = RECORD) -> None:
        """Replace our earlier files with the staged ones, and write `record` with their manifest."""
        staged, record_name = self.staged_files, self.name_for(record_name)
        names = sorted(file.relative_to(staged).as_posix() for file in staged.rglob("*") if file.is_file())
        self._refuse_foreign([*names, record_name])
        record = {"folder_format": FOLDER_FORMAT, **record, "files": names}
        if not self.is_folder:
            record["sha256"] = digest(staged / self.path.name)
        save_record(record, self.stage / RECORD)

        # The journal lets a later run recognise our files if this one dies among the moves.
        earlier = self._our_files()
        save_record(
            {"folder_format": FOLDER_FORMAT, "files": sorted({*earlier, *names})}, self.stage / "next"
        )
        (self.stage / "next").replace(self._journal)
        for name in sorted(earlier, key=lambda name: not name.endswith(".json")):
            self._remove(name)
        for name in sorted(names, key=lambda name: name.endswith(RECORD)):
            (self.home / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).replace(self.home / name)
        (self.stage / RECORD).replace(self.home / record_name)
        shutil.rmtree(self.stage)

    @property
    def _journal(self) -> Path:
        return self.stage / "journal.json"

    def _our_files(self) -> set[str]:
        ours = set(manifest(_record_or_nothing(self._journal)))
        for name in map(self.name_for, (RECORD, ENSEMBLE_RECORD)):
            record = _record_or_nothing(self.home / name)
            if is_ours(record):
                ours |= {name, *manifest(record)}
                if not self.is_folder and self.path.is_file() and record.get("sha256") != digest(self.path):
                    ours.discard(self.path.name)
        inside = self.home.resolve()
        return {
            name
            for name in ours
            if (self.home / name).is_file()
            and (self.home / name).resolve() == inside / name
            and (self.is_folder or name.startswith(self.path.name))
        }

    def _refuse_foreign(self, names: Iterable[str]) -> None:
        ours = self._our_files()
        if self.stage.is_symlink():
            raise _foreign(self.stage)
        for name in names:
            path = self.home / name
            in_the_way = [path, *path.rglob("*")] if path.is_dir() else [path]
            for file in [*in_the_way, *(self.home / above for above in Path(name).parents[:-1])]:
                is_file = file.is_symlink() or (file.exists() and not file.is_dir())
                if is_file and file.relative_to(self.home).as_posix() not in ours:
                    raise _foreign(file)

    def _remove(self, name: str) -> None:
        (self.home / name).unlink()
        for above in Path(name).parents[:-1]:
            with suppress(OSError):  # not empty
                (self.home / above).rmdir()


@contextmanager
def replacing_file(
    path: str | PathLike[str], *, overwrite: bool, is_ours: Callable[[Path], bool]
) -> Iterator[Path]:
    """Yield a temporary path that becomes `path` in one step, if the block ends without an error."""
    path = Path(path)
    check_file(path, overwrite=overwrite, is_ours=is_ours)
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{UNFINISHED}-{uuid4().hex[:8]}{path.suffix}")
    try:
        yield temporary
        check_file(path, overwrite=overwrite, is_ours=is_ours)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def check_file(path: str | PathLike[str], *, overwrite: bool, is_ours: Callable[[Path], bool]) -> None:
    """Refuse now what `replacing_file` would refuse."""
    path = Path(path)
    _require_writable(path.parent)
    if path.is_dir():
        raise GraphalikeError(f"{path} is a folder. Give the path of a file.")
    if os.path.lexists(path) and not (path.is_file() and is_ours(path)):
        raise _foreign(path)
    if path.exists() and not overwrite:
        raise GraphalikeError(
            f"{path} already exists. Use --overwrite to replace it, or choose another path."
        )


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _record_or_nothing(path: Path) -> Record:
    with suppress(OSError, GraphalikeError):
        return load_record(path)
    return {}


def _foreign(path: Path) -> GraphalikeError:
    return GraphalikeError(
        f"{path} already exists and graphalike did not write it, so not even --overwrite replaces it. "
        "Move it away, or choose another path."
    )


def _require_writable(folder: Path) -> None:
    nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
    if not nearest.is_dir():
        raise GraphalikeError(f"{nearest} already exists and is not a folder. Choose another path.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise GraphalikeError(f"There is no permission to write in {nearest}. Choose another path.")
