"""The five patterns of networks with groups (Eswaran, Rabbany, Dubrawski and Faloutsos 2018)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike import stats
from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.measures.forms import Number, relative_gap
from graphalike.evaluate.measures.measure import Form, Measure
from graphalike.network import Network
from graphalike.report.charts import Axis, Points, Scatter
from graphalike.runtime.arrays import Floats
from graphalike.stats.adjacency import once_per_network
from graphalike.stats.groups.laws import LAWS, TOO_FEW, PowerLaw, bucket_means, fit_power_law
from graphalike.stats.groups.subgraphs import subgraphs

LARGEST_GROUPS = 5
EIGENVALUES = 20
LINE_POINTS = 40
ABOUT_ZERO = 1e-6
WORDS = {"nodes": "members", "edges": "edges", "triangles": "triangles", "spectral_radius": "spectral radius"}
LAW_NAMES = {"edges": "edge", "triangles": "triangle", "spectral_radius": "spectral"}
SKEWS = {
    "degree": ("degree_skew", "Skew of degrees", "The skewness of the number of neighbours."),
    "groups_per_node": ("groups_per_node_skew", "Skew of groups a node", "The skewness of groups a node."),
    "group_size": ("group_size_skew", "Skew of group sizes", "The skewness of the number of members."),
    "eigenvalue_decay": (
        "eigenvalue_decay",
        "Eigenvalue decay",
        "How fast the top eigenvalues fall with rank.",
    ),
}


class Fit(NamedTuple):
    cloud: Points
    line: Points
    law: PowerLaw


@dataclass(frozen=True)
class Law(Form[Fit]):
    """A point for each group, and a power law through them. Exponents are compared."""

    x_label: str
    y_label: str

    figure_name = "exponent"

    def keep(self, taken: Points) -> Fit | None:
        law = fit_power_law(*taken)
        if np.isnan(law.exponent):
            return None
        means = bucket_means(*taken)[0]
        across = np.geomspace(means[0], means[-1], LINE_POINTS)
        up = law.coefficient * across**law.exponent
        return Fit(taken, Points(across[up >= 1], up[up >= 1]), law)  # no group lies between 0 and 1

    def distance(self, real: Fit, synthetic: Fit) -> float:
        return relative_gap(real.law.exponent, synthetic.law.exponent)

    def figure(self, value: Fit) -> float:
        return value.law.exponent

    def chart(self, values: Sequence[Fit]) -> Scatter:
        axes = Axis(self.x_label, log=True), Axis(self.y_label, log=True)
        return Scatter(*axes, [fit.cloud for fit in values], [fit.line for fit in values])


class Spectra(Form[Floats]):
    """A row of eigenvalues for each of the largest groups, with 0 for those that are not positive."""

    def keep(self, taken: Floats) -> Floats | None:
        return taken if taken.any() else None

    def distance(self, real: Floats, synthetic: Floats) -> float:
        return float(np.abs(real - synthetic).sum() / np.maximum(real, synthetic).sum())

    def chart(self, values: Sequence[Floats]) -> Scatter:
        ranks = np.tile(np.arange(1.0, EIGENVALUES + 1), LARGEST_GROUPS)
        clouds = [Points(ranks, table.ravel()) for table in values]
        return Scatter(Axis("rank", log=True), Axis("eigenvalue", log=True), clouds)


def measures(real: Network) -> Iterator[Measure]:
    for law in LAWS:
        yield from _law_measures(law)
    yield Measure(
        "triangles_in_group",
        "Triangles inside groups",
        "The number of triangles among the members of each group.",
        lambda network: subgraphs(network).triangles[subgraphs(network).nodes > 0],
        Distribution("triangles inside", of="groups"),
    )
    yield Measure(
        "group_spectrum",
        "Eigenvalues inside groups",
        f"The top eigenvalues among the members of each of the {LARGEST_GROUPS} largest groups.",
        _spectra,
        Spectra(),
        scored=False,
        size_bound=True,
    )
    yield from map(_skew_measure, SKEWS)


def remark(real: Network) -> str:
    unfitted = [WORDS[name] for name, law in stats.affiliation_laws(real).items() if np.isnan(law.exponent)]
    return f"No law is fitted for {', '.join(unfitted)}: {TOO_FEW}." if unfitted else ""


def _law_measures(law: str) -> Iterator[Measure]:
    name, x_label, y_label = LAW_NAMES[law], WORDS[LAWS[law]], WORDS[law]

    def cloud(network: Network) -> Points:
        found = subgraphs(network)._asdict()
        return Points(found[LAWS[law]], found[law])

    yield Measure(
        f"{name}_law",
        f"{name.capitalize()} law",
        f"A group's {y_label} as a power of its {x_label}. Each dot is a group.",
        cloud,
        Law(x_label, y_label),
        scored=law != "spectral_radius",  # near a third in almost any network
    )
    yield Measure(
        f"{name}_law_fit",
        f"Fit of the {name} law",
        "How well the means of doubling buckets lie on the law's line: 1 is perfect.",
        lambda network: fit_power_law(*cloud(network)).correlation,
        Number(),
        scored=False,
    )


def _skew_measure(name: str) -> Measure:
    return Measure(
        *SKEWS[name],
        lambda network: _skews(network)[name],
        Number(relative=True),
        scored=False,
        size_bound=True,
    )


_skews = once_per_network(stats.affiliation_skews)


def _spectra(network: Network) -> Floats:
    found = stats.group_eigenvalues(network, LARGEST_GROUPS, EIGENVALUES)
    rank, values = found["rank"].to_numpy(), found["eigenvalue"].to_numpy()
    table = np.zeros((LARGEST_GROUPS, EIGENVALUES))
    table[np.cumsum(rank == 1) - 1, rank - 1] = values * (values > ABOUT_ZERO)
    return table
