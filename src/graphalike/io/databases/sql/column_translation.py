"""A table's columns, with types, defaults and expressions that are safe in the target's dialect."""

import re
from dataclasses import replace

from graphalike.io.databases.sql.expressions import rebuilt
from graphalike.io.databases.sql.target import Chunks, Target
from graphalike.io.databases.sql.tokens import literal, quoted
from graphalike.io.databases.sql.types import nearest_type, rebuilt_type, with_dtype
from graphalike.io.databases.values import plain
from graphalike.network.schema import Column, Family, Numbering, Table

_TRUTHS = {"0": "FALSE", "'0'": "FALSE", "'f'": "FALSE", "1": "TRUE", "'1'": "TRUE", "'t'": "TRUE"}


def with_types(table: Table, source: str, target: Target, chunks: Chunks) -> dict[str, Column]:
    """By name, each column with a type and no other SQL."""
    columns = table.columns
    if not source:
        dtypes = next(iter(chunks(table.name))).schema
        columns = [with_dtype(column, dtypes[column.name]) for column in columns]
    typed = {column.name: _with_type(table.name, column, source, target) for column in columns}
    # A model draws these as text, and knows nothing of their grammar.
    doubtful = {
        name
        for name, column in typed.items()
        if (column.labels or column.family in (Family.OTHER, Family.JSON)) and column.declared != "TEXT"
    }
    for chunk in chunks(table.name) if doubtful and target.dialect != "sqlite" else ():
        for name in sorted(doubtful):
            if not target.casts(plain(chunk[name], typed[name]), typed[name].declared):
                target.lost.append(f"the type of {table.name}.{name}, which made-up values do not fit")
                typed[name] = replace(typed[name], declared="TEXT", family=Family.TEXT, labels=[])
                doubtful.remove(name)
    return typed


def with_clauses(table: Table, typed: dict[str, Column], source: str, target: Target) -> list[Column]:
    """With each collation, default, numbering and generating expression that the target takes."""
    keyed = {
        name for key in (*table.candidate_keys, *(k.columns for k in table.foreign_keys)) for name in key
    }
    columns = dict(typed)
    for real in table.columns:
        name, where = real.name, f"{table.name}.{real.name}"
        options = {
            "collation": real.collation,
            "default": real.default and _default(real, source, target.dialect),
            # A key that the database computes may not be the one that other rows refer to.
            "generated": real.generated
            and source == target.dialect
            and name not in keyed
            and rebuilt(real.generated, list(typed), source, source),
        }
        for option in filter(lambda option: getattr(real, option), options):
            trial = replace(columns[name], **{option: options[option]})  # type: ignore[arg-type]
            beside = [c for c in columns.values() if c.name != name] if option == "generated" else []
            if options[option] and target.takes([*beside, trial]):
                columns[name] = trial
            else:
                target.lost.append(f"the {option.replace('generated', 'generating expression')} of {where}")
        if real.numbering:
            columns[name] = _numbered(table, real, columns[name], target)
    return list(columns.values())


def enum_type(column: Column, source: str, target: Target) -> str | None:
    if target.dialect == "duckdb":
        return f"ENUM({', '.join(map(literal, column.labels))})"
    return target.within + quoted(column.declared) if source == target.dialect == "postgresql" else None


def _with_type(table: str, column: Column, source: str, target: Target) -> Column:
    bare = replace(column, collation="", default="", generated="", numbering=Numbering.NONE, sequence="")
    nearest = replace(bare, declared=nearest_type(column, target.dialect))
    if column.labels:
        return replace(bare, declared=enum_type(column, source, target) or "TEXT")
    is_home = source == target.dialect
    declared = rebuilt_type(column.declared, source) if is_home else None
    if declared is not None and target.takes([replace(bare, declared=declared)]):
        return replace(bare, declared=declared)
    if is_home and source == "postgresql" and column.declared.endswith("[]"):  # of an enum or a domain
        nearest = replace(bare, declared="TEXT[]")
    if column.declared and (is_home or column.family is Family.OTHER):
        target.lost.append(
            f"the type {column.declared!r} of {table}.{column.name}, which is {nearest.declared}"
        )
    return nearest


def _default(column: Column, source: str, target: str) -> str | None:
    if source == "sqlite" and re.fullmatch(r"(?i)(?!null|true|false|current_)[a-z_]\w*", column.default):
        return literal(column.default)  # SQLite takes a bare word for text
    default = rebuilt(column.default, [], source, target)
    if default and source != target and column.family is Family.BOOLEAN:
        return _TRUTHS.get(default, default)
    return default


def _numbered(table: Table, real: Column, column: Column, target: Target) -> Column:
    is_implied = real.numbering is Numbering.ROWID
    is_own = all(column.name not in key.columns for key in table.foreign_keys)
    if target.dialect == "sqlite" and table.primary_key == [column.name]:
        return replace(column, numbering=real.numbering)
    if target.dialect == "sqlite" or column.family is not Family.INTEGER or (is_implied and not is_own):
        target.lost += [f"the numbering of {table.name}.{column.name}"] * (not is_implied)
        return column
    if target.dialect == "duckdb" or real.numbering is Numbering.SEQUENCE:
        sequence = target.names.free(real.sequence or f"{table.name}_{column.name}_seq")
        return replace(column, numbering=Numbering.SEQUENCE, sequence=sequence, default="")
    numbering = Numbering.ALWAYS if real.numbering is Numbering.ALWAYS else Numbering.BY_DEFAULT
    return replace(column, numbering=numbering, nullable=False, default="")
