"""The samples of a null model. Where the model allows, they are new edges among the real nodes."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, cast

import numpy as np

from graphalike.evaluate.nulls.sides import Sides
from graphalike.models.classic.block_models import DCSBM, SBM, BlockMixing, BlockSettings
from graphalike.models.classic.chung_lu import ChungLu
from graphalike.models.classic.configuration import Configuration
from graphalike.models.classic.degrees import Degrees
from graphalike.models.classic.erdos_renyi import ER, distinct_pairs
from graphalike.models.model import Model
from graphalike.models.order import ModelOrder
from graphalike.network import EventStream, Network
from graphalike.rewiring.shuffle import shuffle
from graphalike.run import collect
from graphalike.runtime.arrays import Ints
from graphalike.sampling import Seed

Ends = tuple[Ints, Ints]


class Draws(ABC):
    holds_exactly = False
    """Whether, if the null is true, the real network is just one more sample."""
    on_real_nodes = False
    """Whether the nodes keep their columns, groups and sides, and the edges have the real rows."""
    keeps_sources = False
    """Whether each edge's columns stay with its source."""

    @abstractmethod
    def sample(self, seed: int) -> Network | EventStream: ...


def draws_of(model: Model[Any], real: Network, sides: Sides | None, seed: int) -> Draws:
    """Types are matched exactly, since a subclass may sample in a way of its own."""
    if type(model) is Configuration:
        return _Swapped(real, sides, model.swaps, Seed(seed).child("start"))
    if type(model) is ER and model.exact_edges:
        return _Scattered(real, sides)
    if type(model) in (ER, ChungLu, SBM, DCSBM):
        return _InBlocks(real, sides, model, Seed(seed).child("fit"))
    return Fitted(model.fit(real, seed=seed))


class Fitted(Draws):
    def __init__(self, model: Model[Any]) -> None:
        self.order = ModelOrder(model, None, None, stated=False)

    def sample(self, seed: int) -> Network | EventStream:
        return cast(Model[Any], self.order.model).sample(seed=seed)


class _OnRealNodes(Draws):
    on_real_nodes = True

    def __init__(self, real: Network, sides: Sides | None) -> None:
        self.real, self.sides = real, sides

    @abstractmethod
    def edges(self, seed: Seed) -> Ends: ...

    def sample(self, seed: int) -> Network:
        source, target = self.edges(Seed(seed).child("edges"))
        columns = self.real.edge_attributes
        if columns.width:
            columns = columns[self.rows(source, Seed(seed).child("rows").generator())]
        return replace(
            self.real, source=source, target=target, edge_attributes=columns, provenance={"seed": seed}
        )

    def rows(self, source: Ints, random: np.random.Generator) -> Ints:
        """The real edge whose columns each new edge takes: one of its layer, at random."""
        rows = np.zeros(len(source), np.int64)
        for new, real in zip(self.layers(source), self.layers(self.real.source), strict=True):
            rows[new] = np.resize(random.permutation(real), len(new))
        return rows

    def layers(self, source: Ints) -> list[Ints]:
        """Edges in sets that must not mix: in a directed two-mode network, those that run each way."""
        if self.sides is None or not self.real.directed:
            return [np.arange(len(source))]
        return [np.flatnonzero(self.sides.is_right[source] == side) for side in (False, True)]

    def real_layers(self) -> list[Ends]:
        """With two sides, all the edges of a layer start on one of them."""
        source, target = self.real.source, self.real.target
        if self.sides is not None and not self.real.directed:
            back = self.sides.is_right[source]
            turned = back if back.mean() <= 0.5 else ~back
            source, target = np.where(turned, target, source), np.where(turned, source, target)
        return [(source[layer], target[layer]) for layer in self.layers(source) if len(layer)]


class _Swapped(_OnRealNodes):
    """One run of swaps leads from the real network to a start, and each sample is another run from there.

    Swaps are reversible, so the real network is then like any sample, however badly they mix (Besag and
    Clifford 1989).
    """

    holds_exactly = True

    def __init__(self, real: Network, sides: Sides | None, swaps: int, seed: Seed) -> None:
        super().__init__(real, sides)
        self.swaps, self.keeps_sources = swaps, real.directed or sides is not None
        self.start = self._shuffled(self.real_layers(), seed)

    def edges(self, seed: Seed) -> Ends:
        return _joined(self._shuffled(self.start, seed))

    def rows(self, source: Ints, random: np.random.Generator) -> Ints:
        """Swaps without direction would in the end deal the rows at random, so that is done at once."""
        return (
            np.concatenate(self.layers(self.real.source))
            if self.keeps_sources
            else super().rows(source, random)
        )

    def _shuffled(self, layers: list[Ends], seed: Seed) -> list[Ends]:
        copies = [(source.copy(), target.copy()) for source, target in layers]
        for at, ends in enumerate(copies):
            shuffle(*ends, self.keeps_sources, self.swaps, seed.child(at))
        return copies


class _Scattered(_OnRealNodes):
    holds_exactly = True

    def edges(self, seed: Seed) -> Ends:
        real, random = self.real, seed.generator()
        if self.sides is None:
            return distinct_pairs(real.num_nodes, real.num_edges, real.directed, random)
        layers = []
        for source, _ in self.real_layers():
            sends = self.sides.is_right == self.sides.is_right[source[0]]
            senders, receivers = np.flatnonzero(sends), np.flatnonzero(~sends)
            pairs = random.choice(len(senders) * len(receivers), len(source), replace=False)
            layers.append((senders[pairs // len(receivers)], receivers[pairs % len(receivers)]))
        return _joined(layers)


class _InBlocks(_OnRealNodes):
    """`er` and `chung-lu` are the two block models with one block. Sides split every block in two."""

    def __init__(self, real: Network, sides: Sides | None, model: Model[Any], seed: Seed) -> None:
        super().__init__(real, sides)
        block = np.zeros(real.num_nodes, np.int64)
        if isinstance(model, BlockSettings):
            block = model.block_of_nodes(real, seed)
        if sides is not None:
            block = np.unique(2 * block + sides.is_right, return_inverse=True)[1]
        structure = Network(real.source, real.target, real.num_nodes, directed=real.directed)
        mixing = BlockMixing.of(structure, block)
        if isinstance(model, ChungLu | DCSBM):
            degrees, node_class = Degrees.of(real, block)
            correct = isinstance(model, DCSBM) or model.correct
            self.blocks = degrees.blocks(degrees.count, mixing.matrix(), correct)
        else:
            self.blocks, node_class = mixing.blocks(mixing.sizes), block
        places = np.argsort(self.blocks.class_at(np.arange(real.num_nodes)), kind="stable")
        self.node_at = np.empty_like(places)
        self.node_at[places] = np.argsort(node_class, kind="stable")

    def edges(self, seed: Seed) -> Ends:
        drawn = collect(self.blocks.plan(seed))
        return self.node_at[drawn.source], self.node_at[drawn.target]


def _joined(layers: list[Ends]) -> Ends:
    sources, targets = zip(*layers, strict=True)
    return np.concatenate(sources), np.concatenate(targets)
