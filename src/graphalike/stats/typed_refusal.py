"""The public measures are those of a plain network, and say so to a typed one."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from graphalike.network import TypedNetwork
from graphalike.runtime.errors import GraphalikeError


def refusing_typed(measure: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(measure)
    def checked(*arguments: Any, **options: Any) -> Any:
        if any(isinstance(each, TypedNetwork) for each in (*arguments, *options.values())):
            raise GraphalikeError(
                f"stats.{measure.__name__} does not apply to a typed network: use describe or compare."
            )
        return measure(*arguments, **options)

    checked.__module__ = "graphalike.stats"  # where pickle will look for it
    return checked
