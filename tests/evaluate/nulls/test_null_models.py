import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import graphalike as ga
from graphalike.cli.null_test import STATISTIC_HELP
from graphalike.evaluate.nulls.statistics import STATISTICS
from tests.command_line import run
from tests.evaluate.networks import from_graph, office


def test_a_surprising_statistic_gets_the_least_p_value_which_is_not_zero():
    found = ga.null_test(office(), "triangles", samples=19, seed=1)
    assert found.observed == ga.stats.triangles(office()).sum() / 3
    assert (found.p_value, found.exact, len(found.null_values)) == (1 / 20, True, 19)
    assert found.z_score == pytest.approx(
        (found.observed - found.null_values.mean()) / found.null_values.std(ddof=1)
    )
    assert ga.null_test(office(), "triangles", samples=19, seed=1, alternative="less").p_value == 1


def drawn_by_networkx(null, seed):
    if null == "er":
        return nx.gnm_random_graph(40, 120, seed=seed)
    return nx.double_edge_swap(nx.barabasi_albert_graph(40, 3, seed=0), 600, 10_000, seed=seed)


@pytest.mark.parametrize("null", ["configuration", "er"])
def test_p_values_are_uniform_under_an_exact_null(null):
    graphs = (from_graph(drawn_by_networkx(null, seed)) for seed in range(150))
    tests = [
        ga.null_test(g, "clustering", null, samples=9, seed=at, threads=1) for at, g in enumerate(graphs)
    ]
    counts = np.bincount([round(10 * test.p_value) for test in tests], minlength=11)
    assert tests[0].exact
    assert chisquare(counts[1:]).pvalue > 0.01


@pytest.mark.parametrize(("null", "settings"), [("chung-lu", {}), ("er", {"exact_edges": False})])
def test_other_nulls_say_that_they_are_approximate(null, settings):
    found = ga.null_test(office(), "clustering", null, samples=5, seed=1, **settings)
    assert not found.to_dict()["exact"]
    assert "approximate" in str(found)
    assert "approximate" in found.html()


def test_any_function_serves_and_a_constant_one_has_no_z_score():
    found = ga.null_test(office(), lambda network: network.num_edges, "er", samples=5, seed=1)
    assert (found.p_value, found.z_score) == (1, None)


def test_undefined_values_are_counted():
    values = iter([1, 2, np.nan, 3])
    found = ga.null_test(office(), lambda network: next(values), "er", samples=3, seed=1)
    assert (found.null_values.tolist(), found.undefined) == ([2, 3], 1)


@pytest.mark.parametrize("name", [*STATISTICS, "assortativity:team", "assortativity:age"])
def test_every_statistic_repeats_on_any_number_of_threads(name):
    real = office(size=200, directed=True)
    one, two = (ga.null_test(real, name, samples=3, seed=1, threads=threads).to_dict() for threads in (1, 2))
    assert one == two
    assert name.partition(":")[0] in STATISTIC_HELP


def test_the_command(tmp_path):
    office(size=200).write(tmp_path / "real")
    command = ["test", tmp_path / "real", "--null", "er", "--samples", 24, "--statistic"]
    found = run(*command, "assortativity:team", "--json").json
    assert (found["observed"] > 0.5, found["p_value"], found["exact"]) == (True, 1 / 25, True)
    assert "approximate" in run(*command, "triangles", "--set", "exact_edges=false").out
    assert "Unknown setting 'seed'" in run(*command, "triangles", "--set", "seed=1", expect=2).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"statistic": "triangle"}, "Did you mean 'triangles'"),
        ({"statistic": "assortativity:teem"}, "Did you mean 'team'"),
        ({"statistic": "reciprocity"}, "needs a directed network"),
        ({"statistic": ga.stats.degrees}, "one number"),
        ({"statistic": lambda network: np.nan}, "undefined on this network"),
        ({"statistic": "giant", "samples": 1}, "from 2 to"),
        ({"statistic": "giant", "alternative": "up"}, "Unknown alternative"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(ga.GraphalikeError, match=message):
        ga.null_test(office(), **arguments)
