"""Does a predictor that learned from the sample work on the real network?

Each task trains one logistic regression on the sample and one on half of the real examples, and
tests both on the other half. Features are shares and logarithms of local counts, so they mean the
same in networks of any size.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from graphalike.evaluate.measures.classes import Categories, Classes
from graphalike.evaluate.sections.attributes import measured_columns
from graphalike.network import Network
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.feedback import progress
from graphalike.stats.adjacency import adjacency, adjacency_of
from graphalike.stats.structure.common_neighbours import common_neighbours

MOST_EXAMPLES = 10_000
FEWEST_EXAMPLES = 20
HELD_OUT = 0.1


@dataclass(frozen=True)
class Task:
    """Scores on the real network; None, with the `reason`, where a predictor could not be trained."""

    column: str | None
    """The label to predict, or None for links."""
    guessing: float | None = None
    real: float | None = None
    synthetic: float | None = None
    reason: str = ""

    @property
    def metric(self) -> str:
        return "AUC" if self.column is None else "accuracy"

    def to_dict(self) -> dict[str, Any]:
        return {
            "task": "links" if self.column is None else f"label:{self.column}",
            "metric": self.metric,
            "guessing": self.guessing,
            "trained_on_real": self.real,
            "trained_on_synthetic": self.synthetic,
            "reason": self.reason or None,
        }


class Examples(NamedTuple):
    features: Floats
    answers: Ints

    @property
    def can_teach(self) -> bool:
        return len(self.answers) >= FEWEST_EXAMPLES // 2 and self.answers.min() < self.answers.max()

    def rows(self, which: slice) -> "Examples":
        return Examples(self.features[which], self.answers[which])


def usefulness_of(real: Network, sample: Network) -> list[Task]:
    columns = measured_columns(real)
    labels = {name: classes for name, classes in columns.items() if isinstance(classes, Categories)}
    with progress("Training predictors", len(labels) + 1) as advance:
        tasks = []
        for name, classes in labels.items():
            theirs = _label_examples(sample, name, classes) if name in sample.node_kinds else None
            tasks.append(_run(name, _label_examples(real, name, classes), theirs))
            advance(1)
        shared: dict[str, Classes] = {name: columns[name] for name in columns if name in sample.node_kinds}
        return [*tasks, _run(None, _link_examples(real, shared), _link_examples(sample, shared))]


def _run(column: str | None, ours: Examples, theirs: Examples | None) -> Task:
    train, test = ours.rows(slice(0, None, 2)), ours.rows(slice(1, None, 2))
    if not (train.can_teach and test.can_teach):
        return Task(column, reason="the real network has too few examples, or only one answer")
    score = _auc if column is None else _accuracy
    guessing = 0.5 if column is None else float(np.mean(test.answers == np.bincount(train.answers).argmax()))
    on_real = _train_and_test(train, test, score)
    if theirs is None:
        return Task(column, guessing, on_real, reason="the synthetic network lacks this column")
    theirs = theirs.rows(slice(len(train.answers)))  # no more to learn from than the real predictor had
    if not theirs.can_teach:
        return Task(column, guessing, on_real, reason="the sample has too few examples, or only one answer")
    return Task(column, guessing, on_real, _train_and_test(theirs, test, score))


def _train_and_test(train: Examples, test: Examples, score: Callable[[Any, Examples], float]) -> float:
    from sklearn.linear_model import LogisticRegression
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):  # on so little data, threads only wait for each other
        return score(LogisticRegression(max_iter=1000, tol=1e-3).fit(*train), test)


def _accuracy(predictor: Any, test: Examples) -> float:
    return float(np.mean(predictor.predict(test.features) == test.answers))


def _auc(predictor: Any, test: Examples) -> float:
    from sklearn.metrics import roc_auc_score

    return float(roc_auc_score(test.answers, predictor.decision_function(test.features)))


def _label_examples(network: Network, column: str, classes: Categories) -> Examples:
    """From the share of each label among a node's neighbours, and its degree, to its own label."""
    graph, codes = adjacency(network), classes.codes(network.node_attributes[column])
    levels = len(classes.labels)
    known = np.flatnonzero((graph.degrees > 0) & (codes < levels - 1))
    nodes = np.random.default_rng(0).permutation(known)[:MOST_EXAMPLES]
    degree = graph.degrees[nodes]
    entries = np.repeat(graph.start[nodes] - np.cumsum(degree) + degree, degree) + np.arange(degree.sum())
    cells = np.repeat(np.arange(len(nodes)) * levels, degree) + codes[graph.neighbours[entries]]
    shares = np.bincount(cells, minlength=len(nodes) * levels).reshape(-1, levels) / degree[:, None]
    log_degree = np.log(degree / max(graph.degrees.mean(), 1))
    return Examples(np.column_stack([shares * np.sqrt(levels), log_degree]), codes[nodes])


def _link_examples(network: Network, columns: dict[str, Classes]) -> Examples:
    """Hide some edges, and tell them from as many unlinked pairs by what remains of the network."""
    rng, whole = np.random.default_rng(0), adjacency(network)
    forward = (owners := whole.owners) < whole.neighbours
    pairs = np.stack([owners[forward], whole.neighbours[forward]])
    hidden = rng.choice(
        pairs.shape[1], min(int(HELD_OUT * pairs.shape[1]), MOST_EXAMPLES // 2), replace=False
    )
    source, target = np.delete(pairs, hidden, axis=1)
    graph = adjacency_of(source, target, network.num_nodes)
    unlinked = _unlinked_pairs(pairs, network.num_nodes, len(hidden), rng)
    order = rng.permutation(len(hidden) + unlinked.shape[1])
    first, second = np.hstack([pairs[:, hidden], unlinked])[:, order]
    common = common_neighbours(graph, first, second)
    exclusive = common_neighbours(graph, first, second, 1 / np.maximum(graph.degrees, 1))
    counts = [common, exclusive, *np.sort([graph.degrees[first], graph.degrees[second]], axis=0)]
    codes = (classes.codes(network.node_attributes[name]) for name, classes in columns.items())
    features = np.column_stack([*np.log1p(counts), *(code[first] == code[second] for code in codes)])
    return Examples(features, (order < len(hidden)).astype(np.int64))


def _unlinked_pairs(pairs: Ints, num_nodes: int, count: int, rng: np.random.Generator) -> Ints:
    """Up to `count` random pairs outside `pairs`, which are sorted; fewer in a nearly complete graph."""
    drawn = np.sort(rng.integers(num_nodes, size=(2, 4 * count)), axis=0)
    linked, cells = (ends[0].astype(np.int64) * num_nodes + ends[1] for ends in (pairs, drawn))
    free = (linked[np.searchsorted(linked[:-1], cells)] != cells) & (drawn[0] != drawn[1])
    return drawn[:, free][:, :count]
