"""Small cycles and spreading, which decide the grade with the error and are not in it."""

import networkx as nx
import pytest

import graphalike as ga
from graphalike.evaluate.comparison import Comparison
from graphalike.evaluate.profile import Profile
from tests.evaluate.networks import from_graph, office, relabelled
from tests.shared_data import shared

KEYS = {"four_cycles", "triangles_on_edges", "betweenness", "outbreaks"}


def with_squares(count):
    """Networks that differ only in whether pairs of paths close into two squares or one ring of eight."""
    rings = [nx.cycle_graph(4)] * (2 * count) + [nx.cycle_graph(8)] * (100 - count)
    return from_graph(nx.disjoint_union_all([nx.random_labeled_tree(4000, seed=1), *rings]))


def grid(side):
    return from_graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)))


@pytest.mark.parametrize("make", [office, lambda: grid(70), lambda: ga.read(shared("data/minnesota_roads"))])
def test_a_relabelled_copy_keeps_the_shape(make):
    found = ga.compare(make(), relabelled(make())).to_dict()
    assert found["shape_distances"].keys() == KEYS
    assert max(found["shape_distances"].values()) < 0.03
    assert found["grade"] == "near perfect"


@pytest.mark.parametrize(("squares", "grade"), [(88, "close"), (50, "partial")])
def test_missing_four_cycles_cost_the_grade_and_are_named(squares, grade):
    comparison = ga.compare(with_squares(100), with_squares(squares))
    found = comparison.to_dict()
    assert found["error"] < 0.01
    assert found["shape_distances"]["four_cycles"] == pytest.approx(1 - squares / 100)
    assert found["grade"] == grade
    for text in (str(comparison), comparison.html(), comparison.html(shareable=True)):
        assert "off in four-cycles on an edge" in " ".join(text.split())
        assert "the match would be near perfect" in " ".join(text.split())


def test_the_error_is_the_one_that_rank_finds_without_them():
    profile = Profile(office(), error_only=True)
    assert KEYS.isdisjoint(measure.key for _, measure in profile.measures)
    assert ga.compare(office(), office(seed=1)).distances == Comparison(profile, [office(seed=1)]).distances


def test_shortcuts_across_a_map_show_in_spreading():
    roads = nx.watts_strogatz_graph(2000, 4, 0, seed=1)
    found = ga.compare(
        from_graph(roads), from_graph(nx.watts_strogatz_graph(2000, 4, 0.05, seed=1))
    ).to_dict()
    assert [found["measures"][key]["verdict"] for key in ("betweenness", "outbreaks")] == ["not kept"] * 2


def test_a_node_more_does_not_move_every_load():
    found = ga.compare(from_graph(nx.cycle_graph(200)), from_graph(nx.cycle_graph(201))).to_dict()
    assert found["shape_distances"]["betweenness"] == 0


def test_a_handful_of_cycles_is_no_fault():
    real, sample = (from_graph(nx.gnm_random_graph(500, 750, seed)) for seed in (1, 2))
    assert ga.stats.four_cycles(real) != ga.stats.four_cycles(sample)
    assert ga.compare(real, sample).to_dict()["sections"]["small_cycles"] == "kept"


def test_across_sizes_cycles_are_scored_and_spreading_is_only_shown():
    comparison = ga.compare(grid(40), grid(120))
    found = comparison.to_dict()
    assert found["shape_distances"].keys() == {"four_cycles", "triangles_on_edges"}
    assert (found["sections"]["small_cycles"], found["sections"]["spreading"]) == ("kept", "not scored")
    assert "Left out of the grade, as bound to change with size: betweenness and outbreak" in str(comparison)


def test_a_description_has_them():
    found = ga.describe(grid(3)).to_dict()["measures"]
    assert found.keys() >= KEYS
    assert found["four_cycles"] == {"value": pytest.approx(4 * 4 / 12), "notes": []}
    assert found["outbreaks"]["notes"] == ["estimated: the mean of 400 rounds"]
