"""The `graph.json` of a typed folder, or of a folder of tables that graphalike wrote."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, is_dataclass
from enum import Enum
from types import UnionType
from typing import TYPE_CHECKING, Any, get_args, get_origin, get_type_hints
from unicodedata import normalize

import polars as pl

from graphalike.io.headers import unused_name
from graphalike.io.record import Record, check_kinds, provenance_in
from graphalike.network import Schema
from graphalike.runtime.errors import GraphalikeError, unknown

if TYPE_CHECKING:
    from graphalike.sampling.typed_plan import TypedPlan

_LONGEST_STEM = 50  # characters, of up to four bytes
_SAFE = re.compile(r"[^\W_]([\w .-]*\w)?")
_RESERVED = re.compile(
    r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.(csv|tsv|txt|parquet|xlsx|gz|bz2|xz|zip|json|html)"
)


def typed_record(plan: "TypedPlan", format: str) -> Record:
    """Everything but the manifest, which `Draft.publish` adds. For text it draws each type's first chunk."""
    stems = file_stems([*plan.node_types, *plan.edge_types])
    record: Record = {"format": format, "nodes": plan.num_nodes, "edges": plan.expected_edges}
    record |= {"node_types": {}, "edge_types": {}}

    def entry(name: str, part: Any, first: Any) -> Record:
        about = {"kinds": dict(part.kinds), "count": part.count}
        if format != "parquet" and part.kinds:
            about["types"] = {column.name: str(column.dtype) for column in first(part.rows_of(0))}
        return about if stems[name] == name else about | {"file": stems[name]}

    for name, nodes in plan.node_types.items():
        record["node_types"][name] = entry(name, nodes, nodes.attributes)
    for name, edges in plan.edge_types.items():
        ends = {"source": edges.source_type, "target": edges.target_type, "directed": edges.directed}
        record["edge_types"][name] = ends | entry(name, edges, lambda rows, e=edges: e.edges(rows).attributes)
    if plan.schema is not None:
        record["schema"] = schema_to_json(plan.schema)
    return record | provenance_in(plan.provenance)


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """For each name, one that is safe on any disk, and that differs from the others in more than its case."""
    stems = {name: name for name in names}
    owners = {name.casefold(): name for name in reversed(stems) if _is_safe(name)}
    for name in (name for name in stems if owners.get(name.casefold()) != name):
        words = re.sub(r"\W+", "_", normalize("NFKC", name)).strip("_")[:_LONGEST_STEM].casefold()
        stems[name] = unused_name(words if _is_safe(words) else f"type_{words}".strip("_"), owners)
        owners[stems[name]] = name
    return stems


def dtypes_in(about: Mapping[str, Any]) -> dict[str, pl.DataType]:
    """Of the columns of one type, where CSV can hold them."""
    found = {column: _dtype_called(str(name)) for column, name in about.get("types", {}).items()}
    return {column: dtype for column, dtype in found.items() if dtype is not None}


def check_types(record: Record, path: str) -> None:
    nodes, edges = record.get("node_types"), record.setdefault("edge_types", {})
    for key, types in (("node_types", nodes), ("edge_types", edges)):
        if not isinstance(types, dict) or not all(isinstance(about, dict) for about in types.values()):
            raise GraphalikeError(
                f'{path}: "{key}" must map each name to an object, such as {{"User": {{}}}}.'
            )
        for name, about in types.items():
            check_kinds(about, "kinds", f"{path}, type {name!r}")
            for field, sort in (("file", str), ("types", dict), ("directed", bool), ("count", int)):
                if not isinstance(about.get(field, sort()), sort):
                    what = {str: "text", dict: "an object", bool: "true or false", int: "a number"}[sort]
                    raise GraphalikeError(f'{path}, type {name!r}: "{field}" must be {what}.')
    if not nodes:
        raise GraphalikeError(f'{path}: "node_types" is empty. Name at least one.')
    for name, about in edges.items():
        for end in ("source", "target"):
            if not isinstance(about.get(end), str):
                raise GraphalikeError(f'{path}: the edge type {name!r} needs "{end}", a node type\'s name.')
            if about[end] not in nodes:
                raise GraphalikeError(
                    f"{path}, edge type {name!r}: {unknown('node type', about[end], nodes)}"
                )


def schema_to_json(schema: Schema) -> Record:
    return asdict(schema)


def schema_from_json(data: Any, path: str) -> Schema:
    try:
        schema: Schema = _built(data, Schema)
    except (TypeError, ValueError, KeyError, AttributeError):
        raise GraphalikeError(
            f'{path}: "schema" is damaged, or from a newer graphalike. Upgrade, or write the folder again.'
        ) from None
    return schema


def _dtype_called(name: str) -> pl.DataType | None:
    if re.fullmatch(r"U?Int(8|16|32|64)|Float(32|64)|Boolean|String|Date|Time|Binary|Null", name):
        dtype: pl.DataType = getattr(pl, name)()
        return dtype
    if found := re.fullmatch(r"Datetime\(time_unit='([mun]s)', time_zone=(?:None|'(.+)')\)", name):
        unit: Any = found[1]
        return pl.Datetime(unit, found[2])
    if found := re.fullmatch(r"Duration\(time_unit='([mun]s)'\)", name):
        unit = found[1]
        return pl.Duration(unit)
    if found := re.fullmatch(r"Decimal\(precision=(\d\d?), scale=(\d\d?)\)", name):
        return pl.Decimal(int(found[1]), int(found[2]))
    return None


def _is_safe(name: str) -> bool:
    is_plain = len(name) <= _LONGEST_STEM and normalize("NFKC", name) == name
    return is_plain and bool(_SAFE.fullmatch(name)) and not _RESERVED.fullmatch(name)


def _built(data: Any, hint: Any) -> Any:
    origin, options = get_origin(hint) or hint, get_args(hint)
    if origin is UnionType:
        return data if isinstance(data, hint) else _built(data, options[0])
    if isinstance(origin, type) and is_dataclass(origin):
        hints = get_type_hints(origin)
        return origin(**{name: _built(item, hints[name]) for name, item in data.items()})
    if issubclass(origin, Enum):
        return origin(data)
    if not isinstance(data, origin):
        raise TypeError(hint)
    if origin is dict:
        return {key: _built(item, options[1]) for key, item in data.items()}
    return [_built(item, options[0]) for item in data] if origin is list else data
