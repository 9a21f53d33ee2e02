"""Open a SQLite file without changing it or what lies beside it, and list its tables."""

import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from graphalike.io.databases.catalog import Catalog, with_indexes, with_parents
from graphalike.io.databases.sql.definitions import Definition, definition_of
from graphalike.io.databases.sql.tokens import folded
from graphalike.io.databases.sql.types import described
from graphalike.io.databases.sqlite.rows import rows_of
from graphalike.io.storage.places import edition, head
from graphalike.network.schema import Column, ForeignKey, Index, Numbering, Table
from graphalike.runtime.errors import GraphalikeError

_SHADOW = re.compile(r"(?s)(.*)_(?:config|content|data|docsize|idx|node|parent|rowid|segdir|segments|stat)")


@contextmanager
def opened(file: Path, shown: str) -> Iterator[Catalog]:
    try:
        with _snapshot(file.resolve(), shown) as connection:
            yield _catalog(connection)
    except sqlite3.Error as error:
        raise GraphalikeError(
            f"Cannot read {shown}: {error}. Check that the file is whole, and that no program has locked it."
        ) from None


@contextmanager
def _snapshot(file: Path, shown: str) -> Iterator[sqlite3.Connection]:
    """Even a read-only connection would create the two files that go with a write-ahead log."""
    log, before, is_locked = Path(f"{file}-wal"), edition(file), True
    with ExitStack() as stack:
        uri = f"{file.as_uri()}?mode=ro&readonly_shm=1"
        if log.exists() and not Path(f"{file}-shm").exists():
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="graphalike-")))
            shutil.copyfile(log, folder / "copy-wal")
            uri, is_locked = shutil.copyfile(file, folder / "copy").as_uri(), False
        elif not log.exists() and head(file, 20)[18:] == b"\2\2":
            uri, is_locked = f"{file.as_uri()}?immutable=1", False
        connection = stack.enter_context(closing(sqlite3.connect(uri, uri=True, isolation_level=None)))
        connection.execute("BEGIN")
        yield connection
    if not is_locked and edition(file) != before:
        raise GraphalikeError(f"{shown} changed while it was read. Try again.")


def _catalog(connection: sqlite3.Connection) -> Catalog:
    catalog = Catalog(lambda table: rows_of(connection, table))
    listing = (
        r"SELECT type, name, tbl_name, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite\_%' ESCAPE '\'"
    )
    entries = connection.execute(listing).fetchall()
    virtual = {name for _, name, _, sql in entries if sql.upper().startswith("CREATE VIRTUAL")}
    for kind, name, owner, sql in entries:
        if name in virtual or kind == "view":
            catalog.leave_out("", "virtual table" if name in virtual else kind, name)
        elif kind == "trigger":
            catalog.leave_out(owner, kind, name)
        elif kind == "table" and not ((shadow := _SHADOW.fullmatch(name)) and shadow[1] in virtual):
            catalog.tables.append(_table(connection, name, definition_of(sql, "sqlite"), catalog))
    catalog.tables = [with_parents(table, catalog.tables) for table in catalog.tables]
    return catalog


def _table(connection: sqlite3.Connection, name: str, definition: Definition, catalog: Catalog) -> Table:
    listing = 'SELECT name, type, "notnull", dflt_value, hidden, pk FROM pragma_table_xinfo(?)'
    facts = connection.execute(listing, [name]).fetchall()
    columns = [_column(definition, *fact[:-1]) for fact in facts]
    key = [fact[0] for fact in sorted(facts, key=lambda fact: fact[-1]) if fact[-1]]
    keys = list(_foreign_keys(connection, name, definition))
    table = Table(name, columns, key, keys, checks=definition.checks, options=definition.options)
    if definition.has_conflict_clause:
        catalog.leave_out(name, "ON CONFLICT clauses of", name)
    indexes = list(_indexes(connection, table, definition, catalog))
    if key and not any(index.is_constraint and index.columns == key for index in indexes):  # it is the rowid
        indexes.append(Index(definition.key_names.get((folded(key[0]),), ""), key, True, is_constraint=True))
        numbering = Numbering.AUTOINCREMENT if definition.autoincrement else Numbering.ROWID
        columns = [replace(c, numbering=numbering) if c.name == key[0] else c for c in columns]
    return with_indexes(replace(table, columns=columns), indexes)


def _column(
    definition: Definition, name: str, declared: str, required: int, default: str | None, hidden: int
) -> Column:
    generated, collation = (
        each.get(folded(name), "") for each in (definition.generated, definition.collations)
    )
    if generated:  # some versions of SQLite count these words as part of the type
        declared = re.sub(r"(?i)\s*\bGENERATED\s+ALWAYS$", "", declared)
    return replace(
        described(name, declared, "sqlite", nullable=not required),
        default=default or "",
        collation="" if collation.upper() == "BINARY" else collation,
        generated=generated,
        stored=hidden == 3,
    )


def _foreign_keys(connection: sqlite3.Connection, table: str, definition: Definition) -> Iterator[ForeignKey]:
    listing = """SELECT id, "from", "table", "to", on_delete, on_update FROM pragma_foreign_key_list(?)
        ORDER BY id DESC, seq"""
    keys = groupby(connection.execute(listing, [table]).fetchall(), lambda row: row[0])
    for (_, rows), (name, initially) in zip(keys, definition.foreign_keys, strict=True):
        _, columns, parent, references, *actions = zip(*rows, strict=True)
        on_delete, on_update = (action[0].replace("NO ACTION", "") for action in actions)
        named = [column for column in references if column is not None]
        yield ForeignKey(list(columns), parent[0], named, "", name, on_delete, on_update, initially)


def _indexes(
    connection: sqlite3.Connection, table: Table, definition: Definition, catalog: Catalog
) -> Iterator[Index]:
    listing = 'SELECT name, "unique", origin, partial FROM pragma_index_list(?) ORDER BY seq DESC'
    for name, unique, origin, partial in connection.execute(listing, [table.name]).fetchall():
        parts = connection.execute('SELECT name, "desc", coll FROM pragma_index_xinfo(?) WHERE key', [name])
        columns, descending, collations = zip(*parts, strict=True)
        if partial or None in columns:
            catalog.leave_out(table.name, "partial index" if partial else "expression index", name)
            continue
        yield Index(
            name if origin == "c" else definition.key_names.get(tuple(map(folded, columns)), ""),
            list(columns),
            unique=bool(unique),
            is_constraint=origin != "c",
            descending=[column for column, down in zip(columns, descending, strict=True) if down],
            collations={
                column: collation
                for column, collation in zip(columns, collations, strict=True)
                if folded(collation) != folded(table.column(column).collation or "binary")
            },
        )
