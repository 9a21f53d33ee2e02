"""How many events each pair of a wired graph gets, and in which direction."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.by_size import BySize, rounded
from graphalike.models.twin.events.timing.traffic import Lives, Observed, Traffic, at_nodes
from graphalike.models.twin.tuning import EVENTS
from graphalike.network import Kind, Network, category_codes
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Floats, Ints, sums_by
from graphalike.runtime.errors import require
from graphalike.sampling import apportion
from graphalike.stats.adjacency import adjacency, adjacency_of
from graphalike.stats.structure.common_neighbours import common_neighbours

MOST_LABELS = 3


class Habits(NamedTuple):
    """By node. `twin` draws and wires these as it does any number, and they are dropped from the sample."""

    middle: Floats
    """Of its life, as a share."""
    lifetime: Floats
    activity: Floats
    """Its events for each of its arcs."""
    sending: Floats
    """The share that it sends of the events on its mutual pairs."""

    @classmethod
    def of(cls, real: Observed) -> "Habits":
        traffic, lives, pairs = real.traffic, real.node_lives, real.traffic.pairs
        mutual = traffic.is_mutual
        sent = sums_by(pairs.source, traffic.forward * mutual, pairs.num_nodes)
        sent += sums_by(pairs.target, traffic.count - traffic.forward, pairs.num_nodes)
        return cls(
            (lives.first + lives.last) / 2,
            lives.length,
            np.maximum(at_nodes(pairs, traffic.count) / np.maximum(at_nodes(pairs, 1 + mutual), 1), 1),
            (sent + 1) / (at_nodes(pairs, traffic.count * mutual) + 2),
        )

    @property
    def lives(self) -> Lives:
        return Lives(self.middle - self.lifetime / 2, self.middle + self.lifetime / 2)


@dataclass(frozen=True)
class Counts:
    of_pairs: BySize
    """By their arcs, their events."""
    of_nodes: BySize
    """By their arcs, their activity."""
    mean: float
    forward: BySize
    """By a mutual pair's events, the share that run one way, of those beyond one each way."""
    labels: list[str]
    effects: Floats
    """On the logarithm of a pair's count, of each of `_features`."""
    noise: float
    leanings: Floats
    """The mean over the events of each of `_steered`."""

    def __post_init__(self) -> None:
        require(self.effects.shape == (3 + len(self.labels),) and self.mean >= 1, "counts need their effects")
        require(self.leanings.shape == self.effects.shape, "counts need their leanings")
        require(
            np.isfinite([*self.effects, *self.leanings, self.noise]).all(), "the effects on counts are finite"
        )

    @classmethod
    def learn(cls, traffic: Traffic, graph: Network, habits: Habits, leaf: int) -> "Counts":
        count, mutual = traffic.count, traffic.is_mutual
        labels, busy = graph.node_columns(Kind.CATEGORY)[:MOST_LABELS], mutual & (count > 2)
        features, logs = _features(traffic.pairs, graph, habits, labels), np.log(count)
        features -= features.mean(axis=0)
        # Rounded, so that the last bits of a sum, which depend on the threads, change nothing.
        effects = np.round(
            np.linalg.solve(features.T @ features + np.eye(features.shape[1]), features.T @ logs), 3
        )
        share = (traffic.forward[busy] - 1) / (count[busy] - 2)
        return cls(
            BySize.learn(1 + mutual, count, leaf),
            BySize.learn(at_nodes(traffic.pairs, 1 + mutual), habits.activity, leaf),
            float(count.mean()),
            BySize.learn(np.tile(count[busy], 2), np.append(share, 1 - share), 2 * leaf),
            labels,
            effects,
            round(max(float(np.std(logs - features @ effects)), 0.01), 3),
            np.round(np.average(_steered(features, traffic.pairs, count), 0, count), 3),
        )

    def draw(self, pairs: Pairs, graph: Network, habits: Habits, random: np.random.Generator) -> Traffic:
        """The counts have the real distribution, and trade places until each node has about its due."""
        arcs = 1 + (~pairs.one_way & graph.directed)
        features = _features(pairs, graph, habits, self.labels)
        scores = (features * self.effects).sum(axis=1) + self.noise * random.standard_normal(len(pairs))
        rising = self._dealt(arcs, scores, random)[np.lexsort((scores, arcs))]
        least, count = at_nodes(pairs, arcs), np.empty_like(rising)
        activity, spare = habits.activity, 2 * int((rising - np.sort(arcs)).sum())
        for _ in range(EVENTS.rounds_of_counts[0]):
            due = least + _topped_up(
                np.maximum(self.of_nodes.deal(least, activity, random) - 1, 0) * least, spare
            )
            for _ in range(EVENTS.rounds_of_counts[1]):
                count[np.argsort(scores + 1e3 * arcs)] = rising
                short = np.log((due + 1e-9) / (at_nodes(pairs, count) + 1e-9))
                scores += 0.5 * (short[pairs.source] + short[pairs.target])
            activity, steered = (
                at_nodes(pairs, count) / np.maximum(least, 1),
                _steered(features, pairs, count),
            )
            scores += (
                self.noise
                * EVENTS.leaning
                * (steered * (self.leanings - np.average(steered, 0, count))).sum(axis=1)
            )
        forward, mutual = count.copy(), np.flatnonzero(arcs == 2)
        lead = habits.sending[pairs.source[mutual]] - habits.sending[pairs.target[mutual]]
        share = self.forward.deal(count[mutual], lead + random.normal(0, 0.05, len(mutual)), random)
        forward[mutual] = 1 + rounded(np.minimum(share, 1) * (count[mutual] - 2), random)
        return Traffic(pairs, count, forward, graph.directed)

    def _dealt(self, arcs: Ints, scores: Floats, random: np.random.Generator) -> Ints:
        """The busiest real pairs are kept only as a mean, so the busiest here make up the total."""
        extra = np.maximum(self.of_pairs.deal(arcs, scores, random) - arcs, 0)
        total = max(round(self.mean * len(arcs)) - int(arcs.sum()), 0)
        counts: Ints = arcs + apportion(_topped_up(extra, total) + 1e-9, total, random)
        return counts


def _topped_up(amounts: Floats, total: int) -> Floats:
    """With that sum. The busiest real ones are kept only as a mean, so the busiest here make it up."""
    weights = amounts**4 if total > amounts.sum() else amounts**2
    topped: Floats = np.maximum(
        amounts + (total - amounts.sum()) * weights / max(weights.sum(), 1e-9), amounts / 2
    )
    return topped


def _steered(features: Floats, pairs: Pairs, count: Ints) -> Floats:
    """In standard deviations: the features but the first, and a pair's triangles with strong ties."""
    strong = pairs.where(count > np.quantile(count, EVENTS.strong))
    ties = adjacency_of(strong.source, strong.target, pairs.num_nodes)
    common = common_neighbours(ties, pairs.source, pairs.target)
    overlap = common / (1 + np.minimum(ties.degrees[pairs.source], ties.degrees[pairs.target]))
    steered = np.column_stack([features[:, 1:], overlap])
    scaled: Floats = (steered - steered.mean(axis=0)) / np.maximum(steered.std(axis=0), 1e-9)
    return scaled


def _features(pairs: Pairs, graph: Network, habits: Habits, labels: list[str]) -> Floats:
    """By pair: its ends' activity, their common neighbours, their time together, and their like labels."""
    ends, degrees = (pairs.source, pairs.target), pairs.degrees()
    common = common_neighbours(adjacency(graph), *ends)
    codes = (category_codes(graph.node_attributes[name])[0] for name in labels)
    return np.column_stack(
        [
            np.log(habits.activity[ends[0]] * habits.activity[ends[1]]),
            np.sqrt(common / (degrees[ends[0]] + degrees[ends[1]] - common)),
            np.log(np.maximum(habits.lives.shared_by(pairs).length, 0) + 0.01),
            *(code[ends[0]] == code[ends[1]] for code in codes),
        ]
    )
