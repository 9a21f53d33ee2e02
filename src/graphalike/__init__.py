"""Learn a generative model from a real network, sample look-alikes, and see how close they came.

The names exported here, from `graphalike.models` and from `graphalike.stats` are public.
Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from graphalike.runtime.errors import GraphalikeError
from graphalike.version import __version__

if TYPE_CHECKING:
    from graphalike import models, stats
    from graphalike.api import fit
    from graphalike.evaluate import Comparison, anomalies, compare, describe, null_test, rank
    from graphalike.io import read
    from graphalike.models import generate, load
    from graphalike.network import EventStream, Network, TypedNetwork

__all__ = [
    "Comparison",
    "EventStream",
    "GraphalikeError",
    "Network",
    "TypedNetwork",
    "__version__",
    "anomalies",
    "compare",
    "describe",
    "fit",
    "generate",
    "load",
    "models",
    "null_test",
    "rank",
    "read",
    "stats",
]

# Names load on first use, so that `graphalike --help` waits for neither Numba nor Polars.
_HOMES = {"read": "io", "fit": "api", "generate": "models", "load": "models"}
_HOMES |= dict.fromkeys(("EventStream", "Network", "TypedNetwork"), "network")
_HOMES |= dict.fromkeys(("Comparison", "anomalies", "compare", "describe", "null_test", "rank"), "evaluate")


def __getattr__(name: str) -> Any:
    if name in ("models", "stats"):
        return import_module(f"graphalike.{name}")
    if name in _HOMES:
        return getattr(import_module(f"graphalike.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'graphalike' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
