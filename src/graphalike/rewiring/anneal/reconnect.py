"""Reattach the pieces that swaps cut off a component.

Swapping an edge of a piece with one of the main body joins the two unless both edges are bridges,
so one of them is taken from the 2-core, where bridges are rare.
"""

import numpy as np

from graphalike import stats
from graphalike.rewiring.anneal.energy import Energy, record_swap, swap_cost
from graphalike.rewiring.anneal.sweep import State, keeps_bounds, oriented
from graphalike.rewiring.constraints import Bounds, Components
from graphalike.rewiring.pairs import STUB_TYPES
from graphalike.rewiring.tuning import TUNING
from graphalike.rewiring.wiring import Wiring, swap_stubs, type_of
from graphalike.runtime.arrays import Bools, Ints, runs_of
from graphalike.runtime.jit import kernel

MOST_PASSES, CANDIDATES = TUNING.reconnection


def reconnect(state: State, components: Components, random: np.random.Generator) -> None:
    wiring, (component, connected) = state.wiring, components
    if not connected.any():
        return
    owner, stub_type = wiring.neighbour[wiring.mate], wiring.stub_types().astype(np.int64)
    for _ in range(MOST_PASSES):
        graph = wiring.pairs().network()
        piece = stats.components(graph)  # numbered by size
        body = np.full(len(connected), wiring.num_nodes)
        np.minimum.at(body, component, piece)
        in_body = (piece == body[component])[owner]
        stray = ~np.isin(piece, body)[owner] & connected[component[owner]]
        if not stray.any():
            return
        in_core = stats.core_numbers(graph) >= 2
        on_cycle = in_core[owner] & in_core[wiring.neighbour]
        pieces = np.repeat(np.unique(piece[owner[stray]]), CANDIDATES)
        ab = _pick(pieces, piece[owner], stray & on_cycle, random)
        ab = np.where(ab < 0, _pick(pieces, piece[owner], stray, random), ab)

        facing, dc = (STUB_TYPES - stub_type[ab]) % STUB_TYPES, np.full(len(ab), -1)
        for region in (state.blocks.of_node.astype(np.int64), component):
            key = region[owner] * STUB_TYPES + stub_type
            wanted = region[wiring.neighbour[ab]] * STUB_TYPES + facing
            anywhere = _pick(wanted, key, in_body, random)
            found = np.where(on_cycle[ab], anywhere, _pick(wanted, key, in_body & on_cycle, random))
            dc = np.where(dc < 0, found, dc)
        if (dc < 0).all():
            return
        _swap_best(wiring, state.bounds, state.energy, *np.reshape([ab, dc], (2, -1, CANDIDATES)))


def _pick(wanted: Ints, key: Ints, allowed: Bools, random: np.random.Generator) -> Ints:
    """For each wanted key, a random allowed stub with that key, or -1."""
    stubs = np.flatnonzero(allowed)
    stubs = stubs[np.argsort(key[stubs], kind="stable")]
    first, count = runs_of(wanted, key[stubs])
    return np.where(count > 0, np.append(stubs, -1)[first + random.integers(np.maximum(count, 1))], -1)


@kernel
def _swap_best(wiring: Wiring, bounds: Bounds, energy: Energy, ab: Ints, dc: Ints) -> None:
    """Each row has the candidate swaps of one piece, which has no edge to any other, so all are simple.
    A triangle that a swap breaks costs a unit of energy."""
    neighbour = wiring.neighbour
    for piece in range(len(ab)):
        best, least, chosen = -1, np.inf, oriented(0, 0, 0, 0, 0)
        for k in range(CANDIDATES):
            ours, theirs = ab[piece, k], dc[piece, k]
            if theirs < 0:
                continue
            a, d = np.int64(neighbour[wiring.mate[ours]]), np.int64(neighbour[wiring.mate[theirs]])
            swap = oriented(
                a, np.int64(neighbour[ours]), np.int64(neighbour[theirs]), d, type_of(wiring, a, ours)
            )
            cost = swap_cost(energy, swap, float(wiring.embeddedness[ours] + wiring.embeddedness[theirs]))
            if cost < least and keeps_bounds(bounds, swap):
                best, least, chosen = k, cost, swap
        if best >= 0:
            record_swap(energy, chosen)
            swap_stubs(wiring, ab[piece, best], wiring.mate[dc[piece, best]])
