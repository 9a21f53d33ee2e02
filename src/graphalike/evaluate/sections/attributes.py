"""Each node attribute: its values, its mixing across edges and its tie to degree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import polars as pl

from graphalike import stats
from graphalike.evaluate.measures.classes import Classes, Quartiles, classes_of
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Number, Shares
from graphalike.evaluate.measures.measure import Form, Measure
from graphalike.evaluate.sections.communities import share_alike
from graphalike.network import Kind, Network, category_codes
from graphalike.report.charts import Matrices
from graphalike.runtime.arrays import Floats, Ints
from graphalike.stats.attributes.mixing import assortativity_of, both_ways, mixing_of
from graphalike.stats.distributions.ks import Tally
from graphalike.stats.numbers import correlation, numbers_in

MOST_COLUMNS = 16


def found_in(network: Network) -> bool:
    return bool(_columns(network))


def remark(real: Network) -> str:
    count = len(_columns(real))
    return (
        f"Only {MOST_COLUMNS} of the {count:,} node attributes are measured, categories first. "
        "Choose others with --attributes."
    ) * (count > MOST_COLUMNS)


def measured_columns(real: Network) -> dict[str, Classes]:
    names = _columns(real)[:MOST_COLUMNS]
    return {name: classes_of(real.node_attributes[name], real.node_kinds[name]) for name in names}


def measures(real: Network) -> Iterator[Measure]:
    columns = measured_columns(real)
    if len(columns) > 1:
        yield Measure(
            "column_ties",
            "Ties between attributes",
            "How strongly each attribute goes with each other one on the same node (Cramér's V).",
            lambda network: _ties(network, columns),
            _Ties(list(columns)),
        )
    for name, classes in columns.items():
        yield from _measures_of(name, classes, real.directed)


def _columns(network: Network) -> list[str]:
    names = network.node_columns(Kind.CATEGORY) + network.node_columns(Kind.NUMBER, Kind.TIME)
    return [name for name in names if name != "time"]


def _measures_of(name: str, classes: Classes, directed: bool) -> Iterator[Measure]:
    def measure(
        key: str, title: str, explanation: str, take: Callable[[Network, pl.Series], Any], form: Form[Any]
    ) -> Measure:
        def take_if_there(network: Network) -> Any:
            return take(network, network.node_attributes[name]) if name in network.node_kinds else None

        return Measure(key, title, explanation, take_if_there, form, column=name)

    def mixing(network: Network, column: pl.Series) -> Floats:
        table = mixing_of(network, classes.codes(column), len(classes.labels)) * network.num_edges
        return table if directed else table + table.T

    def exact_codes(column: pl.Series) -> Ints:
        return classes.codes(column) if isinstance(classes, Quartiles) else category_codes(column)[0]

    def assortativity(network: Network, column: pl.Series) -> float:
        if isinstance(classes, Quartiles):
            return correlation(*(numbers_in(column)[end] for end in both_ways(network)))
        return assortativity_of(network, exact_codes(column))

    take_values, form = values_of(name, classes, "nodes")
    yield measure(
        "values", "Values", "How common each value is.", lambda _, column: take_values(column), form
    )
    yield measure(
        "mixing",
        "Mixing",
        "The share of edges from each value (row) to each value (column).",
        mixing,
        Shares(classes.labels),
    )
    yield measure(
        "assortativity",
        "Assortativity",
        "How much more than by chance edges join alike nodes: 0 is chance and 1 is always.",
        assortativity,
        Number(),
    )
    yield measure(
        "local_homophily",
        "Local homophily",
        "For each node, the share of its neighbours that are like it.",
        lambda network, column: share_alike(network, exact_codes(column)),
        Distribution("share of neighbours alike"),
    )
    yield measure(
        "degree_by_class",
        "Degree by value",
        "Whether nodes of each value have as many neighbours as they should.",
        lambda network, column: _degrees_by_class(network, classes.codes(column)),
        _ByClass(),
    )


def values_of(name: str, classes: Classes, rows: str) -> tuple[Callable[[pl.Series], Any], Form[Any]]:
    """How to take a column's values, and their form."""
    if isinstance(classes, Quartiles):
        return numbers_in, Distribution(name, of=rows)
    labels = classes.labels
    return lambda column: np.bincount(classes.codes(column), minlength=len(labels)), Shares(labels)


def _degrees_by_class(network: Network, codes: Ints) -> dict[int, Tally]:
    degree = stats.degrees(network)
    return {int(code): Tally.of(degree[codes == code]) for code in np.flatnonzero(np.bincount(codes))}


class _ByClass(Form[dict[int, Tally]]):
    """A distribution for each class. Distances are averaged by the classes' real sizes."""

    def distance(self, real: dict[int, Tally], synthetic: dict[int, Tally]) -> float:
        return self._average(Tally.ks_distance, real, synthetic, absent=1.0)

    def chance(self, real: dict[int, Tally], synthetic: dict[int, Tally]) -> float:
        return self._average(Distribution("").chance, real, synthetic, absent=0.0)

    @staticmethod
    def _average(
        gap: Callable[[Tally, Tally], float], real: dict[int, Tally], other: dict[int, Tally], absent: float
    ) -> float:
        gaps = [gap(tally, other[code]) if code in other else absent for code, tally in real.items()]
        return float(np.average(gaps, weights=[tally.total for tally in real.values()]))


def _ties(network: Network, columns: dict[str, Classes]) -> Floats:
    """A column that the network lacks is tied to nothing."""
    codes = {
        at: classes.codes(network.node_attributes[name])
        for at, (name, classes) in enumerate(columns.items())
        if name in network.node_kinds
    }
    ties = np.eye(len(columns))
    for one, other in combinations(codes, 2):
        ties[one, other] = ties[other, one] = cramers_v(codes[one], codes[other])
    return ties


def cramers_v(first: Ints, second: Ints) -> float:
    """With Bergsma's (2013) correction of chi-squared, so that it does not shrink as a network grows."""
    rows, columns = first.max() + 1, second.max() + 1
    counts = np.bincount(first * columns + second, minlength=rows * columns).reshape(rows, columns)
    joint = counts[counts.any(axis=1)][:, counts.any(axis=0)] / len(first)
    freedom = np.array(joint.shape) - 1
    if freedom.min() == 0:
        return 0.0
    squared = (joint**2 / np.outer(joint.sum(axis=1), joint.sum(axis=0))).sum() - 1
    return float(np.sqrt(max(0, squared - freedom.prod() / (len(first) - 1)) / freedom.min()))


@dataclass(frozen=True)
class _Ties(Form[Floats]):
    columns: list[str]

    figure_name = "mean"

    def distance(self, real: Floats, synthetic: Floats) -> float:
        return self.figure(np.abs(real - synthetic))

    def figure(self, value: Floats) -> float:
        return float(value[np.triu_indices(len(value), 1)].mean())

    def chart(self, values: Sequence[Floats]) -> Matrices:
        return Matrices(self.columns, values)
