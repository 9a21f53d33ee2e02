"""What reaches a private model's file and samples, and what its fit refuses."""

import json
import sys
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.models.storage.model_file import to_bytes
from tests.command_line import run
from tests.models.networks import furnished, office, simple
from tests.privacy.noise_source import noise_from

DECLARED = {"values": {"team": ["red", "grün, blue"], "senior": [True, False]}, "bounds": {"age": [20, 60]}}
PRIVATE = ("--model", "private", "--set", "epsilon=1")


def constant_releases():
    return noise_from(lambda counts, scale: (np.arange(len(counts), 0, -1) * scale).astype(np.int64))


def other_edges(real, seed=0):
    """On the same nodes and rows in another order, with other weights and groups."""
    random = np.random.default_rng(seed)
    other = furnished(*random.integers(real.num_nodes // 2, size=(2, 700)), real.num_nodes, real.directed)
    return replace(other, node_attributes=real.node_attributes[random.permutation(real.num_nodes)])


def fitted_bytes(network, seed, **settings):
    with constant_releases():
        return to_bytes(ga.fit(network, "private", seed=seed, epsilon=1, **settings))


@pytest.fixture
def folder(tmp_path):
    office(False).write(tmp_path / "real")
    return tmp_path / "real"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("attributes", ["private", "public"])
def test_with_constant_releases_other_edges_give_the_same_file(directed, attributes):
    real = office(directed)
    none = replace(real, source=real.source[:0], target=real.target[:0], edge_attributes=pl.DataFrame())
    networks = enumerate((real, other_edges(real), none))
    assert len({fitted_bytes(each, seed, attributes=attributes) for seed, each in networks}) == 1


def test_and_so_do_other_rows_of_any_type_where_values_are_declared():
    real = office(False)
    rows = pl.DataFrame(
        {"team": [f"secret {k}" for k in range(90)], "senior": [None] * 89 + [7], "age": ["old", "1e9"] * 45}
    )
    other = replace(other_edges(real), node_attributes=rows, node_kinds={})
    assert fitted_bytes(real, 1, **DECLARED) == fitted_bytes(other, 2, **DECLARED)


def test_and_other_rows_with_the_same_values_in_another_order_of_appearance():
    one, other = (
        replace(office(False), node_attributes=pl.DataFrame(rows), node_kinds=dict.fromkeys("ab", "category"))
        for rows in (
            [pl.Series("a", ["x", "y"] * 45, pl.Enum(["x", "y"])), pl.Series("b", [0.0, 1.5] * 45)],
            [pl.Series("a", ["y"] * 89 + ["x"], pl.Enum(["y", "x"])), pl.Series("b", [-0.0] + [1.5] * 89)],
        )
    )
    assert fitted_bytes(one, 1) == fitted_bytes(other, 1)


def test_and_from_files_the_same_model_and_the_same_folder_of_a_sample(tmp_path):
    edges = {"one": "source,target,weight\na,b,2\nb,c,1\nc,c,1\n", "other": "source,target\nd,a\nx,y\na,d\n"}
    rows = {"one": "a,red,31\nb,Red,40\nc,red,\nd,red,22\n", "other": "d,1,0.5\nc,2,99\nb,3,7\na,4,8\n"}
    settings = ("--set", "nodes=30", "--set", "values.team=red,blue", "--set", "bounds.age=18,90")
    found = []
    for name in edges:
        (tmp_path / "edges.csv").write_text(edges[name])
        (tmp_path / "nodes.csv").write_text("id,team,age\n" + rows[name])
        given = (tmp_path / "edges.csv", "--nodes", tmp_path / "nodes.csv", *PRIVATE, *settings)
        with constant_releases():
            run("fit", *given, "-o", tmp_path / f"{name}.model")
            run("mimic", *given, "-o", tmp_path / name, "--seed", 1, "--set", "effort=0.05")
        files = {file.name: file.read_bytes() for file in (tmp_path / name).iterdir()}
        found.append((files, (tmp_path / f"{name}.model").read_bytes()))
    assert found[0] == found[1]
    assert set(found[0][0]) == {"edges.csv", "nodes.csv", "graph.json"}
    assert json.loads(found[0][0]["graph.json"])["fit_seed"] is None


def test_two_fits_with_one_seed_differ():
    one, other = (ga.fit(office(False), "private", epsilon=1, seed=1) for _ in range(2))
    assert to_bytes(one) != to_bytes(other)


@pytest.mark.parametrize("attributes", ["private", "public"])
@pytest.mark.parametrize("directed", [False, True])
def test_neither_account_passes_epsilon(attributes, directed):
    model = ga.fit(office(directed), "private", epsilon=0.7, attributes=attributes, **DECLARED)
    for_an_edge = for_a_row = 0
    for each in model.parameters_.asked:
        for_an_edge += each.query.edge_bound / each.release.scale
        for_a_row += each.query.row_bound / each.release.scale * (attributes == "private")
    stated = model.summary()["privacy"]
    assert 0.6 < for_an_edge == pytest.approx(sum(stated["epsilon_for_an_edge"].values()))
    assert for_a_row == pytest.approx(sum(stated["epsilon_for_a_row"].values()))
    assert max(for_an_edge, for_a_row) <= 0.7 + 1e-12
    assert (model.parameters_.public.rows is None) == (attributes == "private")


@pytest.mark.parametrize("epsilon", [None, "0", "-1", "inf", "nan", "none"])
def test_epsilon_must_be_a_positive_number(epsilon, folder, tmp_path):
    given = ("--set", f"epsilon={epsilon}") if epsilon else ()
    assert "epsilon" in run("fit", folder, "-o", tmp_path / "m", "--model", "private", *given, expect=2).err
    assert not (tmp_path / "m").exists()


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("edges.csv", "source,target\na,b\nb,c\n", {}),
        ("edges.csv", "source,target\na,b\nb,c\n", {"nodes": pl.DataFrame({"id": ["a", "b"]})}),
        ("edges.csv", "user,film\n1,1\n2,1\n", {"two_mode": True}),
        ("edges.csv", "user,film\na,x\n", {"two_mode": True, "nodes": pl.DataFrame({"id": ["a", "b", "x"]})}),
        ("edges.csv", "source,target,time\na,b,1\nb,c,2\n", {"events": True}),
        ("graph.dot", "graph { a -- b; b -- c }", {}),
        ("graph.adjlist", "a b c\nb c\n", {}),
        ("out.konect", "% bip unweighted\n1 1\n2 1\n", {}),
    ],
)
def test_nodes_that_come_from_the_edges_need_a_stated_number(name, text, options, tmp_path):
    (tmp_path / name).write_text(text)
    network = ga.read(tmp_path / name, **options)
    network = network.merged() if "events" in options else network
    with pytest.raises(ga.GraphalikeError, match="nodes=N"):
        ga.fit(network, "private", epsilon=1)
    with pytest.raises(ga.GraphalikeError, match="fewer than"):
        ga.fit(network, "private", epsilon=1, nodes=2)
    summary = ga.fit(network, "private", epsilon=1, nodes=50, attributes="public").summary()
    assert (summary["nodes"], summary["node_attributes"]) == (50, {})


def test_what_the_guarantee_cannot_cover_is_left_out_with_a_note(caplog):
    sample = ga.fit(office(True), "private", epsilon=5).sample(seed=1, effort=0.05)
    assert (sample.nodes.columns, sample.edges.columns) == (["id", "team", "senior"], ["source", "target"])
    assert sample.groups is None
    for words in ("the memberships, 'time', 'weight', 'via'", "bounds.age=LOW,HIGH", "'red', missing"):
        assert words in caplog.text


def test_logs_and_typed_networks_are_refused():
    log = ga.EventStream(np.array([0, 1]), np.array([1, 2]), pl.Series([1, 2]), 3)
    typed = ga.read({"a": pl.DataFrame({"id": [1, 2]}), "b": pl.DataFrame({"id": [1, 2], "a_id": [2, 2]})})
    for network in (log, typed):
        with pytest.raises(ga.GraphalikeError, match="does not apply"):
            ga.fit(network, "private", epsilon=1)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"bounds.age": "60,20"}, "rising"),
        ({"bounds.age": "0,inf"}, "rising"),
        ({"bounds.age": "a,b"}, "rising"),
        ({"bounds.age": "1,2", "values.age": "1"}, "both"),
        ({"values.team": ""}, "empty"),
        ({"values.teem": "red"}, "Did you mean 'team'"),
        ({"rare": "replace"}, "Unknown setting"),
    ],
)
def test_bad_settings(settings, words):
    with pytest.raises(ga.GraphalikeError, match=words):
        ga.fit(office(False), "private", epsilon=1, **settings)


def test_without_opendp_the_extra_is_named_and_a_model_still_samples(monkeypatch):
    model = ga.fit(office(False), "private", epsilon=5)
    monkeypatch.setitem(sys.modules, "opendp.mod", None)
    assert model.sample(seed=1, effort=0.05).num_nodes == 90
    with pytest.raises(ga.GraphalikeError, match=r"graphalike\[private\]"):
        ga.fit(office(False), "private", epsilon=1)


def test_releases_that_do_not_fit_their_queries_are_refused():
    parameters = ga.fit(office(True), "private", epsilon=1).parameters_
    for place, each in enumerate(parameters.asked):
        longer = replace(each, release=replace(each.release, noisy=np.append(each.release.noisy, 0)))
        with pytest.raises(ga.GraphalikeError, match="must fit its query"):
            replace(parameters, asked=[*parameters.asked[:place], longer, *parameters.asked[place + 1 :]])
    with pytest.raises(ga.GraphalikeError, match="missing"):
        replace(parameters, asked=parameters.asked[1:])


def test_rank_never_tries_it():
    for models in ("er,private", [ga.models.Private(epsilon=1)]):
        with pytest.raises(ga.GraphalikeError, match="cannot be ranked"):
            ga.rank(office(False), models)
    tried = [entry["model"] for entry in ga.rank(simple([0, 1, 2], [1, 2, 3], 4), budget=1e-9).to_dict()]
    assert "twin" in tried
    assert "private" not in tried


def test_mimic_leaves_no_report_not_even_an_earlier_one(folder, tmp_path):
    run("mimic", folder, "-o", tmp_path / "out", "--model", "er")
    done = run("mimic", folder, "-o", tmp_path / "out", *PRIVATE, "--overwrite", "--set", "effort=0.05")
    assert {file.name for file in (tmp_path / "out").iterdir()} == {"edges.csv", "nodes.csv", "graph.json"}
    assert "for the owner alone" in done.err
    assert str(office(False).num_edges) not in done.err.replace(str(tmp_path), "")


def test_the_fit_and_describe_say_what_is_protected(folder, tmp_path):
    for attributes in ("private", "public"):
        model = tmp_path / f"{attributes}.model"
        notes = run("fit", folder, "-o", model, *PRIVATE, "--set", f"attributes={attributes}").err
        text = " ".join(run("describe", model).out.split())
        assert "Taken as public: the list of 90 nodes" in notes
        assert ("NOT protected" in notes) == ("NOT protected" in text) == (attributes == "public")
        assert ("any one node's row" in text) == (attributes == "private")
        for words in ("d times epsilon", "Each new fit spends", "No outside party", "triangles by degree"):
            assert words in text
