"""The statements that make a table. They trust the SQL in its fields, so it must come from `translation`.

`within` is the quoted name of a PostgreSQL schema and a point, or nothing.
"""

from collections.abc import Iterable

from graphalike.io.databases.sql.tokens import names, quoted
from graphalike.network.schema import Check, Column, ForeignKey, Index, Numbering, Table


def create_table(table: Table, constraints: Iterable[str] = (), within: str = "") -> str:
    body = ",\n    ".join([*map(column_clause, table.columns), *constraints])
    return f"CREATE TABLE {within}{quoted(table.name)} (\n    {body}\n) {', '.join(table.options)}".rstrip()


def column_clause(column: Column) -> str:
    return _joined(
        quoted(column.name),
        column.declared,
        column.collation and f"COLLATE {quoted(column.collation)}",
        column.generated and f"GENERATED ALWAYS AS ({column.generated}){' STORED' * column.stored}",
        "" if column.nullable else "NOT NULL",
        column.default and f"DEFAULT ({column.default})",
    )


def key_clauses(table: Table) -> list[str]:
    """The primary key and the UNIQUE constraints."""
    clauses, primary_key = [], table.primary_key
    for key in filter(lambda index: index.is_constraint, table.indexes):
        kind, parts = "UNIQUE", _parts(key)
        if key.columns == primary_key:
            kind, primary_key = "PRIMARY KEY", []
            parts += " AUTOINCREMENT" * (table.column(key.columns[0]).numbering is Numbering.AUTOINCREMENT)
        clauses.append(_joined(_named(key.name), f"{kind} ({parts})", _deferrable(key.initially)))
    return clauses


def foreign_key_clause(key: ForeignKey, within: str = "") -> str:
    return _joined(
        _named(key.name),
        f"FOREIGN KEY ({names(key.columns)})",
        f"REFERENCES {within}{quoted(key.parent)} ({names(key.references)})",
        key.on_delete and f"ON DELETE {key.on_delete}",
        key.on_update and f"ON UPDATE {key.on_update}",
        _deferrable(key.initially),
    )


def check_clause(check: Check) -> str:
    return _joined(_named(check.name), f"CHECK ({check.expression})")


def create_indexes(table: Table, within: str = "") -> list[str]:
    on = f"ON {within}{quoted(table.name)}"
    return [
        f"CREATE {'UNIQUE ' * index.unique}INDEX {quoted(index.name)} {on} ({_parts(index)})"
        for index in table.indexes
        if not index.is_constraint
    ]


def loaded(table: Table) -> list[str]:
    """The columns that the database does not compute."""
    return [column.name for column in table.columns if not column.generated]


def _parts(index: Index) -> str:
    return ", ".join(
        _joined(
            quoted(name),
            f"COLLATE {quoted(index.collations[name])}" if name in index.collations else "",
            "DESC" * (name in index.descending),
        )
        for name in index.columns
    )


def _named(name: str) -> str:
    return name and f"CONSTRAINT {quoted(name)}"


def _deferrable(initially: str) -> str:
    return initially and f"DEFERRABLE INITIALLY {initially}"


def _joined(*words: str) -> str:
    return " ".join(filter(None, words))
