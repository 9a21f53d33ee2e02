"""The decorators for Numba kernels: compiled on first use, GIL-free, and cached where possible.

Only this file touches Numba's private interfaces. Where one has changed, it falls back on the public
ones, and the kernels give the same results.
"""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache, partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted, overload

from graphalike.runtime.feedback import logger

Function = TypeVar("Function", bound=Callable[..., Any])


def _private(name: str) -> Any:
    """That part of `numba.core`, or None if this version of Numba lacks it."""
    with suppress(ImportError, AttributeError):
        return resolve_name(f"numba.core.{name}")


_INNER = {"forceinline": True} | ({"_nrt": False} if _private("cpu:CPUTargetOptions._nrt") else {})
_uncached: set[Any] = set()


def kernel(function: Function, **options: bool) -> Function:
    """Compile a function over plain arrays. Division by zero follows NumPy, not Python."""
    jit = partial(numba.njit, nogil=True, error_model="numpy", **options)
    try:
        compiled = jit(cache=True)(function)
    except RuntimeError:  # nowhere to write: compile in each process instead
        _uncached.add(function)
        return cast(Function, jit()(function))
    if _private("caching:FunctionCache._index_key") and hasattr(compiled, "_cache"):
        with suppress(AttributeError, TypeError):
            compiled._cache = _CalleeAwareCache(function)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a step of a hot loop. It must not allocate: it is built without reference counting,
    which would otherwise cost an atomic operation for each array on each call."""
    return kernel(function, **_INNER)


def inner_by_type(function: Callable[..., Any], choose: Callable[..., Any]) -> None:
    """In kernels, a call of `function` runs the step that `choose` returns for the arguments' types."""
    overload(function, jit_options={"error_model": "numpy", **_INNER}, strict=False)(choose)


class _CalleeAwareCache(_private("caching:FunctionCache") or object):  # type: ignore[misc]
    """Numba watches a kernel's own file only. This also watches all that is compiled into it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self.function = function

    def _index_key(self, signature: Any, *more: object) -> tuple[object, ...]:
        compiled_in = set(_sources([self.function, *signature], set()))
        # As text, so that reading the index never imports the class of another kernel's argument.
        return super()._index_key(str(signature), *more), *sorted(compiled_in)

    def load_overload(self, *arguments: object) -> object:
        try:
            return super().load_overload(*arguments)
        except (ImportError, AttributeError):  # an earlier release left it, and names code that has moved
            self.flush()
            return None


def _sources(values: list[Any], seen: set[Any]) -> Iterator[str]:
    """The digests of the files that these functions, classes and tuple types use, and their constants."""
    for value in values:
        if isinstance(value, numba.types.BaseTuple):
            yield from _sources([*value, getattr(value, "instance_class", None)], seen)
        value = value.py_func if is_jitted(value) else value
        if inspect.isclass(value) and issubclass(value, tuple) and value not in seen:
            seen.add(value)
            yield from _sources(list(vars(value).values()), seen)
        elif inspect.isfunction(value) and value not in seen:
            seen.add(value)
            code = value.__code__
            used = {name: value.__globals__.get(name) for name in code.co_names}
            yield _digest(code.co_filename) or repr((code.co_code, code.co_consts, code.co_names))
            yield from (f"{name}={each}" for name, each in used.items() if isinstance(each, int | float))
            yield from _sources(list(used.values()), seen)


@cache
def _digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest() if Path(file).is_file() else ""


def timing_compilation(report: Callable[[float], None]) -> AbstractContextManager[object]:
    """Report the seconds that the block spent on compiling, if any."""
    timer = _private("event:install_timer")
    return timer("numba:compiler_lock", report) if timer else nullcontext()


class _CompileNotice(_private("event:Listener") or object):  # type: ignore[misc]
    """Explains the wait, once. Numba raises this event only after missing its cache."""

    given = False

    def on_start(self, compiling: Any) -> None:
        with suppress(AttributeError, KeyError):
            function = compiling.data["dispatcher"].py_func
            if self.given or not function.__module__.startswith("graphalike."):
                return
            self.given = True
            if function in _uncached:
                logger.warning("Compiling kernels. Set NUMBA_CACHE_DIR to a writable folder to keep them.")
            else:
                logger.info("Compiling kernels for this machine. Later runs reuse them.")

    def on_end(self, compiling: Any) -> None:
        pass


with suppress(TypeError, AssertionError):
    _private("event:register")("numba:compile", _CompileNotice())
