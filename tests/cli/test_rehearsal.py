"""The helper of a first `mimic` compiles kernels that the job needs, and no others."""

import json
from contextlib import nullcontext
from dataclasses import replace

import numba
import numpy as np
import pytest
from numba.core.registry import CPUDispatcher

from graphalike.cli import main, rehearsal


@pytest.mark.parametrize(
    ("nodes", "directed", "kinds", "options"),
    [
        (700, False, ["category"], []),
        (700, True, ["number"], ["--model", "er"]),
        (40, False, [], ["--shareable"]),
    ],
)
def test_the_rehearsal_calls_only_variants_that_the_job_calls(
    nodes, directed, kinds, options, tmp_path, monkeypatch
):
    called, orders, call = set(), [], CPUDispatcher.__call__

    def recorded(kernel, *arguments):
        called.add((f"{kernel.__module__}.{kernel.__name__}", *map(numba.typeof, arguments)))
        return call(kernel, *arguments)

    def ordered(function, **arguments):
        orders.append(json.dumps(arguments))
        return nullcontext()

    monkeypatch.setattr(CPUDispatcher, "__call__", recorded)
    monkeypatch.setattr(rehearsal, "compiling_ahead", ordered)
    real = rehearsal.made_up(nodes, directed, kinds, seed=7)
    thin = (real.source < nodes // 2) | (np.diff(real.source, append=nodes) > 0)  # trees, which swaps cut off
    replace(real, source=real.source[thin], target=real.target[thin]).write(tmp_path / "real")
    with pytest.raises(SystemExit, match="0"):
        main(["mimic", str(tmp_path / "real"), "-o", str(tmp_path / "out"), "--seed", "1", *options])
    needed = called.copy()
    called.clear()
    rehearsal.rehearse(**json.loads(*orders))
    assert called <= needed
    assert {each for each in needed if each[0].startswith("graphalike.evaluate.")} <= called
