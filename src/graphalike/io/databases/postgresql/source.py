"""List and read the tables of a PostgreSQL schema, in one read-only snapshot."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from io import BytesIO
from typing import Any

import polars as pl

from graphalike.io.databases.catalog import Catalog, with_default, with_indexes
from graphalike.io.databases.postgresql.driver import MARK, NOT_OF_AN_EXTENSION, cause_of, driver, transaction
from graphalike.io.databases.sql.tokens import quoted
from graphalike.io.databases.sql.types import described
from graphalike.io.databases.values import as_text, from_text
from graphalike.io.storage.passwords import shown
from graphalike.network.schema import Check, Column, Family, ForeignKey, Index, Numbering, Table
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note

_ACTIONS = {"a": "", "r": "RESTRICT", "c": "CASCADE", "n": "SET NULL", "d": "SET DEFAULT"}
_IDENTITIES = {"a": Numbering.ALWAYS, "d": Numbering.BY_DEFAULT}

_HERE = "(SELECT oid FROM pg_namespace WHERE nspname = current_schema())"
_RELATIONS = f"""SELECT * FROM pg_class c
    WHERE relnamespace = {_HERE} AND NOT relispartition AND {NOT_OF_AN_EXTENSION.format("c")}"""
_TABLES = f"""SELECT oid, relname, relkind, row_security_active(oid) FROM ({_RELATIONS}) c
    WHERE relkind IN ('r', 'p') ORDER BY relname"""
_LEFT_OUT = f"""WITH c AS ({_RELATIONS})
    SELECT '', CASE relkind WHEN 'f' THEN 'foreign table' ELSE 'view' END, relname::text
        FROM c WHERE relkind IN ('v', 'm', 'f')
    UNION SELECT relname, 'partitions of', relname FROM c WHERE relkind = 'p'
    UNION SELECT relname, 'inheritance of', relname FROM c JOIN pg_inherits ON inhrelid = c.oid
    UNION SELECT relname, 'grants on', relname FROM c WHERE relkind IN ('r', 'p') AND relacl IS NOT NULL
    UNION SELECT relname, 'comments on', relname FROM c JOIN pg_description ON objoid = c.oid
        WHERE relkind IN ('r', 'p') AND description <> '{MARK}'
    UNION SELECT relname, 'trigger', tgname FROM c JOIN pg_trigger ON tgrelid = c.oid WHERE NOT tgisinternal
    UNION SELECT relname, 'policy', polname FROM c JOIN pg_policy ON polrelid = c.oid
    UNION SELECT relname, 'rule', rulename FROM c JOIN pg_rewrite ON ev_class = c.oid WHERE ev_type <> '1'
    UNION SELECT '', 'domain', typname FROM pg_type t
        WHERE typnamespace = {_HERE} AND typtype = 'd' AND {NOT_OF_AN_EXTENSION.format("t")}
    UNION SELECT '', 'function', proname FROM pg_proc p
        WHERE pronamespace = {_HERE} AND {NOT_OF_AN_EXTENSION.format("p")}
    ORDER BY 2, 3"""
# A domain stands for the type that it is built on, perhaps by way of other domains.
_COLUMNS = """SELECT attname, format_type(t.oid, base.typmod), attnotnull OR base.required, attidentity,
        attgenerated, pg_get_expr(adbin, adrelid), t.typname,
        (SELECT collname FROM pg_collation WHERE oid = attcollation AND oid <> t.typcollation),
        ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder)
    FROM pg_attribute
    CROSS JOIN LATERAL (
        WITH RECURSIVE chain(oid, typmod, required) AS (
            SELECT atttypid, atttypmod, false
            UNION SELECT typbasetype, typtypmod, required OR typnotnull
                FROM chain JOIN pg_type USING (oid) WHERE typtype = 'd'
        ) SELECT * FROM chain
    ) base
    JOIN pg_type t ON t.oid = base.oid AND t.typtype <> 'd'
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
    WHERE attrelid = %s AND attnum > 0 AND NOT attisdropped ORDER BY attnum"""
_NAMES = """ARRAY(SELECT attname::text FROM unnest({}) WITH ORDINALITY AS key(number, place)
    JOIN pg_attribute ON attrelid = {} AND attnum = number ORDER BY place)"""
_INITIALLY = "CASE WHEN condeferred THEN 'DEFERRED' WHEN condeferrable THEN 'IMMEDIATE' ELSE '' END"
_CHECKS = """SELECT pg_get_expr(conbin, conrelid), conname FROM pg_constraint
    WHERE conrelid = %s AND contype = 'c' ORDER BY conname"""
_FOREIGN_KEYS = f"""SELECT {_NAMES.format("conkey", "conrelid")},
        CASE WHEN relnamespace = connamespace THEN relname::text
            ELSE relnamespace::regnamespace || '.' || relname END,
        {_NAMES.format("confkey", "confrelid")}, conname, confdeltype, confupdtype, {_INITIALLY}
    FROM pg_constraint JOIN pg_class ON pg_class.oid = confrelid
    WHERE conrelid = %s AND contype = 'f' AND conparentid = 0 ORDER BY conkey, conname"""
_INDEXES = f"""SELECT relname, {_NAMES.format("(indkey::int2[])[:indnkeyatts - 1]", "indrelid")}, indisunique,
        contype, {_INITIALLY}, indoption::int2[],
        CASE WHEN contype = 'x' THEN 'exclusion constraint' WHEN indpred IS NOT NULL THEN 'partial index'
            WHEN indexprs IS NOT NULL THEN 'expression index'
            WHEN amname <> 'btree' THEN amname || ' index' END,
        pg_get_indexdef(indexrelid) ~ ' (INCLUDE|NULLS|COLLATE) |_ops[ ,)]'
    FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid JOIN pg_am ON pg_am.oid = relam
    LEFT JOIN pg_constraint ON conindid = indexrelid AND conrelid = indrelid AND contype IN ('p', 'u', 'x')
    WHERE indrelid = %s AND indisvalid ORDER BY NOT indisprimary, relname"""


@contextmanager
def opened(url: str) -> Iterator[Catalog]:
    failure = driver().Error
    try:
        with transaction(url, read_only=True) as (connection, schema):
            yield _catalog(connection, schema)
    except failure as error:
        raise GraphalikeError(
            f"Cannot read {shown(url)}: {cause_of(error, url)}. Check the user's rights, or choose --tables."
        ) from None


def _catalog(connection: Any, schema: str) -> Catalog:
    tables = connection.execute(_TABLES).fetchall()
    facts = {name: rest for _, name, *rest in tables}
    catalog = Catalog(lambda table: _rows(connection, schema, table, *facts[table.name]))
    for entry in connection.execute(_LEFT_OUT).fetchall():
        catalog.leave_out(*entry)
    catalog.tables = [_table(connection, oid, name, catalog) for oid, name, *_ in tables]
    catalog.tables = [table for table in catalog.tables if table.columns]
    return catalog


def _table(connection: Any, oid: int, name: str, catalog: Catalog) -> Table:
    def about(query: str) -> list[Any]:
        return list(connection.execute(query, [oid]).fetchall())

    keys = [
        ForeignKey(columns, parent, references, "", key, _ACTIONS[delete], _ACTIONS[update], initially)
        for columns, parent, references, key, delete, update, initially in about(_FOREIGN_KEYS)
    ]
    indexes, primary_key = [], list[str]()
    for index, columns, unique, kind, initially, flags, unusual, has_options in about(_INDEXES):
        if unusual or has_options:
            catalog.leave_out(name, unusual or "options of the index", index)
        if not unusual:
            descending = [column for column, flag in zip(columns, flags, strict=True) if flag & 1]
            indexes.append(Index(index, columns, unique, bool(kind), descending, initially=initially))
            primary_key = columns if kind == "p" else primary_key
    checks = [Check(*facts) for facts in about(_CHECKS)]
    table = Table(name, [_column(*facts) for facts in about(_COLUMNS)], primary_key, keys, checks=checks)
    return with_indexes(table, indexes)


def _column(
    name: str,
    declared: str,
    required: bool,
    identity: str,
    generated: str,
    expression: str | None,
    type_name: str,
    collation: str | None,
    labels: list[str],
) -> Column:
    column = replace(
        described(name, declared, "postgresql", nullable=not required),
        collation=collation or "",
        numbering=_IDENTITIES.get(identity, Numbering.NONE),
    )
    if labels:
        column = replace(column, family=Family.TEXT, declared=type_name, labels=labels)
    if generated:
        return replace(column, generated=expression or "", stored=generated == "s")
    return with_default(column, expression)


def _rows(
    connection: Any, schema: str, table: Table, kind: str, is_filtered: bool
) -> tuple[Table, pl.DataFrame]:
    if is_filtered:
        note(f"Row-level security may hide rows of {table.name} from this user. Only the others are read.")
    selected = ", ".join(as_text(column, "encode({}, 'hex')") for column in table.columns)
    source = f"{'ONLY ' * (kind == 'r')}{quoted(schema)}.{quoted(table.name)}"
    # The first column keeps a row of one NULL from being an empty line.
    statement = f"COPY (SELECT 0, {selected} FROM {source}) TO STDOUT (FORMAT csv, FORCE_QUOTE *)"
    data, types = BytesIO(), {f"c{at}": pl.String for at in range(len(table.columns) + 1)}
    data.write(",".join(types).encode() + b"\n")
    with connection.cursor().copy(statement) as copy:
        data.writelines(copy)
    data.seek(0)
    text = pl.read_csv(data, schema=types).drop("c0")
    # A server gives rows in any order.
    return from_text(table, text if table.primary_key else text.sort(text.columns))
