"""One round of swaps over a wiring: on one thread, or on several parts of its blocks side by side.

The split depends on the graph and the seed alone, so the number of threads changes nothing.
"""

from typing import Any

import numpy as np

from graphalike.rewiring.anneal.sweep import State, sweep
from graphalike.rewiring.anneal.triangle_changes import Scratch
from graphalike.rewiring.targets.target import GAP
from graphalike.rewiring.tuning import TUNING
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Seed

TRIES_PER_CALL = 2**20  # a kernel ignores Ctrl-C until it returns


def run_round(state: State, tries: Ints, temperature: float, seed: Seed, parts: int = 1) -> float:
    """Returns how far the energy fell.

    Each part changes the stubs of its own nodes, and its own copy of the gaps; the changes are then added up.
    It sees its share of each network-wide gap, or all would close the whole of it and overshoot.
    """
    wiring, blocks, triangles = state.wiring, state.blocks, state.triangles
    owed = np.zeros(len(wiring.mate), np.int32)
    if parts == 1:
        return _run_open(state, tries, temperature, seed, owed)
    part_of = _split(work_by_block(state, tries), parts, seed.generator())

    def run_part(part: int) -> list[Any]:
        own = state._replace(
            blocks=blocks._replace(open=part_of == part),
            energy=tuple(_shared(term, parts) for term in state.energy),
            triangles=triangles.copy(),
            cycles=_shared(state.cycles, parts),
        )
        fall = _run_open(own, tries, temperature, seed.child(part), owed)
        return [fall, own.triangles[:, GAP] - triangles[:, GAP], *_network_wide(own)]

    fall, gaps, *totals = map(sum, zip(*map_in_order(run_part, range(parts)), strict=True))
    owing = np.flatnonzero(owed != 0)
    wiring.embeddedness[wiring.mate[owing]] += owed[owing]
    triangles[:, GAP] += gaps
    for whole, summed in zip(_network_wide(state), totals, strict=True):
        whole[:] = summed
    return float(fall)


def work_by_block(state: State, tries: Ints | Floats) -> Floats:
    return sums_by(state.blocks.of_node, tries * np.sqrt(state.wiring.degrees + 50))


def _run_open(state: State, tries: Ints, temperature: float, seed: Seed, owed: Ints) -> float:
    nodes = np.flatnonzero(state.blocks.open[state.blocks.of_node] & (tries > 0))
    scratch, stream = Scratch.of(state.wiring.num_nodes, owed), seed.stream()
    calls = np.split(nodes, np.flatnonzero(np.diff(np.cumsum(tries[nodes]) // TRIES_PER_CALL)) + 1)
    return sum(sweep(state, some, tries[some], temperature, scratch, stream) for some in calls)


def _shared(term: Any, parts: int) -> Any:
    return term._replace(totals=term.totals * [1 / parts, parts]) if hasattr(term, "totals") else term


def _network_wide(state: State) -> list[Floats]:
    return [term.totals[:, GAP] for term in state.energy if hasattr(term, "totals")]


def _split(work: Floats, parts: int, random: np.random.Generator) -> Ints:
    """For each block a part, at random, such that all have about the same work: the most even of a few."""
    splits = np.empty((TUNING.splits_tried, len(work)), np.int64)
    for split in splits:
        order = random.permutation(len(work))
        middles = (np.cumsum(work[order]) - work[order] / 2) / (work.sum() + 1)
        split[order] = middles * parts
    return min(splits, key=lambda split: sums_by(split, work).max())
