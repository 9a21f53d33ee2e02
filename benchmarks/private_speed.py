"""`private` beside `twin`."""

from dataclasses import replace

import graphalike as ga
from benchmarks.harness import Table, shared, timed
from graphalike.runtime.feedback import muted

TITLE = "private: speed"
METHOD = """
Fit plus one sample at epsilon 1, with private attributes, from a network in memory and with compiled kernels.
Each time is the best of three.
"""
NETWORKS = ("cora_ai", "facebook_pages")


def run() -> Table:
    rows = []
    for name in NETWORKS:
        folder = shared(f"data/{name}")
        ours, twin = timed(_prepared, folder, "private", {"epsilon": 1}), timed(_prepared, folder, "twin", {})
        times = {"private": f"{ours.seconds:.1f} s", "twin": f"{twin.seconds:.1f} s"}
        rows.append({"Network": f"`{name}`", **times, "private / twin": f"{ours.seconds / twin.seconds:.2f}"})
    return rows


def _prepared(folder, model, settings):
    real = ga.read(folder)

    def fit_and_sample():
        with muted():
            ga.fit(replace(real), model, **settings).sample(seed=1)  # measures are cached for each Network

    fit_and_sample()
    return fit_and_sample
