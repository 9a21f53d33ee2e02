"""BN-Graphlet: joint-degree blocks, then roles, then edges."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from graphalike import stats
from graphalike.models.classic.degrees import StatedDegrees
from graphalike.models.contract import About
from graphalike.models.hierarchical import pockets
from graphalike.models.hierarchical.leaves import Leaves
from graphalike.models.hierarchical.pockets import Pockets
from graphalike.models.model import Model
from graphalike.models.settings import Stage, setting
from graphalike.network import Network
from graphalike.runtime.arrays import Bools, Floats, Ints, distinct_rows, sums_by
from graphalike.runtime.errors import GraphalikeError, require
from graphalike.sampling import Blocks, Plan, Seed, apportion
from graphalike.sampling.calibration import calibrated
from graphalike.stats.adjacency import adjacency
from graphalike.stats.structure.common_neighbours import common_neighbours

ROLES = TRIANGLES, WEDGES, MIXED = range(3)
LEAVES = len(ROLES) + WEDGES  # the set of the nodes of degree 1
LAST_RESORT = 1.5  # the factor from which clustering is bought with the edge counts between sets
NEAR_BINS = 2  # and only with these, since hubs are too few to link among themselves
LEAST_BACKGROUND = 0.05  # of a degree, before a set's weights are scaled to its edges


@dataclass(frozen=True)
class Graphlets:
    """Classes of nodes, sorted by set, and tables over pairs of sets.

    A set is a degree bin and a role, numbered 3 * bin + role. An edge counts as an arc each way.
    """

    degree: Ints
    role: Ints
    count: Ints
    arcs_per_node: Floats
    pocket_share: Floats
    """The share of those arcs that lie in pockets."""
    density: Floats
    mutual_share: float | None
    """The share of linked pairs that are linked both ways; None without direction."""

    def __post_init__(self) -> None:
        require(self.degree.shape == self.role.shape == self.count.shape, "classes must line up")
        require((self.count >= 0).all() and self.count.any(), "classes must have counts")
        require((self.degree >= 0).all() and np.isin(self.role, ROLES).all(), "classes need degree and role")
        require((np.diff(self.sets) >= 0).all(), "classes must be sorted by set")
        for table in (self.arcs_per_node, self.pocket_share, self.density):
            require(table.shape == (_width(self.degree),) * 2, "a table needs a row for each set")
            require((table >= 0).all() and np.allclose(table, table.T), "a table is symmetric, from 0 up")
        require(max(self.pocket_share.max(), self.density.max()) <= 1, "shares and densities are at most 1")
        require(0 <= (self.mutual_share or 0) <= 1, "the mutual share must be from 0 to 1")

    @property
    def sets(self) -> Ints:
        return _sets(self.degree, self.role)

    def tightened(self, factors: Floats) -> "Graphlets":
        """With each block's density times the factor of its lower degree bin. What would pass 1 moves
        edges from the background into the pockets instead, and at last into the sets' own blocks."""
        bins = np.arange(len(self.density)) // len(ROLES)
        factor = factors[np.minimum.outer(bins, bins)]
        density = self.density * factor
        share = (1 - (1 - self.pocket_share) / np.maximum(density, 1)) * (self.pocket_share > 0)
        near = np.abs(np.subtract.outer(bins, bins)) <= NEAR_BINS
        moved = self.arcs_per_node * share * near * np.maximum(1 - LAST_RESORT / factor, 0)
        nodes = sums_by(self.sets, self.count, len(bins))
        room = np.maximum(nodes * (nodes - 1) / nodes.sum() - self.arcs_per_node.diagonal(), 0)
        fitting = np.minimum(room / np.maximum(moved.sum(axis=1), 1e-300), 1)
        moved *= np.minimum.outer(fitting, fitting)
        change = np.diag(moved.sum(axis=1)) - moved
        arcs, in_pockets = self.arcs_per_node + change, self.arcs_per_node * share + change
        density = np.where((density == 0) & (change > 0), 1, np.minimum(density, 1))
        share = np.clip(in_pockets / np.maximum(arcs, 1e-300), 0, 1)
        return replace(self, arcs_per_node=arcs, pocket_share=share, density=density)


@dataclass(eq=False)
class Graphlet(StatedDegrees, Model[Graphlets]):
    """The BN-Graphlet model of Robles-Granda, Moreno and Neville.

    A node is in triangles only, in wedges only, or in both. Between two degree bins and roles, the
    edges of triangles fall in small pockets and the others anywhere. Time is proportional to the edges.
    """

    about = About(
        name="graphlet",
        summary="Blocks by joint degree and by role in triangles, with small dense pockets",
        keeps=("expected degrees", "degree mixing", "clustering"),
        direction=pockets.DIRECTION,
        streams=True,
        paper="Robles-Granda, Moreno and Neville 2017",
    )

    triangles: float = setting(0.1, "Share of nodes in triangles only", Stage.GENERATE, minimum=0, maximum=1)
    wedges: float = setting(0.3, "Share of nodes in wedges only", Stage.GENERATE, minimum=0, maximum=1)
    clustering: float = setting(
        0.3, "The clustering coefficient of the other nodes' blocks", Stage.GENERATE, minimum=0, maximum=1
    )

    def learn(self, network: Network, seed: Seed) -> Graphlets:
        degree, clustering = stats.degrees(network), stats.local_clustering(network)
        role = np.select([clustering == 1, clustering == 0], [TRIANGLES, WEDGES], MIXED)
        sets, width, graph = _sets(degree, role), _width(degree), adjacency(network)
        classes, count, which = distinct_rows([sets, degree, role])
        owners = graph.owners
        block = sets[owners] * width + sets[graph.neighbours]

        def table(values: Floats | Bools) -> Floats:
            return sums_by(block, values, width**2).reshape(width, width)

        arcs, centred = table(np.ones(len(block))), table(clustering[owners])
        plain = Graphlets(
            classes[:, 1],
            classes[:, 2],
            count,
            arcs / network.num_nodes,
            table(common_neighbours(graph, owners, graph.neighbours) > 0) / np.maximum(arcs, 1),
            np.cbrt(np.maximum(centred, centred.T) / np.maximum(arcs, 1)).clip(max=1),
            pockets.mutual_share(network),
        )

        def trial(factors: Floats, size: int, seed: Seed) -> tuple[Plan, Ints]:
            nodes = apportion(count, size, seed.generator())
            return _plan(plain.tightened(factors), nodes, seed), np.repeat(plain.degree, nodes)

        wanted = sums_by(which, clustering) / count
        return plain.tightened(pockets.tuned_factors(trial, plain.degree, count, wanted, seed))

    def stated(self, size: int, seed: Seed) -> Graphlets:
        if self.triangles + self.wedges > 1 + 1e-9:
            raise GraphalikeError(
                f"The shares of triangles and wedges add up to {self.triangles + self.wedges:g}. Lower one."
            )
        stated = self.stated_degrees(size, seed)
        shares = np.array([self.triangles, self.wedges, max(1 - self.triangles - self.wedges, 0)])
        count = apportion(np.outer(shares, stated.count).ravel(), size, seed.child("roles").generator())
        degree = np.tile(stated.out_degree * (2 if self.directed else 1), len(ROLES))
        role = np.where(degree < 2, WEDGES, np.repeat(ROLES, len(stated.count)))
        by_set, width = np.argsort(_sets(degree, role), kind="stable"), _width(degree)
        ends = sums_by(_sets(degree, role), degree * count / size, width)
        closes = np.array([1, 0, np.cbrt(self.clustering)])[np.arange(width) % len(ROLES)]
        density = np.maximum.outer(closes, closes) * (np.outer(closes, closes) > 0)
        arcs = np.outer(ends, ends) / max(ends.sum(), 1e-12)
        mutual = 0.0 if self.directed else None
        return Graphlets(degree[by_set], role[by_set], count[by_set], arcs, density, density, mutual)

    def findings(self, parameters: Graphlets) -> dict[str, Any]:
        roles = sums_by(parameters.role, parameters.count, len(ROLES)) / parameters.count.sum()
        in_pockets = np.average(parameters.pocket_share, weights=parameters.arcs_per_node)
        return {
            "only_triangles": float(roles[TRIANGLES]),
            "only_wedges": float(roles[WEDGES]),
            "share_in_pockets": float(in_pockets),
        }

    def plan(self, parameters: Graphlets, size: int, seed: Seed) -> Plan:
        count = apportion(parameters.count, size, seed.child("degrees").generator())
        return pockets.with_directions(_plan(parameters, count, seed), parameters.mutual_share, seed)


def _sets(degree: Ints, role: Ints) -> Ints:
    return len(ROLES) * pockets.degree_bins(degree) + role


def _width(degree: Ints) -> int:
    return len(ROLES) * int(pockets.degree_bins(degree).max(initial=1) + 1)


def _plan(parameters: Graphlets, count: Ints, seed: Seed) -> Plan:
    sets, width = parameters.sets, len(parameters.density)
    nodes = sums_by(sets, count, width)
    arcs = np.minimum(parameters.arcs_per_node * count.sum(), np.outer(nodes, nodes) - np.diag(nodes))
    dense, inside, free = _pockets(parameters, nodes.astype(np.int64), arcs)
    spare = np.maximum(arcs - inside, 0) / np.maximum(free, 0.5)  # what falls in a pocket is dropped

    weight = parameters.degree - (inside.sum(axis=1) / np.maximum(nodes, 1))[sets]
    weight = np.maximum(weight, LEAST_BACKGROUND * parameters.degree)
    weight /= np.maximum(sums_by(sets, weight * count, width), 1e-12)[sets]
    pull = (sets != LEAVES) * spare[LEAVES, sets] * weight * count
    leaves = Leaves(int(nodes[:LEAVES].sum()), int(nodes[LEAVES]), spare[LEAVES, LEAVES], pull)
    spare[LEAVES] = spare[:, LEAVES] = 0

    ends = spare.sum(axis=1)
    weight *= ends[sets]
    affinity = sparse.csr_array(spare / np.maximum(np.outer(ends, ends), 1e-12))
    background = Blocks(count, sets, weight, weight, affinity, directed=False)
    background = calibrated(background, spare[affinity.nonzero()], (weight, weight))
    return pockets.pockets_on_background(dense, leaves, background, sets, seed)


def _pockets(parameters: Graphlets, nodes: Ints, arcs: Floats) -> tuple[Pockets, Floats, Floats]:
    """Pockets as small as will hold each block's edges at its density; then, for every block, the
    arcs in them and the share of its pairs outside them."""
    first, second = blocks = np.nonzero(np.triu(arcs * parameters.pocket_share * parameters.density))
    rows, columns, within = nodes[first], nodes[second], first == second
    whole = (first % len(ROLES) == TRIANGLES) & (second % len(ROLES) == TRIANGLES)
    wanted = (arcs * parameters.pocket_share)[blocks]
    side = np.maximum(wanted / (rows * parameters.density[blocks]) + within, 1 + within + (within & whole))
    count = np.clip(columns / side, 1, rows).astype(np.int64)
    shape = Pockets(nodes, first, second, count, np.ones(len(count)), np.ones(len(count)))

    room = shape.pairs * (1 + within)
    filled = np.minimum(np.where(count == 1, arcs[blocks], wanted) / room, 1)
    inside, free = np.zeros_like(arcs), np.ones_like(arcs)
    inside[blocks] = inside[second, first] = filled * room
    free[blocks] = free[second, first] = 1 - room / (rows * (columns - 1.0 * within))
    whole &= count > 1
    return replace(shape, chance=np.where(whole, filled, 1), density=np.where(whole, 1, filled)), inside, free
