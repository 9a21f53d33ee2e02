"""Time and memory of `twin` on typed networks."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import graphalike as ga
from benchmarks.harness import Table, shared, timed
from graphalike.runtime.feedback import muted

TITLE = "Typed networks: speed"
METHOD = """
Fit plus one sample at the default settings, from a network in memory, with compiled kernels; the best of
three. Plain `twin` gets the same nodes and pairs as one undirected network, without types or columns. The
last row is one run of a fitted model, streamed to a typed folder of Parquet files, and counts the rows
of its node and edge tables. The peak is the whole process's.
"""
NETWORKS, STREAMED, ROWS = ("f1", "lastfm"), "f1", 100_000_000


def run() -> Table:
    rows = []
    for name in NETWORKS:
        typed, plain = (timed(_twin, shared(f"data/typed/{name}"), merged) for merged in (False, True))
        ratio = typed.seconds / typed.result / (plain.seconds / plain.result)
        beside = {"Plain twin, each": f"{plain.seconds / plain.result * 1e6:.0f} µs", "Ratio": f"{ratio:.1f}"}
        rows.append(_row(f"Fit and sample `{name}`", typed) | beside)
    return [*rows, _row(f"Stream `{STREAMED}`", timed(_stream, shared(f"data/typed/{STREAMED}"), repeats=1))]


def _row(work, timing):
    return {
        "Work": work,
        "Edges, or rows": f"{timing.result:,}",
        "Time": f"{timing.seconds:.1f} s",
        "Each": f"{timing.seconds / timing.result * 1e6:.3g} µs",
        "Peak": f"{timing.peak_gb:.2f} GB",
    }


def _twin(folder, merged):
    real = _merged(ga.read(folder)) if merged else ga.read(folder)
    work = partial(_fit_and_sample, real)
    work()
    return work


def _fit_and_sample(real):
    with muted():
        return ga.fit(replace(real)).sample(seed=1).num_edges


def _merged(typed):
    first = dict(
        zip(
            typed.node_types,
            np.cumsum([0, *(each.count for each in typed.node_types.values())]),
            strict=False,
        )
    )
    ends = [
        [e.source + first[e.source_type], e.target + first[e.target_type]] for e in typed.edge_types.values()
    ]
    source, target = np.unique(np.sort(np.hstack(ends), axis=0), axis=1)
    return ga.Network(source, target, typed.num_nodes)


def _stream(folder):
    model = ga.fit(real := ga.read(folder))
    model.sample(seed=0)
    scale = 4 * (ROWS // (4 * (real.num_nodes + real.num_edges)) + 2)  # lookup tables do not grow

    def write():
        with TemporaryDirectory() as scratch, muted():
            record = model.stream(scale=scale, seed=1).write(Path(scratch) / "sample", format="parquet")
        return record["nodes"] + record["edges"]

    return write
