"""What a new process imports and compiles, also under a Numba whose private parts have changed."""

import gc
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.core.event import install_recorder

import graphalike
from graphalike.runtime.jit import inner, kernel

CALLEE = """
from graphalike.constants import MORE
from graphalike.runtime.jit import inner
@inner
def step(x):
    return x + {} + MORE
"""
CALLER = """
import numpy as np
from graphalike.runtime.jit import kernel
from graphalike.runtime.prefetch import prefetch
from graphalike.callee import step
@kernel
def twice(x):
    prefetch(np.zeros(1), x)
    return step(step(x))
"""
SCRIPT = """
import logging
logging.basicConfig(level=logging.INFO)
from graphalike.caller import twice
from graphalike.runtime.jit import timing_compilation
with timing_compilation(float):
    print(twice(0))
"""
# Numba is loaded first, so that it keeps working and only we miss the part.
CHANGED_NUMBA = {
    "the cache class is gone": "del caching.FunctionCache",
    "the cache takes other arguments": """
class FunctionCache(caching.FunctionCache):
    def __init__(self, function, more): ...
caching.FunctionCache = FunctionCache
""",
    "the option for reference counts is gone": """
for options in cpu.CPUTargetOptions.__mro__:
    if "_nrt" in vars(options):
        del options._nrt
""",
    "the library class is gone": "from numba.core import codegen; del codegen.JITCodeLibrary",
    "the events are gone": "import sys; sys.modules[event.__name__] = None",
}


def python(script, **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    done = subprocess.run(
        [sys.executable, "-c", script],
        env=inherited | environment,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def package(tmp_path):
    """A copy of the runtime with two kernels of its own, and no cache."""
    source, copy = Path(graphalike.__file__).parent, tmp_path / "graphalike"
    shutil.copytree(source / "runtime", copy / "runtime", ignore=shutil.ignore_patterns("__pycache__"))
    files = {"__init__": "", "constants": "MORE = 0", "callee": CALLEE.format(1), "caller": CALLER}
    for name, text in files.items():
        (copy / f"{name}.py").write_text(text)
    return copy


def test_help_imports_neither_numba_nor_polars():
    script = """
import sys
from contextlib import suppress
from graphalike.cli.app import COMMANDS, main
for command in [[], *([each.__name__] for each in COMMANDS)]:
    with suppress(SystemExit):
        main([*command, "--help"])
assert not {"numba", "polars", "numpy"} & set(sys.modules)
"""
    assert "mimic" in python(script).stdout


def test_only_the_first_run_compiles_until_a_callee_or_a_constant_changes(package):
    def run():
        done = python(SCRIPT, PYTHONPATH=str(package.parent), PYTHONDONTWRITEBYTECODE="1")
        return done.stdout.strip(), "Compiling" in done.stderr

    assert [run(), run()] == [("2", True), ("2", False)]
    (package / "callee.py").write_text(CALLEE.format(10))
    assert run() == ("20", True)
    (package / "constants.py").write_text("MORE = 100")
    assert run() == ("220", True)


@pytest.mark.parametrize("change", CHANGED_NUMBA)
def test_kernels_run_and_are_cached_when_a_private_part_of_numba_changes(package, change):
    script = "import numba\nnumba.njit(lambda: 0)()\nfrom numba.core import caching, cpu, event\n"
    script += f"{CHANGED_NUMBA[change]}\n{SCRIPT}print(len(twice.stats.cache_hits))"
    runs = [python(script, PYTHONPATH=str(package.parent)).stdout.split() for _ in range(2)]
    assert runs == [["2", "0"], ["2", "1"]]


def test_a_step_is_compiled_once_for_all_constants_and_only_into_its_caller():
    @inner
    def times(value, factor):
        return value * factor

    @kernel
    def both(value):
        return times(value, 2) + times(value, 3)

    both._cache.disable()
    with install_recorder("numba:compile") as compiled:
        assert both(1) == 5
    started = [event.data["dispatcher"] for _, event in compiled.buffer if event.is_start]
    assert [each.__name__ for each in started] == ["both", "times"]
    (step,) = started[1].overloads.values()
    assert step.library.get_pointer_to_function(step.fndesc.mangled_name) == 0
    assert not times.signatures
    assert times(2, 4) == 8


@pytest.mark.parametrize("collecting", [True, False])
def test_a_failed_compilation_leaves_the_garbage_collector_as_it_was(collecting):
    (gc.enable if collecting else gc.disable)()
    try:
        with pytest.raises(numba.TypingError):
            kernel(lambda value: value.nothing)(1)
        assert gc.isenabled() == collecting
    finally:
        gc.enable()


def test_an_index_that_points_to_other_code_is_not_believed(package):
    script = "from graphalike.callee import step; print(step(1), step(0.5))"
    assert python(script, PYTHONPATH=str(package.parent)).stdout == "2 1.5\n"
    one, other = package.glob("__pycache__/callee.*.nbc")
    one.write_bytes(other.read_bytes())  # as when two writers choose the same name
    for hits in (1, 2):
        done = python(f"{script}; print(len(step.stats.cache_hits))", PYTHONPATH=str(package.parent))
        assert done.stdout == f"2 1.5\n{hits}\n"


def test_a_cache_that_names_code_which_has_moved_is_replaced(package):
    python(SCRIPT, PYTHONPATH=str(package.parent))
    (index,) = package.glob("__pycache__/caller.*.nbi")
    index.write_bytes(pickle.dumps(numba.__version__) + b"cgraphalike.moved\nWiring\n.")
    runs = [python(SCRIPT, PYTHONPATH=str(package.parent)) for _ in range(2)]
    assert [(run.stdout, "Compiling" in run.stderr) for run in runs] == [("2\n", True), ("2\n", False)]


def test_a_second_process_samples_without_compiling():
    script = """
import graphalike as ga
from numba.core.event import install_recorder
with install_recorder("numba:compile") as compiled:
    for name in ("chung-lu", "configuration", "tcl"):
        ga.generate(name, seed=1)
print(len(compiled.buffer))
"""
    for name in ("chung-lu", "configuration", "tcl"):
        graphalike.generate(name, seed=1)
    assert python(script, **{k: v for k, v in os.environ.items() if k.startswith("NUMBA_")}).stdout == "0\n"


def test_an_install_with_nowhere_to_write_still_runs(package):
    blocked = package / "__pycache__"  # a file where the folder would go stops even the superuser
    blocked.touch()
    done = python(SCRIPT, PYTHONPATH=str(package.parent), HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert done.stdout == "2\n"
    assert "NUMBA_CACHE_DIR" in done.stderr


def test_a_step_with_no_source_file_is_compiled_anew_when_it_changes(tmp_path):
    script = """
from typing import NamedTuple
from graphalike.rewiring import *
from graphalike.sampling import Seed
class Span(NamedTuple):
    weight: float
    of = classmethod(lambda cls, targets, context: cls(1.0))
    @inner
    def cost(self, swap, total):
        a, b, c, d = 1.0 * swap.a, 1.0 * swap.b, 1.0 * swap.c, 1.0 * swap.d
        return total {} (abs(a - d) + abs(c - b) - abs(a - b) - abs(c - d))
class Spans(Target):
    term = Span
pairs = wire(stub_counts([4] * 200), Constraints(), [Spans("spans")], Seed(1), effort=0.2)
print(abs(pairs.source - pairs.target).mean())
"""
    short, long = (float(python(script.format(sign), NUMBA_CACHE_DIR=str(tmp_path)).stdout) for sign in "+-")
    assert short < 10 < 90 < long
