"""Column types: what a declared one holds, whether it is safe to declare again, and the nearest elsewhere."""

import re
from dataclasses import replace

import polars as pl

from graphalike.io.databases.sql.tokens import literal, quoted, tokens_of
from graphalike.network.schema import Column, Family

MOST_DIGITS = 38
"""Of a decimal in Polars and DuckDB."""

_INTEGERS: dict[str, tuple[pl.DataType, int]] = {
    "tinyint": (pl.Int8(), 8),
    "smallint": (pl.Int16(), 16),
    "integer": (pl.Int32(), 32),
    "bigint": (pl.Int64(), 64),
    "hugeint": (pl.Int128(), 128),
    "utinyint": (pl.UInt8(), 16),
    "usmallint": (pl.UInt16(), 32),
    "uinteger": (pl.UInt32(), 64),
    "ubigint": (pl.UInt64(), 128),
}
_NAMES = {
    Family.INTEGER: ",".join(_INTEGERS),
    Family.DECIMAL: "decimal,numeric",
    Family.FLOAT: "real,float,double,double precision",
    Family.BOOLEAN: "boolean,bool",
    Family.TEXT: "text,varchar,character varying,character,char,bpchar,citext,name",
    Family.DATE: "date",
    Family.DATETIME: "datetime,timestamp,timestamptz,timestamp with time zone,timestamp without time zone,"
    "timestamp_s,timestamp_ms,timestamp_ns",
    Family.TIME: "time,time without time zone",
    Family.INTERVAL: "interval",
    Family.BINARY: "blob,bytea",
    Family.UUID: "uuid",
    Family.JSON: "json,jsonb",
    Family.OTHER: "int,bit,bit varying,money,inet,cidr,macaddr,macaddr8,xml,tsvector,tsquery,hstore,ltree,"
    "point,line,lseg,box,path,polygon,circle,int4range,int8range,numrange,tsrange,tstzrange,daterange,"
    "int4multirange,int8multirange,nummultirange,tsmultirange,tstzmultirange,datemultirange,oid,vector,"
    "uhugeint,bignum,varint,struct,map,union,enum,year to month,day,hour,minute,second",
}
_FAMILIES = {name: family for family, names in _NAMES.items() for name in names.split(",")}
TYPE_WORDS = frozenset(word.upper() for name in _FAMILIES for word in name.split())

# SQLite takes any words as a type, and goes by the first of these that they contain.
_AFFINITIES = {"int": Family.INTEGER, "char|clob|text": Family.TEXT, "real|floa|doub": Family.FLOAT}
_SQLITE_TYPE = re.compile(r"(?:[A-Za-z_][\w ]*(?:\([\d ]+(?:,[\d ]+)?\))?)?", re.ASCII)
_ENDS_A_TYPE = re.compile(
    r"(?i)\b(as|check|collate|constraint|default|deferrable|generated|not|null|primary|references|unique)\b"
)

_NEAREST = {  # in SQLite, DuckDB and PostgreSQL
    Family.BOOLEAN: ("BOOLEAN", "BOOLEAN", "BOOLEAN"),
    Family.DATE: ("DATE", "DATE", "DATE"),
    Family.DATETIME: ("DATETIME", "TIMESTAMP", "TIMESTAMP"),
    Family.TIME: ("TIME", "TIME", "TIME"),
    Family.INTERVAL: ("REAL", "INTERVAL", "INTERVAL"),
    Family.BINARY: ("BLOB", "BLOB", "BYTEA"),
    Family.UUID: ("TEXT", "UUID", "UUID"),
    Family.JSON: ("TEXT", "JSON", "JSONB"),
}


def described(name: str, declared: str, dialect: str, *, nullable: bool) -> Column:
    """The column as far as its type tells."""
    base = _base(declared)
    family = _FAMILIES.get(base, Family.OTHER)
    if family is Family.OTHER and dialect == "sqlite":
        family = next((each for part, each in _AFFINITIES.items() if re.search(part, base)), family)
    found = re.search(r"\( *(\d+) *(?:, *(-?\d+) *)?\)", declared)
    size, scale = (int(found[1]), int(found[2] or 0)) if found else (None, None)
    if (base, dialect) == ("money", "postgresql"):
        family, size, scale = Family.DECIMAL, 19, 2
    bits = _INTEGERS[base][1] if base in _INTEGERS else 32 if base in ("real", "float") else 64
    return Column(
        name,
        family,
        nullable,
        length=size if family is Family.TEXT else None,
        declared=declared,
        bits=64 if dialect == "sqlite" else bits,
        precision=size if family is Family.DECIMAL else None,
        scale=scale if family is Family.DECIMAL else None,
        zoned=base in ("timestamptz", "timestamp with time zone"),
    )


def integer_type(declared: str) -> pl.DataType:
    return _INTEGERS[_base(declared)][0]


def with_dtype(column: Column, dtype: pl.DataType) -> Column:
    """For a column that no database has declared."""
    if isinstance(dtype, pl.Decimal):
        return replace(column, precision=dtype.precision, scale=dtype.scale)
    bits = next((bits for each, bits in _INTEGERS.values() if each == dtype), 64)
    return replace(column, bits=max(bits, 32), zoned=bool(getattr(dtype, "time_zone", None)))


def rebuilt_type(declared: str, dialect: str) -> str | None:
    """The type for the dialect that declared it, or None if it might be more than a type."""
    if dialect == "sqlite":
        return declared if _SQLITE_TYPE.fullmatch(declared) and not _ENDS_A_TYPE.search(declared) else None
    pieces, depth = [], 0
    for token in tokens_of(declared, dialect):
        depth += (token.word in ("(", "[")) - (token.word in (")", "]"))
        is_size = depth > 0 and (token.kind == "number" or token.word in (",", "-"))
        if is_size or (token.word in (*TYPE_WORDS, "(", "[", ")", "]") and depth >= 0):
            pieces.append(token.text)
        elif depth > 0 and token.kind in ("text", "word", "name"):  # a label, or a field of a struct
            pieces.append((literal if token.kind == "text" else quoted)(token.value))
        else:
            return None
    return " ".join(pieces) if pieces and not depth else None


def nearest_type(column: Column, dialect: str) -> str:
    family, is_sqlite = column.family, dialect == "sqlite"
    if family is Family.INTEGER:
        widest = "HUGEINT" if dialect == "duckdb" else "NUMERIC(39)"
        widths = {8: "SMALLINT", 16: "SMALLINT", 32: "INTEGER", 64: "BIGINT"}
        return "INTEGER" if is_sqlite else widths.get(column.bits, widest)
    if family is Family.DECIMAL:
        scale = max(int(column.scale or 0), 0)
        digits = max(int(column.precision or MOST_DIGITS), scale)
        if dialect == "duckdb":
            return "DOUBLE" if column.scale is None or digits > MOST_DIGITS else f"DECIMAL({digits},{scale})"
        return f"NUMERIC({digits},{scale})" if column.precision else "NUMERIC"
    if family is Family.FLOAT:
        return "REAL" if is_sqlite or column.bits == 32 else "DOUBLE PRECISION"
    if family is Family.DATETIME and column.zoned and not is_sqlite:
        return "TIMESTAMPTZ"
    if family in _NEAREST:
        return _NEAREST[family][("sqlite", "duckdb", "postgresql").index(dialect)]
    return f"VARCHAR({int(column.length)})" if column.length else "TEXT"


def _base(declared: str) -> str:
    return " ".join(re.sub(r"\(.*\)", " ", declared.lower()).split())
