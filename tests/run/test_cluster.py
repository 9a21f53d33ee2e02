"""A real scheduler and two worker processes, on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

import graphalike as ga
from graphalike.io.writing.draft import Draft
from graphalike.run import cluster as cluster_module
from graphalike.run.checkpoint import Checkpoint
from tests.command_line import run
from tests.io.logs import messages
from tests.io.writing.test_typed_writing import rows_of
from tests.models.networks import office, planted
from tests.run.folders import files
from tests.run.test_streaming import interrupted
from tests.typed_schemas import SCHEMAS

distributed = pytest.importorskip("distributed")

LOOPBACK = "127.0.0.1"
BIG = ("--scale", 350, "--seed", 1)  # several parts of edges


@contextmanager
def scheduler():
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": f"{LOOPBACK}:0"}}
    with distributed.LocalCluster(n_workers=0, host=LOOPBACK, **quiet) as started:
        yield started.scheduler_address


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with scheduler() as address, distributed.Client(address, set_as_default=False) as connected:
        options = ["--host", LOOPBACK, "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, *options]
        command += ["--dashboard-address", f"{LOOPBACK}:0"]
        home = tmp_path_factory.mktemp("workers")
        workers = [subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            connected.wait_for_workers(2, timeout=120)
            connected.processes = workers
            yield connected
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.fixture
def address(client):
    return client.scheduler.address


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "a.model"
    ga.fit(planted(), "agm-fcl").save(path)
    return path


@pytest.fixture(scope="module")
def on_one_machine(model):
    run("sample", model, "-o", model.parent / "alone", "--format", "parquet", *BIG)
    return files(model.parent / "alone")


@pytest.fixture(autouse=True)
def _workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_workers_write_to_a_url(model, address, on_one_machine, tmp_path):
    run("sample", model, "-o", f"local://{tmp_path}/out", "--format", "parquet", "--cluster", address, *BIG)
    assert files("out") == on_one_machine


@pytest.mark.parametrize("format", ["csv", "graphml"])
def test_an_ensemble_is_the_same(address, format):
    command = ("generate", "configuration", "--count", 5, "--seed", 1, "--size", 99, "--format", format)
    run(*command, "-o", "alone")
    run(*command, "-o", "shared", "--cluster", address)
    assert files("shared") == files("alone")


def test_a_typed_sample_is_the_same(address):
    ga.fit(ga.read(SCHEMAS["three_parents"]("real.sqlite"))).save("typed.model")
    for place, options in (("alone", ()), ("shared", ("--cluster", address))):
        command = ("sample", "typed.model", "--scale", 2, "--seed", 1, *options)
        run(*command, "-o", place, "--format", "parquet-tables", "--count", 2)
        run(*command, "-o", f"{place}.sqlite")
    assert files("shared") == files("alone")
    assert rows_of("shared.sqlite") == rows_of("alone.sqlite")


def test_a_log_is_the_same_on_threads_on_workers_and_after_a_resume(address):
    model, size = ga.fit(messages()), {"scale": 20, "span": 25, "seed": 1}
    record = model.stream(threads=1, **size).write("alone", format="parquet")
    assert "events/part-00001.parquet" in record["files"]
    model.stream(**size).write("shared", format="parquet", cluster=address)
    interrupted(model.stream(threads=1, **size), "resumed", after=3, format="parquet")
    model.stream(threads=3, **size).write("resumed", format="parquet", resume=True)
    assert files("shared") == files("alone") == files("resumed")


def test_notes_and_mistakes_come_back_from_the_workers(address):
    noted = run("generate", "configuration", "-o", "out", "--set", "degrees=3,3,1,1", "--cluster", address)
    assert "No simple graph" in noted.err
    with pytest.raises(ga.GraphalikeError, match="one number"):
        ga.null_test(
            office(False), lambda net: 1 if net.provenance == {} else "x", samples=2, cluster=address
        )


def test_a_null_test_is_the_same(client):
    alone, shared = (
        ga.null_test(office(False), "triangles", samples=9, seed=1, cluster=c) for c in (None, client)
    )
    assert shared.to_dict() == alone.to_dict()
    assert client.status == "running"


def test_dealt_work_reaches_every_worker_and_keeps_its_order(client):
    def work(shared, hand):
        return [(shared + item, os.getpid()) for item in hand]

    sums, workers = zip(*cluster_module.Cluster(client).deal(work, 10, [1, 2, 3]), strict=True)
    assert (sums, len(set(workers))) == ((11, 12, 13), 2)


def test_a_ranking_has_the_errors_of_one_machine(address):
    office(False).write("real")
    options = (
        "--models",
        "er,tcl,configuration",
        "--samples",
        1,
        "--seed",
        1,
        "--cluster",
        address,
        "--json",
    )
    real, ranked = ga.read("real"), run("rank", "real", *options).json
    assert len(ranked) == 3
    for entry in ranked:
        sample = ga.fit(real, entry["model"], seed=1).sample(seed=1)
        assert entry["error"] == pytest.approx(ga.compare(real, sample).error)


def test_a_worker_with_another_version_is_refused(client, address, tmp_path):
    def become(number):
        from graphalike import version

        version.__version__ = number

    one = list(client.nthreads())[:1]
    client.run(become, "0.0.1", workers=one)
    try:
        message = run("generate", "er", "-o", "out", "--cluster", address, expect=2).err
    finally:
        client.run(become, ga.__version__, workers=one)
    assert f"{one[0]} has graphalike version 0.0.1" in message
    assert not (tmp_path / "out").exists()


def test_a_worker_that_cannot_see_the_folder_is_named(address, monkeypatch, tmp_path):
    elsewhere = {"scratch": tmp_path / "not mounted"}
    monkeypatch.setattr(Draft, "__getstate__", lambda draft: vars(draft) | elsewhere, raising=False)
    outcome = run("generate", "er", "-o", "out", "--format", "parquet", "--cluster", address, expect=2)
    assert "cannot write to out" in outcome.err


def test_losing_a_worker_changes_no_byte(model, client, address, on_one_machine, monkeypatch):
    """Keep this the last test to use the two workers."""
    add, (doomed, _) = Checkpoint.add, client.processes

    def add_and_kill(state, drawn):
        if state.tasks_done == 2:
            doomed.kill()
        add(state, drawn)

    monkeypatch.setattr(Checkpoint, "add", add_and_kill)
    run("sample", model, "-o", "out", "--format", "parquet", "--cluster", address, *BIG)
    assert doomed.wait() == -signal.SIGKILL
    assert files("out") == on_one_machine


def test_a_killed_run_resumes_on_a_local_cluster(model, on_one_machine, tmp_path):
    command = ["sample", model, "-o", "out", "--format", "parquet", *BIG[:2]]
    process = subprocess.Popen([sys.executable, "-m", "graphalike", *map(str, [*command, *BIG[2:]])])
    third = tmp_path / "out/graphalike-unfinished/files/edges/part-00002.parquet"
    while not third.exists() and process.poll() is None:
        time.sleep(0.002)
    os.kill(process.pid, signal.SIGKILL)
    assert process.wait() == -signal.SIGKILL
    assert "unfinished" in run("describe", "out", expect=2).err
    assert "Resuming" in run(*command, "--resume", "--cluster", "local", "--threads", 2).err
    assert files("out") == on_one_machine


def test_an_unreachable_scheduler_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(cluster_module, "SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as bound:
        bound.bind((LOOPBACK, 0))
        closed = f"tcp://{LOOPBACK}:{bound.getsockname()[1]}"
    outcome = run("generate", "er", "-o", "out", "--cluster", closed, expect=2)
    assert f"Cannot reach a Dask scheduler at {closed}" in outcome.err
    assert not (tmp_path / "out").exists()


def test_a_cluster_without_workers_is_named(monkeypatch):
    monkeypatch.setattr(cluster_module, "SECONDS_FOR_A_FIRST_WORKER", 0.1)
    with scheduler() as empty:
        assert "no workers" in run("generate", "er", "-o", "out", "--cluster", empty, expect=2).err


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "graphalike[dask]" in run("generate", "er", "-o", "out", "--cluster", "local", expect=2).err
