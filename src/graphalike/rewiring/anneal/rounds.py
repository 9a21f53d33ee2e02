"""One round of swaps over a wiring: on one thread, or on two halves of its blocks side by side.

The split depends on the seed alone, so the number of threads changes nothing.
"""

from typing import Any

import numpy as np

from graphalike.rewiring.anneal.sweep import State, sweep
from graphalike.rewiring.anneal.triangle_changes import Scratch
from graphalike.rewiring.targets.target import GAP
from graphalike.rewiring.tuning import TUNING
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Seed

TRIES_PER_CALL = 2**20  # a kernel ignores Ctrl-C until it returns


def run_whole(state: State, tries: Ints, temperature: float, seed: Seed) -> None:
    nodes = np.flatnonzero(state.blocks.open[state.blocks.of_node] & (tries > 0))
    scratch, stream = Scratch.of(state.wiring.num_nodes), seed.stream()
    calls = np.cumsum(tries[nodes]) // TRIES_PER_CALL
    for some in np.split(nodes, np.flatnonzero(np.diff(calls)) + 1):
        sweep(state, some, tries[some], temperature, scratch, stream)


def run_in_halves(state: State, tries: Ints, temperature: float, seed: Seed) -> None:
    """Each half works on its own copy of what both touch, and the changes are added up. It sees half
    of each network-wide gap, or both would close all of it and overshoot."""
    wiring, blocks, bounds, energy, triangles = state
    first = _one_half(sums_by(blocks.of_node, tries * np.sqrt(wiring.degrees + 50)), seed.generator())

    def sweep_half(half: int) -> list[Any]:
        copied = wiring._replace(embeddedness=wiring.embeddedness.copy())
        opened = blocks._replace(open=~first if half else first)
        part = State(copied, opened, bounds, tuple(map(_halved, energy)), triangles.copy())
        run_whole(part, tries, temperature, seed.child(half))
        return [copied.embeddedness, part.triangles[:, GAP], *_network_wide(part)]

    embeddedness, gaps, *totals = map(np.add, *map_in_order(sweep_half, range(2)))
    wiring.embeddedness[:] = embeddedness - wiring.embeddedness
    triangles[:, GAP] = gaps - triangles[:, GAP]
    for whole, summed in zip(_network_wide(state), totals, strict=True):
        whole[:] = summed


def _halved(term: Any) -> Any:
    return term._replace(totals=term.totals * [0.5, 2.0]) if hasattr(term, "totals") else term


def _network_wide(state: State) -> list[Floats]:
    return [term.totals[:, GAP] for term in state.energy if hasattr(term, "totals")]


def _one_half(work: Floats, random: np.random.Generator) -> Bools:
    """A random set of blocks with about half of the work: the most even of a few."""
    orders = [random.permutation(len(work)) for _ in range(TUNING.splits_tried)]
    misses = [np.abs(np.cumsum(work[order]) - work.sum() / 2) for order in orders]
    best = int(np.argmin([miss.min() for miss in misses]))
    half = np.zeros(len(work), bool)
    half[orders[best][: misses[best].argmin() + 1]] = True
    return half
