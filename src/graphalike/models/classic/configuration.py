"""A uniformly random simple graph with given degrees."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from graphalike.columns import Rows
from graphalike.models.classic.degrees import Degrees, StatedDegrees
from graphalike.models.contract import About
from graphalike.models.model import Model
from graphalike.models.outline import Covered
from graphalike.models.settings import Stage, setting
from graphalike.network import Network
from graphalike.rewiring.havel_hakimi import realise_degrees
from graphalike.rewiring.shuffle import shuffle
from graphalike.runtime.arrays import Ints
from graphalike.runtime.errors import require
from graphalike.runtime.feedback import note
from graphalike.runtime.memory import require_memory
from graphalike.sampling import Edges, Plan, Seed, apportion

BYTES_PER_NODE_AND_EDGE = 80


@dataclass(frozen=True)
class DegreesWithAttributes:
    degrees: Degrees
    attributes: Rows
    """Grouped by degree class."""

    def __post_init__(self) -> None:
        require(
            len(self.attributes.group_sizes) == len(self.degrees.count), "each degree class needs attributes"
        )


@dataclass(eq=False)
class Configuration(StatedDegrees, Model[DegreesWithAttributes]):
    """Exact degrees: one graph that has them, shuffled by edge swaps that keep it simple.

    The swaps tend to the uniform distribution over such graphs (Fosdick, Larremore, Nishimura and
    Ugander 2018). Each node keeps its attributes with its degree.
    """

    about = About(
        name="configuration",
        summary="A random simple graph with exactly these degrees",
        keeps=("exact degrees", "attributes by degree"),
        paper="Fosdick, Larremore, Nishimura and Ugander 2018",
    )

    swaps: int = setting(20, "Swaps tried for each edge", Stage.SAMPLE, minimum=1, maximum=10_000)

    def learn(self, network: Network, seed: Seed) -> DegreesWithAttributes:
        degrees, which = Degrees.of(network)
        return DegreesWithAttributes(degrees, Rows.learn(network.node_attributes, network.node_kinds, which))

    def stated(self, size: int, seed: Seed) -> DegreesWithAttributes:
        degrees = self.stated_degrees(size, seed)
        classes = len(degrees.count)
        return DegreesWithAttributes(
            degrees, Rows([], np.arange(classes), np.zeros((classes, 0), int), degrees.count)
        )

    def covers(self, parameters: DegreesWithAttributes) -> Covered:
        return Covered(tuple(parameters.attributes.names))

    def findings(self, parameters: DegreesWithAttributes) -> dict[str, Any]:
        return parameters.degrees.findings()

    def plan(self, parameters: DegreesWithAttributes, size: int, seed: Seed) -> Plan:
        degrees, rows = parameters.degrees, parameters.attributes
        expected = degrees.edges_at(size)
        require_memory(
            (size + expected) * BYTES_PER_NODE_AND_EDGE, f"A configuration model of {size:,} nodes"
        )
        row = np.repeat(
            np.arange(len(rows.counts)), apportion(rows.counts, size, seed.child("rows").generator())
        )

        def edges(chunk: int) -> Edges:
            out_degree, in_degree = degrees.out_degree[rows.group[row]], degrees.in_degree[rows.group[row]]
            source, target = realise_degrees(out_degree, in_degree, degrees.directed, seed.child("start"))
            stubs = int(out_degree.sum() + in_degree.sum()) // (1 if degrees.directed else 2)
            if missing := stubs - 2 * len(source):
                note(f"No simple graph of this size has these degrees; they fall {missing:,} short in all.")
            shuffle(source, target, degrees.directed, self.swaps, seed.child("swaps"))
            return Edges(source, target)

        def attributes(nodes: Ints, random: np.random.Generator) -> pl.DataFrame:
            return rows.values(row[nodes], random)

        return Plan(
            num_nodes=size,
            directed=degrees.directed,
            expected_edges=expected,
            edges=edges,
            node_attributes=attributes if rows.columns else None,
        )
