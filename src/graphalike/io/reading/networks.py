"""Read a network from whatever holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import polars as pl

from graphalike.io.cleaning.assembly import assemble
from graphalike.io.cleaning.events import assemble_events
from graphalike.io.databases import database_format
from graphalike.io.databases.reading import read_database
from graphalike.io.libraries import library_of
from graphalike.io.libraries.frames import table_of
from graphalike.io.libraries.igraph import from_igraph
from graphalike.io.libraries.networkx import from_networkx
from graphalike.io.libraries.pyg import from_pyg
from graphalike.io.libraries.scipy import from_scipy
from graphalike.io.libraries.temporal_data import from_temporal_data, is_temporal_data
from graphalike.io.raw import Choices, RawNetwork, Role, Table
from graphalike.io.reading.files import refuse_sheet
from graphalike.io.reading.folders import network_at, table_at
from graphalike.io.storage.places import Address, place_of
from graphalike.io.storage.url import Url
from graphalike.io.typed.options import names_in, not_for
from graphalike.io.typed.reading import read_typed
from graphalike.network import EventStream, Network, TypedNetwork
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.wording import listed

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_DATE_ORDERS = ("dmy", "mdy")


def read(
    path: str | PathLike[str] | Any,
    *,
    nodes: str | PathLike[str] | Any = None,
    memberships: str | PathLike[str] | Any = None,
    directed: bool | None = None,
    source: str | None = None,
    target: str | None = None,
    weight: str | None = None,
    time: str | None = None,
    attributes: str | Sequence[str] | None = None,
    kinds: Mapping[str, str] | None = None,
    count_repeats: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    two_mode: bool | None = None,
    tables: str | Sequence[str] | None = None,
    keys: str | Sequence[str] | Mapping[str, str | None] | None = None,
    events: bool | None = None,
) -> Network | Any:
    """Read a network and clean it into a simple graph: self-loops go, and repeated pairs merge.

    `path` is a network folder, a file in any format we read, or `-` for standard input. It may
    also be a NetworkX or igraph graph, a SciPy matrix, a Polars or pandas edge table, or PyTorch
    Geometric `Data`. `nodes` and `memberships` are tables, as paths or data frames. Any path
    may be an fsspec URL, such as `s3://bucket/edges.csv`.

    `source`, `target`, `weight` and `time` name columns. `attributes` lists the attributes to keep,
    and `kinds` overrules the guess of a column's kind: category, number, time or identifier.
    `count_repeats` weighs each pair by its number of rows. `encoding`, `decimal` ("point" or
    "comma") and `date_order` ("dmy" or "mdy") settle what a text file leaves open. `sheet` names a
    workbook's sheet of edges. `two_mode` says if sources and targets are different sorts of node,
    such as users and films, even where their ids are the same.

    `events=True` gives an `EventStream`, which keeps every row as an event at its `time`. So do a folder
    with an `events` table, unless `events=False` asks for the plain network.

    A typed folder, a SQLite or DuckDB file, a PostgreSQL URL, a folder of tables, a dict of data frames
    and `HeteroData` give a `TypedNetwork`, which keeps self-loops and repeated pairs. There a column is
    called `TABLE.COL`, `tables` lists the tables to read, and `keys` adds or overrules foreign keys:
    `["orders.buyer=customers.id"]`.
    """
    if decimal not in (None, *_DECIMAL_MARKS, *_DECIMAL_MARKS.values()):
        raise unknown("decimal mark", str(decimal), _DECIMAL_MARKS)
    if date_order not in (None, *_DATE_ORDERS):
        raise unknown("date order", str(date_order), _DATE_ORDERS)
    mark = decimal and _DECIMAL_MARKS.get(decimal, decimal)
    columns = (source, target, weight, time, attributes, kinds)
    choices = Choices(directed, *columns, count_repeats, encoding, mark, date_order, sheet, two_mode)
    choices = replace(choices, tables=tables, keys=keys or None, nodes=nodes, memberships=memberships)
    choices = replace(choices, events=events if events is None else bool(events))
    if events and isinstance(path, str | PathLike | Url) and database_format(path):
        path, tables, choices = _only_table(path, tables), None, replace(choices, tables=None)
    if (typed := read_typed(path, choices)) is not None:
        return typed
    if tables is not None or keys:
        raise not_for(
            "a plain network, only to a database or a folder of tables", "key" if keys else "tables"
        )
    given = _table(nodes, "nodes", choices), _table(memberships, "memberships", choices)
    raw = _raw(path, choices).with_tables(*given)
    return (assemble_events if events or (raw.is_log and events is None) else assemble)(raw, choices)


def as_network(anything: Any) -> Network:
    """For what takes no typed network and no events."""
    network = as_any_network(anything)
    if isinstance(network, EventStream):
        raise GraphalikeError(
            "This does not apply to a log of events: it needs a plain network. For the graph of the log's "
            "pairs, use --no-events, or .merged() in Python."
        )
    if isinstance(network, TypedNetwork):
        raise GraphalikeError(
            "This does not apply to a typed network or a database: it needs one type of node and of edge. "
            "For those, use mimic, fit, sample, describe and compare, with the model twin."
        )
    return network


def as_any_network(anything: Any) -> Network | TypedNetwork | EventStream:
    """A network as it is, and anything else through `read`."""
    return anything if isinstance(anything, Network | TypedNetwork | EventStream) else read(anything)


def _raw(value: Any, choices: Choices) -> RawNetwork:
    if isinstance(value, str | PathLike | Url):
        return network_at(place_of(value), choices)
    refuse_sheet(f"A {type(value).__name__}", choices)
    library = library_of(value)
    if library & {"polars", "pandas"}:
        return RawNetwork(table_of(value, "edges", zones=bool(choices.events)))
    if library & {"scipy", "numpy"}:
        return from_scipy(value, choices)
    if "networkx" in library:
        return from_networkx(value)
    if "igraph" in library:
        return from_igraph(value)
    if is_temporal_data(value) and choices.events:
        return from_temporal_data(value)
    if "torch_geometric" in library:
        return from_pyg(value, choices)
    raise GraphalikeError(
        f"Cannot read a network from a {type(value).__name__}. Give a path, a NetworkX or igraph graph, "
        "a SciPy matrix, a Polars or pandas edge table, or PyTorch Geometric data."
    )


def _only_table(address: Address, tables: str | Sequence[str] | None) -> pl.DataFrame:
    frames = read_database(address, None if tables is None else names_in(tables))[1]
    if len(frames) != 1:
        raise GraphalikeError(
            f"A log is one table. Name it with --tables; there are {listed(list(frames), 8)}."
        )
    return next(iter(frames.values()))


def _table(value: Any, role: Role, choices: Choices) -> Table | None:
    if isinstance(value, str | PathLike | Url):
        return table_at(place_of(value), role, choices)
    return None if value is None else table_of(value, role)
