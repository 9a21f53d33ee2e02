"""Write tables to a database, whole or not at all."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from graphalike.io.databases.addresses import database_format, file_of
from graphalike.io.databases.duckdb import load as duckdb
from graphalike.io.databases.duckdb.driver import driver
from graphalike.io.databases.postgresql import load as postgresql
from graphalike.io.databases.reading import opened
from graphalike.io.databases.sql.target import Chunks
from graphalike.io.databases.sqlite import load as sqlite
from graphalike.io.record import RECORD, Record
from graphalike.io.storage.passwords import shown
from graphalike.io.storage.places import Address, Place
from graphalike.io.writing.draft import claimed
from graphalike.io.writing.output import Output
from graphalike.network import Schema
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import muted, note
from graphalike.runtime.wording import counted

MOST_LOSSES_LISTED = 30

_LOGS = ("-wal", "-journal", ".wal")
_LARGEST_EMPTY_FILE = 2**22


@dataclass(frozen=True)
class _DatabaseFile(Output):
    """A database with nothing in it is free to use, whoever made it."""

    def check(self, *, overwrite: bool, extras: Iterable[str] = ()) -> None:
        is_free = _is_empty(self.path) and not self.is_unfinished()
        super().check(overwrite=overwrite or is_free, extras=extras)

    def refuse_foreign(self, names: Iterable[str]) -> set[str]:
        is_empty = _is_empty(self.path)
        ours = super().refuse_foreign(name for name in names if not (is_empty and name == self.path.name))
        # The database would apply such a log to the new file.
        for log in (self.home / (self.path.name + ending) for ending in _LOGS):
            if isinstance(log, Path) and log.exists():
                raise GraphalikeError(
                    f"{log} shows that {self.path} is open, or was not closed. "
                    "Close it, or choose another path."
                )
        return ours


def check_target(address: Address, format: str, *, overwrite: bool, extras: Iterable[str] = ()) -> None:
    """Refuse before long work what `write_database` would refuse after it."""
    if format == "postgresql":
        postgresql.check(_server(address, extras), overwrite=overwrite)
    else:
        _output(address, format, extras).check(overwrite=overwrite, extras=extras)


def refuse_source(source: Address, target: Address) -> None:
    """Any other source is safe already, but `overwrite` would replace one that is an earlier sample."""
    formats = {database_format(source), database_format(target)}
    if formats == {"postgresql"}:
        is_same = postgresql.identity(str(source)) == postgresql.identity(str(target))
    else:
        files = [] if formats & {None, "postgresql"} else [file_of(each) for each in (source, target)]
        is_same = len({file.resolve() if isinstance(file, Path) else file.path for file in files}) == 1
    if is_same:
        raise GraphalikeError(
            f"{shown(target)} is the source, which is never written to. Choose another output."
        )


def write_database(
    schema: Schema,
    chunks: Chunks,
    address: Address,
    format: str,
    *,
    overwrite: bool = False,
    record: Record | None = None,
    extras: Mapping[str, str] | None = None,
) -> Record:
    """`chunks(table)` gives a table's rows, in at least one chunk, and may be called again.

    A file gets the record and the `extras` beside it. A server has no place for either.
    """
    record, extras = record or {}, extras or {}
    if format == "postgresql":
        lost = postgresql.load(schema, chunks, _server(address, extras), overwrite=overwrite)
        record = {**record, "left_out": [*lost, *schema.left_out]}
    else:
        output = _output(address, format, extras)
        with claimed(output) as draft:
            output.check(overwrite=overwrite, extras=extras)
            draft.begin()
            with draft.folder() as folder:
                load = sqlite.load if format == "sqlite" else duckdb.load
                lost = load(schema, chunks, folder / output.path.name, shown(address))
            for name, text in extras.items():
                draft.put(output.name_for(name), text.encode())
            record = draft.publish({**record, "left_out": [*lost, *schema.left_out]})
    if lost := record["left_out"]:
        rest = [f"and {counted(len(lost) - MOST_LOSSES_LISTED, 'other')}"] * (len(lost) > MOST_LOSSES_LISTED)
        note(f"Not carried over to {shown(address)}: {'; '.join(lost[:MOST_LOSSES_LISTED] + rest)}.")
    return record


def _server(address: Address, extras: Iterable[str]) -> str:
    if "://" not in str(address):
        raise GraphalikeError(f"{shown(address)} is no server. Give postgresql://USER@HOST/DATABASE.")
    if names := list(extras):
        raise GraphalikeError(f"A PostgreSQL database has no place for {names[0]}. Write it separately.")
    return str(address)


def _output(address: Address, format: str, extras: Iterable[str]) -> Output:
    file = file_of(address, "write to")
    if file.is_dir():
        raise GraphalikeError(f"{file} is a folder. Give the path of a file.")
    for name in extras:
        if Path(name).name != name or name == RECORD:
            raise GraphalikeError(f"An extra file cannot be called {name!r}.")
    if format == "duckdb":
        driver()
    return _DatabaseFile(file, is_folder=False)


def _is_empty(file: Place) -> bool:
    if not isinstance(file, Path) or file.is_symlink() or not file.is_file():
        return False
    size, format = file.stat().st_size, database_format(file)
    if format and size <= _LARGEST_EMPTY_FILE:
        with suppress(GraphalikeError), muted(), opened(file, format) as catalog:
            return not catalog.tables and not catalog.left_out
    return not size
