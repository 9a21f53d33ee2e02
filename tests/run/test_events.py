"""A plan with events, collected and streamed."""

import json
import shutil
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.network import Kind
from graphalike.run import Order, SampleStream, collect, estimate, parts
from graphalike.sampling.plan import Edges, EventPlan, Plan
from graphalike.sampling.seeds import Seed
from tests.command_line import run
from tests.io.logs import content, messages
from tests.run.folders import files
from tests.run.test_streaming import interrupted

NODES, CHUNK = 20, 200


class Ring(Order):
    """One chunk of edges, and many of events."""

    def __init__(self, chunks=12):
        super().__init__()
        self.chunks = chunks

    def new_plan(self, seed):
        def draw(chunk):
            random = Seed(seed).child(chunk).generator()
            source = random.permutation(CHUNK) % NODES
            time = pl.Series(chunk * CHUNK + np.arange(CHUNK)).cast(pl.Datetime("ms", "Europe/Berlin"))
            columns = pl.DataFrame({"time": time, "amount": random.integers(1, 4, CHUNK)})
            return Edges(source, (source + 1) % NODES, columns)

        return Plan(
            num_nodes=NODES,
            directed=False,
            expected_edges=NODES,
            edges=lambda chunk: Edges(np.arange(NODES), (np.arange(NODES) + 1) % NODES),
            events=EventPlan(
                expected=self.chunks * CHUNK, chunks=self.chunks, draw=draw, kinds={"amount": Kind.NUMBER}
            ),
            provenance={"seed": seed},
            seed=Seed(seed),
        ).with_shuffled_ids()

    def fingerprint(self):
        return "ring"


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch, tmp_path):
    monkeypatch.setattr(parts, "ROWS_PER_PART", 2 * CHUNK)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def stream():
    return SampleStream(Ring(), 1, threads=1)


@pytest.fixture(scope="module")
def log():
    return collect(Ring().plan(1))


def test_the_chunks_join_up_to_the_log(stream, log):
    assert pl.concat(stream.events()).equals(log.events)
    assert pl.concat(stream).equals(log.events)
    assert pl.concat(stream.edges()).equals(log.merged().edges)
    assert repr(stream) == "<SampleStream: 20 nodes, about 2,400 events>"
    with pytest.raises(ga.GraphalikeError, match="no events"):
        ga.models.ER().generate_stream(seed=1).events()


def test_csv_is_the_very_folder_that_the_log_writes(stream, log):
    log.write("collected")
    record = stream.write("streamed")
    ga.read("streamed").write("again")
    assert files("streamed") == files("collected") == files("again")
    assert (record["events"], record["edges"]) == (2400, 20)


def test_parquet_is_written_part_by_part(stream, log):
    assert "events/part-00005.parquet" in stream.write("out", format="parquet")["files"]
    assert content(ga.read("out")) == content(log)
    ga.models.ER().generate_stream(size=20, seed=1).write("over")
    shutil.copytree("out", "plain")
    ga.models.ER().generate_stream(size=20, seed=1).write("plain", overwrite=True)
    assert files("plain") == files("over")


def test_a_lost_part_is_an_error(stream, tmp_path):
    stream.write("out", format="parquet")
    (tmp_path / "out/events/part-00002.parquet").unlink()
    with pytest.raises(ga.GraphalikeError, match="incomplete"):
        ga.read("out")


@pytest.mark.parametrize("format", ["csv", "parquet"])
@pytest.mark.parametrize("count", [1, 2])
def test_threads_and_a_resume_give_the_same_bytes(stream, format, count, caplog):
    caplog.set_level("INFO", "graphalike")
    how = {"format": format, "count": count}
    stream.write("alone", **how)
    SampleStream(Ring(), 1, threads=3).write("shared", **how)
    interrupted(stream, "resumed", after=5, **how)
    stream.write("resumed", resume=True, **how)
    assert "Resuming" in caplog.text
    assert files("alone") == files("shared") == files("resumed")
    assert json.loads(files("alone")["graph.json" if count == 1 else "2/graph.json"])["events"] == 2400


def test_one_file_gets_the_events(stream, log):
    stream.write("out.parquet")
    assert pl.read_parquet("out.parquet").equals(log.events)


@pytest.mark.parametrize(
    ("out", "format"), [("out.graphml", None), ("out", "neo4j"), ("out.sqlite", "sqlite")]
)
def test_other_formats_are_refused(stream, out, format, tmp_path):
    with pytest.raises(ga.GraphalikeError, match="cannot hold a log of events"):
        stream.write(out, format=format)
    assert not list(tmp_path.iterdir())


def test_the_estimates_count_events(stream, monkeypatch):
    monkeypatch.setattr(estimate, "ROWS_PER_PART", 2 * CHUNK)
    stream.write("out")
    written = sum(map(len, files("out").values()))
    assert estimate.disk_bytes(Ring().plan(1), "csv") == pytest.approx(written, rel=0.05)
    with pytest.raises(ga.GraphalikeError, match="events"):
        collect(Ring(10**12).plan(1))
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=written / 2))
    with pytest.raises(ga.GraphalikeError, match="2,400 events needs about"):
        stream.write("full")


def test_a_fitted_log_on_the_command_line():
    messages().write("real")
    assert "3,000 events" in run("fit", "real", "-o", "log.model").err
    printed = run("sample", "log.model", "-o", "out", "--seed", 1).out
    sample = ga.load("log.model").sample(seed=1)
    assert f"{sample.num_events:,} events on {sample.merged().num_edges} edges" in printed
    assert content(ga.read("out")) == content(sample)
    assert sample.time.dtype == messages().time.dtype
    assert "cannot hold a log" in run("sample", "log.model", "-o", "a.gexf", expect=2).err
