"""What SQLite, DuckDB and PostgreSQL have in common, and what only a server has. One file, so one cluster."""

import traceback
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import count, product

import polars as pl
import pytest

import graphalike as ga
from graphalike import GraphalikeError
from graphalike.io.databases import FORMATS, check_target, read_database, refuse_source, write_database
from graphalike.network.schema import Check, Column, Family, ForeignKey, Index, Schema, Table
from tests.command_line import run
from tests.io.databases.samples import SHOP, contents, copy, keys, query, write
from tests.postgres import PASSWORD, cluster

NUMBERS = count()
each_format = pytest.mark.parametrize("format", FORMATS)


@pytest.fixture(scope="module")
def server():
    with cluster() as url:
        yield url


@pytest.fixture
def new(request, tmp_path):
    """Makes an empty place for a database: a path, or a schema other than public."""

    def place(format, script=None):
        name = f"s{next(NUMBERS)}"
        address = tmp_path / f"{name}.{format}"
        if format == "postgresql":
            url = query(f"{request.getfixturevalue('server')}/postgres", f"CREATE SCHEMA {name}")
            address = f"{url}?options=-csearch_path%3D{name}"
        return query(address, script) if script else address

    return place


def is_empty(address):
    if isinstance(address, str):
        return not query(address, "SELECT 1 FROM pg_tables WHERE schemaname = current_schema()")
    return not list(address.parent.glob(f"{address.name}*"))


@pytest.mark.parametrize(("first", "second"), list(product(FORMATS, repeat=2)))
def test_the_database_out_is_the_database_in(first, second, new, caplog):
    source, target = new(first, SHOP), new(second)
    assert copy(source, target)["left_out"] == ["the view 'big'"]
    assert "the view 'big'" in caplog.text
    assert contents(target) == contents(source)
    assert keys(target) == keys(source)
    if first == second:
        before, after = (read_database(each)[0].tables for each in (source, target))
        assert [(t.columns, t.foreign_keys, t.indexes) for t in after] == [
            (t.columns, t.foreign_keys, t.indexes) for t in before
        ]
    query(target, "INSERT INTO sale (id, rep, amount) VALUES (7, 1, 1)")
    row = read_database(target)[1]["sale"].row(2, named=True)
    assert (row["price"], row["state"], row["paid"]) == (Decimal("1.5"), "it's", True)
    for wrong in ("0, 'new'", "1, 'old'"):
        with pytest.raises(Exception, match=r"(?i)check constraint"):
            query(target, f"INSERT INTO sale (id, rep, at_, amount, state) VALUES (8, 1, NULL, {wrong})")


@each_format
def test_columns_arrive_with_their_types_and_rows_in_key_order(format, new):
    schema, frames = read_database(new(format, SHOP))
    narrow = (pl.Int64, pl.Int64) if format == "sqlite" else (pl.Int32, pl.Int16)
    assert frames["sale"].select("rep", "amount", "price", "paid", "day", "at_").dtypes == [
        *narrow,
        pl.Decimal(8, 2),
        pl.Boolean,
        pl.Date,
        pl.Datetime("us"),
    ]
    assert frames["sale"]["id"].to_list() == [5, 6, 9000000000]
    assert frames["sale"]["state"].to_list() == ["it's", "", "new"]
    assert frames["100% empty?"].dtypes[1:] == [pl.Int64, pl.String]
    assert schema.table("sale").unique == [["at_"]]


@each_format
def test_a_key_to_a_table_that_is_left_out_is_a_plain_column(format, new, caplog):
    source = new(format, SHOP)
    schema, frames = read_database(source, ["sale", "region"])
    assert sorted(frames) == ["region", "sale"]
    assert [key.parent for key in schema.table("sale").foreign_keys] == ["region"]
    assert "sale.rep refers to sales rep, which is not among the tables read" in caplog.text
    with pytest.raises(GraphalikeError, match="Did you mean 'sale'"):
        read_database(source, ["sael"])


@each_format
def test_a_check_that_the_rows_break_is_left_out_by_name(format, new):
    schema, frames = read_database(new("sqlite", SHOP))
    frames["sale"] = frames["sale"].with_columns(total=pl.lit(1.23456))
    lost = write(schema, frames, target := new(format))["left_out"]
    assert "'adds_up'" in lost[0]
    assert len(read_database(target)[0].table("sale").checks) == 2
    assert [float(total) for (total,) in query(target, "SELECT total FROM sale")] == [1.23] * 3


@each_format
@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("sale", {"rep": 99}),
        ("sales rep", {"boss": 99}),
        ("sale", {"id": 1}),
        ("sale", {"id": pl.lit(None, pl.Int64)}),
        ("sale", {"at_": datetime(2000, 1, 1)}),
        ("sale", {"amount": None}),
    ],
)
def test_broken_keys_leave_nothing_behind(format, table, change, new):
    schema, frames = read_database(new("sqlite", SHOP))
    frames[table] = frames[table].with_columns(**change)
    with pytest.raises(GraphalikeError, match="Nothing was written"):
        write(schema, frames, target := new(format))
    assert is_empty(target)


@each_format
def test_only_our_own_is_replaced_and_only_by_a_whole(format, new):
    schema, frames = read_database(new("sqlite", SHOP))
    theirs, ours = new(format, "CREATE TABLE mine (a INTEGER); INSERT INTO mine VALUES (1)"), new(format)
    with pytest.raises(GraphalikeError, match="not even --overwrite"):
        write(schema, frames, theirs, overwrite=True)
    assert contents(theirs) == {"mine": [(1,)]}
    write(schema, frames, ours)
    before = contents(ours)
    with pytest.raises(GraphalikeError, match="Use --overwrite"):
        check_target(ours, format, overwrite=False)
    with pytest.raises(GraphalikeError, match="is the source"):
        refuse_source(ours, ours)
    refuse_source(theirs, ours)

    def interrupted(name):
        yield frames[name]
        if name == "sale":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_database(schema, interrupted, ours, format, overwrite=True)
    assert contents(ours) == before
    copy(theirs, ours, overwrite=True)
    assert contents(ours) == {"mine": [(1,)]}


@each_format
def test_a_database_without_tables_may_be_used(format, new):
    target = new(format, "CREATE TABLE gone (a INTEGER); DROP TABLE gone")
    with pytest.raises(GraphalikeError, match="has no tables"):
        read_database(target)
    copy(source := new("sqlite", SHOP), target)
    assert contents(target) == contents(source)


@each_format
def test_cycles_between_tables_and_rows(format, new):
    source = new(
        "sqlite",
        """CREATE TABLE team (id INTEGER PRIMARY KEY, head INT REFERENCES person);
        CREATE TABLE person (id INTEGER PRIMARY KEY, team INT NOT NULL REFERENCES team,
            spouse INT REFERENCES person, mother INT REFERENCES person, father INT REFERENCES person);
        INSERT INTO team VALUES (1, 2);
        INSERT INTO person VALUES (1, 1, 2, 4, 3), (2, 1, 1, NULL, 1),
            (3, 1, NULL, 4, NULL), (4, 1, 4, NULL, NULL)""",
    )
    lost = copy(source, target := new(format))["left_out"]
    assert contents(target) == contents(source)
    expected = ["team (head)", "person (spouse)"] if format == "duckdb" else []
    assert [phrase.split(" from ")[1].split(" to ")[0] for phrase in lost] == expected
    assert sum(len(table.foreign_keys) for table in read_database(target)[0].tables) == 5 - len(expected)
    query(source, "UPDATE team SET head = 9")
    with pytest.raises(GraphalikeError, match="foreign key"):
        copy(source, new(format))


@pytest.mark.parametrize(("first", "second"), list(product(FORMATS, repeat=2)))
def test_numbering_goes_on_after_the_loaded_keys(first, second, new):
    script = {
        "sqlite": "CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, a INT)",
        "duckdb": "CREATE SEQUENCE s; CREATE TABLE t (id INTEGER PRIMARY KEY DEFAULT nextval('s'), a INT)",
        "postgresql": "CREATE TABLE t (id SERIAL PRIMARY KEY, a INT)",
    }[first]
    copy(new(first, f"{script}; INSERT INTO t VALUES (41, 0)"), target := new(second))
    query(target, "INSERT INTO t (a) VALUES (1)")
    assert contents(target) == {"t": [(41, 0), (42, 1)]}


@each_format
def test_generated_columns_are_computed_again(format, new):
    stored = "STORED" * (format != "duckdb")
    script = f"CREATE TABLE t (a INT, b INT GENERATED ALWAYS AS (abs(a) * 2) {stored}, c INT, CHECK (c > 0))"
    schema, frames = read_database(new(format, f"{script}; INSERT INTO t (a, c) VALUES (1, 5)"))
    assert frames["t"].rows() == [(1, 2, 5)]
    frames["t"] = frames["t"].with_columns(a=-4)
    assert write(schema, frames, target := new(format))["left_out"] == []
    assert contents(target) == {"t": [(-4, 8, 5)]}
    other = new("duckdb" if format == "sqlite" else "sqlite")
    assert write(schema, frames, other)["left_out"] == ["the generating expression of t.b"]


@each_format
def test_columns_that_no_database_declared(format, new):
    frame = pl.DataFrame(
        {
            "blob": [b"\0\xff", None],
            "clock": [time(1, 2, 3, 4), None],
            "span": [timedelta(days=-2, microseconds=5), None],
            "at": pl.Series([datetime(2020, 1, 1, 1), None]).dt.replace_time_zone("Europe/Berlin"),
            "list": [[1, 2], None],
            "kind": pl.Series(["a", None], dtype=pl.Categorical),
        }
    )
    families = (Family.BINARY, Family.TIME, Family.INTERVAL, Family.DATETIME, Family.TEXT, Family.TEXT)
    write(
        Schema([Table("t", list(map(Column, frame.columns, families)))]), {"t": frame}, target := new(format)
    )
    span = -172799.999995 if format == "sqlite" else frame["span"][0]
    row = (b"\0\xff", time(1, 2, 3, 4), span, datetime(2020, 1, 1), "[1,2]", "a")
    assert set(contents(target)["t"]) == {row, (None,) * 6}


@each_format
def test_nothing_in_a_schema_runs_as_code(format, new):
    extra = "CREATE TABLE extra (a INT)"
    columns = [
        Column("a", Family.INTEGER, declared=f"INT); {extra}; --", default=f"1)); {extra}; --"),
        Column("b", Family.TEXT, declared="TEXT, c TEXT", collation=f'C"); {extra}; --', default="version()"),
        Column("d", Family.DATE, declared="DATE", generated="(SELECT 1)", layout="%Q"),
        Column("e", Family.TEXT, declared=f'e"; {extra}; --', labels=[f"'); {extra}; --"]),
    ]
    table = Table(
        f't"; {extra}; --',
        columns,
        foreign_keys=[ForeignKey(["a"], "p", ["a"], name='"', on_delete=f"CASCADE); {extra}; --")],
        checks=[Check(f"a > 0)); {extra}; --"), Check("a IN (SELECT 1)")],
        indexes=[Index(f'i"; {extra}; --', ["a"], initially=f"DEFERRED; {extra}")],
        options=[f"; {extra}"],
    )
    rows = pl.DataFrame({"a": [1], "b": ["x"], "d": [date(2020, 1, 2)], "e": columns[3].labels})
    schema = Schema([table, Table("p", [Column("a", Family.INTEGER, declared="integer")], ["a"])], format)
    lost = write(schema, {table.name: rows, "p": rows.select("a")}, target := new(format))["left_out"]
    assert contents(target) == {"p": [(1,)], table.name: rows.rows()}
    assert len(lost) >= 10
    with pytest.raises(GraphalikeError, match="do not fit together"):
        write(replace(schema, tables=[table]), {table.name: rows}, new(format))


EXOTIC = {
    "duckdb": """CREATE TABLE t (id UUID PRIMARY KEY, mood ENUM('sad', 'o''k') DEFAULT 'sad', doc JSON,
        tags INTEGER[], span INTERVAL, clock TIME, zoned TIMESTAMPTZ, data BLOB, until DATE, big HUGEINT,
        pair STRUCT(a INTEGER, "b c" VARCHAR), name VARCHAR COLLATE NOCASE);
        INSERT INTO t VALUES ({}, '\\x00'::BLOB, 'infinity', 12345,
        {{'a': 1, 'b c': 'x y'}}, 'n')""",
    "postgresql": """CREATE TYPE "Mood" AS ENUM ('sad', 'o''k');
        CREATE TABLE t (id UUID PRIMARY KEY DEFAULT gen_random_uuid(), mood "Mood" DEFAULT 'sad', doc JSONB,
        tags INTEGER[], span INTERVAL, clock TIME, zoned TIMESTAMPTZ, data BYTEA, until DATE, big NUMERIC,
        host INET, name CHAR(3) COLLATE "POSIX" CHECK (name ~ '^[a-z]' AND name NOT LIKE 'x%'),
        n INT GENERATED ALWAYS AS IDENTITY, UNIQUE (n) DEFERRABLE INITIALLY DEFERRED);
        INSERT INTO t VALUES ({}, '\\x00', 'infinity', 1.125, '10.0.0.1', 'n')""",
}
EXOTIC_ROW = """'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'o''k', '{"a": 1}', ARRAY[1, 2], '1 day 2.5 seconds',
    '01:02:03.5', '2020-01-01 02:00:00+02'"""


@pytest.mark.parametrize("format", EXOTIC)
def test_unusual_types_come_back(format, new, caplog):
    schema, frames = read_database(source := new(format, EXOTIC[format].format(EXOTIC_ROW)))
    assert frames["t"].row(0)[4:9] == (
        timedelta(days=1, seconds=2.5),
        time(1, 2, 3, 500000),
        datetime(2020, 1, 1),
        b"\0",
        date(9999, 12, 31),
    )
    assert "t.until holds infinity" in caplog.text
    assert [column.family for column in schema.tables[0].columns[:3]] == ["uuid", "text", "json"]
    target = new(format)
    for overwrite in (False, True):
        assert copy(source, target, overwrite=overwrite)["left_out"] == []
    assert read_database(target)[0] == schema
    assert contents(target) == contents(source)
    for other in set(FORMATS) - {format}:
        lost = " ".join(copy(source, target := new(other))["left_out"])
        assert "of t.tags" in lost
        assert ("the default of t.id" in lost) == ((format, other) == ("postgresql", "sqlite"))
        assert contents(target)["t"][0][:2] == frames["t"].row(0)[:2]
    frames["t"] = frames["t"].with_columns(tags=pl.lit("no array"))
    assert write(schema, frames, new(format))["left_out"] == [
        "the type of t.tags, which made-up values do not fit"
    ]


def test_partitions_domains_and_what_else_a_server_has(new):
    source = new(
        "postgresql",
        """CREATE DOMAIN short AS VARCHAR(3) NOT NULL; CREATE DOMAIN code AS short;
        CREATE TABLE log (id INT PRIMARY KEY, code code) PARTITION BY RANGE (id);
        CREATE TABLE low PARTITION OF log FOR VALUES FROM (0) TO (5);
        CREATE TABLE rest PARTITION OF log DEFAULT;
        CREATE TABLE pg_class (log INT CONSTRAINT up REFERENCES log ON DELETE CASCADE DEFERRABLE);
        CREATE INDEX part ON log (code) WHERE id > 1; CREATE INDEX down ON log (code DESC, id);
        INSERT INTO log VALUES (7, 'b'), (1, 'a')""",
    )
    schema, frames = read_database(source)
    assert schema.table("log").column("code") == Column("code", Family.TEXT, False, 3, "character varying(3)")
    assert schema.left_out == [
        "the domain 'code'",
        "the domain 'short'",
        "the partitions of 'log'",
        "the partial index 'part'",
    ]
    frames["pg_class"] = pl.DataFrame({"log": [7, None, 1]})
    write(schema, frames, target := new("postgresql"))
    assert read_database(target)[0].tables == schema.tables
    assert contents(target) == {"log": [(1, "a"), (7, "b")], "pg_class": [(None,), (1,), (7,)]}


def test_a_view_of_the_user_stops_an_overwrite(new):
    copy(source := new("sqlite", SHOP), target := new("postgresql"))
    query(target, "CREATE VIEW mine AS SELECT id FROM sale")
    with pytest.raises(GraphalikeError, match="view mine depends"):
        copy(source, target, overwrite=True)
    assert len(query(target, "SELECT * FROM mine")) == 3


def test_a_server_is_read_in_one_snapshot(new, monkeypatch):
    from graphalike.io.databases.postgresql import source

    address, rows = new("postgresql", SHOP), source._rows
    before = contents(address)

    def meanwhile(*arguments):
        query(address, "DELETE FROM sale")
        return rows(*arguments)

    monkeypatch.setattr(source, "_rows", meanwhile)
    assert contents(address) == before


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://tester:{wrong}@{host}/postgres",
        "postgresql+psycopg://tester:{right}@{host}/absent",
        "postgres://tester@{host}/postgres?password={wrong}&sslmode=disable",
        "postgresql://tester:{wrong}%zz@{host}/postgres",
        "postgresql://tester:{right}@{host}/postgres?no_such_option=1",
        "postgresql://tester:{right}@{host}/postgres?options=-csearch_path%3Dabsent",
    ],
)
def test_no_error_shows_a_password(form, server):
    url = form.format(right=PASSWORD, wrong=f"{PASSWORD}x", host=server.rpartition("@")[2])
    for step in (lambda: read_database(url), lambda: check_target(url, "postgresql", overwrite=False)):
        with pytest.raises(GraphalikeError, match=r"\*\*\*") as caught:
            step()
        assert PASSWORD not in "".join(traceback.format_exception(caught.value))
    assert PASSWORD not in run("describe", url, expect=2).err


def test_a_sample_keeps_money_and_ranges_and_names_what_it_leaves_empty(new, caplog):
    source = new(
        "postgresql",
        """CREATE TYPE meal AS ENUM ('lunch', 'tea');
        CREATE TABLE stay (id serial PRIMARY KEY, price money, during tstzrange NOT NULL, tags text[],
            meals meal[] DEFAULT '{tea}');
        INSERT INTO stay (price, during, tags)
        SELECT (1000 + i * 1.25)::money, tstzrange(now(), now() + i * interval '1h'), ARRAY['t' || i]
        FROM generate_series(1, 60) i""",
    )
    ga.fit(source).sample(seed=1).write(target := new("postgresql"))
    types = "SELECT DISTINCT pg_typeof(price)::text, pg_typeof(during)::text FROM stay"
    assert query(target, types) == [("money", "tstzrange")]
    assert query(target, "SELECT count(*) FROM stay WHERE price::numeric BETWEEN 990 AND 1090") == [(60,)]
    assert query(target, "SELECT count(*) FROM stay WHERE 'tea' = ANY(meals)") == [(60,)]
    for name in ("during", "tags"):
        assert f"No values like those of stay.{name} can be made up" in caplog.text


def test_intervals_are_compared_with_the_seconds_that_sqlite_holds(new):
    source = new(
        "duckdb", "CREATE TABLE run AS SELECT i AS id, to_minutes(i % 40) AS took FROM range(80) t(i)"
    )
    ga.read(source).write(target := new("sqlite"))
    assert ga.compare(source, target).error == 0
