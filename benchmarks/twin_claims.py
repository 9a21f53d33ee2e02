"""What the docs say of `twin` beyond one sample's error: scaling, the dial, numbers, groups and time."""

from collections.abc import Iterator

import numpy as np

import graphalike as ga
from benchmarks.harness import Table, shared
from graphalike import stats
from graphalike.runtime.feedback import muted
from graphalike.stats.temporal.arrivals import arrival_times

TITLE = "twin: scaling, the dial and single properties"
METHOD = """
Default settings and seed 1, measured with `graphalike.stats`. Mixing is the total variation between
mixing matrices, for the worse of the two attributes. `lazega_friends` is the mean of 20 samples.
"""


def run() -> Table:
    with muted():
        found = [row for part in (_scaling, _citations, _numbers, _groups, _time) for row in part()]
    return [dict(zip(("Network", "Measure", "Real", "Sample"), row, strict=True)) for row in found]


def _fitted(name):
    real = ga.read(shared(f"data/{name}"))
    return real, ga.fit(real, seed=1)


def _side_by_side(label, measures, real, *samples) -> Iterator[tuple]:
    for name, measure in measures.items():
        yield label, name, f"{measure(real):,.4g}", f"{np.mean([measure(sample) for sample in samples]):,.4g}"


def _scaling() -> Iterator[tuple]:
    real, model = _fitted("cora_ai")
    for scale in (0.5, 2.5, 100):
        sample = model.sample(scale=scale, seed=1)
        degrees, clustering = (
            stats.ks_distance(of(real).round(9), of(sample).round(9))
            for of in (stats.degrees, stats.local_clustering)
        )
        mixing = max(_mixing_distance(real, sample, column) for column in real.node_kinds)
        label = f"`cora_ai` at scale {scale}"
        yield (
            label,
            "KS of degree, KS of clustering, mixing",
            "",
            f"{degrees:.3f}, {clustering:.3f}, {mixing:.3f}",
        )
        yield from _side_by_side(
            label, {"Giant share": lambda g: np.mean(stats.components(g) == 0)}, real, sample
        )
    measures = {
        "Assortativity of `topic`": lambda g: stats.assortativity(g, "topic"),
        "Mean clustering": lambda g: stats.local_clustering(g).mean(),
    }
    dialled = model.sample(seed=1, homophily={"topic": 0.3})
    yield from _side_by_side("`cora_ai` with `homophily.topic=0.3`", measures, real, dialled)


def _mixing_distance(real, sample, column):
    return np.abs(stats.mixing_matrix(real, column) - stats.mixing_matrix(sample, column)).sum() / 2


def _citations() -> Iterator[tuple]:
    real, model = _fitted("cora_ml_train")
    measures = {
        "Triangles": lambda g: stats.triangles(g).sum() / 3,
        "Degree assortativity": stats.degree_assortativity,
        "Mean path length": lambda g: (hops := stats.hop_distribution(g, g.num_nodes)) @ np.arange(len(hops)),
    }
    yield from _side_by_side("`cora_ml_train`", measures, real, model.sample(seed=1))


def _numbers() -> Iterator[tuple]:
    real, model = _fitted("lazega_friends")
    measures = {
        "`age` across edges": lambda g: stats.edge_correlation(g, "age"),
        "`age` with `seniority`": lambda g: np.corrcoef(g.nodes["age"], g.nodes["seniority"])[0, 1],
    }
    yield from _side_by_side("`lazega_friends`", measures, real, *(model.sample(seed=k) for k in range(20)))


def _groups() -> Iterator[tuple]:
    real, model = _fitted("youtube_soar")
    measures = {
        "Exponent of edges in groups": lambda g: stats.affiliation_laws(g)["edges"].exponent,
        "Exponent of triangles in groups": lambda g: stats.affiliation_laws(g)["triangles"].exponent,
    }
    yield from _side_by_side("`youtube_soar`", measures, real, model.sample(seed=1))


def _time() -> Iterator[tuple]:
    measures = {
        "Edges forward in time": lambda g: np.mean((time := arrival_times(g))[g.source] < time[g.target])
    }
    for name in ("acl_aan", "scotus"):
        real, model = _fitted(name)
        yield from _side_by_side(f"`{name}`", measures, real, model.sample(seed=1))
