"""A DuckDB connection that reaches nothing but its one file."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from graphalike.io.databases.sql.tokens import literal
from graphalike.io.libraries import optional

_NO_EXTENSIONS = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}


def driver() -> Any:
    return optional("duckdb", "sql", "A DuckDB file")


@contextmanager
def connected(file: Path, scratch: str, *, read_only: bool) -> Iterator[Any]:
    """`scratch` is a folder for what does not fit in memory."""
    with closing(driver().connect(config=_NO_EXTENSIONS | {"temp_directory": scratch})) as connection:
        connection.execute(f"ATTACH {literal(str(file.absolute()))} AS file {'(READ_ONLY)' * read_only}")
        connection.execute("USE file; SET enable_progress_bar = false; SET TimeZone = 'UTC'")
        connection.execute("SET enable_external_access = false")
        yield connection


def cause_of(error: Exception) -> str:
    return str(error).partition("\n")[0].rstrip(". ")
