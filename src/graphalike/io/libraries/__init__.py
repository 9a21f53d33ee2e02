"""To and from the objects of other Python libraries, one library a module."""

from importlib import import_module
from typing import Any

from graphalike.runtime.errors import GraphalikeError


def optional(module: str, extra: str, purpose: str) -> Any:
    """Import a package that graphalike does not always need."""
    try:
        return import_module(module)
    except ImportError:
        raise GraphalikeError(
            f"{purpose} needs {module.partition('.')[0]}. Run: pip install 'graphalike[{extra}]'"
        ) from None


def library_of(value: object) -> set[str]:
    """The packages that define the value's class and its bases. Asking imports none of them."""
    return {base.__module__.partition(".")[0] for base in type(value).__mro__}
