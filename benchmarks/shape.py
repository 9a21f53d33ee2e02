"""The finer shape of `twin`'s samples, scored by programs that share no code with it."""

import numpy as np

import graphalike as ga
from benchmarks.fidelity import BEST_PEER
from benchmarks.harness import Table, refereed, shared
from graphalike.runtime.feedback import muted
from graphalike.runtime.threads import map_in_order

TITLE = "twin: finer shape"
METHOD = """
Default settings, seed 1. The shape error is the mean of seven distances between 0 and 1, from an
independent scorer that is kept with the real networks: the four shown after it, triangles on edges,
four-cliques and the returns of a random walk. Hops and clustering are from the scorer of
[fidelity](#twin-fidelity).
"""
NETWORKS = (*BEST_PEER, "ca_grqc", "minnesota_roads", "power_grid", "yeast")
SHOWN = ("four_cycles", "betweenness", "outbreaks", "small_communities", "hops", "clustering")


def run() -> Table:
    scores = list(map_in_order(_scores, NETWORKS))
    rows = [
        {"Network": f"`{name}`", "Shape error": f"{found['error']:.3f}"}
        | {key.replace("_", " ").capitalize(): f"{found[key]:.3f}" for key in SHOWN}
        for name, found in zip(NETWORKS, scores, strict=True)
    ]
    return [
        *rows,
        {"Network": "**Mean**", "Shape error": f"**{np.mean([each['error'] for each in scores]):.3f}**"},
    ]


def _scores(name):
    with muted():
        sample = ga.fit(folder := shared(f"data/{name}"), seed=1).sample(seed=1)
    return refereed(folder, sample, "referee", "shape")  # the last one's error stays
