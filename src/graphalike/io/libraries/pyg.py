"""PyTorch Geometric `Data`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.io.libraries import optional
from graphalike.io.matrices import is_symmetric, weights_or_ones
from graphalike.io.raw import Choices, RawNetwork, Table
from graphalike.network import Kind, Network, category_codes
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import note

ORIGIN = "The PyTorch Geometric data"
RANDOM_FEATURES = 128

_MASKS = ("train_mask", "val_mask", "test_mask")
_MODELLED = (Kind.CATEGORY, Kind.NUMBER, Kind.TIME)


def from_pyg(data: Any, choices: Choices) -> RawNetwork:
    """`y` becomes `label`, and `x` becomes `x0`, `x1` ... It is undirected if every edge runs both ways."""
    if getattr(data, "edge_index", None) is None:
        raise GraphalikeError(
            f"{ORIGIN} has no edge_index. Give one graph, as a `Data` with one kind of node."
        )
    source, target = _array(data.edge_index)
    edges = pl.DataFrame({"source": source, "target": target})
    edges = edges.with_columns(*_columns(data, "edge_weight", "weight", len(source)))
    edges = edges.with_columns(*_columns(data, "edge_attr", "edge_attr", len(source)))
    weights = edges["weight"].to_numpy() if "weight" in edges.columns else np.ones(len(source))
    symmetric = is_symmetric(source, target, weights)
    if symmetric and not choices.directed:
        edges = edges.filter(pl.col("source") <= pl.col("target"))
    count = int(data.num_nodes)
    labels = _columns(data, "y", "label", count)
    nodes = pl.DataFrame(
        [pl.int_range(count, eager=True).alias("id"), *labels, *_columns(data, "x", "x", count)]
    )
    raw = RawNetwork(Table(edges, ORIGIN), Table(nodes, ORIGIN), directed=not symmetric)
    if len(labels) == 1 and labels[0].dtype.is_integer():
        nodes = nodes.with_columns(pl.when(pl.col("label") >= 0).then("label"))
        return replace(raw, nodes=Table(nodes, ORIGIN), node_kinds={"label": Kind.CATEGORY})
    return raw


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
    if len(split) != len(_MASKS) or min(split) < 0 or not 0 < sum(split) <= 1 + 1e-9:
        raise GraphalikeError(f"split must be three shares that add up to at most 1, not {split!r}.")
    usable = network.node_columns(*_MODELLED)
    label = label or _usual_label(network)
    features = [name for name in usable if name != label] if features is None else features
    for name in (*features, *([label] if label else [])):
        if name not in usable:
            raise unknown("node attribute", name, usable)
    feature_stream, split_stream = np.random.default_rng(seed).spawn(2)
    copies = 1 if network.directed else 2
    ends = np.array([network.source, network.target], dtype=np.int64)
    arrays: dict[str, NDArray[Any]] = {
        "edge_index": np.hstack([ends, ends[::-1]][:copies]),
        "x": _features(network, features, feature_stream),
    }
    if "weight" in network.edge_attributes.columns:
        arrays["edge_weight"] = np.tile(weights_or_ones(network).astype(np.float32), copies)
    if others := [name for name in network.edge_columns(*_MODELLED) if name != "weight"]:
        encoded = [_encoded(network.edge_attributes[name], network.edge_kinds[name]) for name in others]
        arrays["edge_attr"] = np.tile(np.hstack(encoded), (copies, 1))
    if network.groups is not None:
        note("Memberships are left out of the PyTorch Geometric data.")
    eligible = np.arange(network.num_nodes)
    if label:
        column = network.node_attributes[label]
        arrays["y"] = _labels(column, network.node_kinds[label])
        eligible = eligible[column.is_not_null().to_numpy()]
    bounds = np.round(np.cumsum(split) * len(eligible)).astype(np.int64)
    for name, nodes in zip(_MASKS, np.split(split_stream.permutation(eligible), bounds), strict=False):
        arrays[name] = np.isin(np.arange(network.num_nodes), nodes)
    return arrays


def _usual_label(network: Network) -> str | None:
    categories = network.node_columns(Kind.CATEGORY)
    named = [name for name in network.node_columns(*_MODELLED) if name.lower() in ("label", "y", "class")]
    return named[0] if named else categories[0] if len(categories) == 1 else None


def _features(network: Network, names: Sequence[str], stream: np.random.Generator) -> NDArray[np.float32]:
    if names:
        return np.hstack(
            [_encoded(network.node_attributes[name], network.node_kinds[name]) for name in names]
        )
    note(f"No attribute is left to be a feature, so each node gets {RANDOM_FEATURES} random ones.")
    return stream.standard_normal((network.num_nodes, RANDOM_FEATURES), dtype=np.float32)


def _encoded(column: pl.Series, kind: Kind) -> NDArray[np.float32]:
    """A category as one column for each value; a number or time standardised, and 0 where missing."""
    if kind is Kind.CATEGORY:
        codes, values = category_codes(column)
        return np.equal.outer(codes, np.arange(len(values))).astype(np.float32)
    numbers = column.to_physical().cast(pl.Float64)
    standard = (numbers - numbers.mean()) / (numbers.std() or 1.0) if numbers.count() else numbers
    return standard.fill_null(0).to_numpy().astype(np.float32)[:, None]


def _labels(column: pl.Series, kind: Kind) -> NDArray[Any]:
    if kind is not Kind.CATEGORY:
        return column.to_physical().cast(pl.Float32).to_numpy()
    return np.where(column.is_null().to_numpy(), -1, category_codes(column)[0])


def _array(tensor: Any) -> NDArray[Any]:
    return np.asarray(tensor.detach().cpu().to_dense().numpy())


def _columns(data: Any, key: str, name: str, rows: int) -> list[pl.Series]:
    tensor = getattr(data, key, None)
    if tensor is None or not tensor.shape or tensor.shape[0] != rows or not rows:
        return []
    columns = _array(tensor).reshape(rows, -1).T
    return [
        pl.Series(name if len(columns) == 1 else f"{name}{at}", values) for at, values in enumerate(columns)
    ]
