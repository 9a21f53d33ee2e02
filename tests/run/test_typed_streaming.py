"""Typed plans through the streaming machinery, with chunks made small so that small samples have many."""

import json
from dataclasses import replace

import polars as pl
import pytest

import graphalike as ga
from graphalike.run import Order, SampleStream, collect, parts
from graphalike.sampling import Seed, typed_plan
from tests.io.writing.test_typed_writing import rows_of
from tests.io.writing.typed_networks import content, market
from tests.run.folders import files
from tests.run.test_streaming import interrupted

PEOPLE = 100


class Markets(Order):
    def new_plan(self, seed):
        return replace(typed_plan.TypedPlan.of(market(PEOPLE, seed)), seed=Seed(seed))

    def fingerprint(self):
        return "markets"


@pytest.fixture(autouse=True)
def _small_chunks(monkeypatch, tmp_path):
    monkeypatch.setattr(typed_plan, "ROWS_PER_CHUNK", 40)
    monkeypatch.setattr(parts, "ROWS_PER_PART", 80)
    monkeypatch.chdir(tmp_path)


def stream(threads=1, seed=1):
    return SampleStream(Markets(), seed, threads)


def test_the_chunks_join_up_to_the_sample():
    network = market(PEOPLE, 1)
    assert content(collect(Markets().plan(1))) == content(network)
    assert len(list(stream().edges("bought"))) == 8
    assert pl.concat(stream().edges("bought")).equals(network.edges["bought"])
    assert pl.concat(stream().nodes("Person")).equals(network.nodes["Person"])
    assert [chunk.columns for chunk in stream().nodes("Nothing")] == [["id"]]


def test_a_type_must_be_named():
    with pytest.raises(ga.GraphalikeError, match="needs one of: 'bought'"):
        stream().edges()
    with pytest.raises(ga.GraphalikeError, match="Did you mean 'Person'"):
        stream().nodes("Persons")


def test_a_sample_too_large_for_memory_is_refused():
    plan = Markets().plan(1)
    with pytest.raises(ga.GraphalikeError, match="memory"):
        collect(replace(plan, node_types={"Person": replace(plan.node_types["Person"], count=2**40)}))


@pytest.mark.parametrize("format", ["csv", "parquet", "neo4j", "tables", "parquet-tables"])
def test_threads_and_resuming_change_no_byte(format):
    stream().write("one", format=format)
    stream(threads=3).write("three", format=format)
    interrupted(stream(), "resumed", after=5, format=format)
    stream(seed=None).write("resumed", format=format, resume=True)
    assert files("one") == files("three") == files("resumed")
    market(PEOPLE, 1).write("whole", format=format)
    if "parquet" in format:
        assert any("bought/part-00003" in name for name in files("one"))
        assert content(ga.read("one")) == content(ga.read("whole"))
    else:
        assert files("one") == files("whole")


def test_a_finished_run_is_not_resumed(monkeypatch):
    record = stream().write("out", format="tables")
    monkeypatch.setattr(parts, "encoded", None)
    assert stream().write("out", format="tables", resume=True) == record


def test_each_sample_of_an_ensemble_has_its_own_record(tmp_path):
    stream().write("out", count=2)
    seed = json.loads((tmp_path / "out/2/graph.json").read_text())["seed"]
    assert seed != 1
    assert content(ga.read("out/2")) == content(market(PEOPLE, seed))


def test_a_database_gets_every_chunk_and_starts_again(caplog):
    stream(threads=2).write("streamed.sqlite", resume=True)
    market(PEOPLE, 1).write("whole.sqlite")
    assert rows_of("streamed.sqlite") == rows_of("whole.sqlite")
    assert "--resume starts again" in caplog.text


@pytest.mark.parametrize(
    ("out", "options", "message"),
    [("out.sqlite", {"count": 2}, "one sample"), ("out.gexf", {}, "cannot hold"), ("a.csv", {}, "several")],
)
def test_a_target_that_does_not_suit_is_refused(out, options, message, tmp_path):
    with pytest.raises(ga.GraphalikeError, match=message):
        stream().write(out, **options)
    assert not list(tmp_path.iterdir())
