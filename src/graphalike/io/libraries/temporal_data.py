"""PyTorch Geometric `TemporalData`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.io.libraries import library_of, optional
from graphalike.io.libraries.pyg import MODELLED, ORIGIN, encoded, labels_of, tensor_columns
from graphalike.io.raw import RawNetwork, Table
from graphalike.network import EventStream
from graphalike.network.times import TICKS_A_SECOND, seconds_a_tick
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import note

_FIELDS = {"src": "source", "dst": "target", "t": "time", "y": "label", "msg": "msg"}


def is_temporal_data(value: Any) -> bool:
    return "torch_geometric" in library_of(value) and hasattr(type(value), "num_events")


def from_temporal_data(data: Any) -> RawNetwork:
    """`y` becomes `label`, and `msg` becomes `msg0`, `msg1` ... One that is all zeros says nothing."""
    for key in ("src", "dst", "t"):
        if key not in data or data[key].shape != data.src.shape:
            raise GraphalikeError(f"{ORIGIN} needs a src, a dst and a t for each event. Set its {key}.")
    columns = [
        column
        for key, name in _FIELDS.items()
        if key in data and (key != "msg" or data.msg.any())
        for column in tensor_columns(data, key, name, len(data.src))
    ]
    return RawNetwork(Table(pl.DataFrame(columns), ORIGIN), directed=True, is_log=True)


def to_temporal_data(log: EventStream, label: str | None, features: Sequence[str] | None) -> Any:
    arrays = temporal_arrays(log, label, features)
    data, torch = optional("torch_geometric.data", "pyg", "to_pyg"), optional("torch", "pyg", "to_pyg")
    return data.TemporalData(**{name: torch.tensor(array) for name, array in arrays.items()})


def temporal_arrays(
    log: EventStream, label: str | None, features: Sequence[str] | None
) -> dict[str, NDArray[Any]]:
    """Everything that goes into `TemporalData`, as NumPy arrays."""
    columns, kinds = log.event_attributes, log.event_kinds
    usable = [name for name, kind in kinds.items() if kind in MODELLED]
    features = [name for name in usable if name != label] if features is None else features
    for name in (*features, *([label] if label else [])):
        if name not in usable:
            raise unknown("event attribute", name, usable)
    if log.node_attributes.width or log.groups is not None:
        note("TemporalData holds events only. For the nodes' features, use .merged().to_pyg().")
    # Temporal graph networks need a message of some width.
    messages = [encoded(columns[name], kinds[name]) for name in features]
    return {
        "src": log.source.astype(np.int64),
        "dst": log.target.astype(np.int64),
        "t": _as_numbers(log.time),
        "msg": np.hstack(messages or [np.zeros((log.num_events, 1), np.float32)]),
        **({"y": labels_of(columns[label], kinds[label])} if label else {}),
    }


def _as_numbers(time: pl.Series) -> NDArray[Any]:
    """Dates and datetimes as Unix time, in the coarsest unit from seconds down that loses nothing."""
    ticks = time.to_physical().cast(pl.Float64 if time.dtype.is_float() else pl.Int64)
    if time.dtype == pl.Date:
        ticks *= round(seconds_a_tick(time))
    elif isinstance(time.dtype, pl.Datetime):
        steps = (TICKS_A_SECOND[time.dtype.time_unit] // each for each in (1, *TICKS_A_SECOND.values()))
        ticks //= next(step for step in steps if (ticks % step == 0).all())
    return ticks.to_numpy()
