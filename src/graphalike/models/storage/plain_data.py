"""Models and their parameters as JSON-ready data plus a list of arrays.

Reading follows the declared types of the fields, so a file can name no class but a registered model.
A field that a file lacks takes its default: that is how parameters grow without a new format.
"""

from dataclasses import is_dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.models.contract import Contract
from graphalike.models.outline import Outline
from graphalike.models.settings import rules_of, types_of
from graphalike.models.storage.series import series_from_data, series_to_data
from graphalike.runtime.arrays import Bools, Floats, Ints
from graphalike.runtime.errors import GraphalikeError

ARRAY_KINDS = {Ints: "i", Floats: "f", Bools: "b"}

families: dict[str, type[Contract[Any]]] = {}
"""The classes that a file may name, which `register` adds."""


def to_data(value: Any, arrays: list[NDArray[Any]]) -> Any:
    """Arrays are appended to `arrays`, and stand in the result as their index."""
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return {"array": len(arrays) - 1}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, pl.Series):
        return series_to_data(value)
    if isinstance(value, Contract):
        state = {"settings": _fields(value), "parameters": value.parameters_, "outline": value.outline_}
        state |= {"typed": value.typed_} if value.typed_ else {}
        return {"family": value.about.name, **to_data(state, arrays)}
    if is_dataclass(value):
        return {"record": _stored_name(type(value)), **to_data(_fields(value), arrays)}
    if isinstance(value, dict):
        return {key: to_data(item, arrays) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_data(item, arrays) for item in value]
    if value is None or isinstance(value, bool | int | float | str):
        return value
    raise TypeError(f"a {type(value).__name__} is not plain data")


def from_data(data: Any, hint: Any, arrays: list[NDArray[Any]]) -> Any:
    origin, options = get_origin(hint) or hint, get_args(hint)
    if origin in (UnionType, Union):
        return from_data(data, _option_for(data, options), arrays)
    if origin in (np.ndarray, NDArray):
        return _array(arrays[data["array"]], hint)
    if origin is pl.Series:
        return series_from_data(data)
    if origin is dict:
        return {options[0](key): from_data(item, options[1], arrays) for key, item in data.items()}
    if origin in (list, tuple):
        hints = options if len(options) > 1 and options[1] is not ... else options[:1] * len(data)
        return origin(from_data(item, each, arrays) for item, each in zip(data, hints, strict=True))
    if origin is Any:
        return data
    if issubclass(origin, Contract):
        return _model(data, arrays)
    if isinstance(origin, type) and is_dataclass(origin):
        return _record({name: item for name, item in data.items() if name != "record"}, origin, arrays)
    if issubclass(origin, Enum) or (origin is float and isinstance(data, int)):
        return origin(data)
    if not isinstance(data, origin):
        raise TypeError(f"expected {origin.__name__}, found {type(data).__name__}")
    return data


def _stored_name(record_class: type) -> str:
    """A class that is renamed keeps its old name in files, as `stored_as`."""
    return str(vars(record_class).get("stored_as", record_class.__name__))


def _fields(record: Any) -> dict[str, Any]:
    record_class: type = type(record)
    return {name: getattr(record, name) for name in types_of(record_class)}


def _option_for(data: Any, options: tuple[Any, ...]) -> Any:
    if data is None and NoneType in options:
        return NoneType
    present = [option for option in options if option is not NoneType]
    return (
        present[0]
        if len(present) == 1
        else {_stored_name(option): option for option in present}[data["record"]]
    )


def _array(array: NDArray[Any], hint: Any) -> NDArray[Any]:
    if array.dtype.kind not in ARRAY_KINDS.get(hint, "iufb"):
        raise TypeError(f"an array holds {array.dtype}")
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise ValueError("an array holds NaN")
    return array


def _record(data: dict[str, Any], record_class: type, arrays: list[NDArray[Any]]) -> Any:
    hints = types_of(record_class)
    if strangers := data.keys() - hints.keys():
        raise ValueError(f"it has {', '.join(sorted(strangers))}, which this version does not know")
    return record_class(**{name: from_data(item, hints[name], arrays) for name, item in data.items()})


def _model(data: dict[str, Any], arrays: list[NDArray[Any]]) -> Any:
    if data["family"] not in families:
        raise GraphalikeError(
            f"The model {data['family']!r} is not known here. If it is your own, pass its class to "
            "graphalike.models.register first; otherwise upgrade graphalike."
        )
    family = families[data["family"]]
    former = {name: rule.formerly for name, rule in rules_of(family).items() if rule.formerly is not None}
    model = _record(former | data["settings"], family, arrays)
    if data["outline"] is not None:
        model.parameters_ = from_data(data["parameters"], get_type_hints(model.learn)["return"], arrays)
        model.outline_ = from_data(data["outline"], Outline, arrays)
    if "typed" in data:
        model.typed_ = from_data(data["typed"], get_type_hints(model.learn_typed)["return"], arrays)
    return model
