"""PyTorch Geometric `Data`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.io.libraries import optional
from graphalike.io.matrices import is_symmetric
from graphalike.io.raw import Choices, RawNetwork, Table
from graphalike.network import EdgeType, Kind, Network, NodeType, category_codes
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import note

ORIGIN = "The PyTorch Geometric data"
RANDOM_FEATURES = 128

MASKS = ("train_mask", "val_mask", "test_mask")
MODELLED = (Kind.CATEGORY, Kind.NUMBER, Kind.TIME)


def from_pyg(data: Any, choices: Choices) -> RawNetwork:
    """`y` becomes `label`, and `x` becomes `x0`, `x1` ... It is undirected if every edge runs both ways."""
    if getattr(data, "edge_index", None) is None:
        raise GraphalikeError(
            f"{ORIGIN} has no edge_index. Give one graph, as a `Data` with one kind of node."
        )
    edges = edge_table(data)
    source, target = edges["source"].to_numpy(), edges["target"].to_numpy()
    if choices.events:  # the two directions of a pair may then be two events
        edges = edges.with_columns(tensor_columns(data, "time", "time", len(source)))
    weights = edges["weight"].to_numpy() if "weight" in edges.columns else np.ones(len(source))
    symmetric = not choices.events and is_symmetric(source, target, weights)
    if symmetric and not choices.directed:
        edges = edges.filter(pl.col("source") <= pl.col("target"))
    nodes, kinds = node_table(data)
    # Unless it is told, PyTorch Geometric counts the nodes up to the last that has an edge.
    listing = Table(nodes, ORIGIN, from_edges=nodes.width == 1 and "num_nodes" not in data)
    return RawNetwork(Table(edges, ORIGIN), listing, directed=not symmetric, node_kinds=kinds)


def edge_table(data: Any) -> pl.DataFrame:
    source, target = _array(data.edge_index)
    return pl.DataFrame({"source": source, "target": target}).with_columns(
        *tensor_columns(data, "edge_weight", "weight", len(source)),
        *tensor_columns(data, "edge_attr", "edge_attr", len(source)),
    )


def node_table(data: Any) -> tuple[pl.DataFrame, dict[str, Kind]]:
    count = int(data.num_nodes)
    labels, features = tensor_columns(data, "y", "label", count), tensor_columns(data, "x", "x", count)
    nodes = pl.DataFrame([pl.int_range(count, eager=True).alias("id"), *labels, *features])
    if len(labels) == 1 and labels[0].dtype.is_integer():
        return nodes.with_columns(pl.when(pl.col("label") >= 0).then("label")), {"label": Kind.CATEGORY}
    return nodes, {}


def to_pyg(
    network: Network, label: str | None, features: Sequence[str] | None, split: Sequence[float], seed: int
) -> Any:
    arrays = pyg_arrays(network, label, features, split, seed)
    data = optional("torch_geometric.data", "pyg", "to_pyg")
    torch = optional("torch", "pyg", "to_pyg")
    return data.Data(
        **{name: torch.tensor(array) for name, array in arrays.items()}, num_nodes=network.num_nodes
    )


def pyg_arrays(
    network: Network, label: str | None, features: Sequence[str] | None, split: Sequence[float], seed: int
) -> dict[str, NDArray[Any]]:
    """Everything that goes into `Data`, as NumPy arrays."""
    nodes = NodeType(network.num_nodes, attributes=network.node_attributes, kinds=network.node_kinds)
    columns: dict[str, Any] = {"attributes": network.edge_attributes, "kinds": network.edge_kinds}
    edges = EdgeType("", "", network.source, network.target, directed=network.directed, **columns)
    arrays = node_arrays(nodes, label or _usual_label(network), features, split, np.random.default_rng(seed))
    if network.groups is not None:
        note("Memberships are left out of the PyTorch Geometric data.")
    return edge_arrays(edges) | arrays


def node_arrays(
    nodes: NodeType,
    label: str | None,
    features: Sequence[str] | None,
    split: Sequence[float],
    stream: np.random.Generator,
    noun: str = "node",
) -> dict[str, NDArray[Any]]:
    if len(split) != len(MASKS) or min(split) < 0 or not 0 < sum(split) <= 1 + 1e-9:
        raise GraphalikeError(f"split must be three shares that add up to at most 1, not {split!r}.")
    usable = [name for name, kind in nodes.kinds.items() if kind in MODELLED]
    features = [name for name in usable if name != label] if features is None else features
    for name in (*features, *([label] if label else [])):
        if name not in usable:
            raise unknown("node attribute", name, usable)
    feature_stream, split_stream = stream.spawn(2)
    arrays: dict[str, NDArray[Any]] = {"x": _features(nodes, features, feature_stream, noun)}
    eligible = np.arange(nodes.count)
    if label:
        column = nodes.attributes[label]
        arrays["y"] = labels_of(column, nodes.kinds[label])
        eligible = eligible[column.is_not_null().to_numpy()]
    bounds = np.round(np.cumsum(split) * len(eligible)).astype(np.int64)
    for name, chosen in zip(MASKS, np.split(split_stream.permutation(eligible), bounds), strict=False):
        arrays[name] = np.isin(np.arange(nodes.count), chosen)
    return arrays


def edge_arrays(edges: EdgeType) -> dict[str, NDArray[Any]]:
    """An undirected edge within one type runs both ways."""
    ends, kinds = np.array([edges.source, edges.target], dtype=np.int64), edges.kinds
    back = np.flatnonzero((ends[0] != ends[1]) & edges.is_symmetric)
    arrays: dict[str, NDArray[Any]] = {}
    usable = [column for column in edges.attributes if kinds[column.name] in MODELLED]
    others = [column for column in usable if not (column.name == "weight" and column.dtype.is_numeric())]
    if len(others) < len(usable):
        arrays["edge_weight"] = edges.attributes["weight"].cast(pl.Float32).fill_null(1).to_numpy()
    if others:
        arrays["edge_attr"] = np.hstack([encoded(column, kinds[column.name]) for column in others])
    doubled = {name: np.concatenate([array, array[back]]) for name, array in arrays.items()}
    return {"edge_index": np.hstack([ends, ends[::-1, back]]), **doubled}


def _usual_label(network: Network) -> str | None:
    categories = network.node_columns(Kind.CATEGORY)
    named = [name for name in network.node_columns(*MODELLED) if name.lower() in ("label", "y", "class")]
    return named[0] if named else categories[0] if len(categories) == 1 else None


def _features(
    nodes: NodeType, names: Sequence[str], stream: np.random.Generator, noun: str
) -> NDArray[np.float32]:
    if names:
        return np.hstack([encoded(nodes.attributes[name], nodes.kinds[name]) for name in names])
    note(f"No attribute is left to be a feature, so each {noun} gets {RANDOM_FEATURES} random ones.")
    return stream.standard_normal((nodes.count, RANDOM_FEATURES), dtype=np.float32)


def encoded(column: pl.Series, kind: Kind) -> NDArray[np.float32]:
    """A category as one column for each value; a number or time standardised, and 0 where missing."""
    if kind is Kind.CATEGORY:
        codes, values = category_codes(column)
        return np.equal.outer(codes, np.arange(len(values))).astype(np.float32)
    numbers = _numbers(column)
    standard = (numbers - numbers.mean()) / (numbers.std() or 1.0) if numbers.count() else numbers
    return standard.fill_null(0).to_numpy().astype(np.float32)[:, None]


def labels_of(column: pl.Series, kind: Kind) -> NDArray[Any]:
    if kind is not Kind.CATEGORY:
        return _numbers(column).cast(pl.Float32).to_numpy()
    return np.where(column.is_null().to_numpy(), -1, category_codes(column)[0])


def _numbers(column: pl.Series) -> pl.Series:
    return (column if column.dtype.is_numeric() else column.to_physical()).cast(pl.Float64)


def _array(tensor: Any) -> NDArray[Any]:
    return np.asarray(tensor.detach().cpu().to_dense().numpy())


def tensor_columns(data: Any, key: str, name: str, rows: int) -> list[pl.Series]:
    tensor = getattr(data, key, None)
    if tensor is None or not tensor.shape or tensor.shape[0] != rows or not rows:
        return []
    columns = _array(tensor).reshape(rows, -1).T
    return [
        pl.Series(name if len(columns) == 1 else f"{name}{at}", values) for at, values in enumerate(columns)
    ]
