"""Which database an address names."""

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath

from graphalike.io.storage.passwords import shown
from graphalike.io.storage.places import Address, Place, head, place_of
from graphalike.runtime.errors import GraphalikeError

FORMATS = ("sqlite", "duckdb", "postgresql")

_SUFFIXES = {".sqlite": "sqlite", ".sqlite3": "sqlite", ".db": "sqlite", ".duckdb": "duckdb"}
_SCHEMES = {"postgres": "postgresql"} | {name: name for name in FORMATS}
_OTHER_SERVERS = ("mysql", "mariadb", "mssql", "sqlserver", "oracle", "snowflake", "redshift", "jdbc")
_SCHEME = re.compile(r"([A-Za-z]+)(?:\+\w+|:\w+)?:(//?)")
_KEYWORDS = re.compile(r"(?:(?:host|hostaddr|port|dbname|user|password|sslmode)=\S+(?: +|$)){2}")


def database_format(address: Address) -> str | None:
    """Of a source: by the URL's scheme, or by the file's first bytes."""
    if format := _format_of_scheme(address):
        return format
    with suppress(OSError):
        file = place_of(address)
        if (isinstance(file, Path) or file.suffix.lower() in _SUFFIXES) and file.is_file():
            start = head(file, 16)
            if start == b"SQLite format 3\0":
                return "sqlite"
            if start[8:12] == b"DUCK" and b"\0" in start[12:]:
                return "duckdb"
    return None


def output_format(address: Address) -> str | None:
    """Of a target: by the URL's scheme, or by the file's suffix."""
    suffix = "" if str(address).endswith("/") else PurePosixPath(str(address)).suffix
    return _format_of_scheme(address) or _SUFFIXES.get(suffix.lower())


def file_of(address: Address, purpose: str = "read") -> Place:
    """Also of `sqlite:///relative` and `sqlite:////absolute`."""
    if isinstance(address, str):
        address = re.sub(r"(?i)^(?:sqlite|duckdb)(?:\+\w+)?:///?", "", address)
    return place_of(address, purpose)


def _format_of_scheme(address: Address) -> str | None:
    if _KEYWORDS.match(str(address)):
        raise GraphalikeError(
            f"Cannot use {shown(address)}: give a URL, postgresql://USER@HOST:PORT/DATABASE."
        )
    found = _SCHEME.match(str(address))
    scheme = found[1].lower() if found else ""
    if scheme in _OTHER_SERVERS:
        raise GraphalikeError(
            f"Cannot use {shown(address)}: give a SQLite file, a DuckDB file or a postgresql:// URL. "
            "From another database, export the tables to a folder of CSV or Parquet files."
        )
    if found and scheme in _SCHEMES and found[2] == "/":
        raise GraphalikeError(
            f"Cannot use {shown(address)}: a URL starts with {scheme}://. "
            "In Python, give it as text, because a Path drops the second slash."
        )
    return _SCHEMES.get(scheme)
