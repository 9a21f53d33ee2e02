"""The node columns that shape the wiring: each node's level in each, and fresh values within levels."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from graphalike.columns import Levels, Numbers, learn_levels
from graphalike.models.labels import RANGES_OF_A_NUMBER
from graphalike.models.twin.tuning import FIT
from graphalike.network import Kind, Network
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import require

PERIODS, _ = FIT.periods
LONGEST_CHAIN = 32


@dataclass(frozen=True)
class NodeColumns:
    columns: list[Levels]
    levels: Ints
    """By node and column."""
    time: str | None
    """The column of arrival times."""
    points_back: bool
    """Whether arcs between nodes of one period mostly run from the later to the earlier."""

    def __post_init__(self) -> None:
        require(self.levels.ndim == 2 and self.levels.shape[1] == len(self.columns), "nodes need levels")
        widths = np.array([column.count for column in self.columns], np.int64)
        require(((self.levels >= 0) & (self.levels < widths)).all(), "a node names an unknown level")

    @classmethod
    def learn(cls, network: Network, names: list[str]) -> "NodeColumns":
        table, kinds = network.node_attributes, network.node_kinds
        time = "time" if "time" in names else None
        learned = [
            learn_levels(table[name], Kind.TIME, PERIODS)
            if name == time
            else learn_levels(table[name], kinds[name])
            for name in names
        ]
        levels = np.array([each for _, each in learned], np.int32).reshape(len(names), network.num_nodes).T
        columns = [column for column, _ in learned]
        if time is None or not isinstance(columns[names.index(time)], Numbers):
            return cls(columns, levels, None, False)
        return cls(columns, levels, time, _points_back(network, time, levels[:, names.index(time)]))

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def for_nodes(self, nodes: Ints) -> "NodeColumns":
        return replace(self, levels=self.levels[nodes])

    def labels(self) -> dict[str, Ints]:
        """A number's labels are its quartiles."""
        return {
            column.name: column.ranges(RANGES_OF_A_NUMBER)[levels] if isinstance(column, Numbers) else levels
            for column, levels in self._each()
            if column.name != self.time
        }

    def numbers(self) -> dict[str, Floats]:
        return {
            column.name: column.means()[levels]
            for column, levels in self._each()
            if isinstance(column, Numbers)
        }

    def arrival(self) -> tuple[Ints, Floats] | None:
        for column, levels in self._each():
            if column.name == self.time and isinstance(column, Numbers):
                return levels, column.means()
        return None

    def draw(self, pairs: Pairs, random: np.random.Generator) -> list[pl.Series]:
        drawn = []
        for column, levels in self._each():
            standing = random.random(len(levels))
            if column.name == self.time and self.points_back:
                in_one_period = levels[pairs.source] == levels[pairs.target]
                standing += _longest_chains(pairs.where(pairs.one_way & in_one_period))
            drawn.append(column.spread(levels, standing, random))
        return drawn

    def _each(self) -> list[tuple[Levels, Ints]]:
        return list(zip(self.columns, self.levels.T, strict=True))


def _points_back(network: Network, time: str, period: Ints) -> bool:
    rank = network.node_attributes[time].rank("dense").fill_null(0).to_numpy().astype(np.int64)
    age = (rank[network.source] - rank[network.target])[period[network.source] == period[network.target]]
    return network.directed and bool(np.count_nonzero(age > 0) > 3 * np.count_nonzero(age < 0))


def _longest_chains(arcs: Pairs) -> Ints:
    length = np.zeros(arcs.num_nodes, np.int64)
    for _ in range(LONGEST_CHAIN):
        np.maximum.at(length, arcs.source, length[arcs.target] + 1)
    return length
