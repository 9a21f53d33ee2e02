"""The allow-lists, and addresses without their passwords. No database is opened."""

from pathlib import Path

import pytest

from graphalike import GraphalikeError
from graphalike.io.databases import database_format, output_format, shown
from graphalike.io.databases.sql.expressions import rebuilt
from graphalike.io.databases.sql.types import rebuilt_type
from graphalike.io.storage.passwords import passwords

COLUMNS = ["a", "Text", "version", "t"]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("((a > (0)::numeric) AND (\"Text\" !~~ 'x%'::text))", '(("a" > (0)) AND ("Text" NOT LIKE \'x%\'))'),
        (
            "((a)::text = ANY ((ARRAY['x'::character varying, '\"0\"'::character varying])::text[]))",
            "((\"a\") IN ('x', '\"0\"'))",
        ),
        ("(a <> ALL (ARRAY[1, 2]))", '("a" NOT IN (1, 2))'),
        ("char_length(TRIM(BOTH FROM a)) >= 1", 'LENGTH (TRIM ("a")) >= 1'),
        ("a IS DISTINCT FROM 'sad'::s.\"Mood\"", "\"a\" IS DISTINCT FROM 'sad'"),
        ("a - -1", '"a" - - 1'),
        ("now()", "CURRENT_TIMESTAMP"),
        ("random()", None),
    ],
)
def test_an_expression_is_restated_in_another_dialect(expression, expected):
    assert rebuilt(expression, COLUMNS, "postgresql", "sqlite") == expected


@pytest.mark.parametrize("dialect", ["sqlite", "duckdb", "postgresql"])
@pytest.mark.parametrize(
    "expression",
    [
        "",
        "a; a",
        "a) OR (a",
        "(a",
        "a = 'open",
        "a IN (SELECT 1)",
        "a IN (FROM 'file.csv')",
        "a IN t",
        "version()",
        '"version" ()',
        "version 'text'",
        "s.unknown(a)",
        "a::regclass",
        'a::"version"',
        "CAST(a AS version)",
        "E'\\''",
        "$$a$$",
        "other > 0",
        "a = ?",
        "'\0'",
    ],
)
def test_what_is_not_on_the_list_is_refused(expression, dialect):
    assert rebuilt(expression, COLUMNS, dialect, dialect) is None


@pytest.mark.parametrize("dialect", ["sqlite", "duckdb", "postgresql"])
@pytest.mark.parametrize(
    "declared", ["INT, b INT", "INT)", "INT; --", "INT DEFAULT (1)", "INT CHECK(0)", "'a'"]
)
def test_a_type_is_nothing_but_a_type(declared, dialect):
    assert rebuilt_type(declared, dialect) is None


@pytest.mark.parametrize(
    ("address", "expected", "hidden"),
    [
        ("postgresql://me:s%40cret@h:5432/d", "postgresql://me:***@h:5432/d", ["s@cret"]),
        ("postgresql://me:a@b/c?d#e:f@h/d", "postgresql://me:***@h/d", ["a@b/c?d#e:f"]),
        ("postgresql://h:1/d?password=a@b&c&user=me", "postgresql://h:1/d?password=***&user=me", ["a@b&c"]),
        ("postgresql://h/d?sslpassword=a", "postgresql://h/d?sslpassword=***", ["a"]),
        ("postgresql://me@h:5432/d", "postgresql://me@h:5432/d", []),
        ("postgresql://h:5432/d?user=me@work", "postgresql://h:5432/d?user=me@work", []),
        ("data/a:b@c.sqlite", "data/a:b@c.sqlite", []),
    ],
)
def test_an_address_is_shown_without_its_password(address, expected, hidden):
    assert (shown(address), passwords(address)) == (expected, hidden)


@pytest.mark.parametrize("address", ["mysql://me:secret@h/d", Path("postgresql://me:secret@h/d")])
def test_an_address_of_no_use_is_refused_without_its_password(address):
    with pytest.raises(GraphalikeError, match=r"me:\*\*\*@h/d"):
        output_format(address)


def test_a_source_goes_by_its_bytes_and_a_target_by_its_name(tmp_path):
    (tmp_path / "a.db").write_text("source,tDUCK\n1,2\n")
    (tmp_path / "b").write_bytes(b"SQLite format 3\0")
    assert [database_format(tmp_path / name) for name in ("a.db", "b", "absent", "")] == [
        None,
        "sqlite",
        None,
        None,
    ]
    assert [output_format(name) for name in ("a.DB", "a.duckdb", "a.db/", "a")] == [
        "sqlite",
        "duckdb",
        None,
        None,
    ]
