"""A schema's tables as one database can safely be given them. All SQL in the result is of our own making."""

from dataclasses import replace

from graphalike.io.databases.sql.column_translation import with_clauses, with_types
from graphalike.io.databases.sql.expressions import rebuilt
from graphalike.io.databases.sql.statements import check_clause
from graphalike.io.databases.sql.target import LONGEST_NAME, Chunks, Names, Target, key_of
from graphalike.io.databases.sql.tokens import folded, literal, quoted
from graphalike.network.schema import Check, Column, ForeignKey, Index, Schema, Table
from graphalike.runtime.errors import GraphalikeError, require

_ACTIONS = ("", "RESTRICT", "CASCADE", "SET NULL", "SET DEFAULT")
_TIMINGS = ("", "DEFERRED", "IMMEDIATE")
_OPTIONS = ("STRICT", "WITHOUT ROWID")

Typed = dict[str, dict[str, Column]]


def translated(schema: Schema, target: Target, chunks: Chunks) -> list[Table]:
    """What cannot be carried over is added to `target.lost`."""
    _require_sound(schema, target.dialect)
    longest = LONGEST_NAME if target.dialect == "postgresql" else None
    target.names = Names({folded(table.name) for table in schema.tables}, longest)
    typed = {table.name: with_types(table, schema.dialect, target, chunks) for table in schema.tables}
    tables = []
    for table in schema.tables:
        columns = {name: _like_parent(schema, typed, table, name, target) for name in typed[table.name]}
        own = Names(longest=longest)
        made = Table(
            table.name,
            with_clauses(table, columns, schema.dialect, target),
            table.primary_key,
            [_foreign_key(schema, table, key, own, target) for key in table.foreign_keys],
            indexes=_indexes(schema, table, target),
            options=[each for each in _OPTIONS if each in table.options and target.dialect == "sqlite"],
        )
        tables.append(replace(made, checks=_checks(table, made.columns, schema.dialect, own, target)))
    return tables


def _require_sound(schema: Schema, dialect: str) -> None:
    columns = {table.name: [column.name for column in table.columns] for table in schema.tables}
    for table in schema.tables:
        used = [(table.name, key) for key in (*table.candidate_keys, *(i.columns for i in table.indexes))]
        for key in table.foreign_keys:
            used += [(table.name, key.columns), (key.parent, key.references)]
            require(len(key.columns) == len(key.references), f"a key of {table.name} has ends of two sizes")
        for owner, names in [*used, (table.name, columns[table.name])]:
            require(names and set(names) <= set(columns.get(owner, ())), f"{table.name} lacks a column")
        for name in (table.name, *columns[table.name]):
            if dialect == "postgresql" and len(name.encode()) > LONGEST_NAME:
                raise GraphalikeError(
                    f"PostgreSQL would cut the name {name!r} to {LONGEST_NAME} bytes. "
                    "Shorten it in the source, or write a SQLite or DuckDB file."
                )


def _like_parent(schema: Schema, typed: Typed, table: Table, name: str, target: Target) -> Column:
    """A foreign key holds its parent's values, and databases differ in how alike the two types must be."""
    own, seen, at = typed[table.name][name], set(), (table.name, name)
    while at not in seen:
        seen.add(at)
        if key := next((key for key in schema.table(at[0]).foreign_keys if at[1] in key.columns), None):
            at = (key.parent, key.references[key.columns.index(at[1])])
    root = typed[at[0]][at[1]]
    may_differ = target.dialect == "sqlite" or (target.dialect == "postgresql" and root.family is own.family)
    is_home = may_differ and schema.dialect == target.dialect
    return replace(root, name=name, nullable=own.nullable, declared=(own if is_home else root).declared)


def _foreign_key(schema: Schema, table: Table, key: ForeignKey, names: Names, target: Target) -> ForeignKey:
    is_duckdb = target.dialect == "duckdb"
    actions, timings = (_ACTIONS[:2], _TIMINGS[:1]) if is_duckdb else (_ACTIONS, _TIMINGS)
    clauses = [
        ("ON DELETE", key.on_delete, actions),
        ("ON UPDATE", key.on_update, actions),
        ("INITIALLY", key.initially, timings),
    ]
    if lost := [f"{clause} {value}" for clause, value, allowed in clauses if value not in allowed]:
        target.lost.append(f"{' and '.join(lost)} of {key_of(table.name, key)}")
    columns, references = key.columns, key.references
    if is_duckdb:  # it wants the order of the parent's key
        keys = schema.table(key.parent).candidate_keys
        references = next((each for each in keys if sorted(each) == sorted(references)), references)
        columns = [key.columns[key.references.index(name)] for name in references]
    name = names.free(key.name) if target.dialect == "postgresql" else key.name
    kept = [value if value in allowed else "" for _, value, allowed in clauses]
    return ForeignKey(columns, key.parent, references, "", name, *kept)


def _indexes(schema: Schema, table: Table, target: Target) -> list[Index]:
    """With one for each key, and for whatever a foreign key refers to."""
    referred = [k.references for t in schema.tables for k in t.foreign_keys if k.parent == table.name]
    indexes = list(table.indexes)
    if table.primary_key and not any(i.is_constraint and i.columns == table.primary_key for i in indexes):
        indexes.insert(0, Index("", table.primary_key, unique=True, is_constraint=True))
    for key in (*table.unique, *referred):
        # DuckDB lets a foreign key refer to a constraint, and not to an index.
        needs_constraint = target.dialect == "duckdb" and key in referred
        alike = [index for index in indexes if index.unique and set(index.columns) == set(key)]
        if not any(index.is_constraint or not needs_constraint for index in alike):
            indexes.append(Index("", alike[0].columns if alike else key, unique=True, is_constraint=True))
    return [_index(table.name, index, schema.dialect, target) for index in indexes]


def _index(table: str, index: Index, source: str, target: Target) -> Index:
    is_sqlite, is_postgresql = target.dialect == "sqlite", target.dialect == "postgresql"
    name = index.name or ("" if index.is_constraint else f"{table}_index")
    kept = replace(
        index,
        name=target.names.free(name) if is_postgresql or not index.is_constraint else name,
        descending=index.descending if is_sqlite or (is_postgresql and not index.is_constraint) else [],
        collations={
            column: collation
            for column, collation in index.collations.items()
            if source == target.dialect and folded(collation) in ("binary", "nocase", "rtrim")
        },
        initially=index.initially if is_postgresql and index.initially in _TIMINGS else "",
    )
    if (kept.collations, kept.initially) != (index.collations, index.initially):
        target.lost.append(f"the options of the index {index.name or index.columns[0]!r} of {table}")
    return kept


def _checks(table: Table, columns: list[Column], source: str, names: Names, target: Target) -> list[Check]:
    kept = []
    for check in table.checks:
        expression = rebuilt(check.expression, [column.name for column in columns], source, target.dialect)
        name = names.free(check.name) if target.dialect == "postgresql" else check.name
        if expression and target.takes(columns, check_clause(Check(expression))):
            kept.append(Check(expression, name))
        else:
            target.lose_check(table.name, check, "which graphalike cannot restate safely here")
    return kept + [
        Check(f"{quoted(column.name)} IN ({', '.join(map(literal, column.labels))})")
        for column in columns
        if column.labels and column.declared == "TEXT"
    ]
