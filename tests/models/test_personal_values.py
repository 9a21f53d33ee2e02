"""What is one person's own reaches no model file, sample or shareable report; the rows' rules do."""

import datetime
import io
import json
import re
from dataclasses import replace
from functools import cache
from zipfile import ZipFile

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike import stats
from graphalike.models.storage.model_file import to_bytes
from graphalike.network import Kind, Memberships
from tests.models.networks import office
from tests.models.staff import RULES, breaches, staff
from tests.models.test_contract import fit

SIZE = 90
# A private fit keeps no rules and moves no values. Its own tests show that no row reaches its file.
every_model = pytest.mark.parametrize("name", [name for name in ga.models.names() if name != "private"])


def planted_table(rows, random):
    """Every number and time is unique, and each category has values that one row or two have."""
    seconds = np.sort(random.choice(10**9, rows, replace=False)) + 10**9
    return pl.DataFrame(
        {
            "team": ["zq-first", "zq-pair", "zq-pair", *random.choice(["red", "blue"], rows - 3)],
            "grade": [*random.integers(3, size=rows - 1), 918_273_645],
            "name": [f"zq-name{k}" for k in range(rows)],
            "card": random.integers(10**15, 10**16, rows),
            "balance": random.integers(10**8, 10**10, rows),
            "score": random.lognormal(10, 2, rows).round(5),
            "born": pl.Series(random.choice(700_000, rows, replace=False) + 1_100_000).cast(pl.Date),
            "time": pl.Series(seconds * 10**6 + random.integers(10**6, size=rows)).cast(pl.Datetime("us")),
        }
    )


@cache
def planted():
    base, random = office(True, SIZE), np.random.default_rng(0)
    wide = {f"x{k}": random.normal(size=SIZE).round(9) for k in range(14)}
    edges = planted_table(base.num_edges, random).rename({"score": "weight"})
    names = pl.Series([f"zq-club{k}" for k in range(len(base.groups.names))])
    kinds = {"balance": Kind.NUMBER}
    return replace(
        base,
        node_attributes=planted_table(SIZE, random).with_columns(**wide),
        edge_attributes=edges,
        groups=Memberships(base.groups.node, base.groups.group, names),
        ids=pl.Series([f"zq-id{k}" for k in range(SIZE)]),
        node_kinds=kinds,
        edge_kinds=kinds,
    )


def own_values(network):
    columns = [each for table in (network.node_attributes, network.edge_attributes) for each in table]
    numbers = [each.to_physical() for each in columns if each.dtype != pl.String]
    return {float(value) for each in numbers for value in each.filter(each.is_unique())}


def numbers_in_text(text):
    return {float(each) for each in re.findall(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?", text)}


def contents(model):
    """The header's text, and every number in the file."""
    with ZipFile(io.BytesIO(to_bytes(model))) as archive:
        text = archive.read("model.json").decode()
        arrays = [np.load(io.BytesIO(archive.read(name))) for name in archive.namelist()[1:]]
    return text, numbers_in_text(text).union(*(each.ravel().astype(float).tolist() for each in arrays))


@every_model
def test_planted_values_reach_no_model_file_sample_or_shareable_report(name):
    real = planted()
    model = fit(real, name, rare="replace")
    sample, (header, stored), secret = model.sample(seed=1), contents(model), own_values(real)
    report = ga.compare(real, sample).html(shareable=True)
    tables = [each for each in (sample.nodes, sample.edges, sample.memberships) if each is not None]
    written = "".join(table.write_csv() for table in tables) + json.dumps(sample.provenance)
    assert "zq-" not in header + written + report
    assert not secret & stored
    assert not secret & numbers_in_text(report.replace(",", ""))
    assert not any(str(day) in report for day in real.node_attributes["born"])
    numbers = [column for table in tables for column in table if column.dtype != pl.String]
    found = [column.name for column in numbers for value in column.to_physical() if float(value) in secret]
    # Days are few, so one or two of some hundred new ones are real by luck.
    assert found in ([], ["born"], ["born"] * 2)


def test_the_search_finds_values_where_they_are():
    real = planted()
    header, stored = contents(ga.fit(real, "er"))
    assert "zq-first" in header
    assert 918_273_645 in stored
    assert "zq-first" in ga.compare(real, real).html()


@pytest.mark.parametrize("name", ["twin", "configuration"])
def test_a_rare_value_is_kept_but_not_at_its_holder(name):
    base = office(True, SIZE)
    hub = int(stats.degrees(base).argmax())
    title = pl.Series("title", ["clerk", "guard"] * (SIZE // 2)).scatter(hub, "chief")
    real = replace(base, node_attributes=pl.DataFrame([title, (title == "chief").cast(int).alias("car") * 7]))
    at_hub = with_car = 0
    for seed in range(12):
        sample = ga.fit(real, name, seed=seed).sample(seed=1)
        (chief,) = np.flatnonzero(sample.nodes["title"] == "chief")
        at_hub += chief == stats.degrees(sample).argmax()
        with_car += sample.nodes["car"][int(chief)] == 7
    assert max(at_hub, with_car) <= 1


def test_a_rare_value_that_a_rule_would_tie_down_is_replaced_with_a_note(caplog):
    real = staff()
    table = real.node_attributes.clone()
    table[0, "town"], table[0, "country"] = "Sligo", "IE"
    sample = ga.fit(replace(real, node_attributes=table), "er").sample(scale=20, seed=1)
    assert not breaches(sample.nodes)
    assert "Replaced 1 value of 'town'" in caplog.text


def test_a_column_of_rare_values_alone_is_replaced_by_missing_ones():
    days = [datetime.date(2020, 1, 1) + datetime.timedelta(k) for k in range(SIZE)]
    real = replace(
        office(True, SIZE), node_attributes=pl.DataFrame({"day": days}), node_kinds={"day": Kind.CATEGORY}
    )
    assert ga.fit(real, rare="replace").sample(seed=1).nodes["day"].null_count() == SIZE


@every_model
def test_every_model_keeps_the_rules_of_the_rows(name, tmp_path):
    fit(staff(), name).save(tmp_path / "staff.model")
    model = ga.load(tmp_path / "staff.model")
    sample = model.sample(scale=5, seed=1)
    assert (breaches(sample.nodes), breaches(sample.edges)) == ([], [])
    assert {rule["text"] for rule in model.summary()["rules"] if rule["of"] == "edges"} == RULES


def test_describe_lists_the_rules():
    for subject in (staff(), ga.fit(staff(), "er")):
        description = ga.describe(subject)
        assert all(rule in text for rule in RULES for text in (str(description), description.html()))
        rule = {
            "of": "nodes",
            "kind": "fixed",
            "columns": ["town", "country"],
            "text": "country is fixed by town",
        }
        assert rule in description.to_dict()["rules"]


@pytest.mark.parametrize("name", ["twin", "er"])
def test_what_an_edge_table_repeats_of_one_node_is_still_personal(name):
    base, random = office(True, SIZE), np.random.default_rng(0)
    busiest = int(np.bincount(base.source).argmax())
    people = planted_table(SIZE, random).select("balance", "score", "time")
    job = pl.Series("job", random.choice(["clerk", "guard"], SIZE)).scatter(busiest, "zq-chief")
    desk = job.replace({"clerk": "in", "guard": "out", "zq-chief": "zq-top"}).alias("desk")
    real = replace(base, edge_attributes=people.with_columns(job, desk)[base.source], edge_kinds={})
    model = fit(real, name, rare="replace")
    (header, stored), edges = contents(model), model.sample(seed=1).edge_attributes
    secret = {float(value) for column in people for value in column.to_physical()}
    assert edges.columns == real.edge_attributes.columns
    assert "zq-" not in header
    assert not secret & stored.union(*(edges[each].to_physical().cast(float) for each in people.columns))
    assert edges["balance"].mean() == pytest.approx(real.edge_attributes["balance"].mean(), rel=0.1)


@pytest.mark.parametrize("name", ["twin", "er"])
@pytest.mark.parametrize("last", ["left", "time"])
def test_a_short_gap_between_two_columns_keeps_its_length(name, last):
    base, random = office(True, 300), np.random.default_rng(0)
    came, stay = random.integers(15_000, 19_000, 300), random.geometric(0.15, (2, 300))
    table = pl.DataFrame({last: came + stay.sum(axis=0), "seen": came + stay[0], "came": came}).cast(pl.Date)
    real = replace(base, node_attributes=table, node_kinds={})
    sample = fit(real, name).sample(seed=1)
    for low, high in (("came", "seen"), ("seen", last)):
        ours, theirs = ((each[high] - each[low]).dt.total_days() for each in (table, sample.nodes))
        assert theirs.min() >= 1
        assert theirs.mean() == pytest.approx(ours.mean(), rel=0.1)
    assert ga.compare(real, sample).disclosure.exposure == "low"


def test_a_value_on_many_edges_of_one_node_is_personal_whatever_the_rest_of_the_column():
    base, random = office(True, SIZE), np.random.default_rng(0)
    own = base.target == np.argsort(np.bincount(base.target))[-3]
    amount, purpose = (
        random.lognormal(4, 1, base.num_edges).round(2),
        random.choice(["a", "b"], base.num_edges),
    )
    table = pl.DataFrame(
        {"amount": np.where(own, 76.54, amount), "purpose": np.where(own, "zq-own", purpose)}
    )
    header, stored = contents(
        ga.fit(replace(base, edge_attributes=table, edge_kinds={}), "er", rare="replace")
    )
    assert own.sum() >= 5
    assert 76.54 not in stored
    assert "zq-" not in header


def test_gaps_leave_placeholders_bounds_and_shares_alone_and_bear_a_slip():
    base, random = office(True, 300), np.random.default_rng(0)
    came, paid = random.integers(15_000, 19_000, 300), random.lognormal(5, 1.5, base.num_edges).round(2) + 1
    left = np.where(np.arange(300) % 5, came + random.geometric(0.2, 300), 2_932_896)
    left[1] = came[1] - 1
    refund = np.where(random.random(len(paid)) < 0.7, 0, (paid * random.random(len(paid))).round(2))
    nodes, edges = (
        pl.DataFrame({"came": came, "left": left}).cast(pl.Date),
        {"weight": paid, "refund": refund},
    )
    real = replace(
        base, node_attributes=nodes, edge_attributes=pl.DataFrame(edges), node_kinds={}, edge_kinds={}
    )
    sample = ga.fit(real, effort=0.2).sample(seed=1)
    ended = sample.nodes.filter(pl.col("left") != datetime.date.max)
    assert ended.height == pytest.approx(240, abs=5)
    assert (ended["left"] - ended["came"]).dt.total_days().abs().mean() < 7
    assert sample.edges["refund"].min() == 0
    assert (sample.edges["refund"] == 0).mean() == pytest.approx(0.7, abs=0.05)


def test_dials_on_both_columns_of_a_rule_get_a_note(caplog):
    ga.fit(staff(), effort=0.1).sample(seed=1, homophily={"town": 0.5, "country": 0.1})
    assert "may break a rule: country is fixed by town" in caplog.text
