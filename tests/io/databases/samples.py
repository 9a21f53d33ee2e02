"""Small databases, and the steps that tests of all three kinds share."""

import sqlite3
from contextlib import closing

import polars as pl

from graphalike.io.databases import output_format, read_database, write_database

SHOP = """
CREATE TABLE "sales rep" (
    id INTEGER PRIMARY KEY, boss INTEGER REFERENCES "sales rep" (id), "na""me; --" VARCHAR(30) NOT NULL UNIQUE
);
CREATE TABLE region (country VARCHAR(2), code INTEGER, size DOUBLE PRECISION, PRIMARY KEY (country, code));
CREATE TABLE sale (
    id BIGINT PRIMARY KEY, rep INTEGER NOT NULL REFERENCES "sales rep" (id), country VARCHAR(2), code INTEGER,
    price NUMERIC(8,2) DEFAULT 1.5, amount SMALLINT NOT NULL DEFAULT -1, total NUMERIC(10,2),
    state VARCHAR(5) DEFAULT 'it''s', paid BOOLEAN DEFAULT TRUE, day DATE,
    at_ TIMESTAMP DEFAULT CURRENT_TIMESTAMP,
    FOREIGN KEY (country, code) REFERENCES region (country, code),
    CONSTRAINT positive CHECK (price > 0 AND amount BETWEEN 1 AND 9),
    CONSTRAINT states CHECK (state IN ('new', 'it''s', '')),
    CONSTRAINT adds_up CHECK (total = price * amount)
);
CREATE TABLE "100% empty?" (id INTEGER PRIMARY KEY, sale BIGINT REFERENCES sale (id), note TEXT);
CREATE INDEX by_day ON sale (day, rep);
CREATE UNIQUE INDEX by_time ON sale (at_);
CREATE VIEW big AS SELECT * FROM sale;
INSERT INTO "sales rep" VALUES (3, NULL, 'x''); DROP TABLE sale; --');
INSERT INTO "sales rep" VALUES (2, 3, 'Zoë, "Z"\n\\.');
INSERT INTO "sales rep" VALUES (1, 2, '');
INSERT INTO region VALUES ('de', 1, 0.1), ('de', 2, NULL), ('fr', 1, 1e-30);
INSERT INTO sale VALUES
    (9000000000, 1, 'fr', 1, 2.25, 2, 4.5, 'new', TRUE, '2024-02-29', '2024-02-29 10:00:00'),
    (5, 3, NULL, NULL, 0.1, 1, 0.1, 'it''s', FALSE, NULL, '1969-12-31 23:59:59'),
    (6, 3, 'de', 2, NULL, 3, NULL, '', NULL, '2001-01-01', NULL);
"""


def query(address, sql):
    """Runs a script, or returns the rows of a SELECT or a PRAGMA."""
    format, is_query = output_format(address), sql.startswith(("SELECT", "PRAGMA"))
    if format == "sqlite":
        connection = sqlite3.connect(address)
    elif format == "duckdb":
        connection = __import__("duckdb").connect(str(address))
    else:
        connection = __import__("psycopg").connect(address, autocommit=True)
    with closing(connection):
        if is_query:
            return connection.execute(sql).fetchall()
        (connection.executescript if format == "sqlite" else connection.execute)(sql)
    return address


def write(schema, frames, address, **options):
    """In chunks of two rows."""

    def chunks(name):
        return frames[name].iter_slices(2) if frames[name].height else iter([frames[name]])

    return write_database(schema, chunks, address, output_format(address), **options)


def copy(source, target, **options):
    return write(*read_database(source), target, **options)


def contents(address):
    frames = read_database(address)[1]
    return {name: frame.cast({pl.Decimal: pl.Float64}).rows() for name, frame in frames.items()}


def keys(address):
    return {
        table.name: (
            [
                (column.name, column.nullable and column.name not in table.primary_key)
                for column in table.columns
            ],
            table.primary_key,
            sorted(table.unique),
            sorted((key.columns, key.parent, key.references) for key in table.foreign_keys),
            sorted(index.name for index in table.indexes if not index.is_constraint),
            len(table.checks),
        )
        for table in read_database(address)[0].tables
    }
