"""Each rule's choices on one small graph, against theory or against a slow, literal version."""

import random
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chi2_contingency, chisquare

import graphalike as ga
from graphalike.models.growth.initial import InitialGraph
from graphalike.models.growth.loop import Rule, _Given, _grow
from graphalike.models.growth.rules.circles import Circles
from graphalike.models.growth.rules.graph import Graph
from graphalike.sampling import Seed

EDGES = [(1, 0), (2, 0), (2, 1), (3, 0), (4, 3), (5, 0), (5, 3), (6, 4), (6, 5)]
NODES = 8  # the last has no edge
LABELS = np.array([0, 1, 0, 0, 1, 1, 0, 1, 0])
CLOCK = np.linspace(0, 1, NODES + 1)
OUT = [[b for a, b in EDGES if a == node] for node in range(NODES)]
IN = [[a for a, b in EDGES if b == node] for node in range(NODES)]
AROUND = [out + into for out, into in zip(OUT, IN, strict=True)]
WEIGHT = np.array([len(citers) + 1 for citers in IN])
ALIKE = LABELS[:NODES] == LABELS[NODES]
DRAWS = 3000


def choices(rule, dials, wanted, member=range(NODES + 1), circle=LABELS):
    """How often one newcomer picks each sequence of targets."""
    initial = InitialGraph(NODES, *np.array(EDGES).T).lists(NODES)
    graph = Graph.empty(NODES + 1, len(EDGES) + wanted)
    circles = Circles.empty(np.array(member), np.array(circle), NODES + 1)
    given, stream = (
        _Given(initial, np.full(NODES + 1, wanted), CLOCK, np.array(dials, float)),
        Seed(1).stream(),
    )
    _grow(int(rule), 0, NODES, given, graph, circles, stream)
    found = Counter()
    for _ in range(DRAWS):
        grown = Graph(*map(np.copy, graph))
        joined = Circles(*circles[:2], *map(np.copy, circles[2:]))
        _grow(int(rule), NODES, NODES + 1, given, grown, joined, stream)
        found[tuple(grown.ends[len(EDGES) : grown.used[0]].tolist())] += 1
    return found


def assert_in_proportion(found, weights):
    counts = np.array([found[(node,)] for node in range(NODES)])
    assert counts[weights == 0].sum() == 0
    assert chisquare(counts[weights > 0], DRAWS * weights[weights > 0] / weights.sum()).pvalue > 0.001


def assert_like(found, literal):
    draw = random.Random(1)
    expected = Counter(tuple(literal(draw)) for _ in range(DRAWS))
    common = [key for key in found | expected if found[key] + expected[key] >= 25]
    table = [[counts[key] for key in common] for counts in (found, expected)]
    rare = [counts.total() - sum(row) for counts, row in zip((found, expected), table, strict=True)]
    assert chi2_contingency(np.column_stack([table, rare]) if sum(rare) else table).pvalue > 0.001


def by_weight(draw, nodes=range(NODES)):
    return draw.choices(nodes, WEIGHT[list(nodes)])[0]


def step(draw, node):
    return draw.choice(AROUND[node] or range(NODES))


def test_uniform():
    assert_in_proportion(choices(Rule.UNIFORM, [], 1), np.ones(NODES))


def test_dms_adds_attractiveness_to_in_degree():
    assert_in_proportion(choices(Rule.IN_DEGREE, [0.4], 1), WEIGHT - 0.6)


@pytest.mark.parametrize("homophily", [0.0, 0.2, 0.9])
def test_kim_altmann_multiplies_by_likeness(homophily):
    found = choices(Rule.LIKENESS, [homophily], 1)
    assert_in_proportion(found, WEIGHT * np.where(ALIKE, homophily, 1 - homophily))


@pytest.mark.parametrize(
    "dials", [(0.5, 0.1, 0.3, 0.7), (0.05, 0.15, 0.6, 0.2), (1, 1, 0, 1), (0.2, 0.2, 0.05, 0.5)]
)
def test_arw_leaps_as_the_step_by_step_walk_goes(dials):
    p_same, p_diff, p_jump, p_out = dials

    def seed_node(draw):
        return draw.choice(np.flatnonzero((draw.random() < p_same / (p_same + p_diff)) == ALIKE).tolist())

    def literal(draw):
        taken = []
        seed = at = seed_node(draw)
        while len(taken) < 2:
            if draw.random() < (p_same if ALIKE[at] else p_diff) and at not in taken:
                taken.append(at)
            if draw.random() < p_jump:
                at = seed
            elif onward := (OUT[at] or IN[at]) if draw.random() < p_out else (IN[at] or OUT[at]):
                at = draw.choice(onward)
            else:
                seed = at = seed_node(draw)
        return taken

    assert_like(choices(Rule.ATTRIBUTED_WALK, list(dials), 2), literal)


def test_relay():
    def literal(draw):
        at = by_weight(draw)
        while IN[at] and draw.random() > np.exp(-2 * (1 - CLOCK[at])) and draw.random() < 0.8:
            at = by_weight(draw, IN[at])
        return [at]

    assert_like(choices(Rule.RELAYS, [2, 0.8], 1), literal)


def test_holme_kim():
    def literal(draw):
        taken = [anchor := by_weight(draw)]
        while len(taken) < 3:
            fresh = [node for node in AROUND[anchor] if node not in taken]
            if fresh and draw.random() < 0.6:
                taken.append(draw.choice(fresh))
            else:
                taken.append(anchor := by_weight(draw, [node for node in range(NODES) if node not in taken]))
        return taken

    assert_like(choices(Rule.TRIANGLES, [0.6], 3), literal)


def test_san_attaches_by_shared_groups_and_closes_through_them():
    groups = [[0, 2, 4, 8], [2, 3, 7, 8], [1, 5]]
    member, circle = np.array([(node, at) for at, group in enumerate(groups) for node in group]).T
    shared = np.array([sum(node in group for group in groups[:2]) for node in range(NODES)])

    def literal(draw):
        first = second = draw.choices(range(NODES), WEIGHT * (1 + 3 * shared))[0]
        while second == first:
            through_group = draw.random() < 2 * 0.4 / (1 + 2 * 0.4)
            second = draw.choice(draw.choice(groups[:2])[:-1]) if through_group else step(draw, first)
        return first, second

    assert_like(choices(Rule.CIRCLES, [1, 3, 0.4], 2, member, circle), literal)


def test_saramaki_kaski():
    def literal(draw):
        taken, at = [], draw.randrange(NODES)
        while len(taken) < 2:
            at = step(draw, at)
            if draw.random() < 0.6 and at not in taken:
                taken.append(at)
        return taken

    assert_like(choices(Rule.WALK, [0.6], 2), literal)


@pytest.mark.parametrize("steps", [1, 2])
def test_herrera_zufiria(steps):
    def literal(draw):
        taken, at = [], draw.randrange(NODES)
        while len(taken) < 2:
            for _ in range(steps if taken else 7):
                at = step(draw, at)
            taken += [at] * (at not in taken)
        return taken

    assert_like(choices(Rule.SHORT_WALKS, [2 - steps], 2), literal)


def test_forest_fire_burns_as_much_as_igraphs():
    igraph = pytest.importorskip("igraph")
    igraph.set_random_number_generator(random.Random(1))
    theirs = [igraph.Graph.Forest_Fire(3000, 0.3, 0.7, directed=True).ecount() for _ in range(10)]
    igraph.set_random_number_generator(random)
    settings = {"size": 3000, "p_forward": 0.3, "backward_ratio": 0.7}
    ours = [ga.generate("forest-fire", seed=seed, **settings).num_edges for seed in range(10)]
    assert np.mean(ours) == pytest.approx(np.mean(theirs), rel=0.03)


@pytest.mark.parametrize(
    ("model", "settings", "said"),
    [
        ("arw", {"p_jump": 1}, "before giving up"),
        ("arw", {"p_link": 0.001, "p_jump": 0, "p_out": 1, "degree": 2}, ""),
        ("forest-fire", {"p_forward": 0.99, "backward_ratio": 1}, "of the fires"),
        ("dms", {"attractiveness": 0}, ""),
        ("kim-altmann", {"homophily": 0, "classes": 1}, "before giving up"),
        ("uniform", {"degree": 5000}, ""),
    ],
)
def test_no_walk_or_fire_runs_without_bound(model, settings, said, caplog):
    network = ga.generate(model, size=300, seed=1, **settings)
    assert len(set(zip(network.source, network.target, strict=True))) == network.num_edges > 0
    assert (network.source > network.target).all()
    assert said in caplog.text
