"""A PostgreSQL connection, and its errors without the password."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from graphalike.io.libraries import optional
from graphalike.io.storage.passwords import HIDDEN, passwords, shown
from graphalike.runtime.errors import GraphalikeError

MARK = "Synthetic data, written by graphalike."
"""The comment by which we know our own tables and types."""

NOT_OF_AN_EXTENSION = "NOT EXISTS (SELECT FROM pg_depend WHERE objid = {}.oid AND deptype = 'e')"

_SETTINGS = (
    "client_encoding = 'UTF8'",
    "standard_conforming_strings = on",
    "DateStyle = 'ISO, YMD'",
    "TimeZone = 'UTC'",
    "lc_monetary = 'C'",
    "extra_float_digits = 3",
)


def driver() -> Any:
    return optional("psycopg", "sql", "PostgreSQL")


@contextmanager
def transaction(url: str, *, read_only: bool) -> Iterator[tuple[Any, str]]:
    """The connection and its schema. It commits if the block ends without an error."""
    with _connection(url) as connection:
        connection.execute("BEGIN" + " ISOLATION LEVEL REPEATABLE READ READ ONLY" * read_only)
        connection.execute("; ".join(f"SET LOCAL {setting}" for setting in _SETTINGS))
        (schema,) = connection.execute("SELECT current_schema()").fetchone()
        if schema is None:
            raise GraphalikeError(f"No schema on the search path of {shown(url)} exists. Create it first.")
        yield connection, schema


def cause_of(error: Exception, url: str) -> str:
    facts = getattr(error, "diag", None)
    parts = (facts.message_primary, facts.message_detail) if facts else ()
    cause = ". ".join(filter(None, parts)) or str(error).partition("\n")[0]
    for password in passwords(url):
        cause = cause.replace(password, HIDDEN)
    return " ".join(cause.split()).rstrip(". ")


def _connection(url: str) -> Any:
    psycopg, standard = driver(), "postgresql://" + url.partition("://")[2]
    # The driver would quote a URL that it cannot parse, and take part of an unescaped password for the host.
    try:
        parts = psycopg.conninfo.conninfo_to_dict(standard)
    except (psycopg.Error, UnicodeError):
        parts = None
    if parts is None or not set(passwords(url)) <= {parts.get("password"), parts.get("sslpassword")}:
        raise GraphalikeError(
            f"Cannot make sense of {shown(url)}. Write postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with "
            "any @, /, % or space in the password percent-encoded, or put the password in PGPASSWORD."
        )
    try:
        return psycopg.connect(autocommit=True, prepare_threshold=None, **{"connect_timeout": 20, **parts})
    except psycopg.Error as error:
        cause = cause_of(error, url)
    raise GraphalikeError(  # outside the handler, since the driver's error holds the connection's password
        f"Cannot connect to {shown(url)}: {cause}. Check the server, the database, the user and the password."
    )
