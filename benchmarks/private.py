"""`private` on real networks, at budgets from strict to loose."""

from itertools import product

import numpy as np
from matplotlib.figure import Figure

import graphalike as ga
from benchmarks._page import ROOT
from benchmarks.fidelity import BEST_PEER
from benchmarks.harness import Table, refereed, shared
from graphalike.runtime.feedback import muted
from graphalike.runtime.threads import map_in_order

TITLE = "private: fidelity against epsilon"
METHOD = """
The error of the scorer that [judges `twin`](#twin-fidelity), on the same eight networks. No seed repeats the
noise, so each run differs a little: figures are means of three fits at epsilon 1 and 4, and one fit
elsewhere. `cora_ml_train` has no node table, so its number of nodes is stated. These networks were among
those on which [the model's assumptions](models/private.md#after-the-release) were chosen.

![Mean error against epsilon, with public and with private attributes](images/private.png)
"""
FITS = {0.1: 1, 0.3: 1, 1: 3, 4: 3, 10: 1}
COLOURS = {"public": "#0072b2", "private": "#d55e00"}


def run() -> Table:
    cases = list(product(COLOURS, FITS, BEST_PEER))
    errors = np.reshape(list(map_in_order(_mean_error, cases)), (len(COLOURS), len(FITS), -1))
    _draw(errors)
    return [
        {"Attributes": attributes, "Epsilon": f"{epsilon:g}", "Mean": f"**{row.mean():.3f}**"}
        | {f"`{name}`": f"{error:.3f}" for name, error in zip(BEST_PEER, row, strict=True)}
        for (attributes, epsilon), row in zip(product(COLOURS, FITS), np.concatenate(errors), strict=True)
    ]


def _mean_error(case):
    attributes, epsilon, name = case
    with muted():
        real = ga.read(folder := shared(f"data/{name}"))
        settings = {"epsilon": epsilon, "attributes": attributes, "nodes": real.num_nodes}
        samples = [ga.fit(real, "private", **settings).sample(seed=seed) for seed in range(FITS[epsilon])]
    return np.mean([refereed(folder, sample, "referee")["error"] for sample in samples])


def _draw(errors):
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes, epsilons = figure.subplots(), list(FITS)
    for (attributes, colour), found in zip(COLOURS.items(), errors, strict=True):
        axes.fill_between(epsilons, found.min(axis=1), found.max(axis=1), color=colour, alpha=0.1, lw=0)
        axes.plot(epsilons, found.mean(axis=1), "o-", c=colour, label=f"attributes={attributes}")
    axes.set(xscale="log", xlabel="Epsilon (less protects more)", ylabel="Error (0 is perfect)", ylim=0)
    axes.set_xticks(epsilons, map(str, epsilons))
    axes.set_title("The mean of eight networks, and their range", loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(ROOT / "docs/images/private.png", dpi=100)
