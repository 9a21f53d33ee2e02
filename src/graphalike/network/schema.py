"""The tables that a typed network came from, so that a sample can be written as the same tables."""

from dataclasses import dataclass, field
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


@dataclass(frozen=True)
class Column:
    name: str
    family: Family
    nullable: bool = True
    length: int | None = None
    """The most characters or bytes that it takes."""


@dataclass(frozen=True)
class ForeignKey:
    columns: list[str]
    parent: str
    references: list[str]
    """The parent's columns, in the order of `columns`."""
    edge_type: str = ""
    """Empty in a join table, and until the tables become a network."""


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
