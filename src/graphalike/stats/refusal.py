"""A public measure is of a plain network or of an event stream, and says so to anything else."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from graphalike.network import EventStream, Network, TypedNetwork
from graphalike.runtime.errors import GraphalikeError


def refusing_others(measure: Callable[..., Any]) -> Callable[..., Any]:
    refusals: dict[type, str] = {TypedNetwork: "does not apply to a typed network: use describe or compare."}
    if EventStream in measure.__annotations__.values():
        refusals[Network] = "measures an event stream: read the data with events=True."
    else:
        refusals[EventStream] = "does not apply to an event stream: give it the stream's .merged() graph."

    @wraps(measure)
    def checked(*arguments: Any, **options: Any) -> Any:
        for refused, why in refusals.items():
            if any(isinstance(each, refused) for each in (*arguments, *options.values())):
                raise GraphalikeError(f"stats.{measure.__name__} {why}")
        return measure(*arguments, **options)

    checked.__module__ = "graphalike.stats"  # where pickle will look for it
    return checked
