"""Block two-level Erdős-Rényi graphs."""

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
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.errors import require
from graphalike.sampling import Blocks, Plan, Seed, apportion
from graphalike.sampling.calibration import calibrated

LEAST_SHARE_OUTSIDE = 0.2


@dataclass(frozen=True)
class DensityByDegree:
    degree: Ints
    count: Ints
    density: Floats
    """Of an affinity block whose lowest degree is this."""
    mutual_share: float | None
    """The share of linked pairs that are linked both ways; None without direction."""

    def __post_init__(self) -> None:
        require(self.degree.shape == self.count.shape == self.density.shape, "each degree needs a density")
        require((np.diff(self.degree, prepend=-1) > 0).all(), "degrees must ascend from 0 or more")
        require((self.count >= 0).all() and self.count.any(), "degrees must have counts")
        shares = np.append(self.density, self.mutual_share or 0)
        require(((shares >= 0) & (shares <= 1)).all(), "densities and shares must be from 0 to 1")


@dataclass(eq=False)
class BTER(StatedDegrees, Model[DensityByDegree]):
    """The model of Seshadhri, Kolda and Pinar (2012), with the blocks of Kolda, Pinar, Plantenga and
    Seshadhri (2014).

    Nodes of degree d form dense affinity blocks of d + 1, and Chung-Lu edges between blocks make up
    their degrees. Time is proportional to the edges.
    """

    about = About(
        name="bter",
        summary="Dense blocks of nodes with like degrees, joined by Chung-Lu edges",
        keeps=("expected degrees", "clustering by degree"),
        direction=pockets.DIRECTION,
        streams=True,
        paper="Seshadhri, Kolda and Pinar 2012",
    )

    clustering: float = setting(0.3, "Local clustering of every degree", Stage.GENERATE, minimum=0, maximum=1)

    def learn(self, network: Network, seed: Seed) -> DensityByDegree:
        degree, which, count = np.unique(stats.degrees(network), return_inverse=True, return_counts=True)
        clustering = sums_by(which, stats.local_clustering(network)) / count
        return _tuned(degree, count, clustering, pockets.mutual_share(network), seed)

    def stated(self, size: int, seed: Seed) -> DensityByDegree:
        stated = self.stated_degrees(size, seed)
        clustering = self.clustering * (stated.out_degree > 1)
        degree = stated.out_degree * (2 if self.directed else 1)
        return _tuned(degree, stated.count, clustering, 0.0 if self.directed else None, seed)

    def findings(self, parameters: DensityByDegree) -> dict[str, Any]:
        return {
            "mean_degree": float(np.average(parameters.degree, weights=parameters.count)),
            "mean_block_density": float(np.average(parameters.density, weights=parameters.count)),
        }

    def plan(self, parameters: DensityByDegree, size: int, seed: Seed) -> Plan:
        count = apportion(parameters.count, size, seed.child("degrees").generator())
        return pockets.with_directions(_plan(parameters, count, seed), parameters.mutual_share, seed)


def _tuned(
    degree: Ints, count: Ints, clustering: Floats, mutual: float | None, seed: Seed
) -> DensityByDegree:
    plain = DensityByDegree(degree, count, np.cbrt(clustering), mutual)

    def adjusted(factors: Floats) -> DensityByDegree:
        return replace(plain, density=np.minimum(plain.density * factors[pockets.degree_bins(degree)], 1))

    def trial(factors: Floats, size: int, seed: Seed) -> tuple[Plan, Ints]:
        nodes = apportion(count, size, seed.generator())
        return _plan(adjusted(factors), nodes, seed), np.repeat(degree, nodes)

    return adjusted(pockets.tuned_factors(trial, degree, count, clustering, seed))


def _plan(parameters: DensityByDegree, count: Ints, seed: Seed) -> Plan:
    degree_end = np.cumsum(count)
    degree = np.minimum(parameters.degree, degree_end[-1] - 1)
    lowest, side, blocks = _runs_of_blocks(degree, degree_end)
    density, runs = parameters.density[lowest], np.flatnonzero(side > 1)
    affinity_blocks = Pockets(side * blocks, runs, runs, blocks[runs], np.ones(len(runs)), density[runs])

    run_end = np.cumsum(side * blocks)
    class_end = np.union1d(degree_end[count > 0], run_end)
    run, nodes = np.searchsorted(run_end, class_end), np.diff(class_end, prepend=0)
    own_degree = degree[np.searchsorted(degree_end, class_end)]
    leaves, excess = _leaves(own_degree, own_degree - (density * (side - 1))[run], nodes)
    background = _chung_lu(excess, nodes, (sums_by(run, excess * nodes) / blocks)[run])
    return pockets.pockets_on_background(affinity_blocks, leaves, background, run, seed)


def _leaves(degree: Ints, excess: Floats, nodes: Ints) -> tuple[Leaves, Floats]:
    """Nodes of degree 1 choose by excess degree. Returns them, and the excess that they leave."""
    count, others = int(nodes[degree == 1].sum()), excess * (degree > 1)
    ends = float(others @ nodes)
    unmatched = 2 * others.max() - ends  # what the largest hub can get from no one else
    attached = min(count, max(count * ends / max(count + ends, 1), unmatched))
    leaves = Leaves(int(nodes[degree == 0].sum()), count, count - attached, others * nodes)
    return leaves, others * (1 - attached / max(ends, 1e-12))


def _chung_lu(excess: Floats, nodes: Ints, in_own_block: Floats) -> Blocks:
    """Edges that fall inside an affinity block are dropped, so each node offers that many more."""
    outside = (excess @ nodes - in_own_block) / np.maximum(excess @ nodes - excess, 1e-9)
    weight = excess / np.maximum(outside, LEAST_SHARE_OUTSIDE)
    arcs = np.array([weight @ nodes])
    plain = Blocks(nodes, nodes * 0, weight, weight, sparse.csr_array(1 / np.maximum(arcs[None], 1)), False)
    return calibrated(plain, arcs, (weight, weight))


def _runs_of_blocks(degree: Ints, degree_end: Ints) -> Ints:
    """Runs of equal affinity blocks: the index of their lowest degree, their side and their number.

    A block that its own degree cannot fill takes nodes of the next degrees. Nodes of degree 0 and 1
    stand alone.
    """
    runs, placed, size = [], 0, int(degree_end[-1])
    for index, (own, end) in enumerate(zip(degree.tolist(), degree_end.tolist(), strict=True)):
        side = own + 1 if own > 1 else 1
        blocks = min(-((placed - end) // side), (size - placed) // side)
        if blocks > 0:
            runs.append((index, side, blocks))
            placed += side * blocks
        if placed < end:
            runs.append((index, size - placed, 1))
            placed = size
    return np.array(runs, np.int64).T
