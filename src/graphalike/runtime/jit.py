"""The decorators for Numba kernels: compiled on first use, GIL-free, and cached where possible.

Only this file touches Numba's private interfaces. Where one has changed, it falls back on the public
ones, and the kernels give the same results.
"""

import gc
import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache, partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted, overload

from graphalike.runtime import helper
from graphalike.runtime.feedback import logger

Function = TypeVar("Function", bound=Callable[..., Any])


def _private(name: str) -> Any:
    """That part of `numba.core`, or None if this version of Numba lacks it."""
    with suppress(ImportError, AttributeError):
        return resolve_name(f"numba.core.{name}")


def _has(owner: str, *names: str) -> bool:
    return all(_private(f"{owner}.{name}") is not None for name in names)


def _base(name: str) -> Any:
    return _private(name) or object


class _Code(_base("codegen:JITCodeLibrary")):  # type: ignore[misc]
    """Numba would set up LLVM's passes anew for each declaration, and run them on Python's wrapper."""

    def _optimize_functions(self, module: Any) -> None:
        try:
            module.data_layout = self.codegen._data_layout
            for function in module.functions:
                if not function.is_declaration and not function.name.startswith("_ZN7cpython"):
                    passes, builder = self.codegen._function_pass_manager()
                    passes.run(function, builder)
        except (AttributeError, TypeError):
            super()._optimize_functions(module)


class _StepCode(_Code):
    """It becomes machine code as part of the kernel that calls it, and needs only the passes on functions.
    Without those the annealer runs at half its speed."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Flags(_base("compiler:Flags")):  # type: ignore[misc]
    """Typing compares flags for each operator it meets. Numba's own way takes a tenth of a compilation."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Flags) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return 0


class _KernelCompiler(_base("compiler:Compiler")):  # type: ignore[misc]
    code = _Code

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        state = self.state
        state.flags = _Flags(state.flags)
        state.library = self.code(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        with _collector_paused():
            return super().compile_extra(function)


class _StepCompiler(_KernelCompiler):
    code = _StepCode

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.flags.no_compile = True
        step = super().compile_extra(function)
        key = object().__sizeof__  # Numba knows a function by its entry point, which must be a built-in
        self.state.targetctx.insert_user_function(key, step.fndesc, [step.library])
        return step._replace(entry_point=key)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Compiling makes millions of objects, and each wave of them would start a search for garbage."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


_KERNEL: dict[str, Any] = {"error_model": "numpy"}
_INNER = {"forceinline": True} | ({"_nrt": False} if _private("cpu:CPUTargetOptions._nrt") else {})
_LINKED = _KERNEL | _INNER
_LEAN = (
    _has("codegen:JITCodeLibrary", "_optimize_functions", "_optimize_final_module", "_finalize_final_module")
    and _has("codegen:JITCodeLibrary", "_finalized", "enable_object_caching")
    and _has("base:BaseContext", "insert_user_function")
    and _has("compiler:Compiler", "compile_extra")
    and _has("compiler:Flags", "no_compile")
    and _has("cpu:CPUTargetOptions", "no_cfunc_wrapper", "no_cpython_wrapper")
    and _has("dispatcher:Dispatcher", "get_call_template", "get_overload")
)
if _LEAN:
    _KERNEL |= {"pipeline_class": _KernelCompiler, "no_cfunc_wrapper": True}
    _LINKED |= _KERNEL | {"pipeline_class": _StepCompiler, "no_cpython_wrapper": True}
_uncached: set[Any] = set()


def kernel(function: Function, **options: bool) -> Function:
    """Compile a function over plain arrays. Division by zero follows NumPy, not Python."""
    jit = partial(numba.njit, nogil=True, **_KERNEL, **options)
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
    step: Any = kernel(function, **_INNER)
    if _LEAN:  # Python calls `step`. Kernels get `linked`, which has one variant for all constant arguments.
        linked = cache(lambda: numba.njit(**_LINKED)(function))
        step.get_overload = lambda types: linked().get_overload(types)
        step.get_call_template = lambda types, named: linked().get_call_template(
            tuple(map(numba.types.unliteral, types)), named
        )
    return cast(Function, step)


def inner_by_type(function: Callable[..., Any], choose: Callable[..., Any]) -> None:
    """In kernels, a call of `function` runs the step that `choose` returns for the arguments' types."""
    overload(function, jit_options=_LINKED, strict=False)(choose)


class _CalleeAwareCache(_base("caching:FunctionCache")):  # type: ignore[misc]
    """Numba watches a kernel's own file only. This also watches all that is compiled into it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self.function, self.name = function, f"{function.__module__}.{function.__qualname__}"
        self._cache_file: Any = _KeyedFiles(self._cache_file)

    def _index_key(self, signature: Any, *more: object) -> tuple[object, ...]:
        compiled_in = {_digest(__file__), *_sources([self.function, *signature], set())}
        # As text, so that reading the index never imports the class of another kernel's argument.
        return super()._index_key(str(signature), *more), *sorted(compiled_in)

    def load_overload(self, *arguments: object) -> object:
        helper.claim(self.name)
        try:
            found = super().load_overload(*arguments)
        except (ImportError, AttributeError):  # an earlier release left it, and names code that has moved
            self.flush()
            found = None
        (helper.missed if found is None else helper.release)(self.name)
        return found

    def save_overload(self, *arguments: object) -> None:
        super().save_overload(*arguments)
        helper.release(self.name)


class _KeyedFiles:
    """Numba lists a file in the index and then writes it. With a second writer, or one that is killed
    between the two, the index can point to another entry's code. So each file repeats its key."""

    def __init__(self, files: Any) -> None:
        self.flush, self._save, self._load = files.flush, files.save, files.load

    def save(self, key: object, code: object) -> None:
        self._save(key, (key, code))

    def load(self, key: object) -> object:
        stored = self._load(key)
        return stored[1] if stored and stored[0] == key else None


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


class _CompileNotice(_base("event:Listener")):  # type: ignore[misc]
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
