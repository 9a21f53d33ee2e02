"""Hubs that grow: fit `twin` to a part of a network, sample the size of the whole, and compare."""

from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np

import graphalike as ga
from benchmarks.harness import Skip, Table, shared
from graphalike import stats

PARTS, EFFORT, SEEDS, LINKS = 8, 0.1, 3, 4
ATTACHED_NODES, ATTACHED_SCALE = 2000, 100

TITLE = "twin: hubs that grow"
METHOD = (
    f"`twin` is fitted to the structure of one node in {PARTS} and sampled at the size of the whole, with "
    f"`effort={EFFORT}` and `detail=2`. The part is the earliest nodes, or random ones, with the edges among "
    "them. It has a lower mean degree than the whole, which `twin` keeps, so degrees are given as multiples "
    "of the mean. Each cell has the largest degree, then the mean of the ten largest; in-degrees where "
    f"there is direction. NetworkX's preferential attachment is fitted at {ATTACHED_NODES:,} nodes "
    f"and sampled at {ATTACHED_SCALE} times that, where theory has hubs {ATTACHED_SCALE**0.5:.0f} times as "
    f"large. Figures are medians of {SEEDS} seeds, which also draw the random parts and graphs. Clustering "
    "is the mean local one, with fixed hubs and then growing ones."
)

Case = tuple[ga.Network, ga.Network]


def run() -> Table:
    if find_spec("networkx") is None:
        raise Skip("NetworkX is not installed")
    return [_row(name, part, cases) for name, part, cases in _cases()]


def _cases() -> Iterator[tuple[str, str, list[Case]]]:
    for name in ("scotus", "acl_aan", "bitcoin_otc"):
        whole = ga.read(shared(f"data/{name}"))
        yield f"`{name}`", "earliest", [(_part(whole, _arrival(whole)), whole)] * SEEDS
    for name in ("youtube_soar", "pubmed", "facebook_pages"):
        whole = ga.read(shared(f"data/{name}"))
        draws = (np.random.default_rng(seed).random(whole.num_nodes) for seed in range(SEEDS))
        yield f"`{name}`", "random", [(_part(whole, each), whole) for each in draws]
    whole = ga.read(shared("data/minnesota_roads"))
    yield (
        "`minnesota_roads`",
        "first in the file",
        [(_part(whole, np.arange(whole.num_nodes)), whole)] * SEEDS,
    )
    grown = [_attached(seed) for seed in range(SEEDS)]
    cases = [(_part(each, np.arange(each.num_nodes), ATTACHED_SCALE), each) for each in grown]
    yield "Preferential attachment", "earliest", cases


def _attached(seed: int) -> ga.Network:
    import networkx as nx

    size = ATTACHED_NODES * ATTACHED_SCALE
    return ga.Network(*np.array(nx.barabasi_albert_graph(size, LINKS, seed).edges).T, size, directed=False)


def _arrival(network: ga.Network) -> np.ndarray:
    if "time" in network.node_kinds:
        return network.node_attributes["time"].rank("ordinal").fill_null(network.num_nodes).to_numpy()
    time, first = network.edge_attributes["time"].rank().to_numpy(), np.full(network.num_nodes, np.inf)
    np.minimum.at(first, np.append(network.source, network.target), np.tile(time, 2))
    return first


def _part(whole: ga.Network, turn: np.ndarray, parts: int = PARTS) -> ga.Network:
    number, count = np.argsort(np.argsort(turn, kind="stable")), whole.num_nodes // parts
    ends = number[np.array([whole.source, whole.target])]
    return ga.Network(*ends[:, ends.max(axis=0) < count], count, directed=whole.directed)


def _row(name: str, part: str, cases: list[Case]) -> dict[str, str]:
    figures = []
    for seed, (small, whole) in enumerate(cases):
        model = ga.fit(small, effort=EFFORT, detail=2, seed=seed)
        samples = [model.sample(size=whole.num_nodes, seed=seed, hubs=hubs) for hubs in ("fixed", "grow")]
        clustering = [stats.local_clustering(each).mean() for each in samples]
        figures.append([*map(_hubs, [whole, *samples]), clustering])
    real, fixed, grown, clustering = np.median(figures, axis=0)
    return {
        "Network": name,
        "Part": part,
        "Whole": "{:.1f}, {:.1f}".format(*real),
        "`fixed`": "{:.1f}, {:.1f}".format(*fixed),
        "`grow`": "{:.1f}, {:.1f}".format(*grown),
        "`fixed` over whole": "{:.2f}, {:.2f}".format(*fixed / real),
        "`grow` over whole": "{:.2f}, {:.2f}".format(*grown / real),
        "Clustering": "{:.3f}, {:.3f}".format(*clustering),
    }


def _hubs(network: ga.Network) -> list[float]:
    degrees = np.sort(stats.degrees(network, "in") if network.directed else stats.degrees(network))
    return [degrees[-1] / degrees.mean(), degrees[-10:].mean() / degrees.mean()]
