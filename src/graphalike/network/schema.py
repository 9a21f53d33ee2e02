"""The tables that a typed network came from, so that a sample can be written as the same tables.

A schema may come from anybody's model file. The fields that hold SQL are in the schema's dialect, and
`io.databases` rebuilds each from an allow-list before a database sees it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum


class Family(StrEnum):
    """What a column's type holds, in any database."""

    INTEGER = "integer"
    DECIMAL = "decimal"
    FLOAT = "float"
    BOOLEAN = "boolean"
    TEXT = "text"
    DATE = "date"
    DATETIME = "datetime"
    TIME = "time"
    INTERVAL = "interval"
    BINARY = "binary"
    UUID = "uuid"
    JSON = "json"
    OTHER = "other"


class Numbering(StrEnum):
    """How the database numbers a new row."""

    NONE = ""
    ROWID = "rowid"
    AUTOINCREMENT = "autoincrement"
    SEQUENCE = "sequence"
    BY_DEFAULT = "by default"
    ALWAYS = "always"


@dataclass(frozen=True)
class Column:
    name: str
    family: Family
    nullable: bool = True
    length: int | None = None
    """The most characters or bytes that it takes."""
    declared: str = ""
    """The type in SQL, or the name of an enum."""
    bits: int = 64
    """Of a float, or of the smallest signed integer that holds every value of the type."""
    precision: int | None = None
    scale: int | None = None
    zoned: bool = False
    """Whether the type has a time zone. The values are in UTC."""
    layout: str = ""
    """How SQLite's text spells a date or time, as a `strftime` format."""
    labels: list[str] = field(default_factory=list)
    """Of an enum."""
    collation: str = ""
    default: str = ""
    generated: str = ""
    """The expression that computes it."""
    stored: bool = False
    """Whether the computed value is kept on disk."""
    numbering: Numbering = Numbering.NONE
    sequence: str = ""


@dataclass(frozen=True)
class ForeignKey:
    columns: list[str]
    parent: str
    references: list[str]
    """The parent's columns, in the order of `columns`."""
    edge_type: str = ""
    """Empty in a join table, and until the tables become a network."""
    name: str = ""
    on_delete: str = ""
    """Such as CASCADE. Empty for NO ACTION."""
    on_update: str = ""
    initially: str = ""
    """DEFERRED or IMMEDIATE, if it is deferrable."""


@dataclass(frozen=True)
class Check:
    expression: str
    name: str = ""


@dataclass(frozen=True)
class Index:
    """An index, or the name and options of a primary key or a UNIQUE constraint."""

    name: str
    columns: list[str]
    unique: bool = False
    is_constraint: bool = False
    descending: list[str] = field(default_factory=list)
    collations: dict[str, str] = field(default_factory=dict)
    """Where they are not the column's own."""
    initially: str = ""


@dataclass(frozen=True)
class Table:
    """A node type of the same name. A join table is an edge type, from its first key's parent to its
    second's. The type's attributes are all columns that are in no foreign key, the table's own key too."""

    name: str
    columns: list[Column]
    primary_key: list[str] = field(default_factory=list)
    foreign_keys: list[ForeignKey] = field(default_factory=list)
    unique: list[list[str]] = field(default_factory=list)
    """Sets of columns in which no two rows agree, by a constraint or an index, beside the primary key."""
    is_join: bool = False
    checks: list[Check] = field(default_factory=list)
    indexes: list[Index] = field(default_factory=list)
    options: list[str] = field(default_factory=list)
    """SQLite's STRICT and WITHOUT ROWID."""

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @property
    def candidate_keys(self) -> list[list[str]]:
        return [key for key in (self.primary_key, *self.unique) if key]

    @property
    def own_columns(self) -> list[Column]:
        borrowed = {name for key in self.foreign_keys for name in key.columns}
        return [column for column in self.columns if column.name not in borrowed]


@dataclass(frozen=True)
class Schema:
    """Plain data, which a model file holds."""

    tables: list[Table]
    dialect: str = ""
    """sqlite, duckdb or postgresql; empty for a folder of tables."""
    left_out: list[str] = field(default_factory=list)
    """What the source had that no sample gets, such as "the trigger 'audit'"."""

    def table(self, name: str) -> Table:
        return next(table for table in self.tables if table.name == name)

    def with_column_names(self, names: Mapping[str, Mapping[str, str]]) -> "Schema":
        """`names` has each table's new names by its old ones. Expressions in SQL stay as they are."""

        def renamed(table: Table) -> Table:
            def new(columns: list[str], owner: str = table.name) -> list[str]:
                return [names.get(owner, {}).get(column, column) for column in columns]

            def index(old: Index) -> Index:
                collations = dict(zip(new(list(old.collations)), old.collations.values(), strict=True))
                return replace(
                    old, columns=new(old.columns), descending=new(old.descending), collations=collations
                )

            return replace(
                table,
                columns=[replace(column, name=new([column.name])[0]) for column in table.columns],
                primary_key=new(table.primary_key),
                foreign_keys=[
                    replace(key, columns=new(key.columns), references=new(key.references, key.parent))
                    for key in table.foreign_keys
                ],
                unique=list(map(new, table.unique)),
                indexes=list(map(index, table.indexes)),
            )

        return replace(self, tables=list(map(renamed, self.tables)))
