"""Whatever befalls a writer, graphalike then finds the old output or the new one, whole."""

import errno
import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import graphalike as ga
from graphalike.io import write_ensemble
from graphalike.io.reading import folders
from graphalike.io.storage import lock
from graphalike.io.storage.failures import StorageError
from tests.command_line import run
from tests.io.writing.writers import NEW, OLD, chain, edition_at, stream, write_edition
from tests.run.folders import files

ROOT = Path(__file__).parents[3]
KINDS = ["csv", "a.parquet", "ensemble", "streamed-csv", "streamed-parquet", "a.model", "a.html", "typed"]
KINDS += ["a.sqlite", "events"]
FORMATS = ["parquet", "neo4j", "a.graphml", "a.gexf", "a.npz", "mtx", "edgelist"]
FORMATS += ["tables", "streamed-typed"]

on_unix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and RLIMIT_FSIZE")


def python(*arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, *map(str, arguments)], cwd=ROOT, text=True, **pipes, **options)


def attempts(fault, writers, tmp_path):
    """For each writer, every attempt's output and how it ended."""
    for writer in writers:
        write_edition(writer, tmp_path / writer / "old" / writer, OLD)
    child = python("-m", "tests.io.writing.faults", fault, tmp_path, *writers)
    printed, complaints = child.communicate()
    assert child.returncode == 0, complaints
    assert "panicked" not in complaints
    return {
        writer: [(tmp_path / writer / str(step) / writer, outcome) for step, outcome in enumerate(outcomes)]
        for writer, outcomes in json.loads(printed).items()
    }


def everything(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def assert_old_then_new(writer, tried, caplog):
    editions = [edition_at(writer, out) for out, _ in tried]
    assert editions == sorted(editions), writer
    assert (editions[0], editions[-1]) == (OLD, NEW), writer
    assert "graph.json counts" not in caplog.text
    for out, _ in tried:
        write_edition(writer, out, NEW)
        assert files(out.parent) == files(tried[-1][0].parent)
        assert not [name for name in everything(out.parent) if "unfinished" in name]
    return editions


@on_unix
def test_a_kill_at_each_step(tmp_path, caplog):
    for writer, tried in attempts("kill", KINDS, tmp_path).items():
        assert_old_then_new(writer, tried, caplog)


@on_unix
def test_a_refusal_at_each_step(tmp_path, caplog):
    for writer, tried in attempts(
        "refuse", ["a.parquet", "ensemble", "streamed-csv", "a.model"], tmp_path
    ).items():
        editions = assert_old_then_new(writer, tried, caplog)
        for (out, outcome), edition in zip(tried, editions, strict=True):
            if outcome != "written":
                assert outcome.startswith(f"{errno.ENOSPC}: ")
                assert (f"no space left for {out}" if edition == OLD else f"{out} is written") in outcome
            else:
                assert edition == NEW


@on_unix
def test_a_disk_that_fills_in_the_middle_of_a_file(tmp_path):
    for writer, tried in attempts("limit", KINDS + FORMATS, tmp_path).items():
        *failed, (out, _) = tried
        assert (edition_at(writer, out), len(failed) > 3) == (NEW, True)
        for out, outcome in failed:
            assert outcome.startswith(f"{errno.EFBIG}: There is no space left for {out}")
            if not writer.startswith("streamed"):  # which keep what they can resume
                assert everything(out.parent) == everything(tmp_path / writer / "old")
            assert edition_at(writer, out) == OLD


@on_unix
def test_the_command_line_names_a_full_disk_once(tmp_path):
    program = """if True:
        import resource, sys
        from tests.command_line import run
        run("generate", "er", "-o", sys.argv[1] + "/warm.parquet")
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
        print(run("generate", "er", "--seed", 1, "-o", sys.argv[1] + "/new/a.parquet", expect=2).err, end="")
    """
    printed, complaints = python("-c", program, tmp_path).communicate()
    cause = f"There is no space left for {tmp_path}/new/a.parquet (File too large)."
    assert (printed, complaints) == (f"Error: {cause} Make room, then try again.\n", "")
    assert not (tmp_path / "new").exists()


@on_unix
def test_a_disk_that_fills_under_duckdb(tmp_path):
    program = """if True:
        import pathlib, sys
        from tests.io.writing import faults, writers
        writers.write_edition("a.duckdb", out := pathlib.Path(sys.argv[1]), writers.OLD)
        print(faults.limit("a.duckdb", out, 60)[0])
    """
    printed, _ = python("-c", program, out := tmp_path / "a.duckdb").communicate()
    assert printed.startswith(f"{errno.EFBIG}: There is no space left for {out}")
    assert edition_at("a.duckdb", out) == OLD


def test_a_failure_is_still_an_os_error_and_can_come_back_from_a_worker():
    error = pickle.loads(pickle.dumps(StorageError("Full.", errno.ENOSPC)))
    assert isinstance(error, OSError)
    assert (str(error), error.errno) == ("Full.", errno.ENOSPC)


def test_a_second_process_is_refused_until_the_first_ends_however_it_does(tmp_path):
    program = """if True:
        import contextlib, pathlib, sys
        from graphalike.io.writing.draft import claimed
        from graphalike.io.writing.output import Output
        with contextlib.ExitStack() as stack:
            for name in sys.argv[2:]:
                stack.enter_context(claimed(Output(pathlib.Path(sys.argv[1], name), "." not in name))).begin()
            print("holding", flush=True)
            input()
    """
    for writer in KINDS:
        write_edition(writer, tmp_path / writer, OLD)
    with python("-c", program, tmp_path, *KINDS) as first:
        try:
            assert first.stdout.readline() == "holding\n"
            for writer in KINDS:
                with pytest.raises(ga.GraphalikeError, match="Another run is writing"):
                    write_edition(writer, tmp_path / writer, NEW)
                assert edition_at(writer, tmp_path / writer) == OLD
            refused = run("generate", "er", "-o", tmp_path / "csv", "--overwrite", expect=2)
            assert refused.err.count("\n") == 1
        finally:
            first.kill()
    for writer in KINDS:
        write_edition(writer, tmp_path / writer, NEW)
        assert edition_at(writer, tmp_path / writer) == NEW
    assert not [name for name in everything(tmp_path) if "unfinished" in name]


def test_two_processes_that_race_never_leave_a_mixture(tmp_path):
    program = """if True:
        import sys
        from tests.io.writing.writers import edition_at, ga, write_edition
        print("ready", flush=True)
        input()
        written = 0
        while written < 10:
            try:
                write_edition("csv", sys.argv[1], int(sys.argv[2]))
                written += 1
                edition_at("csv", sys.argv[1])
            except ga.GraphalikeError as error:
                assert "Another run is writing" in str(error) or "keeps changing" in str(error), error
    """
    racers = [python("-c", program, tmp_path / "out", size) for size in (OLD, NEW)]
    assert [racer.stdout.readline() for racer in racers] == ["ready\n"] * 2
    for racer in racers:
        print(file=racer.stdin, flush=True)
    complaints = [racer.communicate()[1] for racer in racers]
    assert [racer.returncode for racer in racers] == [0, 0], complaints
    assert edition_at("csv", tmp_path / "out") in (OLD, NEW)
    assert everything(tmp_path / "out") == ["edges.csv", "graph.json", "nodes.csv"]


@on_unix
def test_a_lock_on_a_file_that_its_last_holder_removed_is_taken_again(tmp_path, monkeypatch):
    import filelock

    file, take, turns = tmp_path / "stage/lock", filelock.lock_descriptor, iter([True])

    def late(descriptor, **options):
        if next(turns, False):
            file.unlink()
        return take(descriptor, **options)

    monkeypatch.setattr(filelock, "lock_descriptor", late)
    with lock.locked(file, ""), pytest.raises(ga.GraphalikeError, match="taken"), lock.locked(file, "taken"):
        pass
    assert everything(tmp_path) == []


def test_a_file_system_without_locks_goes_without(tmp_path, monkeypatch):
    def unsupported(descriptor, **options):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr("filelock.lock_descriptor", unsupported)
    write_edition("csv", tmp_path, NEW)
    assert edition_at("csv", tmp_path) == NEW


def test_a_reader_that_a_writer_overtakes_reads_again(tmp_path, monkeypatch, caplog):
    write_edition("csv", tmp_path, OLD)
    open_source, turns = folders.open_source, iter([False, True])

    def overtaken(path):
        if next(turns, False):
            write_edition("csv", tmp_path, NEW)
        return open_source(path)

    monkeypatch.setattr(folders, "open_source", overtaken)
    assert edition_at("csv", tmp_path) == NEW
    assert caplog.messages == []


def test_the_old_output_is_read_with_a_note_while_a_run_is_under_way(tmp_path, caplog):
    def samples():
        yield chain(NEW)
        assert edition_at("csv", tmp_path) == OLD

    write_edition("csv", tmp_path, OLD)
    write_ensemble(samples(), tmp_path, overwrite=True)
    assert "This is the output before it" in caplog.text


def test_resuming_finishes_the_moves_of_a_run_that_died_among_them(tmp_path, monkeypatch):
    move = Path.replace

    def failing(file, target):
        if target == tmp_path / "nodes.csv":
            raise KeyboardInterrupt
        return move(file, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", failing) or stream(NEW).write(tmp_path)
    assert stream(NEW).write(tmp_path, resume=True)["nodes"] == NEW
    assert everything(tmp_path) == ["edges.csv", "graph.json", "nodes.csv"]


def test_what_an_earlier_version_left_among_its_moves_is_refused_and_can_be_replaced(tmp_path, file):
    file("source,target\n0,1\n")
    file('{"folder_format": 1, "files": ["edges.csv", "nodes.csv"]}', "graphalike-unfinished/journal.json")
    with pytest.raises(ga.GraphalikeError, match="unfinished"):
        ga.read(tmp_path)
    write_edition("parquet", tmp_path, NEW)
    assert everything(tmp_path) == ["edges.parquet", "graph.json", "nodes.parquet"]


def test_a_journal_cannot_reach_outside_its_folder(tmp_path, file):
    precious = file("mine", "precious.txt")
    names = ["../precious.txt", str(precious), "link/precious.txt"]
    journal = {"folder_format": 1, "run": "", "files": names, "new": []}
    file(json.dumps(journal), "out/graphalike-unfinished/journal.json")
    (tmp_path / "out/link").symlink_to(tmp_path)
    write_edition("csv", tmp_path / "out", NEW)
    assert precious.read_text() == "mine"
