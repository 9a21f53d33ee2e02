"""`twin` beside NetworKit's ReCoN."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import graphalike as ga
from benchmarks.harness import Table, shared, timed

TITLE = "twin: speed"
METHOD = """
Fit plus one sample at the default settings, from a network in memory, with compiled kernels. The fit
includes its trial wiring. ReCoN is NetworKit's `LFRGenerator.fit(g).generate()`, on the structure
alone. Each time is the best of two for `twin` and of three for ReCoN. The last network is a sample of the
one before it, which is then fitted and sampled like a real one, once.
"""
NETWORKS = ("cora_ai", "facebook_pages", "fb100_cornell5")
LARGER = 10


def run() -> Table:
    rows = []
    for name in NETWORKS:
        folder = shared(f"data/{name}")
        ours, peer = timed(_twin, folder, repeats=2), timed(_recon, folder)
        beside = {"ReCoN": f"{peer.seconds:.2f} s", "twin / ReCoN": f"{ours.seconds / peer.seconds:.1f}"}
        rows.append(_row(f"`{name}`", ours) | beside)
    with TemporaryDirectory() as scratch:
        ga.fit(folder).sample(scale=LARGER, seed=1, tiles=2).write(
            larger := Path(scratch) / "larger", format="parquet"
        )
        return [*rows, _row(f"{LARGER} times that", timed(_twin, larger, repeats=1))]


def _row(name, timing):
    return {
        "Network": name,
        "Edges": f"{timing.result:,}",
        "twin": f"{timing.seconds:.1f} s",
        "Per edge": f"{timing.seconds / timing.result * 1e6:.0f} µs",
        "Peak": f"{timing.peak_gb:.2f} GB",
    }


def _twin(folder):
    real = ga.read(folder)
    ga.fit(real if real.num_edges < 10**6 else shared(f"data/{NETWORKS[-1]}"), effort=0.01).sample(seed=0)
    return partial(_fit_and_sample, real)


def _fit_and_sample(real):
    fresh = replace(real)  # measures are cached for each Network object
    return ga.fit(fresh).sample(seed=1).num_edges


def _recon(folder):
    import networkit

    real = ga.read(folder)
    graph = networkit.GraphFromCoo(
        (real.source.astype(np.uint64), real.target.astype(np.uint64)), n=real.num_nodes
    )
    return lambda: networkit.generators.LFRGenerator.fit(graph).generate().numberOfEdges()
