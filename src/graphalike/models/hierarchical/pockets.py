"""Small dense pockets on a sparse background: the shape that BTER and BN-Graphlet share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from graphalike import stats
from graphalike.models.hierarchical.leaves import Leaves
from graphalike.network import Network
from graphalike.run import collect
from graphalike.runtime.arrays import Bools, Floats, Ints, index_type, sums_by
from graphalike.runtime.feedback import muted, note, progress
from graphalike.sampling import Blocks, Edges, Plan, Seed
from graphalike.sampling.hierarchy import Hierarchy, plan_below, whole_matrix
from graphalike.sampling.tiles import Group, Tiles, tile_along
from graphalike.stats.adjacency import adjacency

DIRECTION = "ignores direction; edges then point at random, both ways as often as they really do"
TUNING_ROUNDS = 14
MOST_TUNING_EDGES = 1_000_000
FEWEST_TUNING_NODES = 1000
ABOUT_NO_CLUSTERING = 0.01
NOTABLE_MISS = 0.2


@dataclass(frozen=True)
class Pockets:
    """The nodes lie in consecutive sets. The block between two sets has `count` pockets along its
    diagonal, each sampled with `chance`, and a pair in a sampled pocket is an edge with `density`."""

    set_size: Ints
    first: Ints
    second: Ints
    """The sets of each block that has pockets: in ascending order, and `first` never the later."""
    count: Ints
    chance: Floats
    density: Floats

    @property
    def set_start(self) -> Ints:
        return np.cumsum(self.set_size) - self.set_size

    @property
    def pairs(self) -> Floats:
        """In all the pockets of each block."""
        rows, columns = self.set_size[self.first], self.set_size[self.second]
        side, longer = np.divmod(rows, self.count)
        within = side * (self.count * (side - 1.0) / 2 + longer)
        return np.where(self.first == self.second, within, rows / self.count * columns)

    def plan(self, seed: Seed) -> Plan:
        size, sampled = int(self.set_size.sum()), self.count * self.chance
        hierarchy = Hierarchy(size, [self._blocks, self._pockets, self._edges])
        expected = [0.0, float(sampled.sum()), float(self.pairs @ (self.chance * self.density))]
        return plan_below(hierarchy, lambda chunk: whole_matrix(size), 1, expected, seed)

    def hold(self, sets: Ints, offsets: Ints) -> Bools:
        """Whether each pair is in a pocket, given its ends' sets, the earlier first, and places in them."""
        keys = np.append(self.first * len(self.set_size) + self.second, len(self.set_size) ** 2)
        key = sets[0] * len(self.set_size) + sets[1]
        block = np.searchsorted(keys, key)
        held: Bools = keys[block] == key
        pocket = tile_along(offsets[:, held], self.set_size[sets[:, held]], self.count[block[held]])
        held[held] = pocket[0] == pocket[1]
        return held

    def _blocks(self, matrix: Tiles) -> Iterator[Group]:
        start, size, first, second = self.set_start, self.set_size, self.first, self.second
        area = matrix.part(start[first], start[second], size[first], size[second], np.arange(len(first)))
        yield Group(area, 1.0, diagonal=1)

    def _pockets(self, blocks: Tiles) -> Iterator[Group]:
        yield Group(blocks, self.chance[blocks.label], diagonal=self.count[blocks.label])

    def _edges(self, pockets: Tiles) -> Iterator[Group]:
        yield Group(pockets, self.density[pockets.label])


def pockets_on_background(
    pockets: Pockets, leaves: Leaves, background: Blocks, set_of_class: Ints, seed: Seed
) -> Plan:
    """The background draws the pairs that are in no pocket. Its classes are in the order of the nodes."""
    anywhere = background.plan(seed)
    class_start, dtype = np.cumsum(background.count) - background.count, index_type(anywhere.num_nodes)

    def outside(chunk: int) -> Edges:
        drawn = anywhere.edges(chunk)
        classes = np.stack([background.class_at(drawn.source), background.class_at(drawn.target)])
        # The background has its own order of classes. Within one, the remainders all differ.
        ends = class_start[classes] + np.stack([drawn.source, drawn.target]) % background.count[classes]
        sets, ends = _in_order(set_of_class[classes]), _in_order(ends)
        free = ~pockets.hold(sets, ends - pockets.set_start[sets])
        return Edges(ends[0][free].astype(dtype), ends[1][free].astype(dtype))

    plan = _followed_by(pockets.plan(seed.child("pockets")), replace(anywhere, edges=outside))
    return _followed_by(plan, leaves.plan(background.count, seed.child("leaves")))


def _followed_by(first: Plan, second: Plan) -> Plan:
    before = first.edge_chunks
    return replace(
        first,
        edges=lambda chunk: first.edges(chunk) if chunk < before else second.edges(chunk - before),
        edge_chunks=before + second.edge_chunks,
        expected_edges=first.expected_edges + second.expected_edges,
    )


def _in_order(pairs: Ints) -> Ints:
    return np.stack([np.minimum(*pairs), np.maximum(*pairs)])


def mutual_share(network: Network) -> float | None:
    """The share of linked pairs that are linked both ways; None without direction."""
    return 2 * network.num_edges / len(adjacency(network).neighbours) - 1 if network.directed else None


def with_directions(plan: Plan, mutual: float | None, seed: Seed) -> Plan:
    if mutual is None:
        return plan

    def edges(chunk: int) -> Edges:
        drawn = plan.edges(chunk)
        draw = seed.child("directions", chunk).generator().random(len(drawn.source))
        forth, back = draw < (1 + mutual) / 2, draw >= (1 - mutual) / 2
        return Edges(
            np.concatenate([drawn.source[forth], drawn.target[back]]),
            np.concatenate([drawn.target[forth], drawn.source[back]]),
        )

    return replace(plan, directed=True, edges=edges, expected_edges=plan.expected_edges * (1 + mutual))


def degree_bins(degree: Ints) -> Ints:
    """Bin 0 for no edge, then one for each doubling: 1, 2 to 3, 4 to 7, and so on."""
    return np.frexp(degree)[1].astype(np.int64)


Trial = Callable[[Floats, int, Seed], tuple[Plan, Ints]]
"""From a factor for each degree bin, a size and a seed to a plan and its nodes' expected degrees."""


def tuned_factors(trial: Trial, degree: Ints, count: Ints, clustering: Floats, seed: Seed) -> Floats:
    """Factors on the pockets' density that give each degree bin its clustering, and the mean above all.

    The cube root of the clustering, which the papers use, is too little: it forgets the background
    edges and the nodes that are left with one neighbour.
    """
    bins, nodes = degree_bins(degree), int(count.sum())
    wanted = sums_by(bins, count * clustering) / np.maximum(sums_by(bins, count), 1)
    mean, factors = float(np.average(clustering, weights=count)), np.ones(len(wanted))
    size = max(2, min(nodes, int(2 * MOST_TUNING_EDGES * nodes / max(int(degree @ count), 1))))
    repeats, means = min(-(-FEWEST_TUNING_NODES // size), 8), []
    with progress("Tuning the clustering", TUNING_ROUNDS) as advance, muted():
        for turn in range(TUNING_ROUNDS):
            trials = [trial(factors, size, seed.child("tuning", turn, k)) for k in range(repeats)]
            reached = np.concatenate([stats.local_clustering(collect(plan)) for plan, _ in trials])
            of_node = degree_bins(np.concatenate([degrees for _, degrees in trials]))
            by_bin = sums_by(of_node, reached, len(wanted)) / np.bincount(of_node, None, len(wanted)).clip(1)
            means.append(reached.mean())
            crossings = np.count_nonzero(np.diff(np.array(means) > mean))  # each is a reason to slow down
            step = _ratio(wanted, by_bin) ** 0.15 * _ratio(mean, means[-1]) ** 0.4
            factors = np.clip(factors * step ** (1 / (1 + crossings)), 0.05, 10)
            advance(1)
    if abs(np.mean(means[-2:]) - mean) > NOTABLE_MISS * mean + ABOUT_NO_CLUSTERING:
        note(f"Tuning has not converged: mean clustering is {np.mean(means[-2:]):.2f}, not {mean:.2f}.")
    return factors


def _ratio(wanted: Floats | float, reached: Floats | float) -> Floats:
    return np.asarray((wanted + ABOUT_NO_CLUSTERING) / (reached + ABOUT_NO_CLUSTERING)).clip(1 / 3, 3)
