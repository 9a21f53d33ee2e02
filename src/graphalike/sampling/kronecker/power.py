"""A Kronecker power in chunks. Each chunk finds its own squares, so a plan of any size is small."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from graphalike.runtime.arrays import Floats, Ints, index_type
from graphalike.runtime.jit import kernel
from graphalike.sampling.kronecker.groups import Groups, Squares, draw_squares, groups_of
from graphalike.sampling.kronecker.window import START, Window
from graphalike.sampling.plan import EDGES_PER_CHUNK, Edges, Plan
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.skipping import room_for
from graphalike.sampling.streams import uniform

MOST_CELLS_PER_SQUARE = 2**60  # keeps ranks below 2**63, and places inside it below 2**31
CELLS_PER_CHUNK = 2.0**72
SQUARES_PER_CHUNK = 4
MOST_WASTE = 4  # hits in a square for each that lies in the graph
FEW_HITS = 1024


@dataclass(frozen=True)
class KroneckerPower:
    """Each cell of the window is sampled on its own, with the product of its initiator entries."""

    initiator: Floats
    window: Window
    per_chunk: float = EDGES_PER_CHUNK

    @property
    def expected(self) -> float:
        return float(self._masses[0, START])

    @property
    def chunks(self) -> int:
        return int(self._work(0, np.ones(1), np.array([START]))[0]) + 1

    def plan(self, seed: Seed) -> Plan:
        dtype = index_type(self.window.size)
        return Plan(
            num_nodes=self.window.size,
            directed=self.window.directed,
            expected_edges=self.expected,
            edges=lambda chunk: Edges(*self.draw(chunk, seed).astype(dtype)),
            edge_chunks=self.chunks,
        )

    def draw(self, chunk: int, seed: Seed) -> Ints:
        """The sampled cells of one chunk: their rows above their columns."""
        if self.expected == 0:
            return np.zeros((2, 0), np.int64)
        window, (squares, expected) = self.window, self._squares(chunk)
        found, ends = room_for(expected), np.zeros((2, 0), np.int64)
        while found > ends.shape[1]:  # a second turn repeats the first with enough room
            ends, stream = np.empty((2, found), np.int64), seed.child("edges", chunk).stream()
            found = draw_squares(
                self._groups, squares, window.size, window.directed, window.with_diagonal, stream, ends
            )
        return ends[:, :found]

    def drop_balls(self, count: int, stream: Stream) -> Ints:
        """Independent cells in proportion to their probabilities: proposals, not a sample of the model."""
        ends = np.zeros((2, count if self.expected else 0), np.int64)
        steps, masses = self.window.steps, self._masses
        shares = np.stack([below[step] for below, step in zip(masses[1:], steps, strict=True)])
        _drop_balls(
            np.cumsum(shares * self.initiator.ravel(), axis=2), steps, self.window.order, stream, ends
        )
        return ends

    def _squares(self, chunk: int) -> tuple[Squares, float]:
        """Split the matrix from the top, following only the parts whose span of work meets the chunk's."""
        order, levels, entries = self.window.order, self.window.levels, self.initiator.ravel()
        row = column = np.zeros(1, np.int64)
        weight, state, start = np.ones(1), np.array([START]), np.zeros(1)
        end, parts, expected = self._work(0, weight, state), [], 0.0
        for level in range(levels + 1):
            depth = levels - level
            hits, inside = weight * entries.sum() ** depth, weight * self._masses[level][state]
            small = (hits <= self.per_chunk / SQUARES_PER_CHUNK) & (hits <= MOST_WASTE * inside + FEW_HITS)
            whole = (small & (depth <= self._deepest)) | (depth == 0)
            mine = whole & (np.floor(start) == chunk) & (inside > 0)
            most = np.where(weight * entries.max() ** depth < 0.5, 2 * weight * self._bound(depth), np.inf)
            corners = row[mine] * order**depth, column[mine] * order**depth
            parts.append((*corners, weight[mine], np.full(mine.sum(), depth), most[mine]))
            expected += inside[mine].sum()
            split = ~whole & (start < chunk + 1) & (end >= chunk) & (inside > 0)
            if not split.any():
                break
            row = (row[split, None] * order + np.arange(order**2) // order).ravel()
            column = (column[split, None] * order + np.arange(order**2) % order).ravel()
            weight, state = weight[split, None] * entries, self.window.steps[level][state[split]]
            cuts = np.cumsum(np.column_stack([start[split], self._work(level + 1, weight, state)]), axis=1)
            cuts = np.minimum(cuts, end[split, None])  # rounding must not carry a part out of its parent
            weight, state, start, end = map(np.ravel, (weight, state, cuts[:, :-1], cuts[:, 1:]))
        return Squares(*map(np.concatenate, zip(*parts, strict=True))), expected

    def _work(self, level: int, weight: Floats, state: Ints) -> Floats:
        edges = weight * self._masses[level][state]
        work: Floats = edges / self.per_chunk + self._cells[level][state] / CELLS_PER_CHUNK
        return work

    def _bound(self, depth: int) -> float:
        """The hits that the groups of this power expect before thinning."""
        groups = self._groups
        span = slice(*groups.first[min(depth, self._deepest) :][:2])
        return float((groups.cells[span] * groups.bound[span]).sum())

    @cached_property
    def _deepest(self) -> int:
        depths = range(1, self.window.levels + 1)
        return max(depth for depth in depths if self.initiator.size**depth <= MOST_CELLS_PER_SQUARE)

    @cached_property
    def _groups(self) -> Groups:
        return groups_of(self.initiator, self._deepest)

    @cached_property
    def _masses(self) -> Floats:
        return self.window.masses(self.initiator)

    @cached_property
    def _cells(self) -> Floats:
        return self.window.masses((self.initiator > 0) * 1.0)


@kernel
def _drop_balls(reached: Floats, steps: Ints, order: int, stream: Stream, ends: Ints) -> None:
    for k in range(ends.shape[1]):
        state = START
        for level in range(len(steps)):
            point, cell = uniform(stream) * reached[level, state, -1], 0
            for before in range(order * order - 1):
                cell += reached[level, state, before] <= point
            ends[0, k], ends[1, k] = ends[0, k] * order + cell // order, ends[1, k] * order + cell % order
            state = steps[level, state, cell]
