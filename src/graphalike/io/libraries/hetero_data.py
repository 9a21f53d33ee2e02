"""PyTorch Geometric `HeteroData`."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.io.headers import unused_name
from graphalike.io.libraries import library_of, optional
from graphalike.io.libraries.pyg import (
    MASKS,
    ORIGIN,
    edge_arrays,
    edge_table,
    node_arrays,
    node_table,
    tensor_columns,
)
from graphalike.io.raw import RawType, RawTypes, Table
from graphalike.network import TypedNetwork
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import listed

Relation = tuple[str, str, str]
REVERSED = "rev_"

_READ = {"x", "y", "time", "num_nodes", "edge_index", "edge_weight", "edge_attr", *MASKS}


def is_hetero_data(value: Any) -> bool:
    return "torch_geometric" in library_of(value) and hasattr(type(value), "edge_types")


def from_hetero_data(data: Any) -> RawTypes:
    nodes, edges = {}, dict[str, RawType]()
    for name in data.node_types:
        if (count := data[name].num_nodes) is None:
            raise GraphalikeError(f"{ORIGIN} does not say how many nodes {name!r} has. Set its num_nodes.")
        frame, kinds = node_table(data[name])
        frame = frame.with_columns(tensor_columns(data[name], "time", "time", count))
        nodes[name] = _raw(frame, ["id"], name, {"kinds": kinds})
    tables = _without_mirrors({relation: _edges(data, relation) for relation in data.edge_types})
    uses = Counter(name for _, name, _ in tables)
    for (source, name, target), frame in tables.items():
        if both_ways := source == target and frame.height > 0 and _is_mirror(frame, frame):
            frame = frame.filter(pl.col("source") <= pl.col("target"))
        name = name if uses[name] == 1 else unused_name(f"{source}_{name}_{target}", [*uses, *edges])
        about = {"source": source, "target": target, "directed": not both_ways}
        edges[name] = _raw(frame, ["source", "target"], name, about)
    if others := sorted({key for store in data.stores for key in store} - _READ):
        note(f"{ORIGIN}: left out {listed(others)}.")
    return RawTypes(nodes, edges)


def to_hetero_data(
    network: TypedNetwork, label: str | None = None, split: Sequence[float] = (0.6, 0.2, 0.2), seed: int = 0
) -> Any:
    arrays = hetero_arrays(network, label, split, seed)
    data = optional("torch_geometric.data", "pyg", "to_pyg").HeteroData()
    torch = optional("torch", "pyg", "to_pyg")
    for key, named in arrays.items():
        for name, array in named.items():
            data[key][name] = torch.tensor(array)
    return data


def hetero_arrays(
    network: TypedNetwork, label: str | None, split: Sequence[float], seed: int
) -> dict[str | Relation, dict[str, NDArray[Any]]]:
    """Everything that goes into `HeteroData`, as NumPy arrays."""
    places = {f"{name}.{c}": (name, c) for name, nodes in network.node_types.items() for c in nodes.kinds}
    if label is not None and label not in places:
        raise unknown("node attribute", label, places)
    labels = (
        dict([places[label]]) if label else {name: "label" for name, c in places.values() if c == "label"}
    )
    arrays: dict[str | Relation, dict[str, NDArray[Any]]] = {}
    streams = np.random.default_rng(seed).spawn(len(network.node_types))
    for (name, nodes), stream in zip(network.node_types.items(), streams, strict=True):
        found = node_arrays(nodes, labels.get(name), None, split, stream, f"node of {name}")
        arrays[name] = found if name in labels else {"x": found["x"]}
    for name, edges in network.edge_types.items():
        found = arrays[edges.source_type, name, edges.target_type] = edge_arrays(edges)
        if not edges.directed and not edges.is_symmetric:
            mirror = found | {"edge_index": found["edge_index"][::-1].copy()}
            arrays.setdefault((edges.target_type, REVERSED + name, edges.source_type), mirror)
    return arrays


def _raw(frame: pl.DataFrame, keys: list[str], name: str, about: dict[str, Any]) -> RawType:
    origin = f"{ORIGIN} of {name!r}"
    return RawType(Table(frame.select(keys), origin), Table(frame.drop(keys), origin), about)


def _edges(data: Any, relation: Relation) -> pl.DataFrame:
    store = data[relation]
    if "edge_index" not in store:
        raise GraphalikeError(f"{ORIGIN} has no edge_index for {relation}. Give it one.")
    for name in (name for name in relation[::2] if name not in data.node_types):
        raise GraphalikeError(f"{ORIGIN} has edges to {name!r} but no such nodes. Set their num_nodes.")
    frame = edge_table(store)
    return frame.with_columns(tensor_columns(store, "time", "time", frame.height))


def _without_mirrors(tables: dict[Relation, pl.DataFrame]) -> dict[Relation, pl.DataFrame]:
    """Message passing needs each relation in both directions, which would be sampled apart."""
    kept = dict(tables)
    for relation in reversed(tables):
        source, name, target = relation
        original = (target, name.removeprefix(REVERSED), source)
        if original != relation and original in kept and _is_mirror(kept[relation], kept[original]):
            inform(f"{ORIGIN}: {relation} only mirrors {original}, and is left out.")
            del kept[relation]
    return kept


def _is_mirror(edges: pl.DataFrame, original: pl.DataFrame) -> bool:
    if edges.height != original.height or not set(edges.columns) <= set(original.columns):
        return False
    turned = original.with_columns(source="target", target="source").select(edges.columns)
    return edges.sort(edges.columns).equals(turned.sort(edges.columns))
