"""Tables for a typed plan that did not come from any: an `id` for each node, and keys for each edge."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import polars as pl

from graphalike.io.typed.to_tables import table_chunk
from graphalike.network import Kind
from graphalike.network.schema import Column, Family, ForeignKey, Schema, Table
from graphalike.runtime.arrays import Ints
from graphalike.sampling.plan import Edges
from graphalike.sampling.typed_plan import EdgePlan, NodePlan, TypedPlan

ID = "id"
_FAMILIES: dict[type, Family] = {
    pl.Boolean: Family.BOOLEAN,
    pl.Date: Family.DATE,
    pl.Datetime: Family.DATETIME,
    pl.Time: Family.TIME,
    pl.Duration: Family.INTERVAL,
    pl.Binary: Family.BINARY,
}


def with_tables(plan: TypedPlan) -> TypedPlan:
    """A plan with a schema. Nothing is drawn, so a new schema's columns have no family yet."""
    if plan.schema is not None:
        return plan
    free = _namer()
    table_of = {name: free(name) for name in plan.node_types}
    node_types, edge_types, tables = dict[str, NodePlan](), dict[str, EdgePlan](), dict[str, Table]()
    for name, nodes in plan.node_types.items():
        table = table_of[name]
        node_types[table] = _with_id(nodes)
        tables[table] = Table(table, _columns([ID], node_types[table].kinds), primary_key=[ID])
    for name, edges in plan.edge_types.items():
        name, child, parent = free(name), table_of[edges.source_type], table_of[edges.target_type]
        if edges.has_one_parent and edges.directed and not edges.kinds:
            column = _namer(column.name for column in tables[child].columns)(f"{name}_id")
            tables[child].columns.append(Column(column, Family.OTHER, edges.count < node_types[child].count))
            tables[child].foreign_keys.append(ForeignKey([column], parent, [ID], name))
        else:
            edges = _beside_ends(edges)
            keys = [ForeignKey(["source"], child, [ID]), ForeignKey(["target"], parent, [ID])]
            tables[name] = Table(name, _columns(["source", "target"], edges.kinds), [], keys, is_join=True)
        edge_types[name] = replace(edges, source_type=child, target_type=parent)
    return replace(plan, node_types=node_types, edge_types=edge_types, schema=Schema(list(tables.values())))


def schema_for(plan: TypedPlan) -> Schema:
    """The plan's own, or that of `with_tables`, with the families that the first rows show."""
    if plan.schema is not None:
        return plan.schema
    plan = with_tables(plan)
    assert plan.schema is not None

    def typed(table: Table) -> Table:
        dtypes = table_chunk(plan, table, 0).dtypes
        columns = [
            replace(column, family=family_of(dtype), zoned=bool(getattr(dtype, "time_zone", None)))
            for column, dtype in zip(table.columns, dtypes, strict=True)
        ]
        return replace(table, columns=columns)

    return Schema([typed(table) for table in plan.schema.tables])


def family_of(dtype: pl.DataType) -> Family:
    if dtype.is_numeric():
        return Family.INTEGER if dtype.is_integer() else Family.FLOAT
    return _FAMILIES.get(dtype.base_type(), Family.TEXT)


def _namer(taken: Iterable[str] = ()) -> Callable[[str], str]:
    """Gives each name underscores until it is new. Most databases take no notice of case."""
    seen = {"", *(name.casefold() for name in taken)}

    def free(name: str) -> str:
        name = next(new for k in range(len(seen) + 1) if (new := name + "_" * k).casefold() not in seen)
        seen.add(name.casefold())
        return name

    return free


def _columns(keys: list[str], kinds: Iterable[str]) -> list[Column]:
    return [Column(name, Family.OTHER, name not in keys) for name in dict.fromkeys([*keys, *kinds])]


def _with_id(nodes: NodePlan) -> NodePlan:
    free = _namer([ID])
    names = {name: free(name) for name in nodes.kinds}

    def ids(rows: Ints) -> pl.Series:
        return pl.Series(ID, rows, pl.Int64) if nodes.ids is None else nodes.ids.gather(rows).alias(ID)

    return replace(
        nodes,
        kinds={ID: Kind.IDENTIFIER, **{names[name]: kind for name, kind in nodes.kinds.items()}},
        attributes=lambda rows: pl.DataFrame([ids(rows), *nodes.attributes(rows).rename(names)]),
        keys=lambda column, rows: ids(rows),
    )


def _beside_ends(edges: EdgePlan) -> EdgePlan:
    free = _namer(["source", "target"])
    names = {name: free(name) for name in edges.kinds}

    def renamed(rows: Ints) -> Edges:
        drawn = edges.edges(rows)
        return replace(drawn, attributes=drawn.attributes.rename(names))

    return replace(edges, kinds={names[name]: kind for name, kind in edges.kinds.items()}, edges=renamed)
