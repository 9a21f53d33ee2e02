"""Groups that break the affiliation laws."""

from dataclasses import asdict, dataclass
from numbers import Integral
from typing import Any

import numpy as np

from graphalike.evaluate.profile import measurable
from graphalike.evaluate.result import Result
from graphalike.evaluate.sections.affiliation_laws import LAW_NAMES, WORDS
from graphalike.network import Network
from graphalike.report import words
from graphalike.report.charts import Axis, Points, Scatter
from graphalike.report.terminal import Block, Line, Table
from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note
from graphalike.stats import affiliation_laws
from graphalike.stats.groups.laws import LAWS, TOO_FEW, PowerLaw
from graphalike.stats.groups.subgraphs import Subgraphs, groups_of, subgraphs

LEAST_SPREAD = 0.1  # where every group obeys, a trifle is no anomaly
CLIQUE_DENSITY = 0.6
STAR_SHARE = 0.5
FEWEST_RAYS = 4
SPARSE_RATIO = 0.5
LINE_POINTS = 40


@dataclass(frozen=True)
class Anomaly:
    group: Any
    law: str
    score: float
    """The logarithm of (observed + 1) / (expected + 1), in units of its root mean square over groups."""
    reason: str
    expected: float
    nodes: int
    edges: int
    triangles: int
    spectral_radius: float

    def row(self) -> tuple[str, ...]:
        figures = map(words.number, (self.nodes, getattr(self, self.law), self.expected))
        return str(self.group), f"{self.score:.1f}", *figures, self.reason


class Anomalies(Result):
    """The result of `anomalies`. Public are `to_dict`, `html` and `to_html`."""

    template = "anomalies.html"
    headings = ("Group", ">Score", ">Members", ">Found", ">Expected", "Reason")

    def __init__(self, network: Network, laws: dict[str, PowerLaw], found: list[Anomaly]) -> None:
        self.network, self.laws = network, laws
        self.found = sorted(found, key=lambda anomaly: -anomaly.score)

    def of_law(self, law: str) -> list[Anomaly]:
        return [anomaly for anomaly in self.found if anomaly.law == law]

    def heading(self, name: str) -> str:
        law = self.laws[name]
        formula = f"{WORDS[name]} = {law.coefficient:.3g} * {WORDS[LAWS[name]]}^{law.exponent:.2f}"
        return f"{LAW_NAMES[name].capitalize()} law: {formula}"

    def chart(self, name: str) -> Scatter:
        """Every group and then those listed. Both axes count one more, so that zeros show."""
        found, base = subgraphs(self.network), LAWS[name]
        every = Points(getattr(found, base) + 1.0, getattr(found, name) + 1.0)
        listed = Points(
            *(np.array([getattr(a, key) + 1.0 for a in self.of_law(name)]) for key in (base, name))
        )
        across = np.geomspace(every.x.min(), every.x.max(), LINE_POINTS)
        line = Points(across, expectation(name, self.laws[name], across - 1) + 1)
        axes = (Axis(f"{WORDS[key]} + 1", log=True) for key in (base, name))
        return Scatter(next(axes), next(axes), [every, listed], [line])

    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for name in self.laws:
            rows = [anomaly.row() for anomaly in self.of_law(name)]
            blocks += [Line(self.heading(name), "bold"), "", Table(self.headings, rows), ""]
        return blocks[:-1]

    def to_dict(self) -> list[dict[str, Any]]:
        return [asdict(anomaly) for anomaly in self.found]

    def __repr__(self) -> str:
        return f"<Anomalies: {len(self.found)} under {len(self.laws)} laws>"


def anomalies(network: Any, *, top: int = 20) -> Anomalies:
    """The `top` groups that lie furthest from each affiliation law, worst first, each with a reason."""
    if not isinstance(top, Integral) or top < 1:
        raise GraphalikeError(f"top must be a whole number, 1 or more, not {top!r}.")
    network = measurable(network)
    laws = {name: law for name, law in affiliation_laws(network).items() if np.isfinite(law.exponent)}
    if not laws:
        raise GraphalikeError(
            f"There are too few groups with edges inside to fit a law: {TOO_FEW}. "
            "Give more memberships, or see the groups with `describe`."
        )
    if unfitted := [name for name in LAWS if name not in laws]:
        note(f"No law is fitted for {', '.join(unfitted)}: {TOO_FEW}.")
    return Anomalies(network, laws, [each for name in laws for each in _worst(network, laws, name, top)])


def _worst(network: Network, laws: dict[str, PowerLaw], name: str, top: int) -> list[Anomaly]:
    found = subgraphs(network)
    expected = expectation(name, laws[name], getattr(found, LAWS[name]))
    judged = np.flatnonzero(found.edges > 0 if name == "spectral_radius" else found.nodes > 1)
    deviation = np.log1p(getattr(found, name)[judged]) - np.log1p(expected[judged])
    scores = np.abs(deviation) / max(np.sqrt(np.mean(deviation**2)), LEAST_SPREAD)
    worst = np.argsort(-scores, kind="stable")[:top]
    names = groups_of(network).names.gather(judged[worst]).to_list()
    usual_edges = expectation("edges", laws["edges"], found.nodes) if "edges" in laws else found.edges
    return [
        Anomaly(
            group=label if isinstance(label, int | float | str) else str(label),
            law=name,
            score=float(scores[at]),
            reason=_reason(found, group, name, deviation[at] > 0, usual_edges[group]),
            expected=float(expected[group]),
            nodes=int(found.nodes[group]),
            edges=int(found.edges[group]),
            triangles=int(found.triangles[group]),
            spectral_radius=float(found.spectral_radius[group]),
        )
        for label, at, group in zip(names, worst, judged[worst], strict=True)
    ]


def expectation(name: str, law: PowerLaw, base: Ints | Floats) -> Floats:
    """Triangles count one more, so that a group without any still has a place on the spectral law."""
    placed = base + 1.0 if LAWS[name] == "triangles" else np.maximum(base, 1.0)
    return law.coefficient * placed**law.exponent


def _reason(found: Subgraphs, group: int, law: str, above: bool, usual_edges: float) -> str:
    nodes, edges, triangles, top_degree = (int(column[group]) for column in found[:4])
    density = edges / (nodes * (nodes - 1) / 2)
    if above and density >= CLIQUE_DENSITY and triangles:
        return f"clique-like: {density:.0%} of its pairs are linked"
    is_star = top_degree >= max(FEWEST_RAYS, STAR_SHARE * edges)
    if is_star and above == (law != "triangles"):
        return f"star-like: one member is on {top_degree:,} of its {edges:,} edges"
    if law == "spectral_radius":
        return "hub-heavy: dense spots close few triangles" if above else "scattered: no part of it is dense"
    if not above and (law == "edges" or edges < SPARSE_RATIO * usual_edges):
        return "unusually sparse: few members are linked"
    if law == "edges":
        return "unusually dense: many members are linked"
    return "unusually clustered: rich in triangles" if above else "tree-like: its edges close few triangles"
