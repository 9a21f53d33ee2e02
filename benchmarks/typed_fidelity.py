"""`twin` on typed networks, scored by a program that shares no code with it."""

import numpy as np

import graphalike as ga
from benchmarks.harness import Table, refereed, shared
from graphalike.runtime.feedback import muted
from graphalike.runtime.threads import map_in_order

TITLE = "Typed networks: fidelity"
METHOD = """
Default settings, seeds 1 to 3. The error is the mean of up to eleven distances between 0 and 1, from an
independent scorer that is kept with the real networks. It also counts the real network's rules that a sample
breaks, and the share of distinctive nodes whose neighbours' degrees come back; those two are the worst of
the seeds. The baseline rewires each edge type alone and keeps every real row; its figures come with the data.
"""
BASELINE = {"acm": 0.341, "chinook": 0.310, "f1": 0.321, "filmtrust": 0.222, "lastfm": 0.176, "lazega": 0.255}
SEEDS = (1, 2, 3)


def run() -> Table:
    rows, errors = [], []
    for name, baseline in BASELINE.items():
        scores = list(map_in_order(_scores, [(name, seed) for seed in SEEDS]))
        errors.append([each["error"] for each in scores])
        rows.append(
            {
                "Network": f"`{name}`",
                "Error": f"{np.mean(errors[-1]):.3f}",
                "Worst seed": f"{max(errors[-1]):.3f}",
                "Baseline": f"{baseline:.3f}",
                "Broken rules": str(max(each["broken_rules"] for each in scores)),
                "Copied": f"{max(each['copied'] for each in scores):.3f}",
            }
        )
    means = {"Error": f"**{np.mean(errors):.3f}**", "Baseline": f"{np.mean(list(BASELINE.values())):.3f}"}
    return [*rows, {"Network": "**Mean**", **means}]


def _scores(job):
    folder, seed = shared(f"data/typed/{job[0]}"), job[1]
    with muted():
        return refereed(folder, ga.fit(folder, seed=seed).sample(seed=seed), "typed")
